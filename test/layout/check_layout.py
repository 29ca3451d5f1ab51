#!/usr/bin/env python3
"""Checks that the dependencies between the project's folders run one way.

Usage: check_layout.py ROOT. It prints each breach, and exits 1 if there is one.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# For each folder, the folders that it includes, each with one file that does so.
Uses = dict[Path, dict[Path, Path]]

INCLUDE = re.compile(r'^#include "((?:compiler|runtime)/[^"]+)"', re.MULTILINE)
# A folder, and one that nothing outside of it may include.
PRIVATE = [("runtime", "compiler"), ("compiler", "compiler/driver")]


def files_in(root: Path, tops: list[str], suffixes: list[str]) -> list[Path]:
    found = (path for top in tops for path in (root / top).rglob("*") if path.suffix in suffixes)
    return sorted(path.relative_to(root) for path in found)


def read_uses(root: Path) -> Uses:
    uses: Uses = {}
    for path in files_in(root, ["compiler", "runtime"], [".h", ".cpp"]):
        for included in INCLUDE.findall((root / path).read_text()):
            folder = Path(included).parent
            if folder != path.parent:
                uses.setdefault(path.parent, {}).setdefault(folder, path)
    return uses


def find_cycle(uses: Uses) -> Iterator[str]:
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1]
        steps = (f"{uses[user][used]} includes {used}" for used, user in zip(cycle, cycle[1:]))
        yield "folders include each other: " + ", ".join(steps)


def find_private_uses(uses: Uses) -> Iterator[str]:
    for user, used_folders in uses.items():
        for used, path in used_folders.items():
            for top, private in PRIVATE:
                is_outside = user.is_relative_to(top) and not user.is_relative_to(private)
                if is_outside and used.is_relative_to(private):
                    yield f"{path} must not include {used}"


def find_unlisted_sources(root: Path) -> Iterator[str]:
    """Sources are listed by hand, so a file could be left out of the build without a sign."""
    for path in files_in(root, ["compiler", "runtime", "test/unit"], [".cpp"]):
        lists = (folder for folder in path.parents if (root / folder / "CMakeLists.txt").exists())
        if not any(
            str(path.relative_to(folder)) in (root / folder / "CMakeLists.txt").read_text()
            for folder in lists
        ):
            yield f"{path} is in no CMakeLists.txt"


def main() -> int:
    root = Path(sys.argv[1])
    uses = read_uses(root)
    breaches = [*find_cycle(uses), *find_private_uses(uses), *find_unlisted_sources(root)]
    for breach in breaches:
        print(breach)
    return 1 if breaches else 0


if __name__ == "__main__":
    sys.exit(main())
