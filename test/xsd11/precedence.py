"""Compares hedgec with a plain reading of XSD 1.1's content models: precedence.py FOLDER [SEED]

Each child says by its text who must take it: local elements, the global ones that wildcards
stand for, and open content all allow different texts. So a child that is given to the wrong
particle changes the verdict.
"""

from __future__ import annotations

import itertools
import json
import random
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

NAMES = "abc"
MANY = 1000
BOUNDS = [(1, 1)] * 3 + [(0, 1), (0, 1), (0, MANY), (1, MANY), (0, 2), (2, 2), (0, 3), (2, 4),
                         (3, MANY)]
# An element takes 1 and 2, a wildcard only 1, and open content anything.
TEXTS = {"element": "12", "any": "1", "open": "12x"}


@dataclass(frozen=True)
class Particle:
    kind: str  # element, any, sequence, choice or all
    low: int
    high: int
    names: str = ""
    parts: tuple[Particle, ...] = ()


# What is left of a model: particles that must match one after another.
Rest = tuple[Particle, ...]


def may_be_empty(p: Particle) -> bool:
    test = any if p.kind == "choice" else all
    return p.low == 0 or (not p.names and test(may_be_empty(part) for part in p.parts))


def one_less(p: Particle) -> Rest:
    high = MANY if p.high == MANY else p.high - 1
    return (Particle(p.kind, max(p.low - 1, 0), high, p.names, p.parts),) if high else ()


def steps(rest: Rest, name: str, kind: str) -> Iterator[Rest]:
    """All ways in which a particle of this kind can take the next child."""
    for i, p in enumerate(rest):
        after = one_less(p) + rest[i + 1:]
        if p.kind == kind and name in p.names:
            yield after
        elif p.kind == "all":
            for j, part in enumerate(p.parts):
                for left in steps((part,), name, kind):
                    yield (Particle("all", 1, 1, "", p.parts[:j] + left + p.parts[j + 1:]),)
        elif p.parts:
            for inner in [p.parts] if p.kind == "sequence" else [(part,) for part in p.parts]:
                yield from (left + after for left in steps(inner, name, kind))
        if not may_be_empty(p):
            return


@dataclass(frozen=True)
class Model:
    particle: Particle
    mode: str
    open_names: str

    def takers(self, children: str) -> list[str] | None:
        """Who takes each child, or None if they are not valid."""
        rests: set[Rest] = {(self.particle,)}
        found = []
        for name in children:
            for kind in ("element", "any"):
                if later := {left for rest in rests for left in steps(rest, name, kind)}:
                    rests = later
                    break
            else:
                kind = "open"
                if self.mode == "none" or name not in self.open_names:
                    return None
                if self.mode == "suffix":
                    rests = {() for rest in rests if all(map(may_be_empty, rest))}
            found.append(kind)
        return found if any(all(map(may_be_empty, rest)) for rest in rests) else None

    def xml(self, wildcards: str = "lax") -> str:
        any_child = f'<any processContents="skip" {excluding(self.open_names)}/>'
        opening = "" if self.mode == "none" else \
            f'<openContent mode="{self.mode}">{any_child}</openContent>'
        return opening + xml_of(self.particle, wildcards)


def excluding(names: str) -> str:
    return 'notQName="' + " ".join(f"t:{name}" for name in NAMES if name not in names) + '"'


def xml_of(p: Particle, wildcards: str) -> str:
    bounds = f'minOccurs="{p.low}" maxOccurs="{"unbounded" if p.high == MANY else p.high}"'
    if p.kind == "element":
        return f'<element name="{p.names}" type="t:Two" {bounds}/>'
    if p.kind == "any":
        return f'<any processContents="{wildcards}" {excluding(p.names)} {bounds}/>'
    return f"<{p.kind} {bounds}>{''.join(xml_of(q, wildcards) for q in p.parts)}</{p.kind}>"


def random_model(dice: random.Random) -> Model:
    def some_names() -> str:
        return "".join(name for name in NAMES if dice.random() < 0.75) + "z"

    def leaf(name: str) -> Particle:
        kind = "element" if name else "any"
        return Particle(kind, *dice.choice(BOUNDS), name or some_names())

    def group(depth: int) -> Particle:
        parts = [group(depth + 1) if depth < 2 and dice.random() < 0.25
                 else leaf(dice.choice([*NAMES, ""])) for _ in range(dice.randint(1, 3))]
        bounds = dice.choice(BOUNDS[:3] + BOUNDS)
        return Particle(dice.choice(["sequence", "sequence", "choice"]), *bounds, "", tuple(parts))

    members = tuple(map(leaf, dice.sample([*NAMES, ""], dice.randint(1, 3))))
    top = Particle("all", dice.randint(0, 1), 1, "", members) if dice.random() < 0.25 else group(0)
    return Model(top, dice.choice(["none", "interleave", "suffix"]), some_names())


