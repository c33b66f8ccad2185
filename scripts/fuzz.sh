#!/usr/bin/env bash
# Builds the libFuzzer targets with Clang and runs each in turn. A failing input is left in build-fuzz/.
# Usage: scripts/fuzz.sh [SECONDS [certificate|fpcore|infix|project]...]    The default is 1200 seconds of each.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

declare -r seconds=${1:-1200}
declare -a targets=("${@:2}")
((${#targets[@]} > 0)) || targets=(certificate fpcore infix project)

scripts/setup.sh fuzz
# Only the instrumented code is worth optimising. NDEBUG is as in a release.
cmake -G Ninja -B build-fuzz -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS=-DNDEBUG \
  -DFPCERT_FUZZ=ON -DFPCERT_TESTS=OFF -DFPCERT_COQ=OFF
for target in "${targets[@]}"; do
  cmake --build build-fuzz --target "fuzz-$target"
  declare corpus=build-fuzz/corpus/$target
  mkdir -p "$corpus"
  case $target in
    certificate) cp tests/checker/{accept,reject}/*.cert "$corpus" ;;
    fpcore)
      for file in tests/checker/accept/*.cert; do
        tr '\n' ' ' <"$file" | sed -E 's/.*\(program //; s/\) +\(inputs .*//; s/\) +\(callee / /g' >"$corpus/${file##*/}"
      done
      ;;
    infix) split --lines=2 tests/fuzz/formulas.txt "$corpus/formula-" ;;
    project) cp certs/controller/fpcert.toml tests/fuzz/every-key.toml "$corpus" ;;
  esac
  nice -n 19 "build-fuzz/bin/fuzz-$target" -max_total_time="$seconds" -max_len=2048 -print_final_stats=1 \
    -dict=tests/fuzz/words.dict -artifact_prefix="build-fuzz/$target-" "$corpus"
done
