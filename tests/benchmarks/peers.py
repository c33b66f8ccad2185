#!/usr/bin/env python3
"""Times fpcert's gen plus check beside Gappa, and beside FPTaylor if given, on the same programs.

TABLE is tab-separated, with a header. It needs the columns `file` (relative to the table), `name` and `inputs` (float
or real). These are used if present, with `-` for no value: `attained` (a true error), `target` (a bound to meet),
`gappa` and `fptaylor` (recorded bounds), and `fptaylor_s` (recorded seconds). Without a table, the rows are the
programs of certs/paper.fpcore with both kinds of input. Exits with 1 if a row has no checked bound, or one below
`attained` or over `target`. Times never decide the exit code.
"""
import argparse
import contextlib
import csv
import json
import math
import re
import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

import straight_line
import translations
from processes import ROOT, Run, executable, memory_floor, run

PEERS: dict[str, tuple[Callable[[straight_line.Program, bool], str], Callable[[str], float | None]]] = {
    "gappa": (translations.to_gappa, translations.gappa_bound),
    "fptaylor": (translations.to_fptaylor, translations.fptaylor_bound),
}
PEER_SECONDS = 40  # after which a peer is stopped
HEADER = (f"{'program':34}{'gen ms':>9}{'check ms':>9}{'gappa ms':>9}{'x gappa':>8}{'fptay ms':>9}{'x recorded':>11}"
          f"{'MB':>5}{'bytes':>9}{'leaves':>7}{'bound':>14}{'/witness':>9}{'gappa':>11}")


@dataclass
class Row:
    cells: dict[str, str]
    runs: dict[str, list[Run]] = field(default_factory=dict)  # by "gen", "check" or a peer
    peer_bounds: dict[str, float] = field(default_factory=dict)
    bound: str = ""  # set only if the stand-alone checker accepts this very number
    witness: str = ""
    leaves: int = 0
    size: int = 0
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        return f"{self.cells['name']} ({self.cells['inputs']})"

    def recorded(self, column: str) -> float | None:
        return None if self.cells.get(column, "-") == "-" else float(self.cells[column])

    def median(self, tool: str, cpu: bool) -> float:
        return statistics.median(one.cpu_seconds if cpu else one.seconds for one in self.runs[tool])

    def total(self, cpu: bool) -> float:
        return self.median("gen", cpu) + self.median("check", cpu)

    def peer_time(self, peer: str, cpu: bool) -> float | None:
        """Only a run that ended with a bound counts."""
        return self.median(peer, cpu) if peer in self.peer_bounds else None

    def recorded_fptaylor_time(self) -> float | None:
        return self.recorded("fptaylor_s") if self.recorded("fptaylor") is not None else None

    def megabytes(self) -> float:
        return max(one.megabytes for one in self.runs["gen"] + self.runs["check"])

    def slack(self) -> float | None:
        return ratio(float(self.bound), float(self.witness or 0))


def ratio(above: float | None, below: float | None) -> float | None:
    return above / below if above and below else None


def read_rows(table: Path | None) -> list[Row]:
    if table is None:
        return [Row({"file": "paper.fpcore", "name": name, "inputs": inputs})
                for name in straight_line.forms(ROOT / "certs/paper.fpcore") for inputs in ("float", "real")]
    lines = (line for line in table.read_text(encoding="utf-8").splitlines() if not line.startswith("#"))
    return [Row(cells) for cells in csv.DictReader(lines, delimiter="\t")]


def peer_commands(row: Row, source: Path, tools: dict[str, str], bare_literals: bool) -> dict[str, list[str]]:
    commands: dict[str, list[str]] = {}
    for peer, (translate, _) in PEERS.items():
        if peer not in tools:
            continue
        try:
            program = straight_line.read(straight_line.forms(source)[row.cells["name"]], bare_literals)
            Path(f"{peer}.txt").write_text(translate(program, row.cells["inputs"] == "real"), encoding="ascii")
            commands[peer] = [tools[peer], f"{peer}.txt"]
        except straight_line.Unsupported as cause:
            row.notes.append(f"not translated for {peer}: {cause}")
    return commands


