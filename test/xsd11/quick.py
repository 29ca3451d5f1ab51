"""Compares the short ways of XPath tests with the general one: quick.py FOLDER [SEED]

Each random test is in the schema twice: as it is, and beside a step to the parent, which no short
way follows. Both must fail on the same elements.
"""

import json
import random
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from xml.sax.saxutils import quoteattr

VALUES = {
    "decimal": ["0", "1", "2", "-2", "+2.0", "2.50", ".5", " 3 ", "999999999999999", "0.1",
                "12345678901234567890", "0.0000000000000001"],
    "double": ["0", "2", "2.5e0", "NaN", "INF", "-0", "0.1"],
    "date": ["2024-01-01", "2024-01-02", "2024-01-01Z", "2024-01-02+14:00", "-2024-01-01"],
    "dateTime": ["2024-01-01T24:00:00", "2024-01-02T00:00:00", "2024-01-02T00:00:00Z",
                 "2024-01-01T10:00:00.5", "2024-01-01T10:00:00"],
    "token": ["a", "b", " a ", "", "\u00e9"],
    "string": ["a", "b", " a ", "", "2"],
    "boolean": ["true", "0", " 1 "],
}
# Types that can be compared with each other, and constants for them.
FAMILIES: list[tuple[list[str], list[str]]] = [
    (["decimal", "double"], ["0", "2", "2.5", "0.1", "-2"]), (["date"], []), (["dateTime"], []),
    (["token", "string"], ["'a'", "''"]), (["boolean"], ["true()"])]
RELATIONS = ["=", "!=", "<", "<=", ">", ">=", "eq", "ne", "lt", "ge"]
TEXTS = ["a", "b", " a", "0", "1", "2", "2.0", "2.5", "3", "-1", "1e1", "NaN", "-INF", " 2 ", "300"]


def combined(dice: random.Random, simple: Callable[[], str], depth: int = 0) -> str:
    if depth == 2 or dice.random() < 0.5:
        return simple()
    form = dice.choice(["not({})", "({} and {})", "({} or {})", "(if ({}) then {} else {})"])
    return form.format(*(combined(dice, simple, depth + 1) for _ in range(3)))


def random_assertion(dice: random.Random) -> str:
    types, constants = dice.choice(FAMILIES[:1] * 3 + FAMILIES)

    def path() -> str:
        return dice.choice(["@{}", "@{}", "{}", "./{}", "g/{}", "g/@{}"]).format(dice.choice(types))

    def value() -> str:
        if "decimal" in types and dice.random() < 0.5:
            operator = dice.choice(["+", "-", "*", "mod"])
            return dice.choice([f"({value()} {operator} {path()})", f"sum({path()})",
                                f"count({path()})", "string-length(@token)"])
        return dice.choice(constants) if constants and dice.random() < 0.3 else path()

    if dice.random() < 0.15:
        return dice.choice(["{}", "exists({})", "empty({})"]).format(path())
    return f"{value()} {dice.choice(RELATIONS)} {value()}"


def random_alternative(dice: random.Random, number: str) -> str:
    constant = dice.choice(["0", "2", "2.5", "-1"])
    return dice.choice(["@k", "empty(@n)", "@k = 'a'", "@k != 'b'", "@k eq '2'", "@k = ('a', 'b')",
                        f"{number} {dice.choice(RELATIONS[:6])} {constant}"])


def random_element(dice: random.Random, name: str) -> str:
    attributes = "".join(f' {kind}="{dice.choice(texts)}"' for kind, texts in VALUES.items()
                         if dice.random() < 0.85)
    children = "".join(f"<{kind}>{dice.choice(texts)}</{kind}>" for kind, texts in VALUES.items()
                       for _ in range(dice.choice([0, 1, 1, 1, 2])))
    groups = "" if name == "g" else random_element(dice, "g") * dice.randint(0, 2)
    return f"<{name}{attributes}>{children}{groups}</{name}>"


def declare(name: str, test: str, is_assertion: bool) -> str:
    if is_assertion:
        return (f'<xs:element name="{name}"><xs:complexType><xs:complexContent>'
                f'<xs:extension base="G"><xs:assert test={quoteattr(test)}/></xs:extension>'
                "</xs:complexContent></xs:complexType></xs:element>")
    return (f'<xs:element name="{name}"><xs:alternative test={quoteattr(test)} type="G"/>'
            '<xs:alternative type="xs:error"/></xs:element>')


def failing_lines(folder: Path, tests: list[str], records: list[str], is_assertion: bool,
                  form: str) -> set[int]:
    members = "".join(f'<xs:element name="{kind}" type="xs:{kind}"/>' for kind in VALUES)
    attributes = "".join(f'<xs:attribute name="{kind}" type="xs:{kind}"/>' for kind in VALUES)
    many = '<xs:choice minOccurs="0" maxOccurs="unbounded">'
    elements = "".join(declare(f"e{i}", form.format(test), is_assertion)
                       for i, test in enumerate(tests))
    (folder / "s.xsd").write_text(
        '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">'
        f'<xs:complexType name="G">{many}{members}<xs:element name="g" type="G"/></xs:choice>'
        f'{attributes}<xs:attribute name="k" default="a"/><xs:anyAttribute processContents="lax"/>'
        f'</xs:complexType><xs:element name="r"><xs:complexType>{many}{elements}</xs:choice>'
        "</xs:complexType></xs:element></xs:schema>")
    (folder / "d.xml").write_text("<r>" + "\n".join(records) + "</r>", encoding="utf-8")
    done = subprocess.run(["hedgec", "validate", "--engine=tables", "--max-errors=1M",
                           "--format=json", "-s", folder / "s.xsd", folder / "d.xml"],
                          capture_output=True, text=True, check=False)
    assert done.returncode == 1, done.stderr
    return {error["line"] - 1 for error in json.loads(done.stdout)["errors"]}


def compare(folder: Path, tests: list[str], records: list[str], is_assertion: bool) -> None:
    short = failing_lines(folder, tests, records, is_assertion, "{}")
    general = failing_lines(folder, tests, records, is_assertion, "empty(..) and ({})")
    for line in short ^ general:
        sys.exit(f"{tests[line % len(tests)]}\n{records[line]}\nfails if short: {line in short}")
    assert len(records) / 10 < len(short) < len(records) * 9 / 10, len(short)


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    dice = random.Random(int(sys.argv[2]) if len(sys.argv) > 2 else 1)
    count = 150
    tests = [combined(dice, lambda: random_assertion(dice)) for _ in range(count)]
    compare(folder, tests, [random_element(dice, f"e{i % count}") for i in range(20 * count)], True)

    numbers = ["@n", "xs:decimal(@n)", "xs:byte(@n)", "@n cast as xs:integer"]
    tests = [combined(dice, lambda: random_alternative(dice, numbers[i % 4])) for i in range(count)]
    tags = ["".join(f' {name}="{dice.choice(TEXTS)}"' for name in "kn" if dice.random() < 0.8)
            for _ in range(20 * count)]
    compare(folder, tests, [f"<e{i % count}{tag}/>" for i, tag in enumerate(tags)], False)


if __name__ == "__main__":
    main()
