"""Runs a table of small schemas and documents through hedgec.

    schema: <element name="a" type="int"/>     the content of a schema, then what must hold of it:
    valid: <a>1</a>                            a document's verdict,
    invalid: <a>x</a>
    error: [src-resolve]                       or words from an error. With none, it is correct.
    says: is not a valid int                   Words from the errors of the document before.
    options: --xsd-version=1.1                 For the schemas after it.

`schema ATTRIBUTES:` adds attributes to the schema's root. `model:` is short for an element `r`
whose type has this content, and `restrict: BASE => MODEL` for a type and its restriction. Indented
lines continue the line before. In a schema the default namespace is XSD's and `t` is the target's;
in a document the default is the target's.
"""

from __future__ import annotations

import json
import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

XSD = "http://www.w3.org/2001/XMLSchema"
PREFIXES = f'xmlns:t="urn:t" xmlns:o="urn:o" xmlns:xs="{XSD}" xmlns:xsi="{XSD}-instance"'
BAD_SCHEMA = 3


@dataclass
class Entry:
    line: int
    key: str
    text: str
    says: list[str] = field(default_factory=list)


@dataclass
class Case:
    schema: Entry
    options: list[str]
    errors: list[Entry] = field(default_factory=list)
    documents: list[Entry] = field(default_factory=list)


def read_entries(table: Path) -> list[Entry]:
    entries: list[Entry] = []
    for number, line in enumerate(table.read_text().splitlines(), 1):
        if line.startswith(" "):
            entries[-1].text += "\n" + line
        elif line and not line.startswith("#"):
            key, text = re.split(r":(?: |$)", line, maxsplit=1)
            entries.append(Entry(number, key, text.strip()))
    return entries


def read_cases(table: Path) -> list[Case]:
    cases: list[Case] = []
    options: list[str] = []
    for entry in read_entries(table):
        if entry.key == "options":
            options = entry.text.split()
        elif entry.key == "says":
            cases[-1].documents[-1].says.append(entry.text)
        elif entry.key in ("valid", "invalid"):
            cases[-1].documents.append(entry)
        elif entry.key == "error":
            cases[-1].errors.append(entry)
        elif entry.key.split()[0] in ("schema", "model", "restrict"):
            cases.append(Case(entry, options))
        else:
            sys.exit(f"{table}:{entry.line}: unknown key '{entry.key}'")
    return cases


def write_schema(entry: Entry, folder: Path) -> Path:
    kind, _, attributes = entry.key.partition(" ")
    content = entry.text
    if kind == "model":
        content = f'<element name="r"><complexType>{content}</complexType></element>'
    elif kind == "restrict":
        base, model = content.split("=>")
        content = (f'<complexType name="b">{base}</complexType><complexType name="r">'
                   f'<complexContent><restriction base="t:b">{model}</restriction>'
                   '</complexContent></complexType>')
    path = folder / f"{entry.line}.xsd"
    path.write_text(f'<schema xmlns="{XSD}" {PREFIXES} targetNamespace="urn:t" '
                    f'elementFormDefault="qualified" {attributes}>{content}</schema>')
    return path


def write_document(entry: Entry, folder: Path) -> Path:
    path = folder / f"{entry.line}.xml"
    path.write_text(re.sub(r"<[\w:]+", rf'\g<0> xmlns="urn:t" {PREFIXES}', entry.text, count=1))
    return path


def hedgec(*words: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["hedgec", *words], capture_output=True, text=True, check=False)


def is_as_expected(row: str, document: Entry) -> bool:
    result = json.loads(row)
    messages = "\n".join(error["message"] for error in result["errors"])
    return result["verdict"] == document.key and all(text in messages for text in document.says)


def failures(case: Case, folder: Path) -> list[tuple[Entry, str]]:
    schema = write_schema(case.schema, folder)
    if case.errors:
        done = hedgec("check", *case.options, schema)
        return [(error, f"exit {done.returncode}\n{done.stderr}") for error in case.errors
                if done.returncode != BAD_SCHEMA or error.text not in done.stderr]
    if not case.documents:
        done = hedgec("check", *case.options, schema)
        return [(case.schema, done.stderr)] if done.returncode != 0 else []
    paths = [write_document(document, folder) for document in case.documents]
    done = hedgec("validate", "--format=json", *case.options, "--schema", schema, *paths)
    if done.returncode not in (0, 1):
        return [(case.schema, f"exit {done.returncode}\n{done.stdout}{done.stderr}")]
    return [(document, row)
            for document, row in zip(case.documents, done.stdout.splitlines(), strict=True)
            if not is_as_expected(row, document)]


def main() -> int:
    table, folder = map(Path, sys.argv[1:])
    folder.mkdir(parents=True, exist_ok=True)
    cases = read_cases(table)
    failed = [failure for case in cases for failure in failures(case, folder)]
    for entry, got in failed:
        print(f"{table}:{entry.line}: {entry.key}: {entry.text}\n  got: {got}")
    return 1 if failed or not cases else 0


if __name__ == "__main__":
    sys.exit(main())
