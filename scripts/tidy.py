#!/usr/bin/env python3
"""Runs clang-tidy on every C++ source that git tracks. Usage: scripts/tidy.py [BUILD FOLDER]

Nearly all of clang-tidy's time goes on library headers, so the sources of a folder are first read together, as one
unit. If a unit has any finding, perhaps only two local names that clash, its sources are read one by one, and that
decides.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TIDY = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
QUIET = ["-Wno-unknown-warning-option", "-fno-caret-diagnostics"]
LOCAL_PART = re.compile(r"^namespace \{$(.*?)^\}  // namespace$", re.M | re.S)
DECLARED = re.compile(r"^(?:(?:struct|class|enum class|using) (\w+)|[\w\[][^(={;\n]*?(\w+) ?[(={;])", re.M)


@dataclass
class Unit:
    flags: list[str]
    folder: Path
    sources: list[Path] = field(default_factory=list)
    local_names: set[str] = field(default_factory=set)
    words: set[str] = field(default_factory=set)


def flags_by_source(build: Path) -> dict[Path, list[str]]:
    commands = json.loads((build / "compile_commands.json").read_text())
    kept = re.compile(r"-(I|D|W|std=)")
    return {Path(entry["file"]).resolve(): [word for word in shlex.split(entry["command"]) if kept.match(word)]
            for entry in commands}


def units_of(sources: list[Path], flags: dict[Path, list[str]]) -> list[Unit]:
    # A source that this build leaves out, such as a fuzzer's, is read as a test is.
    default = flags[ROOT / "tests/main.cpp"]
    units: list[Unit] = []
    for source in sources:
        text = source.read_text()
        names = {a or b for part in LOCAL_PART.findall(text) for a, b in DECLARED.findall(part)}
        words = set(re.findall(r"\w+", re.sub(r'//.*|"[^"\n]*"', "", text)))
        own = flags.get(source, default)
        alone = source.name == "main.cpp" or source not in flags
        unit = next((unit for unit in units if not alone and unit.flags == own and unit.folder == source.parent
                     and not unit.local_names & words and not unit.words & names), None)
        if unit is None:
            unit = Unit(own, source if alone else source.parent)
            units.append(unit)
        unit.sources.append(source)
        unit.local_names |= names
        unit.words |= words
    return units


def tidy(source: Path, flags: list[str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*TIDY, str(source), "--", *flags, *QUIET], capture_output=True, text=True, check=False)


def findings(unit: Unit) -> str:
    if len(unit.sources) > 1:
        with tempfile.NamedTemporaryFile("w", suffix=".cpp") as whole:
            whole.writelines(f'#include "{source}"  // NOLINT(bugprone-suspicious-include)\n' for source in unit.sources)
            whole.flush()
            if tidy(Path(whole.name), unit.flags).returncode == 0:
                return ""
    runs = [tidy(source, unit.flags) for source in unit.sources]
    return "".join(f"{run.stdout}{run.stderr}\n" for run in runs if run.returncode != 0)


def main() -> int:
    listed = subprocess.run(["git", "ls-files", "-z", "*.cpp"], cwd=ROOT, capture_output=True, text=True, check=True)
    sources = [ROOT / name for name in listed.stdout.split("\0") if name]
    units = units_of(sources, flags_by_source(Path(sys.argv[1] if len(sys.argv) > 1 else "build")))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        found = "".join(pool.map(findings, units))
    print(found or f"no findings in {len(sources)} sources, read as {len(units)} units")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
