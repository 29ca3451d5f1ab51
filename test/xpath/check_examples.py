"""Checks a table of examples, optimized and plain: check_examples.py TABLE [ARGUMENT...]

A line is an expression, " ==> ", and its items joined by ", ", or the code of its error.
"""

import json
import subprocess
import sys
from pathlib import Path


def main() -> int:
    lines = Path(sys.argv[1]).read_text(encoding="utf-8").splitlines()
    examples = [line.rsplit(" ==>", 1) for line in lines if line and not line.startswith("#")]
    wrong = 0
    modes: list[list[str]] = [[], ["--no-optimize"]]
    for mode in modes:
        output = subprocess.run(
            ["hedgec", "xpath", "--format=json", "--expressions-from=-", *mode, *sys.argv[2:]],
            input="".join(f"{expression}\0" for expression, _ in examples),
            stdout=subprocess.PIPE, encoding="utf-8").stdout
        for (expression, expected), line in zip(examples, output.splitlines(), strict=True):
            result = json.loads(line)
            found = result.get("error") or ", ".join(item["value"] for item in result["items"])
            if found != expected.strip():
                print(f"{expression} {mode}\n  expected {expected.strip()}\n  found {line}")
                wrong += 1
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
