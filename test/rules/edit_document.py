#!/usr/bin/env python3
"""Writes copies of a document with one seeded edit each: edit_document.py DOCUMENT FOLDER"""

import random
import sys
from pathlib import Path

PIECES = [b"", b"<", b">", b"/", b"=", b" ", b'"', b":", b"a", b"\r", b"\r\n", b"\t", b"]]>",
          b"\x01", b"\xc3", b' x="2"', b' q:z="2"', b' u:z="2"', b' xmlns="urn:new"', b"xmlns:"]


def main() -> None:
    text = Path(sys.argv[1]).read_bytes()
    dice = random.Random(1)
    for number in range(800):
        start = dice.randrange(len(text))
        edited = text[:start] + dice.choice(PIECES) + text[start + dice.randrange(2):]
        (Path(sys.argv[2]) / f"{number}.xml").write_bytes(edited)


if __name__ == "__main__":
    main()