def write_schema(path: Path, lines: list[str]) -> None:
    """Puts each of the lines on the line of its index plus two."""
    values = "".join(
        f'<simpleType name="{name}"><restriction base="{base}"><pattern value="{pattern}"/>'
        "</restriction></simpleType>"
        for name, base, pattern in [("Two", "int", "[12]"), ("One", "t:Two", "1")])
    path.write_text('<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" '
                    f'targetNamespace="urn:t" elementFormDefault="qualified">{values}\n'
                    + "\n".join(lines) + "</schema>")


def refused_lines(path: Path, lines: list[str]) -> set[int]:
    """At most 50 errors are reported, so there must be few lines."""
    write_schema(path, lines)
    done = subprocess.run(["hedgec", "check", "--xsd-version=1.1", path], capture_output=True,
                          text=True, check=False)
    assert done.returncode in (0, 3), done.stderr
    return {int(line) - 2 for line in re.findall(r"xsd:(\d+):\d+: error", done.stderr)}


def unambiguous_models(dice: random.Random, folder: Path) -> list[Model]:
    models = [random_model(dice) for _ in range(48)]
    refused = refused_lines(folder / "models.xsd", [
        f'<complexType name="m{i}">{model.xml()}</complexType>' for i, model in enumerate(models)])
    return [model for i, model in enumerate(models) if i not in refused]


def random_children(dice: random.Random, model: Model) -> tuple[str, bool]:
    words = ("".join(dice.choices(dice.sample(NAMES + "z", 3), k=dice.randint(0, 7)))
             for _ in range(8))
    word = max(words, key=lambda children: model.takers(children) is not None and dice.random())
    takers = model.takers(word)
    texts = [TEXTS[taker][-1] for taker in takers or ["any"] * len(word)]
    if word and dice.random() < 0.5:
        texts[dice.randrange(len(word))] = dice.choice("2x")
    is_valid = takers is not None and all(t in TEXTS[taker] for t, taker in zip(texts, takers))
    return "".join(f"<{name}>{text}</{name}>" for name, text in zip(word, texts)), is_valid


def check_documents(dice: random.Random, models: list[Model], folder: Path) -> int:
    lines = [f'<element name="m{i}"><complexType>{model.xml()}</complexType></element>'
             for i, model in enumerate(models)]
    lines += [f'<element name="{name}" type="t:One"/>' for name in NAMES + "z"]
    write_schema(folder / "models.xsd", lines)
    cases = []
    for (i, model), k in itertools.product(enumerate(models), range(12)):
        children, is_valid = random_children(dice, model)
        path = folder / f"{i}-{k}.xml"
        path.write_text(f'<m{i} xmlns="urn:t">{children}</m{i}>')
        cases.append((path, model, children, is_valid))
    done = subprocess.run(["hedgec", "validate", "--xsd-version=1.1", "--engine=tables",
                           "--format=json", "-s", folder / "models.xsd", *(c[0] for c in cases)],
                          capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1), done.stderr
    for (_, model, children, is_valid), row in zip(cases, done.stdout.splitlines(), strict=True):
        assert (json.loads(row)["verdict"] == "valid") == is_valid, (model.xml(), children, row)
    return sum(case[3] for case in cases)


def check_restrictions(dice: random.Random, models: list[Model], folder: Path) -> int:
    """Whatever hedgec accepts must have no short counterexample. Returns how many that is."""
    words = ["".join(w) for size in range(4) for w in itertools.product(NAMES + "z", repeat=size)]
    languages = {model: {word for word in words if model.takers(word) is not None}
                 for model in models}
    pairs = list(itertools.permutations(models, 2))
    dice.shuffle(pairs)
    # The pairs that are nearest to an inclusion tell the most.
    pairs = sorted(pairs, key=lambda pair: min(len(languages[pair[0]] - languages[pair[1]]), 2))
    pairs = pairs[:15] + [pair for pair in pairs if languages[pair[0]] - languages[pair[1]]][:15]
    refused = refused_lines(folder / "pairs.xsd", [
        f'<complexType name="b{i}">{base.xml("skip")}</complexType><complexType name="r{i}">'
        f'<complexContent><restriction base="t:b{i}">{own.xml("skip")}</restriction>'
        "</complexContent></complexType>" for i, (own, base) in enumerate(pairs)])
    for i, (own, base) in enumerate(pairs):
        assert i in refused or languages[own] <= languages[base], (own.xml(), base.xml())
    return len(pairs) - len(refused)


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    dice = random.Random(int(sys.argv[2]) if len(sys.argv) > 2 else 1)
    valid = restrictions = 0
    for _ in range(5):
        models = unambiguous_models(dice, folder)
        valid += check_documents(dice, models, folder)
        restrictions += check_restrictions(dice, models, folder)
    assert valid > 500 and restrictions > 10, (valid, restrictions)


if __name__ == "__main__":
    main()
