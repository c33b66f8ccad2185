#!/usr/bin/env bash
# Installs the Debian or Ubuntu packages that are missing, after naming them.
# Usage: scripts/setup.sh [build|test|ci|fuzz|bench|cross]
# Each group includes build, which is the default, and ci includes test.
set -euo pipefail

declare -ra build_packages=(g++ cmake ninja-build libgmp-dev libmpfr-dev libglpk-dev libboost-dev libcli11-dev
  libfmt-dev nlohmann-json3-dev libtomlplusplus-dev)
declare -ra test_packages=(catch2 clang coq libcoq-flocq libcoq-bignums libcoq-coquelicot
  libcoq-interval ocaml python3 gappa dpkg-dev file git)
declare -ra ci_packages=(clang-format clang-tidy flake8 mypy)
declare -ra fuzz_packages=(clang libclang-rt-dev)
declare -ra bench_packages=(python3 gappa sollya)
declare -ra cross_packages=(python3 g++-aarch64-linux-gnu qemu-user)

declare -a wanted=("${build_packages[@]}")
case "${1:-build}" in
  build) ;;
  test) wanted+=("${test_packages[@]}") ;;
  ci) wanted+=("${test_packages[@]}" "${ci_packages[@]}") ;;
  fuzz) wanted+=("${fuzz_packages[@]}") ;;
  bench) wanted+=("${bench_packages[@]}") ;;
  cross) wanted+=("${cross_packages[@]}") ;;
  *)
    echo "usage: $0 [build|test|ci|fuzz|bench|cross]" >&2
    exit 2
    ;;
esac

if ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian or Ubuntu, so nothing is installed. You need the equivalents of: ${wanted[*]}" >&2
  exit 0
fi

declare -a missing=()
for package in "${wanted[@]}"; do
  [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

declare -a as_root=(env DEBIAN_FRONTEND=noninteractive)
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null; then
    echo "Packages are missing and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
    exit 1
  fi
  as_root=(sudo "${as_root[@]}")
fi
echo "Installing with apt-get: ${missing[*]}"
"${as_root[@]}" apt-get update
"${as_root[@]}" apt-get install --yes --no-install-recommends "${missing[@]}"
