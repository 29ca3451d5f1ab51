"""What a run found, as JSON and as a table."""

from __future__ import annotations

import json
import os
import platform
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Figure:
    what: str
    workload: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def target(self) -> str:
        if self.at_least is not None:
            return f"at least {self.at_least:g}{self.unit}"
        return "" if self.at_most is None else f"at most {self.at_most:g}{self.unit}"

    @property
    def missed(self) -> bool:
        return (self.at_least is not None and self.value < self.at_least) or (
            self.at_most is not None and self.value > self.at_most
        )

    def __str__(self) -> str:
        text = (
            f"{self.value:.{0 if self.value >= 100 else 1 if self.value >= 3 else 2}f}{self.unit}"
        )
        return f"**{text}**" if self.missed else text


def describe_machine() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.M)
    return f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores"


def markdown(rows: list[list[str]]) -> str:
    return "".join(
        f"| {' | '.join(row)} |\n" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    )


@dataclass
class Results:
    machine: str = field(default_factory=describe_machine)
    speeds: dict[str, dict[str, float]] = field(
        default_factory=dict
    )  # MB/s by workload and program
    figures: list[Figure] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was left out, and why

    def to_json(self) -> str:
        return json.dumps(asdict(self), indent=1) + "\n"

    @staticmethod
    def from_json(text: str) -> Results:
        fields = json.loads(text)
        return Results(**fields | {"figures": [Figure(**figure) for figure in fields["figures"]]})

    def to_markdown(self) -> str:
        parts = [
            self.machine + ". A figure in bold misses its target.\n",
            self.speed_table(),
            self.figure_table(),
            "".join(f"- {note}\n" for note in self.notes),
        ]
        return "\n".join(part for part in parts if part)

    def speed_table(self) -> str:
        programs = dict.fromkeys(program for speeds in self.speeds.values() for program in speeds)
        rows = [
            [
                program,
                *(
                    f"{speeds[program]:.0f}" if program in speeds else ""
                    for speeds in self.speeds.values()
                ),
            ]
            for program in programs
        ]
        return markdown([["MB/s", *self.speeds], *rows]) if rows else ""

    def figure_table(self) -> str:
        workloads = list(dict.fromkeys(figure.workload for figure in self.figures))
        rows: dict[tuple[str, str], dict[str, str]] = {}
        for figure in self.figures:
            rows.setdefault((figure.what, figure.target), {})[figure.workload] = str(figure)
        return markdown(
            [
                ["what", "target", *workloads],
                *([*key, *(row.get(name, "") for name in workloads)] for key, row in rows.items()),
            ]
        )
