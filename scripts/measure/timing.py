"""Times whole processes, for the benchmarks."""

import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from subprocess import DEVNULL

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Cost:
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s, {self.mebibytes:.0f} MiB"


def once(*command: str | Path) -> Cost:
    """Exit status 1 is a finding, and no failure.

    GNU time takes the memory, since a child of Python starts with Python's own peak as its peak.
    """
    with tempfile.NamedTemporaryFile("r") as peak:
        timed: Command = [
            "time",
            "--quiet",
            "--format=%M",
            f"--output={peak.name}",
            *command,
        ]
        start = time.perf_counter()
        done = subprocess.run(timed, stdout=DEVNULL, stderr=DEVNULL, check=False)
        seconds = time.perf_counter() - start
        if done.returncode not in (0, 1):
            raise subprocess.CalledProcessError(done.returncode, command)
        return Cost(seconds, int(peak.read()) / 1024)


def median_of(costs: Sequence[Cost]) -> Cost:
    seconds = statistics.median(cost.seconds for cost in costs)
    return Cost(seconds, max(cost.mebibytes for cost in costs))


def median(*command: str | Path, runs: int = 5) -> Cost:
    return in_turn(command, runs=runs)[0]


def in_turn(*commands: Command, runs: int = 5) -> list[Cost]:
    """The median of each. They take turns, so that a busy spell of the machine slows all alike."""
    rounds = [[once(*command) for command in commands] for _ in range(runs)]
    return [median_of(costs) for costs in zip(*rounds, strict=True)]
