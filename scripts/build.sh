#!/usr/bin/env bash
# Configures and builds in build/, or in $FPCERT_BUILD_DIR. Usage: scripts/build.sh [CMAKE OPTION...]
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

declare -r build=${FPCERT_BUILD_DIR:-build}
# A folder that is already configured keeps its generator.
if command -v ninja >/dev/null; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
cmake -S . -B "$build" --log-level=WARNING "$@"
cmake --build "$build" --parallel "$(nproc)"
