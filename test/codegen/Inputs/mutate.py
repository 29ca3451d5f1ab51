"""Makes near misses of a valid document, on which the two engines must say the same.

mutate.py values DOCUMENT         prints it with each line's first value edited in every small way
mutate.py bytes DOCUMENT FOLDER N writes N copies, each with one edit anywhere
"""

import random
import re
import sys
from collections.abc import Iterator
from pathlib import Path

LETTERS = "0123569 \t+-.:=/#%AEQTZaeg_é"
ALL_LETTERS = [chr(code) for code in range(32, 128) if chr(code) not in '<&"'] + ["é"]
PIECES = [bytes([byte]) for byte in b"<>/&;]\"'= \t\r\n:-!?x1\0\x01\x80\xc3\xe2\xff"] + [
    b"]]>", b"--", b"<!---->", b"<![CDATA[]]>", b"<![CDATA[ x]]>", b"<?p?>", b"&#32;", b"&#0;",
    b"&amp;", b"&no;", b"\xc0\x80", b"\xe0\x9f\xbf", b"\xed\xa0\x80", b"\xef\xbf\xbe",
    b"\xf0\x8f\xbf\xbf", b"\xf4\x90\x80\x80", b"\xf0\x9f\x8c\xb3", b" " * 40,
]
TOKEN = re.compile(rb"""\s[\w:]+=("[^"]*"|'[^']*')|<[\w:]+[^<>]*/>|<([\w:]+)[^<>]*>[^<]*</\2>""")


def edits(value: str) -> Iterator[str]:
    for at in range(len(value) + 1):
        yield value[:at]
        yield value[:at] + value[at + 1:]
        for letter in ALL_LETTERS if at == len(value) // 2 else LETTERS:
            yield value[:at] + letter + value[at:]
            yield value[:at] + letter + value[at + 1:]


def edit_values(document: str) -> None:
    for line in document.splitlines():
        found = re.search(r'(?<= v=")[^"]*|(?<=>)[^<]+(?=</)', line)
        if found is None:
            print(line)
            continue
        for value in dict.fromkeys(edits(found[0].replace("|", "\n"))):
            print(line[:found.start()] + value + line[found.end():])


def edit_bytes(document: bytes, dice: random.Random) -> bytes:
    if dice.random() < 0.7:
        at = dice.randrange(len(document))
        return document[:at] + dice.choice(PIECES) + document[at + dice.randrange(2):]
    # An attribute or a small element is dropped, doubled, or replaced by another.
    one, other = dice.choices(list(TOKEN.finditer(document)), k=2)
    new = dice.choice([b"", one[0] * 2, other[0], one[0] + other[0]])
    return document[:one.start()] + new + document[one.end():]


def main() -> None:
    document = Path(sys.argv[2]).read_bytes()
    if sys.argv[1] == "values":
        edit_values(document.decode())
        return
    folder = Path(sys.argv[3])
    folder.mkdir()
    dice = random.Random(1)
    for number in range(int(sys.argv[4])):
        (folder / f"{number:05}.xml").write_bytes(edit_bytes(document, dice))


main()