def measure(row: Row, source: Path, tools: dict[str, str], options: argparse.Namespace) -> None:
    """Works in the current folder. The tools take turns, so that a change in load falls on all of them."""
    gen = [tools["fpcert"], "gen", str(source), "--name", row.cells["name"], "--inputs", row.cells["inputs"], "--json",
           *options.gen]
    peers = peer_commands(row, source, tools, options.bare_literals)
    for _ in range(options.repeats):
        shutil.rmtree("certs", ignore_errors=True)  # gen would not write an unchanged certificate again
        made = run(gen)
        if made.status != 0:
            row.faults.append("gen failed: " + (made.errors + made.output).strip()[:300])
            return
        record = json.loads(made.output.splitlines()[0])
        checked = run([tools["fpcert-check"], record["certificate"], "--require", record["abs_error"]])
        if checked.status != 0:
            row.faults.append("check failed: " + checked.errors.strip()[:300])
            return
        row.runs.setdefault("gen", []).append(made)
        row.runs.setdefault("check", []).append(checked)
        for peer, command in list(peers.items()):
            done = run(command, PEER_SECONDS)
            if (bound := PEERS[peer][1](done.output + done.errors)) is None:
                row.notes.append(f"{peer} gave no bound")
                del peers[peer]
            else:
                row.peer_bounds[peer] = bound
                row.runs.setdefault(peer, []).append(done)
    row.bound, row.witness, row.leaves = record["abs_error"], record["attained"] or "", record["leaves"]
    row.size = Path(record["certificate"]).stat().st_size


def agrees_with_recorded_gappa(row: Row) -> bool | None:
    ours, recorded = row.peer_bounds.get("gappa"), row.recorded("gappa")
    return None if ours is None or recorded is None else math.isclose(ours, recorded, rel_tol=1e-5)


def judge(row: Row) -> None:
    if row.recorded("attained") is not None and Fraction(row.bound) < Fraction(row.cells["attained"]):
        row.faults.append(f"UNSOUND: an error of {row.cells['attained']} is attained")
    if row.recorded("target") is not None and Fraction(row.bound) > Fraction(row.cells["target"]):
        row.faults.append(f"over the target {row.cells['target']}")
    if agrees_with_recorded_gappa(row) is False:
        row.notes.append(f"the table has {row.cells['gappa']} for Gappa")


def cell(value: float | None, width: int, form: str, scale: float = 1) -> str:
    return ("-" if value is None else format(value * scale, form)).rjust(width)


def line_of(row: Row, cpu: bool) -> str:
    text = f"{row.label[-33:]:34}"
    if row.bound:
        gappa, total = row.peer_time("gappa", cpu), row.total(cpu)
        text += "".join([
            cell(row.median("gen", cpu), 9, ".2f", 1000), cell(row.median("check", cpu), 9, ".2f", 1000),
            cell(gappa, 9, ".1f", 1000), cell(ratio(gappa, total), 8, ".2f"),
            cell(row.peer_time("fptaylor", cpu), 9, ".0f", 1000),
            cell(ratio(row.recorded_fptaylor_time(), total), 11, ".1f"), cell(row.megabytes(), 5, ".0f"),
            f"{row.size:9}{row.leaves:7}{row.bound:>14}", cell(row.slack(), 9, ".3f"),
            cell(row.peer_bounds.get("gappa"), 11, ".3e")])
    return "  ".join([text, *row.faults, *row.notes])


