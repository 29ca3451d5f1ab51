"""Tries cut, damaged, nested, huge and oddly named archives: archives.py PROGRAM

PROGRAM is a compiled validator for `element a { text }`.
"""

import bz2
import gzip
import io
import json
import lzma
import random
import resource
import subprocess
import sys
import tarfile
import xml.etree.ElementTree as ElementTree
import zipfile
from pathlib import Path

PROGRAM = sys.argv[1]
Members = dict[str, bytes]
SMALL = {"one.xml": b"<a>one</a>", "two.xml": b"<a><b/></a>", "three.xml": b"<a>3</a>"}
VERDICTS = {"one.xml": "valid", "two.xml": "invalid", "three.xml": "valid"}


def make_zip(members: Members, method: int = zipfile.ZIP_DEFLATED) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def make_tar(members: Members) -> bytes:
    """It ends in the first block of zeros, so that no cut leaves it whole."""
    blocks = b""
    for name, content in members.items():
        header = tarfile.TarInfo(name)
        header.size = len(content)
        blocks += header.tobuf(tarfile.GNU_FORMAT) + content + bytes(-len(content) % 512)
    return blocks + bytes(512)


def cap_resources() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


def run(*arguments: str, given: bytes = b"") -> bytes:
    result = subprocess.run([PROGRAM, "-j2", *arguments], input=given, capture_output=True,
                            check=False, preexec_fn=cap_resources)
    assert result.returncode >= 0, result
    return result.stdout + result.stderr


def judge(*arguments: str, given: bytes = b"") -> list[tuple[str, str]]:
    rows = map(json.loads, run("--format=json", *arguments, given=given).splitlines())
    return [(row["file"], row["verdict"]) for row in rows]


def judge_each(kind: str, variants: list[bytes]) -> list[dict[str, str]]:
    """For each variant, the verdicts by member. The archive itself has the empty name."""
    Path(kind).mkdir()
    for number, variant in enumerate(variants):
        Path(kind, str(number)).write_bytes(variant)
    verdicts: list[dict[str, str]] = [{} for _ in variants]
    for file, verdict in judge(*(f"{kind}/{number}" for number in range(len(variants)))):
        path, _, member = file.partition("!/")
        verdicts[int(Path(path).name)][member] = verdict
    return verdicts


def check_cuts(kind: str, whole: bytes, signature_size: int) -> None:
    *cuts, last = judge_each(kind, [whole[:size] for size in range(len(whole) + 1)])
    assert last == VERDICTS, (kind, last)
    for size, verdicts in enumerate(cuts):
        # Less than the signature is not known to be an archive.
        wanted = "unreadable" if size >= signature_size else "malformed"
        assert wanted in verdicts.values(), (kind, size, verdicts)
        for member in verdicts.keys() & VERDICTS.keys():
            assert verdicts[member] in (VERDICTS[member], "unreadable"), (kind, size, verdicts)
    assert cuts[-1].items() >= VERDICTS.items() or kind.endswith(("bz2", "xz")), (kind, cuts[-1])


def check_damage() -> None:
    whole = make_zip(SMALL, zipfile.ZIP_STORED)
    start = whole.index(SMALL["two.xml"])
    places = range(start, start + len(SMALL["two.xml"]))
    for verdicts in judge_each("flip", [whole[:i] + b"!" + whole[i + 1:] for i in places]):
        assert verdicts == {**VERDICTS, "two.xml": "unreadable"}, verdicts


def check_nesting() -> None:
    packed = make_zip({"in.tar.gz": gzip.compress(make_tar({"a.xml.xz": lzma.compress(b"<a/>")}))})
    assert judge("-", given=packed) == [("-!/in.tar.gz!/a.xml.xz", "valid")]
    packed = b"<a/>"
    for _ in range(8):
        packed = gzip.compress(packed)
    assert judge("-", given=packed) == [("-", "valid")]
    assert b"nest more than 8 deep" in run("-", given=gzip.compress(packed))


def check_expansion() -> None:
    """A terabyte: streams that follow each other are one."""
    gigabyte = gzip.compress(gzip.compress(b" " * (16 << 20)) * 64)
    for start in (b"<a>", b"not XML"):
        Path("bomb").write_bytes(gzip.compress(gzip.compress(start)) + gigabyte * 1024)
        assert judge("bomb", "tree/good.xml") == [("bomb", "limit"), ("tree/good.xml", "valid")]


def check_order() -> None:
    dice = random.Random(1)
    members = {f"{i}.xml": b"<a>%s</a>" % (b"<b/>" if dice.random() < 0.3 else b"x" * (i % 900))
               for i in range(4000)}
    members["7.xml"] = b"<a>" + b"long " * 1_000_000 + b"<b/></a>"
    Path("many.zip").write_bytes(make_zip(members))
    wanted = [(f"many.zip!/{name}", "invalid" if b"<b/>" in content else "valid")
              for name, content in members.items()]
    good = [("tree/good.xml", "valid")]
    assert judge("-j5", "many.zip", "tree/good.xml", "many.zip") == wanted + good + wanted
    from_pipe = [(file.replace("many.zip", "-"), verdict) for file, verdict in wanted]
    assert judge("-j5", "-", given=Path("many.zip").read_bytes()) == from_pipe

    # However many threads meet the damage, it is told once.
    damaged = bytearray(Path("many.zip").read_bytes())
    for name, distance in (("1500.xml", 38), ("3000.xml", 0)):
        damaged[zipfile.ZipFile("many.zip").getinfo(name).header_offset + distance] = 0xff
    Path("many.zip").write_bytes(damaged)
    wanted[1500] = ("many.zip!/1500.xml", "unreadable")
    for jobs in ("-j1", "-j5"):
        assert judge(jobs, "many.zip") == wanted[:3000] + [("many.zip", "unreadable")]


def check_names() -> None:
    name = "é\"<&\x1b[2J\n\u202e{0}.xml"
    Path("odd.zip").write_bytes(make_zip({name: b"<b/>"}))
    assert judge("odd.zip") == [("odd.zip!/" + name, "invalid")]
    for form in ("text", "json", "json-errors", "sarif", "junit", "summary"):
        shown = run(f"--format={form}", "odd.zip").decode()
        assert "odd.zip" in shown and "\x1b" not in shown and "\u202e" not in shown, form
        assert "2J\n" not in shown, form
    ElementTree.fromstring(run("--format=junit", "odd.zip"))
    # Without its flag for UTF-8, a zip's name is in the code page of the IBM PC.
    old = make_zip({"caf?.xml": b"<a/>"}).replace(b"caf?", b"caf\x82")
    assert judge("-", given=old) == [("-!/café.xml", "valid")]
    assert judge("-", given=make_tar({"caf\udce9.xml": b"<a/>"})) == [("-!/caf\ufffd.xml", "valid")]


check_cuts("cut.zip", make_zip(SMALL), 4)
check_cuts("cut.tar", make_tar(SMALL), 512)
check_cuts("cut.gz", gzip.compress(make_tar(SMALL)), 2)
check_cuts("cut.bz2", bz2.compress(make_tar(SMALL)), 3)
check_cuts("cut.xz", lzma.compress(make_tar(SMALL), preset=0), 6)
check_damage()
check_nesting()
check_expansion()
check_order()
check_names()
