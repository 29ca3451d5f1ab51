#!/usr/bin/env python3
"""Compares hedgec with xsltproc and with brute force, on seeded random stylesheets and schemas.

Usage: random_stylesheets.py FIRST_SEED COUNT. It works in the current folder, and keeps the files
of a case that fails. For each case, `transform` must give what xsltproc gives on many valid
documents. If one of those outputs is invalid, `check` must say so; and what it calls a failure must
be one for xsltproc too. Every stylesheet is in the fragment, so `check` must decide.
"""

import random
import shutil
import subprocess
import sys
import xml.etree.ElementTree as ET
from collections import Counter
from pathlib import Path

NAMES = ["a", "b", "c"]
VALUES = ["x", "y", "xy", "3", "7", ""]
DOCUMENTS = 40
# A content is a list of (names to choose from, least, most).
Content = list[tuple[list[str], int, int]]


class Schema:
    """A local grammar: each name has attributes, and either a value or a content."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.attributes = {name: {key: rng.sample(VALUES, 3) for key in "mn" if rng.random() < 0.6}
                           for name in ["r", *NAMES]}
        self.values = {"c": rng.sample(VALUES, 3)}
        self.contents: dict[str, Content] = {
            name: [(rng.sample(NAMES, rng.choice((1, 1, 2))),
                    int(name == "r" and rng.random() < 0.4), rng.choice((1, 2, 9)))
                   for _ in range(rng.choice((1, 2)))] for name in "rab"}

    def element(self, name: str, depth: int) -> str:
        rng = self.rng
        attributes = "".join(f' {key}="{rng.choice(values)}"'
                             for key, values in self.attributes[name].items()
                             if rng.random() < 0.6)
        if name in self.values:
            return f"<{name}{attributes}>{rng.choice(self.values[name])}</{name}>"
        children = [self.element(rng.choice(names), depth - 1)
                    for names, least, most in self.contents[name]
                    for _ in range(rng.randint(least, min(most, 3) if depth > 0 else least))]
        gaps = ["", "", "", "", " ", "<!--c-->"]
        inside = "".join(rng.choice(gaps) + child for child in children) + rng.choice(gaps)
        return f"<{name}{attributes}>{inside}</{name}>"

    def text(self) -> str:
        def choice(values: list[str]) -> str:
            return "<" + " | ".join(f'string = "{value}"' for value in values) + ">"

        lines = []
        for name, attributes in self.attributes.items():
            parts = [f"@{key}{choice(values)}?" for key, values in attributes.items()]
            if name in self.values:
                parts.append(choice(self.values[name]))
            for names, least, most in self.contents.get(name, []):
                count = f"{{{least},{most if most < 9 else ''}}}"
                parts.append(f"({' | '.join(names).upper()}){count}")
            lines.append(f"{name.upper()} -> {name}({', '.join(parts)})")
        return "\n".join(lines) + "\n"


def new_schema(rng: random.Random) -> str:
    """Anything goes, but for one rule, so that many stylesheets keep to it."""
    name, other = rng.choice([*NAMES, "r", "d"]), rng.choice([*NAMES, "d"])
    key, value = rng.choice("mn"), rng.choice(VALUES)
    free = "@**, (text & Any*)"
    children = ["Others*", "Others* & Named?", "(Named*, Others*)", "Any+", "Any{0,2}",
                "(Others*, (Named, Others*){0,2})"]
    rule = rng.choice([
        *(f"@**, (text & {part})" for part in children), "@**, Any*",
        f"@[* - {key}]*, (text & Any*)",
        f'@[* - {key}]*, @{key}<text - string = "{value}">?, (text & Any*)'])
    head = "start Any\nAny -> Named | Others\n"
    if name == other:
        return f"{head}Named -> {name}({rule})\nOthers -> [* - {name}]({free})\n"
    return (f"{head}Named -> {other}({free})\n"
            f"Others -> {name}({rule}) | [* - {name} - {other}]({free})\n")


class Stylesheet:
    def __init__(self, rng: random.Random) -> None:
        self.rng = rng

    def test(self, depth: int = 1) -> str:
        rng = self.rng
        name, key, value = rng.choice(NAMES), "@" + rng.choice("mn"), rng.choice(VALUES)
        simple = [
            name, key, f"{key} = '{value}'", f"{key} != '{value}'", f"number({key}) &gt; 6",
            f"{key} &lt; 5", f"c = '{value}'", "c[starts-with(., 'x')]", f"contains({key}, 'y')",
            f"parent::{name}", f"ancestor::{name}", f"../{key} = '{value}'", f"{name}[2]",
            f"count({name}) &gt; 1", f"following-sibling::{name}", f"preceding-sibling::{name}",
            f".//{name}", f"/r/{key}", f"string-length({key}) = 1", f"self::{name}", "*",
            f"local-name() = '{name}'"]
        if depth == 0 or rng.random() < 0.6:
            return rng.choice(simple)
        one, two = self.test(depth - 1), self.test(depth - 1)
        return rng.choice([f"not({one})", f"{one} and {two}", f"{one} or {two}", f"{name}[{one}]"])

    def step(self) -> str:
        rng = self.rng
        tests = [f"[{self.test()}]", f"[{self.test()}]", "[position() &gt; 1]", "[1]", "[last()]"]
        return rng.choice([*NAMES, *NAMES, "*"]) + rng.choice(["", "", "", *tests])

    def pattern(self) -> str:
        one, two, name = self.step(), self.step(), self.rng.choice(NAMES)
        return self.rng.choice([one, two, f"{one}/{two}", f"{name}//{one}", f"{one} | {two}", "r"])

    def selection(self) -> str:
        one, two, name = self.step(), self.step(), self.rng.choice(NAMES)
        return self.rng.choice(
            ["node()", "*", one, two, f"{one}/{two}", f"{one} | {two}", f".//{name}"])

    def value(self) -> str:
        return self.rng.choice(["@m", "@n", "../@m", "c", "$p", "'x'", "*/@n"])

    def attributes(self) -> str:
        rng = self.rng
        made = (f'<x:attribute name="{rng.choice("mn")}">'
                f'<x:value-of select="{self.value()}"/></x:attribute>')
        copied = '<x:copy-of select="@*"/>'
        return rng.choice(["", '<x:apply-templates select="@*"/>', copied, made,
                           f'{copied}<x:if test="{self.test()}">{made}</x:if>'])

    def body(self, depth: int, may_call: bool = True) -> str:
        return "".join(self.instruction(depth, may_call) for _ in range(self.rng.choice((1, 1, 2))))

    def instruction(self, depth: int, may_call: bool) -> str:
        rng = self.rng
        mode, name = rng.choice(["", "", "", ' mode="m"']), rng.choice([*NAMES, "d"])
        argument = rng.choice(["", f'<x:with-param name="p" select="{self.value()}"/>'])
        select = f'select="{self.selection()}"'
        apply = f"<x:apply-templates {select}{mode}>{argument}</x:apply-templates>"
        if depth == 0 or rng.random() < 0.3:
            call = f'<x:call-template name="t">{argument}</x:call-template>' if may_call else ""
            return rng.choice([apply, apply, apply, call, f"<x:copy-of {select}/>", f"<{name}/>",
                               f'<x:value-of select="{self.value()}"/>', "<x:text>x</x:text>"])
        inner = self.body(depth - 1, may_call)
        test = rng.choice([self.test(), self.test(), "$p = 'x'", "$p"])
        return rng.choice([
            f"<{name}>{self.attributes()}{inner}</{name}>",
            f'<x:element name="{name}">{inner}</x:element>',
            f'<x:if test="{test}">{inner}</x:if>',
            f'<x:for-each select="{self.step()}">{inner}</x:for-each>',
            f'<x:for-each select="*"><x:if test="position() != last()">{inner}</x:if></x:for-each>',
            f'<x:choose><x:when test="{test}">{inner}</x:when>'
            f"<x:otherwise>{self.body(depth - 1, may_call)}</x:otherwise></x:choose>"])

    def template(self, priority: int) -> str:
        rng = self.rng
        head = f' priority="{priority}"' + rng.choice(["", "", "", ' mode="m"'])
        if rng.random() < 0.2:
            attribute = rng.choice(["", self.step() + "/"]) + "@" + rng.choice("mn")
            return f'<x:template match="{attribute}[. != \'{rng.choice(VALUES)}\']"{head}/>'
        pattern = self.pattern()
        body = f"<x:copy>{self.attributes()}{self.body(1)}</x:copy>"
        if pattern != "r" and "*" not in pattern:
            body = rng.choice(["", body, body, self.body(2)])
        return f'<x:template match="{pattern}"{head}><x:param name="p"/>{body}</x:template>'

    def text(self) -> str:
        # The priorities differ, since processors may settle a tie in any way.
        priorities = self.rng.sample(range(1, 9), self.rng.randint(1, 4))
        return "\n".join([
            '<x:stylesheet version="1.0" xmlns:x="http://www.w3.org/1999/XSL/Transform">',
            '<x:template match="@*|node()">',
            '<x:copy><x:apply-templates select="@*|node()"/></x:copy></x:template>',
            '<x:template match="*" mode="m">',
            '<d><x:apply-templates select="*" mode="m"/></d></x:template>',
            '<x:template name="t"><x:param name="p" select="\'y\'"/>',
            self.body(1, False) + "</x:template>",
            *map(self.template, priorities), "</x:stylesheet>\n"])


def run(folder: Path, *words: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)


def peer_outputs(folder: Path, names: list[str]) -> list[str]:
    declaration = '<?xml version="1.0"?>\n'
    return run(folder, "xsltproc", "--nonet", "t.xsl", *names).stdout.split(declaration)[1:]


def canonical(document: str) -> str:
    return ET.canonicalize(document, with_comments=True)


def judge(folder: Path, rng: random.Random) -> str:
    """Returns "proved", "fails", or what is wrong."""
    old = Schema(rng)
    names = [f"{number}.xml" for number in range(DOCUMENTS)]
    files = {"old.rtg": old.text(), "new.rtg": new_schema(rng), "t.xsl": Stylesheet(rng).text()}
    files |= {name: old.element("r", number % 4) for number, name in enumerate(names)}
    for name, text in files.items():
        (folder / name).write_text(text)
    if run(folder, "hedgec", "transform", "t.xsl", *names, "-o", "out").returncode != 0:
        return "transform failed"
    for name, expected in zip(names, peer_outputs(folder, names), strict=True):
        if canonical((folder / "out" / name).read_text()) != canonical(expected):
            return f"transform differs on {name}"
    all_valid = run(folder, "hedgec", "validate", "-s", "new.rtg", "out").returncode == 0
    status = run(folder, "hedgec", "check", "t.xsl", "--from", "old.rtg", "--to", "new.rtg",
                 "--witnesses=w").returncode
    if status == 0:
        return "proved" if all_valid else "check proved what brute force refutes"
    if status != 1:
        return f"check exited with {status}"
    (folder / "peer.xml").write_text(peer_outputs(folder, ["w/input.xml"])[0])
    verdicts = [run(folder, "hedgec", "validate", "-s", *words).returncode
                for words in (("old.rtg", "w/input.xml"), ("new.rtg", "peer.xml"))]
    return "fails" if verdicts == [0, 1] else "the witness is none"


def main() -> int:
    first, count = map(int, sys.argv[1:])
    outcomes: Counter[str] = Counter()
    for seed in range(first, first + count):
        folder = Path(f"case-{seed}")
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        outcome = judge(folder, random.Random(seed))
        if outcome in ("proved", "fails"):
            shutil.rmtree(folder)
        else:
            print(f"{folder}: {outcome}")
            outcome = "wrong"
        outcomes[outcome] += 1
    print(f"{outcomes['proved']} proved, {outcomes['fails']} fail, {outcomes['wrong']} wrong")
    return int(outcomes["wrong"] != 0)


if __name__ == "__main__":
    sys.exit(main())
