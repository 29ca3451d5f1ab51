"""The other programs, each in its fastest mode. Those that are not installed are left out."""

from __future__ import annotations

import functools
import shutil
from collections.abc import Callable
from pathlib import Path

from timing import Command, status_of

HERE = Path(__file__).resolve().parent
NAMES = ["xmllint", "Xerces-C", "Jing", "pugixml"]


@functools.cache
def built(name: str, library: str, folder: Path) -> Command:
    program = str(folder / name)
    build = ["c++", "-std=c++17", "-O2", str(HERE / f"{name}.cpp"), "-o", program, f"-l{library}"]
    return [program] if shutil.which("c++") and status_of(build) == 0 else []


def xmllint(schema: Path) -> Command:
    modes = {
        ".xsd": ["--sax", "--schema", str(schema)],
        ".rng": ["--stream", "--relaxng", str(schema)],
        ".dtd": ["--stream", "--valid"],
    }
    if schema.suffix not in modes or not shutil.which("xmllint"):
        return []
    return ["xmllint", "--nonet", "--noout", "--huge", *modes[schema.suffix]]


def xerces(schema: Path, folder: Path) -> Command:
    program = (
        built("validate_with_xerces", "xerces-c", folder)
        if schema.suffix in (".xsd", ".dtd")
        else []
    )
    return program and [*program, str(schema) if schema.suffix == ".xsd" else ""]


def jing(schema: Path) -> Command:
    if schema.suffix not in (".rng", ".rnc") or not shutil.which("jing"):
        return []
    return ["jing", *(["-c"] if schema.suffix == ".rnc" else []), str(schema)]


def validators(schema: Path, folder: Path, wanted: list[str]) -> dict[str, Command]:
    finders: dict[str, Callable[[], Command]] = {
        "xmllint": lambda: xmllint(schema),
        "Xerces-C": lambda: xerces(schema, folder),
        "Jing": lambda: jing(schema),
    }
    found = {name: find() for name, find in finders.items() if name in wanted}
    return {name: command for name, command in found.items() if command}


def pugixml(folder: Path) -> Command:
    """It only parses. Huge pages spare it the page faults that would be most of its time."""
    program = built("parse_with_pugixml", "pugixml", folder)
    return program and ["env", "GLIBC_TUNABLES=glibc.malloc.hugetlb=1", *program]
