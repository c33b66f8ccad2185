#!/usr/bin/env python3
"""Measures the time and memory of gen and check on large sums of products."""
import argparse
import json
import statistics
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from processes import ROOT, Run, executable, memory_floor, run

WORK_PER_OPERATION = 400
DEFAULT_WORK = 100_000_000


@dataclass(frozen=True)
class Shape:
    inputs: Callable[[int], int]  # for so many products
    product: Callable[[int], str]  # at this place in the sum
    sizes: list[int]  # the usual numbers of operations


SHAPES = {
    "quadratic": Shape(lambda _: 1000, lambda i: f"(* x{i % 1000} x{i // 1000 % 1000})", [100_000, 1_000_000]),
    "weighted": Shape(lambda products: products, lambda i: f"(* {i % 97 + 1}.1 x{i})", [100_000]),
    "dot": Shape(lambda products: 2 * products, lambda i: f"(* x{2 * i} x{2 * i + 1})", [10_000, 100_000]),
}


def write_sum(file: Path, shape: Shape, products: int) -> None:
    """Summed from left to right. It is written piece by piece, to keep this script's own memory small."""
    inputs = range(shape.inputs(products))
    with file.open("w", encoding="ascii") as text:
        text.write("(FPCore (")
        text.writelines(f" x{i}" for i in inputs)
        text.write(')\n :name "sum"\n :pre (and')
        text.writelines(f"\n  (<= -1 x{i} 1)" for i in inputs)
        text.write(f")\n (let* ((s {shape.product(0)})")
        text.writelines(f"\n  (s (+ s {shape.product(i)}))" for i in range(1, products))
        text.write(") s))\n")


def succeeding(command: list[str]) -> Run:
    done = run(command)
    if done.status != 0:
        sys.exit(f"{command[0]} ended with {done.status}: {(done.errors + done.output)[:500]}")
    return done


def figures(runs: list[Run]) -> str:
    return f"{statistics.median(one.cpu_seconds for one in runs):9.2f}{max(one.megabytes for one in runs):9.0f}"


def measured(shape: Shape, operations: int, programs: Path, repeats: int) -> str:
    fpcert, checker = executable(programs / "fpcert"), executable(programs / "fpcert-check")
    products = (operations + 1) // 2
    limit = f"--limit=work={max(DEFAULT_WORK, WORK_PER_OPERATION * operations)}"
    made: list[Run] = []
    checked: list[Run] = []
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "sum.fpcore")
        write_sum(source, shape, products)
        for repeat in range(repeats):
            made.append(succeeding([fpcert, "gen", str(source), "-o", f"{scratch}/{repeat}", "--json", limit]))
            record = json.loads(made[-1].output)
            checked.append(succeeding([checker, record["certificate"], "--require", record["abs_error"], limit]))
        size = Path(record["certificate"]).stat().st_size
    return (f"{2 * products - 1:11}{shape.inputs(products):8}{figures(made)}{figures(checked)}{size:10}"
            f"{record['abs_error']:>14}{record['attained'] or '-':>14}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, metavar="OPERATIONS", help="in place of each shape's usual ones")
    parser.add_argument("--shape", action="append", choices=SHAPES, help="only this one; it is repeatable")
    parser.add_argument("--bin", type=Path, default=ROOT / "build/bin", help="where fpcert and fpcert-check are")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each process, of which the median counts")
    options = parser.parse_args()
    if min([options.repeats, *options.sizes]) < 1:
        parser.error("sizes and repeats are at least 1")

    print(f"{'shape':10}{'operations':>11}{'inputs':>8}{'gen s':>9}{'gen MB':>9}{'check s':>9}{'check MB':>9}"
          f"{'bytes':>10}{'bound':>14}{'witness':>14}")
    for name in options.shape or SHAPES:
        for operations in options.sizes or SHAPES[name].sizes:
            print(f"{name:10}{measured(SHAPES[name], operations, options.bin, options.repeats)}", flush=True)
    print(f"CPU time, medians of {options.repeats}. Up to {memory_floor():.0f} MB, a figure may be this script's own.")


if __name__ == "__main__":
    main()
