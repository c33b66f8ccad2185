#!/usr/bin/env python3
"""Measures the time and memory of gen and check on dot products of growing size."""
import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

from processes import ROOT, Run, executable, memory_floor, run


def write_dot_product(file: Path, terms: int) -> None:
    """Summed from left to right. It is written piece by piece, to keep this script's own memory small."""
    with file.open("w", encoding="ascii") as text:
        text.write("(FPCore (")
        text.writelines(f" x{i} y{i}" for i in range(terms))
        text.write(')\n :name "dot"\n :pre (and')
        text.writelines(f"\n  (<= -1 x{i} 1) (<= -1 y{i} 1)" for i in range(terms))
        text.write(")\n " + "(+ " * (terms - 1) + "(* x0 y0)")
        text.writelines(f"\n  (* x{i} y{i}))" for i in range(1, terms))
        text.write(")\n")


def succeeding(command: list[str]) -> Run:
    done = run(command)
    if done.status != 0:
        sys.exit(f"{command[0]} ended with {done.status}: {(done.errors + done.output)[:500]}")
    return done


def figures(runs: list[Run]) -> str:
    return f"{statistics.median(one.seconds for one in runs):9.3f}{max(one.megabytes for one in runs):9.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[10_000, 100_000], metavar="OPERATIONS")
    parser.add_argument("--bin", type=Path, default=ROOT / "build/bin", help="where fpcert and fpcert-check are")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each process, of which the median counts")
    options = parser.parse_args()
    if min(options.repeats, *options.sizes) < 1:
        parser.error("sizes and repeats are at least 1")
    fpcert, checker = executable(options.bin / "fpcert"), executable(options.bin / "fpcert-check")

    print(f"{'operations':>10}{'gen s':>9}{'gen MB':>9}{'check s':>9}{'check MB':>9}{'bytes':>10}{'bound':>14}"
          f"{'witness':>14}")
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "dot.fpcore")
        for size in options.sizes:
            terms = size // 2 + 1
            write_dot_product(source, terms)
            made: list[Run] = []
            checked: list[Run] = []
            for repeat in range(options.repeats):
                made.append(succeeding([fpcert, "gen", str(source), "-o", f"{scratch}/{size}-{repeat}", "--json"]))
                record = json.loads(made[-1].output)
                checked.append(succeeding([checker, record["certificate"], "--require", record["abs_error"]]))
            print(f"{2 * terms - 1:10}{figures(made)}{figures(checked)}{Path(record['certificate']).stat().st_size:10}"
                  f"{record['abs_error']:>14}{record['attained'] or '-':>14}", flush=True)
    print(f"Wall time, medians of {options.repeats}. Up to {memory_floor():.0f} MB, a figure may be this script's own.")


if __name__ == "__main__":
    main()
