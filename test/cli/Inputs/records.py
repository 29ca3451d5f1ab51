"""Splits seeded feeds whose bad records are known, and compares the bytes: records.py PROGRAM"""

import json
import random
import subprocess
import sys
from pathlib import Path

COUNT = 9000
GOOD = [
    "<item id='i{0}'/>",
    "<item id='i{0}' note='é > &amp;'\r\n><!-- </item> --><n><![CDATA[1]]></n></item >",
    "<f:item xmlns:f='urn:feed' id='i{0}'><n>{0}</n></f:item>",
    "<item id='i{0}' see='last' after='last'><n>1</n></item>",
]
BAD = [
    "<item id='i{0}'><n>x</n></item>",
    "<item id='i{0}'><item/></item>",
    "<item id='i{0}' odd=''/>",
    "<item/>",
    "<item id='first'/>",
    "<item id='i{0}' see='never'/>",
    "<item id='i{0}' after='never'/>",
]
RUNS = [
    ("UTF-16", "utf-16", "native"),
    ("ISO-8859-1", "latin-1", "tables"),
    ("GB18030", "gb18030", "native"),
    ("UTF-8", "utf-8-sig", "native"),
    ("UTF-8", "utf-8", "tables"),
]


def make_feed(declared: str, encoding: str) -> tuple[bytes, bytes, bytes]:
    """The feed, and its two outputs."""
    dice = random.Random(1)
    head = f"<?xml version='1.0' encoding='{declared}'?><feed xmlns='urn:feed'><title>é</title>"
    pieces = [(head, "both"), ("\n<item id='first'/>", "good")]
    for number in range(COUNT):
        kind, forms = ("bad", BAD) if dice.random() < 0.3 else ("good", GOOD)
        if dice.random() < 0.01:
            pieces.append(("\n<!-- between -->", "both"))
        pieces.append((dice.choice(["", "\n  ", "\r\n"]) + dice.choice(forms).format(number), kind))
    pieces += [("<item id='last'/>", "good"), ("\n</feed>\n", "both")]

    def without(left_out: str) -> bytes:
        return "".join(text for text, kind in pieces if kind != left_out).encode(encoding)

    return without(""), without("bad"), without("good")


for declared, encoding, engine in RUNS:
    feed, good, bad = make_feed(declared, encoding)
    Path("long.xml").write_bytes(feed)
    command = [sys.argv[1], f"--engine={engine}", "--format=json", "--max-errors=5", "long.xml"]
    shown = subprocess.run(command + ["--record=item", "--good=good.xml", "--bad=bad.xml"],
                           stdout=subprocess.PIPE, check=False).stdout
    result = json.loads(shown)
    assert len(result["errors"]) == 5 and result["errors_omitted"] > COUNT // 4, result
    assert Path("good.xml").read_bytes() == good, (encoding, engine)
    assert Path("bad.xml").read_bytes() == bad, (encoding, engine)
