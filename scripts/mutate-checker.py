#!/usr/bin/env python3
"""Weakens the checker in each way that tests/checker/mutants.txt lists, and requires a test to fail for each.

Usage: scripts/mutate-checker.py [WORD]    only the mutants whose file or text holds WORD
       scripts/mutate-checker.py LINE-LINE only those on these lines of the table
       scripts/mutate-checker.py --table   only see that the table still matches the checker's text

A copy of the checker is built once, in build-mutants/, with every mutant behind a switch: the expression OLD becomes
`mutant(N) ? NEW : OLD`, and the variable FPCERT_MUTANT chooses N. The fixtures run first, then the slower tests.
A mutant is killed if a test fails or crashes. One that keeps a stage of tests busy past the time limit is not killed.
"""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build-mutants"
STAGES = ["[fixtures]", "[#audit_test]", "[#verdicts_test]", "[#arithmetic_internals_test]", "[#shapes_internals_test]",
          "[#elementary_internals_test]", "[#taylor_internals_test]", "[#fixtures_test]~[fixtures]",
          "[#token_mutation_test]~[second-opinion]"]
STAGE_SECONDS = 300

SWITCH = """#pragma once
#include <cstdlib>
inline bool mutant(int number) {
  static const int chosen = std::atoi(std::getenv("FPCERT_MUTANT"));
  return number == chosen;
}
"""

PROJECT = f"""cmake_minimum_required(VERSION 3.22)
project(mutants CXX)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${{CMAKE_BINARY_DIR}})
add_compile_options(-w -include "{WORK}/switch.hpp")
add_subdirectory(checker)
target_compile_options(fpcert_checker PRIVATE -O1)
set_target_properties(fpcert_checker PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set(sources main support/process support/scratch support/second_opinion
  property/format property/oracle property/problem property/survey
  checker/fixtures_test checker/audit_test checker/verdicts_test
  checker/token_mutation_test checker/arithmetic_internals_test
  checker/elementary_internals_test checker/shapes_internals_test checker/taylor_internals_test)
list(TRANSFORM sources REPLACE ".+" "{ROOT}/tests/\\\\0.cpp")
add_executable(tests ${{sources}})
target_include_directories(tests PRIVATE checker/src "{ROOT}")
target_compile_definitions(tests PRIVATE FPCERT_SOURCE_DIR="{ROOT}" FPCERT_EXECUTABLE="fpcert"
  FPCERT_CHECK_EXECUTABLE="${{CMAKE_BINARY_DIR}}/fpcert-check" FPCERT_VERIFIED_EXECUTABLE="fpcert-verified")
find_package(Catch2 REQUIRED)
target_link_libraries(tests PRIVATE Catch2::Catch2 mpfr fpcert_checker)
"""


@dataclass
class Mutant:
    number: int  # its line in the table
    file: Path
    start: int
    end: int
    new: str
    text: str


def loosely(text: str) -> str:
    """A pattern for the text with any spacing, so that formatting does not break the table."""
    return r"\s*".join(map(re.escape, "".join(text.split())))


def read_table() -> list[Mutant]:
    mutants: list[Mutant] = []
    faults: list[str] = []
    file = Path()
    for number, line in enumerate((ROOT / "tests/checker/mutants.txt").read_text().splitlines(), 1):
        if not line or line.startswith("#"):
            continue
        if heading := re.fullmatch(r"\[(\S+)\]", line):
            file = Path("checker/src", heading[1])
            continue
        before, old, after, new = re.split(r"\{\{|\}\}| => ", line)
        pattern = rf"{loosely(before)}\s*({loosely(old)})\s*{loosely(after)}"
        spans = {found.span(1) for found in re.finditer(pattern, (ROOT / file).read_text())}
        if len(spans) == 1:
            mutants.append(Mutant(number, file, *spans.pop(), new, line))
        else:
            faults.append(f"tests/checker/mutants.txt:{number}: {len(spans)} matches in {file}: {line}")
    if faults:
        sys.exit("\n".join(faults))
    return mutants


def with_switches(text: str, mutants: list[Mutant]) -> str:
    # Where two begin together, the longer opens first.
    marks = [(m.start, -m.end, f"(mutant({m.number}) ? ({m.new}) : (") for m in mutants]
    marks += [(m.end, 0, "))") for m in mutants]
    for place, _, mark in sorted(marks, reverse=True):
        text = text[:place] + mark + text[place:]
    return text


def build(mutants: list[Mutant]) -> None:
    files = {Path("switch.hpp"): SWITCH, Path("CMakeLists.txt"): PROJECT}
    for path in (ROOT / "checker").rglob("*.*"):
        file = path.relative_to(ROOT)
        files[file] = with_switches(path.read_text(), [m for m in mutants if m.file == file])
    for path in (WORK / "checker").rglob("*.*"):
        if path.relative_to(WORK) not in files:
            path.unlink()
    for file, text in files.items():
        path = WORK / file
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists() or path.read_text() != text:  # An untouched file is not compiled again.
            path.write_text(text)
    subprocess.run(["cmake", "-G", "Ninja", "-S", WORK, "-B", WORK / "build"], check=True, stdout=subprocess.DEVNULL)
    subprocess.run(["cmake", "--build", WORK / "build"], check=True)


def fate(number: int, quiet: bool = True) -> str:
    for stage in STAGES:
        try:
            result = subprocess.run([WORK / "build/tests", "--abort", "--filenames-as-tags", stage], check=False,
                                    capture_output=quiet, env=os.environ | {"FPCERT_MUTANT": str(number)},
                                    timeout=STAGE_SECONDS)
        except subprocess.TimeoutExpired:
            return f"TIMED OUT in {stage}"
        if result.returncode != 0:
            return f"killed by {'a crash in ' if result.returncode < 0 else ''}{stage}"
    return "SURVIVED"


def main(arguments: list[str]) -> int:
    mutants = read_table()
    if arguments == ["--table"]:
        print(f"{len(mutants)} mutants match")
        return 0
    build(mutants)
    if fate(0, quiet=False) != "SURVIVED":
        sys.exit("the tests fail without any mutant")
    word = "".join(arguments)
    if lines := re.fullmatch(r"(\d+)-(\d+)", word):
        chosen = [m for m in mutants if int(lines[1]) <= m.number <= int(lines[2])]
    else:
        chosen = [m for m in mutants if word in f"{m.file} {m.text}"]
    survivors = 0
    for mutant in chosen:
        outcome = fate(mutant.number)
        survivors += not outcome.startswith("killed")
        print(f"{outcome}: {mutant.number} {mutant.file}: {mutant.text}", flush=True)
    print(f"{len(chosen)} mutants, {survivors} not killed")
    return 1 if survivors else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
