#!/usr/bin/env bash
# Runs code under AddressSanitizer and UndefinedBehaviorSanitizer. Usage: scripts/sanitize.sh [checker|all]
#   checker   the checker alone, on every fixture and on certs/. CI does this.
#   all       the test suite, which takes about 20 minutes on two cores
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

declare -r plain=${FPCERT_BUILD_DIR:-build}
declare -r build=$plain-sanitize
if command -v ninja >/dev/null; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
cmake -S . -B "$build" --log-level=WARNING -DFPCERT_SANITIZE=ON -DFPCERT_COQ=OFF -DCMAKE_CXX_FLAGS_RELEASE=-O1 \
  -DFPCERT_VERIFIED="$(realpath --canonicalize-missing "$plain/bin/fpcert-verified")"

if [[ ${1:-all} == all ]]; then
  scripts/build.sh  # for the second opinion, which needs the Coq library
  cmake --build "$build" --parallel "$(nproc)"
  # The tests that are left out spend their time in coqc or in a compiler, not in our code.
  exec ctest --test-dir "$build" --parallel "$(nproc)" --output-on-failure --no-tests=error \
    --exclude-regex '^(coq_(install|kinds|released|rules|statement|trust)|standalone)_test$'
fi

cmake --build "$build" --parallel "$(nproc)" --target fpcert-check
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99  # apart from the 1 of a rejection
"$build/bin/fpcert-check" tests/checker/accept certs >/dev/null
declare -i status=0
rejections=$("$build/bin/fpcert-check" tests/checker/reject 2>&1) || status=$?
if ((status != 1)); then
  tail -n 50 <<<"$rejections"
  exit 1
fi
