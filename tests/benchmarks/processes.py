"""Times whole processes. Nothing but the spawn and the wait lies between the two readings of the clock."""
import os
import resource
import select
import shutil
import signal
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ENVIRONMENT = dict(os.environb)


@dataclass(frozen=True)
class Run:
    status: int  # the exit code, or minus the signal that ended it
    seconds: float  # wall time
    cpu_seconds: float
    megabytes: float  # peak resident memory; never under memory_floor()
    output: str  # standard output
    errors: str


def executable(name: str | Path) -> str:
    """The absolute path of a program, or the end of the benchmark."""
    found = shutil.which(name)
    if found is None:
        sys.exit(f"{name} is missing: build the project with scripts/build.sh, and run `scripts/setup.sh bench`")
    return os.path.abspath(found)


def memory_floor() -> float:
    """Linux starts a child's peak memory at its parent's, so a smaller figure than this cannot be seen."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def run(command: list[str], timeout: float = 600) -> Run:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        actions = [(os.POSIX_SPAWN_DUP2, output.fileno(), 1), (os.POSIX_SPAWN_DUP2, errors.fileno(), 2)]
        start = time.perf_counter()
        child = os.posix_spawn(command[0], command, ENVIRONMENT, file_actions=actions, setpgroup=0)
        handle = os.pidfd_open(child)
        ended = False
        try:
            ended = bool(select.select([handle], [], [], timeout)[0])
        finally:
            if not ended:  # out of time, or Ctrl-C, which does not reach the child's own group
                os.killpg(child, signal.SIGKILL)
        _, status, usage = os.wait4(child, 0)
        seconds = time.perf_counter() - start
        os.close(handle)
        output.seek(0)
        errors.seek(0)
        return Run(os.waitstatus_to_exitcode(status), seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024,
                   output.read().decode(errors="replace"), errors.read().decode(errors="replace"))
