#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests. Usage: scripts/test.sh [CMAKE OPTION...]
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

scripts/setup.sh test
scripts/build.sh -DFPCERT_TESTS=ON "$@"
cd "${FPCERT_BUILD_DIR:-build}"
ctest --parallel "$(nproc)" --output-on-failure --no-tests=error
