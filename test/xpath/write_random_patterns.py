"""Prints a table for check_examples.py: seeded random patterns, with Python's answers.

Nothing that may be empty is repeated, since engines differ on what its groups then hold.
"""

import random
import re


def piece(dice: random.Random, depth: int) -> str:
    atom = dice.choice(["a", "b", "c", ".", "[ab]", "[^a]"])
    if depth < 2 and dice.random() < 0.3:
        atom = "(" + "|".join(branch(dice, depth + 1) for _ in range(dice.randint(1, 2))) + ")"
    return atom


def branch(dice: random.Random, depth: int) -> str:
    repeats = ["", "", "*", "+", "?", "*?", "+?", "{2}", "{1,2}"]
    parts = [piece(dice, depth) + dice.choice(repeats) for _ in range(dice.randint(0, 2))]
    parts.insert(dice.randint(0, len(parts)), piece(dice, depth))
    return "".join(parts)


def main() -> None:
    dice = random.Random(1)
    for _ in range(300):
        pattern = dice.choice(["", "", "^"]) + branch(dice, 0) + dice.choice(["", "", "$"])
        text = "".join(dice.choices("abc", k=dice.randint(0, 8)))
        found = "true" if re.search(pattern, text) else "false"
        print(f"matches('{text}', '{pattern}'), replace('{text}', '{pattern}', '<$0>') || '.'"
              f" ==> {found}, " + re.sub(pattern, r"<\g<0>>", text) + ".")


if __name__ == "__main__":
    main()
