#!/usr/bin/env python3
"""Builds fpcert a second time, with -march=native, and compares certificates byte for byte across builds and -j.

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


def build_native(folder: Path) -> None:
    for arguments in (["-S", str(ROOT), "-B", str(folder), "-DCMAKE_CXX_FLAGS=-march=native", "-DFPCERT_TESTS=OFF"],
                      ["--build", str(folder), "--target", "fpcert", "--parallel", str(os.cpu_count())]):
        if subprocess.run(["cmake", *arguments], check=False).returncode != 0:
            sys.exit("the build with -march=native failed")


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
    parser.add_argument("--native", type=Path, default=ROOT / "build-native", help="the folder of the second build")
    parser.add_argument("--jobs-only", action="store_true", help="make no second build")
    options = parser.parse_args()

    builds = {"usual": executable(options.bin / "fpcert")}
    if not options.jobs_only:
        build_native(options.native)
        builds["native"] = executable(options.native / "bin/fpcert")
    differences = 0
    for option_set in OPTION_SETS:
        runs = {f"{build} -j {jobs}": generate([fpcert, "gen", *options.sources, *option_set, "-j", str(jobs)])
                for build, fpcert in builds.items() for jobs in JOBS}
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
