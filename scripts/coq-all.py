#!/usr/bin/env python3
"""Exports every certificate at or below the given paths, has coqc check each in turn, and reports the times.

Exits with 1 if a certificate is rejected or coqc fails on one, and with 2 if there is nothing to check.
"""

import argparse
import resource
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Timing:
    certificate: Path
    wall: float
    cpu: float


class Failure(Exception):
    """What fpcert or coqc said."""


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: list[str], folder: str, timeout: float) -> str:
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=timeout)
    except subprocess.TimeoutExpired:
        raise Failure(f"{command[0]} was stopped after {timeout:g} s") from None
    except OSError as error:
        sys.exit(f"cannot run {command[0]}: {error.strerror}; scripts/test.sh installs Coq and builds fpcert")
    if done.returncode != 0:
        raise Failure(" ".join(done.stderr.split())[:300] or f"{command[0]} ended with status {done.returncode}")
    return done.stdout


def check(fpcert: Path, certificate: Path, timeout: float) -> Timing:
    """Times the very command that `fpcert coq` prints."""
    with tempfile.TemporaryDirectory() as folder:
        command = run([str(fpcert.resolve()), "coq", str(certificate.resolve()), "-o", "Bound.v"], folder, timeout)
        wall, cpu = time.monotonic(), children_cpu()
        run(shlex.split(command), folder, timeout)
        return Timing(certificate, time.monotonic() - wall, children_cpu() - cpu)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="certificates, or folders of them")
    parser.add_argument("--fpcert", type=Path, default=Path(__file__).parent.parent / "build/bin/fpcert")
    parser.add_argument("--timeout", type=float, default=300, help="seconds for each (default: 300)")
    options = parser.parse_args()
    certificates: list[Path] = []
    for path in options.paths:
        certificates += sorted(path.rglob("*.cert")) if path.is_dir() else [path]
    if not certificates:
        parser.error("there are no certificates there: write them with `fpcert gen`")

    timings: list[Timing] = []
    for certificate in certificates:
        try:
            timings.append(timing := check(options.fpcert, certificate, options.timeout))
            print(f"ok     {timing.wall:6.1f} s wall {timing.cpu:6.1f} s CPU  {str(certificate)!r}", flush=True)
        except Failure as failure:
            print(f"FAILED {str(certificate)!r}: {failure}", flush=True)

    print(f"coqc accepts {len(timings)} of {len(certificates)}")
    for name, seconds in ("wall", [t.wall for t in timings]), ("CPU", [t.cpu for t in timings]):
        if seconds:
            slowest = timings[seconds.index(max(seconds))].certificate
            print(f"{name}: median {statistics.median(seconds):.1f} s, maximum {max(seconds):.1f} s ({str(slowest)!r})")
    return int(len(timings) < len(certificates))


if __name__ == "__main__":
    sys.exit(main())
