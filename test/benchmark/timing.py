"""Runs whole processes, and measures their time and their memory."""

from __future__ import annotations

import contextlib
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

Command = list[str]


class Failure(Exception):
    """A program did not give the verdict that a measurement rests on."""


@contextlib.contextmanager
def on_cores(count: int) -> Iterator[None]:
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[-count:])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def status_of(command: Command) -> int:
    return subprocess.call(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )


def median_seconds(
    commands: Mapping[str, Command], runs: int, valid: bool = True, cores: int = 1
) -> dict[str, float]:
    """Takes the commands in turn. Slow ones run less often, and quick ones more often."""
    times: dict[str, list[float]] = {name: [] for name in commands}
    with on_cores(cores):
        for run in range(runs * 5):
            for name, command in commands.items():
                if sum(times[name]) > (0.5 if run < runs else 0.05) * runs:
                    continue
                start = time.perf_counter()
                status = status_of(command)
                times[name].append(time.perf_counter() - start)
                if status < 0 or (status == 0) != valid:
                    raise Failure(f"{name} gave the wrong verdict, with the exit status {status}")
    return {name: statistics.median(seconds) for name, seconds in times.items()}


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float  # the peak of resident memory


def usage_of(command: Command, pieces: Iterable[str] = (), valid: bool = True) -> Usage:
    """Pipes `pieces` in. GNU time is the parent, since a child's peak starts at its parent's."""
    with tempfile.NamedTemporaryFile() as report:
        start = time.perf_counter()
        process = subprocess.Popen(
            ["time", "-f", "%M", "-o", report.name, *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            encoding="utf-8",
        )
        assert process.stdin is not None
        with contextlib.suppress(BrokenPipeError), process.stdin:
            process.stdin.writelines(pieces)
        if (process.wait() == 0) != valid:
            raise Failure(f"{' '.join(command[:3])} exited with {process.returncode}")
        return Usage(
            time.perf_counter() - start, int(Path(report.name).read_text().split()[-1]) * 1024 / 1e6
        )
