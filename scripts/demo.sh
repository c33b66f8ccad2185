#!/usr/bin/env bash
# Installs what is missing, builds fpcert, proves a bound for an example and checks the certificate.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

declare -r build=${FPCERT_BUILD_DIR:-build}

show() {
  printf '\n$ %s\n' "$*"
  "$@"
}

scripts/setup.sh build
scripts/build.sh -DFPCERT_TESTS=OFF
mkdir -p "$build/demo"
cat >"$build/demo/example.fpcore" <<'FPCORE'
(FPCore (x)
  :name "overview"
  :pre (<= 0 x 1)
  (- (* x x) x))
FPCORE
show cat "$build/demo/example.fpcore"
show "$build/bin/fpcert" gen "$build/demo/example.fpcore" -o "$build/demo"
show cat "$build/demo/example/overview.cert"
show "$build/bin/fpcert-check" "$build/demo/example/overview.cert" --source "$build/demo/example.fpcore"
