#!/usr/bin/env python3
"""Runs clang-tidy on every C++ source that git tracks. Usage: scripts/tidy.py [BUILD FOLDER]

It reads the units that the build compiles, most of which are whole folders, then each source that is in none of them.
"""
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TIDY = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", "--checks=-bugprone-suspicious-include",
        "--extra-arg=-Wno-unknown-warning-option", "--extra-arg=-fno-caret-diagnostics"]


def units_of(build: Path) -> set[Path]:
    listed = subprocess.run(["git", "ls-files", "-z", "*.cpp"], cwd=ROOT, capture_output=True, text=True, check=True)
    tracked = {ROOT / name for name in listed.stdout.split("\0") if name}
    compiled = {Path(entry["file"]).resolve() for entry in json.loads((build / "compile_commands.json").read_text())}
    included = {Path(name).resolve() for unit in compiled - tracked
                for name in re.findall(r'^#include "(.*)"$', unit.read_text(), re.M)}
    return compiled | (tracked - included)


def findings(unit: Path, build: Path) -> str:
    run = subprocess.run([*TIDY, "-p", str(build), str(unit)], capture_output=True, text=True, check=False)
    return f"{unit}:\n{run.stdout}{run.stderr}\n" if run.returncode != 0 else ""


def main() -> int:
    build = Path(sys.argv[1] if len(sys.argv) > 1 else "build")
    units = sorted(units_of(build))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        found = "".join(pool.map(lambda unit: findings(unit, build), units))
    print(found or f"no findings in {len(units)} units")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
