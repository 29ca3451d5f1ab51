"""What is measured: a schema, and documents for it that are generated or the user's own."""

from __future__ import annotations

import functools
import random
import string
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "schemas" / "examples"
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

# A record is drawn from a pool of templates, in which these stand for its own number and for that
# of an earlier record. The pool is too large for a branch predictor to learn.
NUMBER, EARLIER = "\0", "\1"
POOL_SIZE = 8000

LATIN = "aabcdeeefghiijklmnooprssttuvwy"
GREEK = "".join(map(chr, range(0x3B1, 0x3CA)))
CHINESE = "".join(map(chr, range(0x4E00, 0x5600)))


class Dice(random.Random):
    def __init__(self, alphabet: str) -> None:
        super().__init__(1)
        self.vocabulary = [
            "".join(self.choices(alphabet, k=self.randint(2, 9))) for _ in range(3000)
        ]

    def words(self, least: int, most: int) -> str:
        return " ".join(self.choices(self.vocabulary, k=self.randint(least, most)))

    def date(self) -> str:
        return f"{self.randint(2019, 2031)}-{self.randint(1, 12):02}-{self.randint(1, 28):02}"

    def time(self) -> str:
        return f"{self.randint(0, 23):02}:{self.randint(0, 59):02}:00"

    def decimal(self, places: int) -> str:
        return f"{self.uniform(0, 10 ** self.randint(1, 4)):.{places}f}"

    def maybe(self, chance: float, text: str) -> str:
        return text if self.random() < chance else ""


def record(start: str, *children: str) -> str:
    lines = "".join(f"\n    {child}" for child in children if child)
    return f"\n  <{start}>{lines}\n  </{start.split()[0]}>"


def order_item(dice: Dice) -> str:
    letters = "".join(dice.choices(string.ascii_uppercase, k=3))
    return record(
        f'item line="1{NUMBER}"' + dice.maybe(0.2, ' gift="true"'),
        f"<sku>{letters}-{dice.randint(1000, 10 ** dice.randint(4, 6) - 1)}</sku>",
        dice.maybe(0.8, f"<description>{dice.words(2, 9)}</description>"),
        f"<quantity>{dice.randint(1, 10 ** dice.randint(1, 3))}</quantity>",
        f'<price currency="{dice.choice(["EUR", "GBP", "JPY", "USD"])}">{dice.decimal(2)}</price>',
        dice.choice(
            [
                "",
                f"<deliver-by>{dice.date()}</deliver-by>",
                f"<collect-at>{dice.date()}T{dice.time()}Z</collect-at>",
            ]
        ),
        dice.maybe(0.3, f"<note>{dice.words(3, 30)}</note>"),
    )


def stop_and_trip(dice: Dice) -> str:
    facts = [
        f"<name>{dice.words(1, 3)}</name>",
        f"<latitude>{dice.decimal(4)}</latitude>",
        f"<longitude>{dice.decimal(4)}</longitude>",
    ]
    dice.shuffle(facts)
    stops = [NUMBER, *dice.choices([NUMBER, EARLIER], k=dice.randint(1, 11))]
    calls = (
        f'<call order="{i}" stop="s{stop}" departs="{dice.time()}"/>'
        for i, stop in enumerate(stops, 1)
    )
    return record(f'stop code="s{NUMBER}"', *facts) + record(
        f'trip route="{dice.randint(1, 99)}{dice.maybe(0.3, "A")}" number="{NUMBER}"',
        f"<destination>{dice.words(1, 3)}</destination>",
        *calls,
    )


def journal_entry(dice: Dice) -> str:
    def prose() -> str:
        names = dice.choices(["em", "species"], k=dice.randint(0, 3))
        return dice.words(3, 25) + "".join(
            f" <{n}>{dice.words(1, 3)}</{n}> {dice.words(1, 15)}" for n in names
        )

    def listing(start: str) -> str:
        name = start.split()[0]
        return (
            "<list>"
            + "".join(f"<{start}>{prose()}</{name}>" for _ in range(dice.randint(1, 3)))
            + "</list>"
        )

    unit = dice.choice("CF")
    children = [
        f"<title>{dice.words(2, 6)}</title>",
        *(f"<para>{prose()}</para>" for _ in range(dice.randint(1, 3))),
        dice.maybe(0.7, f'<reading of="temperature" unit="{unit}">{dice.decimal(1)}</reading>'),
        dice.maybe(0.4, f'<reading of="nests">{dice.randint(0, 30)}</reading>'),
        dice.maybe(0.4, listing(dice.choice(["point", 'task done="true"', 'task done="false"']))),
    ]
    dice.shuffle(children)
    return record(
        f'entry date="{dice.date()}"' + dice.maybe(0.6, f' place="{dice.words(1, 2)}"'), *children
    )