def summary_of(everything: list[Row], cpu: bool) -> list[str]:
    lines = [f"{sum(not row.faults for row in everything)} of {len(everything)} rows hold"]
    rows = [row for row in everything if row.bound]
    if not rows:
        return lines

    def mean(what: str, ratios: Iterable[float | None]) -> None:
        if values := [value for value in ratios if value]:
            lines.append(f"{what}: {statistics.geometric_mean(values):.3f} "
                         f"(geometric mean of {len(values)} rows, from {min(values):.3g} to {max(values):.3g})")

    for peer in PEERS:
        mean(f"speed over {peer}'s in this run", (ratio(row.peer_time(peer, cpu), row.total(cpu)) for row in rows))
    mean("speed over fptaylor's as recorded", (ratio(row.recorded_fptaylor_time(), row.total(cpu)) for row in rows))
    mean("bound over witness", (row.slack() for row in rows))
    for peer in PEERS:
        mean(f"bound over {peer}'s in this run", (ratio(float(row.bound), row.peer_bounds.get(peer)) for row in rows))
    mean("bound over fptaylor's as recorded", (ratio(float(row.bound), row.recorded("fptaylor")) for row in rows))
    slowest = max(rows, key=lambda row: row.total(cpu))
    hungriest = max(rows, key=Row.megabytes)
    largest = max(rows, key=lambda row: row.size)
    lines += [f"median {tool}: {1000 * statistics.median(row.median(tool, cpu) for row in rows):.2f} ms"
              for tool in ("gen", "check")]
    lines += [f"gen plus check: {sum(row.total(cpu) for row in rows):.3f} s in all; "
              f"slowest {slowest.total(cpu):.3f} s, {slowest.label}",
              f"peak memory: {hungriest.megabytes():.0f} MB, {hungriest.label}; "
              f"up to {memory_floor():.0f} MB, a figure may be this script's own",
              f"certificates: median {statistics.median(row.size for row in rows):.0f} bytes; "
              f"largest {largest.size}, {largest.label}"]
    if compared := [same for same in map(agrees_with_recorded_gappa, rows) if same is not None]:
        lines.append(f"Gappa gave the table's bound on {sum(compared)} of {len(compared)} rows")
    return lines


def markdown_of(rows: list[Row]) -> list[str]:
    others = [column for column in rows[0].cells if column not in ("file", "name", "inputs")]
    repeats_table = "gappa" in others and False not in map(agrees_with_recorded_gappa, rows)
    peers = [peer for peer in PEERS
             if any(peer in row.peer_bounds for row in rows) and not (peer == "gappa" and repeats_table)]
    table = [["program", "inputs", "bound", "witness", *(f"{peer}, this run" for peer in peers), *others]]
    table.append(["---"] * len(table[0]))
    for row in rows:
        table.append([row.cells["name"].replace("|", "\\|"), row.cells["inputs"], row.bound or "-", row.witness or "-",
                      *(cell(row.peer_bounds.get(peer), 0, ".6e") for peer in peers),
                      *(row.cells[column] for column in others)])
    return ["| " + " | ".join(cells) + " |" for cells in table]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("table", nargs="?", type=Path, metavar="TABLE")
    parser.add_argument("--bin", type=Path, default=ROOT / "build/bin", help="where fpcert and fpcert-check are")
    parser.add_argument("--repeats", type=int, default=5, help="runs of each process, of which the median counts")
    parser.add_argument("--only", default="", metavar="REGEX", help='the rows whose "name (inputs)" matches')
    parser.add_argument("--fptaylor", metavar="PATH", help="FPTaylor's executable")
    parser.add_argument("--no-gappa", action="store_true", help="leave Gappa out")
    parser.add_argument("--bare-literals", action="store_true",
                        help="do not round small exact literals for the peers, which tightens some of Gappa's bounds")
    parser.add_argument("--cpu", action="store_true", help="report processor time, which a busy machine disturbs less")
    parser.add_argument("--markdown", action="store_true", help="print a table of bounds instead of the rows' times")
    parser.add_argument("--gen", action="append", default=[], metavar="OPTION", help="passed on to gen: --gen=-j1")
    options = parser.parse_args()

    tools = {name: executable(options.bin / name) for name in ("fpcert", "fpcert-check")}
    tools |= {} if options.no_gappa else {"gappa": executable("gappa")}
    tools |= {"fptaylor": executable(options.fptaylor)} if options.fptaylor else {}
    folder = options.table.resolve().parent if options.table else ROOT / "certs"
    try:
        rows = [row for row in read_rows(options.table) if re.search(options.only, row.label)]
    except (OSError, KeyError, re.error) as error:
        parser.error(f"cannot read the rows: {error}")
    if not rows or options.repeats < 1:
        parser.error("there is nothing to run")

    if not options.markdown:
        print(HEADER)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for row in rows:
            measure(row, folder / row.cells["file"], tools, options)
            if row.bound:
                judge(row)
            if not options.markdown or row.faults:
                print(line_of(row, options.cpu), file=sys.stderr if options.markdown else sys.stdout, flush=True)
    clock = f"{'processor' if options.cpu else 'wall'} time of whole processes, medians of {options.repeats}"
    print(*(markdown_of(rows) if options.markdown else []), "", clock, *summary_of(rows, options.cpu), sep="\n")
    return int(any(row.faults for row in rows))


if __name__ == "__main__":
    sys.exit(main())
