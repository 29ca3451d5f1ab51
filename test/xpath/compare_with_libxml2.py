"""Compares the XPath 1.0 mode with libxml2: compare_with_libxml2.py SEED COUNT

Each seed is one document with 200 random expressions. They avoid the faults of libxml2 that
docs/xpath.md lists.
"""

import ctypes
import json
import math
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from random_xpath import XPATH_1, Expressions, random_document

LIBXML2 = ctypes.CDLL("libxml2.so.2")  # LLVM depends on it


def call(name: str, result: Any, *arguments: Any) -> Any:
    function = getattr(LIBXML2, name)
    function.restype = result
    value = function(*arguments)
    return ctypes.c_void_p(value) if result is ctypes.c_void_p else value


class Peer:
    """Evaluates at the root element. It frees nothing, as the process is short."""

    def __init__(self, document: str) -> None:
        tree = call("xmlParseDoc", ctypes.c_void_p, document.encode())
        self.root = call("xmlDocGetRootElement", ctypes.c_void_p, tree)
        self.context = call("xmlXPathNewContext", ctypes.c_void_p, tree)
        call("xmlXPathRegisterNs", ctypes.c_int, self.context, b"p", b"urn:p")

    def evaluate(self, text: str) -> bool | float | str:
        value = call("xmlXPathNodeEval", ctypes.c_void_p, self.root, text.encode(), self.context)
        match ctypes.cast(value, ctypes.POINTER(ctypes.c_int))[0]:  # xmlXPathObjectType
            case 2:
                return bool(call("xmlXPathCastToBoolean", ctypes.c_int, value))
            case 3:
                return float(call("xmlXPathCastToNumber", ctypes.c_double, value))
        return str(call("xmlXPathCastToString", ctypes.c_char_p, value).decode())


def questions(expressions: Expressions) -> list[str]:
    """A set of nodes is known by its size, and by where its first and last nodes stand."""
    kind = expressions.dice.choice(["nodes", "string", "number", "boolean"])
    text = expressions.make(kind, expressions.dice.randint(2, 5))
    if kind != "nodes":
        return [f"boolean({text})" if kind == "boolean" else text]
    return [f"count({text})", f"string({text})", f"name(({text})[last()])",
            f"count(({text})[1]/ancestor::node())",
            f"count(({text})[last()]/preceding-sibling::node())"]


def is_same(expected: Any, result: dict[str, Any]) -> bool:
    if len(result.get("items", [])) != 1:
        return False
    kind, value = result["items"][0]["type"], result["items"][0]["value"]
    if isinstance(expected, bool):
        return bool(kind == "xs:boolean" and value == str(expected).lower())
    if isinstance(expected, float):
        return kind in ("xs:double", "xs:integer") and (
            float(value) == expected or math.isnan(expected) and value == "NaN")
    return bool(kind in ("xs:string", "xs:anyURI") and value == expected)


def count_differences(seed: int, folder: Path) -> tuple[int, int]:
    dice = random.Random(seed)
    document = random_document(dice)
    expressions = Expressions(dice, XPATH_1)
    asked = [question for _ in range(200) for question in questions(expressions)]
    (folder / "document.xml").write_text(document)
    output = subprocess.run(
        ["hedgec", "xpath", "--xpath-version=1.0", "-n", "p=urn:p", "--format=json",
         "--expressions-from=-", folder / "document.xml"],
        input="".join(f"/* ! ({text})\0" for text in asked),
        capture_output=True, text=True).stdout
    peer = Peer(document)
    differences = 0
    for text, line in zip(asked, output.splitlines(), strict=True):
        expected = peer.evaluate(text)
        if not is_same(expected, json.loads(line)):
            print(f"seed {seed}: {text}\n  on {document}")
            print(f"  libxml2: {expected!r}\n  hedgec: {line}")
            differences += 1
    return differences, len(asked)


def main() -> int:
    first, count = int(sys.argv[1]), int(sys.argv[2])
    with tempfile.TemporaryDirectory() as folder:
        counts = [count_differences(seed, Path(folder)) for seed in range(first, first + count)]
    differences, total = (sum(column) for column in zip(*counts))
    print(f"{differences} differences in {total} expressions")
    return 1 if differences else 0


if __name__ == "__main__":
    sys.exit(main())