def recipe(dice: Dice) -> str:
    units = ["g", "ml", "piece"]
    see = f' <see recipe="r{EARLIER}"/> '
    return record(
        f'recipe id="r{NUMBER}"'
        + dice.maybe(0.6, f' course="{dice.choice(["starter", "sweet"])}" serves="4"'),
        f"<title>{dice.words(2, 5)}</title>",
        *(
            f'<ingredient amount="{dice.randint(1, 500)}" unit="{dice.choice(units)}">'
            f"{dice.words(1, 3)}</ingredient>"
            for _ in range(dice.randint(2, 8))
        ),
        *(
            f"<step>{dice.words(4, 20)}{dice.maybe(0.2, see + dice.words(1, 6))}</step>"
            for _ in range(dice.randint(1, 5))
        ),
    )


Rewrite = Callable[[str], str]


def unchanged(text: str) -> str:
    return text


@dataclass(eq=False)
class Generator:
    head: str
    make_record: Callable[[Dice], str]
    tail: str
    fault: tuple[str, str]  # every record holds the first text, and is invalid with the second
    has_keys: bool = False

    @functools.cache
    def dice(self, alphabet: str) -> Dice:
        return Dice(alphabet)

    @functools.cache
    def template(self, alphabet: str, index: int) -> str:
        dice = self.dice(alphabet)
        dice.seed(index)
        return self.make_record(dice)

    def spoil(self, text: str) -> str:
        return text.replace(*self.fault, 1)

    def pieces(
        self, size: int, seed: int = 0, alphabet: str = LATIN, rewrite: Rewrite = unchanged
    ) -> Iterator[str]:
        """A document of about `size` characters before the rewrite, which keeps its records."""
        dice, rewrite = random.Random(seed), functools.cache(rewrite)
        yield rewrite(DECLARATION + self.head)
        number = 0
        while size > 0 or number == 0:
            template = self.template(alphabet, dice.randrange(POOL_SIZE))
            size -= len(template)
            yield rewrite(template).replace(NUMBER, str(number)).replace(
                EARLIER, str(dice.randint(0, number))
            )
            number += 1
        yield rewrite(self.tail)


@dataclass(frozen=True)
class Workload:
    schema: Path
    samples: tuple[Path, ...]  # the example's document, or the user's
    generator: Generator | None = None

    @property
    def name(self) -> str:
        return self.schema.name


def example(schema: str, generator: Generator) -> Workload:
    return Workload(EXAMPLES / schema, ((EXAMPLES / schema).with_suffix(".xml"),), generator)


WORKLOADS = [
    example(
        "order.xsd",
        Generator(
            '<order xmlns="urn:example:order" number="1" placed="2026-03-14">'
            + record("customer", "<name>Example</name>", "<address>1 Sample Street</address>"),
            order_item,
            "\n</order>\n",
            ("<quantity>", "<quantity>-"),
        ),
    ),
    example(
        "timetable.xsd",
        Generator(
            '<timetable xmlns="urn:example:timetable">',
            stop_and_trip,
            "\n</timetable>\n",
            ("<latitude>", "<latitude>N"),
            has_keys=True,
        ),
    ),
    example(
        "journal.rng",
        Generator(
            '<journal xmlns="urn:example:journal">',
            journal_entry,
            "\n</journal>\n",
            (' date="', ' date="x'),
        ),
    ),
    example(
        "recipes.dtd",
        Generator(
            '<!DOCTYPE recipes SYSTEM "recipes.dtd">\n<recipes>',
            recipe,
            "\n</recipes>\n",
            (' unit="', ' unit="x'),
            has_keys=True,
        ),
    ),
]
