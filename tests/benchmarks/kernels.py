#!/usr/bin/env python3
"""Bounds the error of polynomial kernels against their :spec, with fpcert and with Sollya's supnorm plus Gappa.

A kernel is a straight-line FPCore program of one input. Sollya bounds its approximation error and Gappa its roundoff,
and the two are added. Times are CPU times of whole processes. Exits with 1 if fpcert has no checked bound for a row.
"""
import argparse
import json
import math
import re
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import straight_line
import translations
from processes import ROOT, Run, executable, run

SOLLYA_OPERATIONS = translations.FPTAYLOR_OPERATIONS | {"pow": "{} ^ {}"}
PEER_SECONDS = 40  # after which a peer is stopped


@dataclass(frozen=True)
class Outcome:
    bound: float | None = None
    seconds: float = 0


def in_sollya(program: straight_line.Program) -> str:
    """The program's value over the reals, as an expression in x."""
    texts: list[str] = []
    for step in program.steps:
        texts.append("x" if step.operation == "input" else translations.expression(step, SOLLYA_OPERATIONS, texts))
    return texts[program.result]


def to_sollya(form: list[straight_line.Item], relative: bool) -> str:
    body = straight_line.read(form)
    spec = straight_line.read([*form[:-1], straight_line.split_properties(form[1:])[0][":spec"]])
    if len(body.box) != 1:
        raise straight_line.Unsupported("several inputs")
    low, high = body.box[0]
    return (f"verbosity = 0!; p = horner({in_sollya(body)});\n"
            f"norm = supnorm(p, {in_sollya(spec)}, [{low}; {high}], {'relative' if relative else 'absolute'}, 2^-10);\n"
            "print(\"bound\", sup(norm)); quit;\n")


def sollya_bound(output: str) -> float | None:
    found = re.search(r"^bound (\d[-+.e\d]*)$", output, re.MULTILINE)
    return float(found[1]) if found else None


def repeated(command: list[str], repeats: int) -> tuple[Run, float]:
    """The first run, and the median of the CPU times. A run that fails is not repeated."""
    runs = [run(command, PEER_SECONDS)]
    if runs[0].status == 0:
        runs += [run(command, PEER_SECONDS) for _ in range(repeats - 1)]
    return runs[0], statistics.median(one.cpu_seconds for one in runs)


def by_peers(form: list[straight_line.Item], relative: bool, folder: Path, parts: int, repeats: int) -> Outcome:
    try:
        (folder / "kernel.sollya").write_text(to_sollya(form, relative), encoding="ascii")
        goal = translations.to_gappa(straight_line.read(form), False, relative)
    except straight_line.Unsupported:
        return Outcome()
    (folder / "kernel.gappa").write_text(goal + (f"$ f0 in {parts};\n" if parts > 1 else ""), encoding="ascii")
    sollya, sollya_seconds = repeated([executable("sollya"), str(folder / "kernel.sollya")], repeats)
    gappa, gappa_seconds = repeated([executable("gappa"), str(folder / "kernel.gappa")], repeats)
    approximation, roundoff = sollya_bound(sollya.output), translations.gappa_bound(gappa.errors + gappa.output)
    if approximation is None or roundoff is None:
        return Outcome()
    # Gappa's relative error is of the polynomial, which may be larger than the function.
    return Outcome(approximation + roundoff * (1 + approximation if relative else 1), sollya_seconds + gappa_seconds)


def by_fpcert(gen: list[str], checker: str, claim: str, repeats: int) -> tuple[Outcome, float]:
    """With the error at the witness."""
    made, gen_seconds = repeated([*gen, "--against", "spec", "--claim", claim, "-j", "1", "--json"], repeats)
    if made.status != 0:
        return Outcome(), 0
    record = json.loads(made.output)
    checked, check_seconds = repeated([checker, record["certificate"]], repeats)
    bound = float(record[claim.replace("-", "_")]) if checked.status == 0 else None
    return Outcome(bound, gen_seconds + check_seconds), float(record["attained"] or 0)


def cells(outcome: Outcome) -> str:
    return "none | -" if outcome.bound is None else f"{outcome.bound:.3e} | {1000 * outcome.seconds:.0f}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", nargs="?", type=Path, default=ROOT / "tests/benchmarks/kernels.fpcore")
    parser.add_argument("--bin", type=Path, default=ROOT / "build/bin", help="the folder of fpcert and fpcert-check")
    parser.add_argument("--repeats", type=int, default=5, help="runs of which the median time is taken")
    parser.add_argument("--parts", type=int, default=1, help="give Gappa a hint to split the range into so many parts")
    options = parser.parse_args()
    fpcert, checker = executable(options.bin / "fpcert"), executable(options.bin / "fpcert-check")

    print("| kernel | error | witness | fpcert | ms | Sollya plus Gappa | ms |\n|---|---|---|---|---|---|---|")
    logarithms: list[tuple[float, float]] = []
    status = 0
    with tempfile.TemporaryDirectory() as folder:
        for name, form in straight_line.forms(options.file).items():
            for claim in ("abs-error", "rel-error") if ":spec" in form else ():
                gen = [fpcert, "gen", str(options.file), "--name", name, "-o", folder]
                ours, witness = by_fpcert(gen, checker, claim, options.repeats)
                theirs = by_peers(form, claim == "rel-error", Path(folder), options.parts, options.repeats)
                print(f"| `{name}` | {claim[:3]} | {witness:.3e} | {cells(ours)} | {cells(theirs)} |", flush=True)
                status |= ours.bound is None
                if ours.bound and theirs.bound:
                    logarithms.append((math.log(ours.bound / theirs.bound), math.log(ours.seconds / theirs.seconds)))
    if logarithms:
        bound, time = (math.exp(statistics.mean(column)) for column in zip(*logarithms))
        print(f"\nOver {len(logarithms)} rows, in geometric mean, fpcert's bound is {bound:.2f} of theirs, "
              f"and its time {time:.2f}.")
    return status


if __name__ == "__main__":
    sys.exit(main())
