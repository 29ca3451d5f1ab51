"""The measurements of one workload. Every ratio is of programs that were run in turn."""

from __future__ import annotations

import os
import random
import shutil
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import peers
from results import Figure, Results
from timing import Command, Failure, median_seconds, on_cores, status_of, usage_of
from variants import VARIANTS, Variant
from workloads import CHINESE, GREEK, Workload

OVER_PEER = "Speed over the fastest validating peer"


@dataclass(frozen=True)
class Settings:
    hedgec: str
    folder: Path
    size: int  # of a generated document, in bytes
    count: int  # of small documents
    runs: int
    schema_options: list[str]
    peers: list[str]


def megabytes(paths: Sequence[str]) -> float:
    return sum(os.path.getsize(path) for path in paths) / 1e6


class Bench:
    def __init__(self, workload: Workload, settings: Settings, results: Results) -> None:
        self.workload, self.settings, self.results = workload, settings, results
        self.generator = workload.generator
        self.folder = settings.folder / workload.name
        self.folder.mkdir()
        shutil.copy(workload.schema, self.folder)  # for a DOCTYPE to find
        self.program = str(self.folder / "validator")
        self.compiled = [self.program, "--jobs=1"]
        self.samples = [str(path) for path in sorted(workload.samples, key=os.path.getsize)]
        self.documents = (
            self.write("plain", self.generator.pieces(settings.size))
            if self.generator
            else self.samples
        )
        self.compile()
        self.peers = self.usable_peers()

    def write(self, name: str, pieces: Iterable[str], encoding: str = "utf-8") -> list[str]:
        path = self.folder / f"{name}.xml"
        with path.open("w", encoding=encoding, errors="xmlcharrefreplace", newline="") as file:
            file.writelines(pieces)
        return [str(path)]

    def add(
        self,
        what: str,
        value: float,
        unit: str,
        least: float | None = None,
        most: float | None = None,
    ) -> None:
        self.results.figures.append(Figure(what, self.workload.name, value, unit, least, most))

    def note(self, text: str) -> None:
        self.results.notes.append(f"{self.workload.name}: {text}")

    def time(
        self, commands: dict[str, Command], documents: Sequence[str] = (), valid: bool = True
    ) -> dict[str, float]:
        whole = {name: [*command, *documents] for name, command in commands.items()}
        return median_seconds(whole, self.settings.runs, valid)

    def validate(self, engine: str) -> Command:
        return [
            self.settings.hedgec,
            "validate",
            "--jobs=1",
            f"--engine={engine}",
            *self.settings.schema_options,
            "--schema",
            str(self.workload.schema),
        ]

    def compile(self) -> None:
        with on_cores(2):
            usage = usage_of(
                [
                    self.settings.hedgec,
                    "compile",
                    *self.settings.schema_options,
                    str(self.workload.schema),
                    "-o",
                    self.program,
                ]
            )
        self.add("Time to compile, on two cores", usage.seconds, " s", most=15)
        self.add("Memory to compile", usage.megabytes, " MB", most=2000)

    def usable_peers(self) -> dict[str, Command]:
        """Each program must accept a valid document, and refuse an invalid one if we have one."""
        spoiled = []
        if self.generator:
            *pieces, last_record, tail = self.generator.pieces(min(self.settings.size, 500_000))
            spoiled = self.write("spoiled", [*pieces, self.generator.spoil(last_record), tail])

        def judges(command: Command) -> bool:
            return status_of([*command, self.samples[0]]) == 0 and (
                not spoiled or status_of([*command, *spoiled]) > 0
            )

        if not judges(self.compiled):
            raise Failure(
                "the compiled validator refuses a valid document or accepts an invalid one"
            )
        found = peers.validators(self.workload.schema, self.settings.folder, self.settings.peers)
        usable = {name: command for name, command in found.items() if judges(command)}
        for name in sorted(found.keys() - usable.keys()):
            self.note(f"{name} is left out: it gave a wrong verdict, or none")
        return usable

    def speed(self) -> None:
        """Beside the peers and pugixml, in generated code and on the tables."""
        commands = {
            "hedgec": self.compiled,
            "hedgec, tables only": self.validate("tables"),
            **self.peers,
        }
        parser = "pugixml, parsing only"
        pugixml = peers.pugixml(self.settings.folder) if "pugixml" in self.settings.peers else []
        if pugixml:
            commands[parser] = pugixml
        seconds = self.time(commands, self.documents)
        size = megabytes(self.documents)
        self.results.speeds[self.workload.name] = {
            name: size / time for name, time in seconds.items()
        }
        if self.peers:
            best = min(seconds[name] for name in self.peers)
            self.add(OVER_PEER, best / seconds["hedgec"], "x", least=10)
            self.add(
                "The same for the table engine", best / seconds["hedgec, tables only"], "x", least=3
            )
        if pugixml:
            self.add(
                "Speed over pugixml, which only parses",
                seconds[parser] / seconds["hedgec"],
                "x",
                least=1,
            )

    def rewritten(self, variant: Variant) -> list[str]:
        if self.generator:
            pieces = self.generator.pieces(self.settings.size, rewrite=variant.rewrite)
            return self.write("variant", pieces, variant.encoding)
        texts = (Path(path).read_text(encoding="utf-8-sig") for path in self.documents)
        declared = (
            text if text.startswith("<?xml ") else '<?xml version="1.0"?>' + text for text in texts
        )
        return [
            self.write(f"variant-{i}", [variant.rewrite(text)], variant.encoding)[0]
            for i, text in enumerate(declared)
        ]

    def variants(self) -> None:
        """The same records, written in other ways."""
        has_namespaces = self.workload.schema.suffix != ".dtd"
        for variant in VARIANTS:
            if variant.needs_namespaces and not has_namespaces:
                continue
            try:
                seconds = self.time(
                    {
                        "plain": [*self.compiled, *self.documents],
                        variant.name: [*self.compiled, *self.rewritten(variant)],
                    }
                )
            except (Failure, UnicodeError):
                if self.generator:
                    raise
                self.note(f"'{variant.name}' is left out: these documents cannot be rewritten so")
                continue
            self.add(
                f"Time over plain: {variant.name}",
                seconds[variant.name] / seconds["plain"],
                "x",
                most=variant.most_time,
            )

    def scripts(self) -> None:
        """Text that is not ASCII."""
        if not self.generator:
            return
        for name, alphabet in (("Greek", GREEK), ("Chinese", CHINESE)):
            other = self.write(
                "variant", self.generator.pieces(self.settings.size * 2 // 3, alphabet=alphabet)
            )
            seconds = self.time(
                {"plain": [*self.compiled, *self.documents], name: [*self.compiled, *other]}
            )
            share = (
                megabytes(other) / seconds[name] / (megabytes(self.documents) / seconds["plain"])
            )
            self.add(f"Share of the MB/s with {name} text", 100 * share, "%", least=70)

    def errors(self) -> None:
        """A fault in each record."""
        if not self.generator:
            return
        spoiled = self.write(
            "variant", self.generator.pieces(self.settings.size // 4, rewrite=self.generator.spoil)
        )
        if "xmllint" in self.peers:
            seconds = self.time(
                {"hedgec": self.compiled, "xmllint": self.peers["xmllint"]}, spoiled, valid=False
            )
            self.add(
                "A fault in each record: speed over xmllint",
                seconds["xmllint"] / seconds["hedgec"],
                "x",
                least=3,
            )
        if not self.generator.has_keys:
            usage = usage_of([*self.compiled, *spoiled], valid=False)
            self.add("A fault in each record: memory", usage.megabytes, " MB", most=16)

    def batch(self) -> None:
        """Many documents of 2 to 20 KB in one call."""
        count, dice = self.settings.count, random.Random(0)
        if self.generator:
            paths = [
                self.write(str(i), self.generator.pieces(dice.randint(2000, 20000), seed=i))[0]
                for i in range(count)
            ]
        else:
            paths = [path for path in self.samples if os.path.getsize(path) <= 100_000]
            paths = dice.choices(paths, k=count) if paths else []
        if not paths:
            return self.note("many small documents are left out: none of these is under 100 KB")
        if "xmllint" in self.peers:
            seconds = self.time({"hedgec": self.compiled, "xmllint": self.peers["xmllint"]}, paths)
            self.add(
                f"{count:,} small documents: speed over xmllint",
                seconds["xmllint"] / seconds["hedgec"],
                "x",
                least=8,
            )
        if len(os.sched_getaffinity(0)) > 1:
            self.two_jobs(paths)

    def two_jobs(self, paths: list[str]) -> None:
        """Two processes with half of the documents each show what the machine itself can give."""
        halves = [self.write(f"half-{i}", ["\n".join(paths[i::2])])[0] for i in (0, 1)]
        both = '"$0" --jobs=1 --files-from="$1" & "$0" --jobs=1 --files-from="$2" && wait $!'
        commands = {jobs: [self.program, f"--jobs={jobs}", *paths] for jobs in "12"}
        commands["processes"] = ["sh", "-c", both, self.program, *halves]
        seconds = median_seconds(commands, self.settings.runs, cores=2)
        what = f"{len(paths):,} small documents: two jobs over one"
        self.add(what, seconds["1"] / seconds["2"], "x", least=1.8)
        self.add("The same for two processes", seconds["1"] / seconds["processes"], "x")

    def startup(self) -> None:
        """`hedgec validate` on one small document, with loading the schema."""
        if "xmllint" not in self.peers:
            return
        commands = {"hedgec": self.validate("auto"), "xmllint": self.peers["xmllint"]}
        for cache, variables in (("first call", {}), ("cached", {"HEDGEC_NO_CACHE": ""})):
            with mock.patch.dict(os.environ, variables):
                seconds = self.time(commands, self.samples[:1])
            ratio = seconds["hedgec"] / seconds["xmllint"]
            self.add(f"One small document, {cache}: time over xmllint's", ratio, "x", most=1)

    def auto(self) -> None:
        """--engine=auto beside the two engines, at sizes on both sides of where they meet."""
        sets = [self.samples[:1], self.documents, self.documents * 4]
        if self.generator:
            sets.append(self.write("variant", self.generator.pieces(self.settings.size // 8)))
        worst = 0.0
        for documents in sets:
            seconds = self.time(
                {engine: self.validate(engine) for engine in ("auto", "tables", "native")},
                documents,
            )
            worst = max(worst, seconds["auto"] / min(seconds["tables"], seconds["native"]))
        self.add("`--engine=auto` over the better engine, at worst", worst, "x", most=1.25)

    def memory(self) -> None:
        """The compiled validator's peak."""
        ours = usage_of([*self.compiled, *self.documents]).megabytes
        if self.generator and not self.generator.has_keys:
            self.add("Memory", ours, " MB", most=16)
            longer = usage_of([*self.compiled, "-"], self.generator.pieces(self.settings.size * 10))
            return self.add("Memory for ten times the input", longer.megabytes, " MB", most=16)
        self.add("Memory, with any keys or IDs", ours, " MB")
        if "xmllint" in self.peers:
            theirs = usage_of([*self.peers["xmllint"], *self.documents]).megabytes
            self.add("The same as a share of xmllint's", 100 * ours / theirs, "%", most=50)


MEASUREMENTS: dict[str, Callable[[Bench], None]] = {
    method.__name__: method
    for method in (
        Bench.speed,
        Bench.variants,
        Bench.scripts,
        Bench.errors,
        Bench.batch,
        Bench.startup,
        Bench.auto,
        Bench.memory,
    )
}
