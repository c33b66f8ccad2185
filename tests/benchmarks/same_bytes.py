#!/usr/bin/env python3
"""Builds fpcert a second time, and compares certificates byte for byte across builds and -j.

The second build has -march=native. With --aarch64 it is a cross build instead, which runs under qemu-user: that needs
`scripts/setup.sh cross`, and downloads Debian's arm64 libraries into the build's folder without installing them.
Exits with 1 if any run differs from the usual build's at -j 1, in its files or its exit code.
"""
import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from processes import ROOT, executable

OPTION_SETS: list[list[str]] = [
    [], ["--inputs", "real"], ["--claim", "range"], ["--method", "bernstein", "--max-splits", "8"],
    ["--method", "krivine-stengle", "--max-splits", "0"]]
JOBS = (1, 2, 64)  # the last is more than the programs, so that each search gets several threads too
ARM_LIBRARIES = ["libgmp-dev", "libmpfr-dev", "libglpk-dev", "libsuitesparse-dev", "zlib1g-dev"]


def run_or_exit(command: list[str], folder: Path) -> None:
    if subprocess.run(command, cwd=folder, check=False).returncode != 0:
        sys.exit(f"{' '.join(command)} failed")


def build(folder: Path, settings: list[str]) -> str:
    folder.mkdir(parents=True, exist_ok=True)
    run_or_exit(["cmake", str(ROOT), "-DFPCERT_TESTS=OFF", "-DFPCERT_COQ=OFF", *settings], folder)
    run_or_exit(["cmake", "--build", ".", "--target", "fpcert", "--parallel", str(os.cpu_count())], folder)
    return executable(folder / "bin/fpcert")


def unpack_arm_libraries(folder: Path) -> Path:
    """The folder that holds them. apt keeps its lists there too, so the system's own are left alone."""
    root = folder / "root"
    if not root.exists():
        (folder / "lists/partial").mkdir(parents=True, exist_ok=True)
        apt = ["apt-get", "-q", "-oAPT::Architecture=arm64", "-oAPT::Architectures=arm64", f"-oDir::Cache={folder}",
               f"-oDir::State::Lists={folder}/lists", "-oDir::State::Status=/dev/null"]
        run_or_exit([*apt, "update"], folder)
        run_or_exit([*apt, "download", *ARM_LIBRARIES], folder)
        for package in folder.glob("*.deb"):
            run_or_exit(["dpkg-deb", "--extract", str(package), str(root)], folder)
    return root


def build_for_arm(folder: Path, settings: list[str]) -> list[str]:
    """The command that runs it. The headers are this machine's, except gmp.h, which differs by processor."""
    usr = unpack_arm_libraries(folder / "packages") / "usr"
    return ["qemu-aarch64", build(folder, [
        "-DCMAKE_SYSTEM_NAME=Linux", "-DCMAKE_SYSTEM_PROCESSOR=aarch64", "-DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++",
        f"-DCMAKE_CXX_FLAGS=-isystem {usr}/include/aarch64-linux-gnu", f"-DCMAKE_PREFIX_PATH={usr}",
        f"-DCMAKE_EXE_LINKER_FLAGS=-static -L{usr}/lib/aarch64-linux-gnu",
        f"-Dfmt_DIR={next(Path('/usr/lib').glob('*/cmake/fmt'))}", *settings])]


def generate(command: list[str]) -> tuple[int, dict[str, bytes]]:
    """The exit code and the certificates by path. A refused program is no fault here, if every run refuses it."""
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run([*command, "-o", folder], capture_output=True, check=False)
        files = {str(file.relative_to(folder)): file.read_bytes() for file in Path(folder).rglob("*.cert")}
    if done.returncode not in (0, 1) or not files:
        sys.exit(f"{' '.join(command)} ended with {done.returncode}: {done.stderr.decode(errors='replace')[:500]}")
    return done.returncode, files


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", default=[str(ROOT / "certs/paper.fpcore")], metavar="FILE")
    parser.add_argument("--bin", type=Path, default=ROOT / "build/bin", help="where the usual fpcert is")
    parser.add_argument("--aarch64", action="store_true", help="make the second build for that processor")
    parser.add_argument("--folder", type=Path, help="of the second build; build-native or build-aarch64 by default")
    parser.add_argument("-D", action="append", default=[], metavar="NAME=VALUE", help="for CMake, in the second build")
    parser.add_argument("--jobs-only", action="store_true", help="make no second build")
    options = parser.parse_args()

    builds = {f"usual -j {jobs}": [executable(options.bin / "fpcert"), "gen", "-j", str(jobs)] for jobs in JOBS}
    settings = [f"-D{setting}" for setting in options.D]
    folder = (options.folder or ROOT / ("build-aarch64" if options.aarch64 else "build-native")).resolve()
    if options.aarch64:
        builds["aarch64"] = [*build_for_arm(folder, settings), "gen"]
    elif not options.jobs_only:
        native = build(folder, ["-DCMAKE_CXX_FLAGS=-march=native", *settings])
        builds |= {f"native -j {jobs}": [native, "gen", "-j", str(jobs)] for jobs in JOBS}
    differences = 0
    for option_set in OPTION_SETS:
        runs = {label: generate([*command, *options.sources, *option_set]) for label, command in builds.items()}
        first_status, first = runs["usual -j 1"]
        for label, (status, files) in runs.items():
            changed = sorted(path for path in first.keys() | files.keys() if first.get(path) != files.get(path))
            for what in changed + ["the exit code"] * (status != first_status):
                differences += 1
                print(f"DIFFERS with {label}: {what}")
        print(f"{' '.join(option_set) or 'defaults'}: {len(first)} certificates in {len(runs)} runs", flush=True)
    print(f"{differences} differences")
    return int(differences > 0)


if __name__ == "__main__":
    sys.exit(main())
