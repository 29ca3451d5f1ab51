"""Writes inputs for the xpath fuzz target: write_random_rules.py FOLDER FIRST_SEED COUNT"""

import random
import sys
from pathlib import Path

from random_xpath import XPATH_1, XPATH_3, Expressions, random_document


def random_input(seed: int) -> str:
    dice = random.Random(seed)
    expressions = Expressions(dice, XPATH_3)
    lines = []
    for variable in ("$g", "$c"):
        lines.append(expressions.make("nodes", 2))
        expressions.variables.append(variable)
    lines += [expressions.make("value", dice.randint(2, 5)) for _ in range(30)]
    # Parts that several tests share are cached.
    shared = [expressions.make("boolean", 3) for _ in range(3)]
    lines += [use.format(part) for part in shared for use in ("not({})", "//*[{}]", "({0}, {0})")]
    lines += ["1:" + Expressions(dice, XPATH_1).make("value", 4) for _ in range(6)]
    text = "\n".join(lines).replace("<[", "{").replace("]>", "}")
    return "\f".join([text, random_document(dice), random_document(dice, is_wide=True)])


def main() -> None:
    folder, first, count = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    folder.mkdir(parents=True, exist_ok=True)
    for seed in range(first, first + count):
        (folder / f"{seed}.xpath").write_text(random_input(seed))


if __name__ == "__main__":
    main()
