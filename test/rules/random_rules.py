#!/usr/bin/env python3
"""Writes seeded random inputs for rules_fuzzer: random_rules.py FOLDER COUNT

Each is a rule set whose contexts and tests are of the kinds that the compiler treats specially, a
form feed, and a document over the same few names. No expression can fail.
"""

import random
import sys
from pathlib import Path
from xml.sax.saxutils import quoteattr

NAMES = ["a", "b", "c", "p:d"]
VALUES = ["1", "2", " 1", ""]


def path(dice: random.Random) -> str:
    start = dice.choice(["", "", "", "//", "../", ".//", "ancestor::", "preceding-sibling::"])
    steps = [dice.choice(NAMES + ["*"]) for _ in range(dice.randint(1, 2))]
    return start + "/".join(steps) + dice.choice(["", "", "/@x", "[@y]"])


def condition(dice: random.Random, depth: int = 0) -> str:
    value = dice.choice(VALUES)
    forms = [path(dice), f"not({path(dice)})", f"@x = '{value}'", f"{path(dice)} = '{value}'",
             f"count({path(dice)}) = {dice.randint(0, 2)}", f"normalize-space(@y) = '{value}'",
             f"ends-with(name(), '{dice.choice('abd')}')", "not(self::a)", "$flag",
             f"//*[@x = current()/@y] and {path(dice)}"]
    if depth < 2 and dice.random() < 0.3:
        operator = dice.choice(["and", "or"])
        return f"({condition(dice, depth + 1)} {operator} {condition(dice, depth + 1)})"
    return dice.choice(forms)


def step(dice: random.Random) -> str:
    test = dice.choice(NAMES * 3 + ["*", "*", "p:*", "*:d", "(a|b)"])
    while dice.random() < 0.35:
        counted = ["1", "2", "last()", "position() > 1", "$two"]
        test += f"[{dice.choice(counted) if dice.random() < 0.3 else condition(dice)}]"
    return test


def context(dice: random.Random) -> str:
    text = dice.choice(["", "", "", "/", "//"]) + step(dice)
    while dice.random() < 0.45:
        text += dice.choice(["/", "/", "//", "/descendant::b/"]) + step(dice)
    text += dice.choice([""] * 8 + ["/@x", "//@*", "/text()", "/node()"])
    return text + (f" | {context(dice)}" if dice.random() < 0.2 else "")


def rule(dice: random.Random) -> str:
    checks = "".join(f"<{dice.choice(['assert', 'report'])} test={quoteattr(condition(dice))}/>\n"
                     for _ in range(dice.randint(1, 3)))
    return f"<rule context={quoteattr(context(dice))}>\n{checks}</rule>\n"


def element(dice: random.Random, depth: int) -> str:
    name = dice.choice(NAMES)
    attributes = "".join(f' {key}="{dice.choice(VALUES)}"' for key in "xy" if dice.random() < 0.5)
    count = dice.randint(2 if depth == 0 else 0, 4 - depth)
    content = "".join(element(dice, depth + 1) for _ in range(count)) or dice.choice(VALUES)
    binding = ' xmlns:p="urn:p"' if depth == 0 else ""
    return f"<{name}{binding}{attributes}>{content}</{name}>"


def main() -> None:
    for seed in range(int(sys.argv[2])):
        dice = random.Random(seed)
        patterns = "".join(f"<pattern>{''.join(rule(dice) for _ in range(3))}</pattern>"
                           for _ in range(5))
        rules = ('<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">'
                 '<ns prefix="p" uri="urn:p"/><let name="two" value="2"/>'
                 f'<let name="flag" value="exists(/*/@x)"/>{patterns}</schema>')
        (Path(sys.argv[1]) / f"{seed}.sch").write_text(f"{rules}\f{element(dice, 0)}")


if __name__ == "__main__":
    main()
