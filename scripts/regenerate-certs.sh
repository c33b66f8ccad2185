#!/usr/bin/env bash
# Writes the certificates in certs/ again, with the fpcert in the build folder.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

declare -r fpcert=${FPCERT_BUILD_DIR:-build}/bin/fpcert

"$fpcert" gen certs/paper.fpcore -o certs/auto
for method in bernstein krivine-stengle; do
  "$fpcert" gen certs/paper.fpcore -o "certs/$method" --method "$method" --model simple --inputs real --max-splits 0
done
rm -f certs/controller/*/*.cert  # or gen would keep those that are still valid
"$fpcert" gen --project certs/controller/fpcert.toml
"$fpcert" gen certs/kernels/sine.c -o certs/kernels --against spec
"$fpcert" gen certs/kernels/exponential.c -o certs/kernels --against spec --claim rel-error
