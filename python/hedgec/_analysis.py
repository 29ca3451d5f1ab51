"""Questions about schemas. They run the command, so that Ctrl-C can end a long search."""

import json
import os
import pathlib
import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ._results import Error, HedgecError, SchemaError
from ._schema import Schema
from ._sources import Path

PROGRAM = os.path.join(os.path.dirname(os.path.abspath(__file__)), "prefix", "bin", "hedgec")
_BAD_SCHEMA = 3


@dataclass(frozen=True)
class Change:
    path: str
    message: str


@dataclass(frozen=True)
class Diff:
    """How the documents of a new schema relate to those of an old one."""

    relation: Literal["equal", "wider", "narrower", "incomparable", "unknown"]
    compatible: bool | None  # the new one accepts all that the old one does; None if not known
    changes: tuple[Change, ...]  # that break old documents
    undecided: tuple[Change, ...]
    only_old: str | None  # a document that only the old schema accepts
    only_new: str | None
    json: dict[str, Any] = field(repr=False)  # all that `hedgec diff --format=json` prints


def _files_and_options(schema: Schema | Path) -> tuple[list[str], list[str]]:
    if not isinstance(schema, Schema):
        return [os.fsdecode(schema)], []
    if not schema._is_from_files:
        raise ValueError("this needs the schema's files, and a resolver supplied them")
    settings = schema._settings
    paths = [os.path.join(settings.folder, file) for file in settings.files]
    # One that is not there is a URL.
    files = [path if os.path.exists(path) else file for path, file in zip(paths, settings.files)]
    return files, settings.for_command()


def _options(**values: object) -> list[str]:
    given = ((name.replace("_", "-"), value) for name, value in values.items())
    return [f"--{name}" if value is True else f"--{name}={value}"
            for name, value in given if value is not None and value is not False]


def _run(command: str, options: list[str], files: list[str]) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([PROGRAM, command, "--color=never", *options, "--", *files], check=False,
                          stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8",
                          errors="replace")


def _failure(run: "subprocess.CompletedProcess[str]") -> HedgecError:
    said = run.stderr.strip() or f"hedgec ended with the status {run.returncode}"
    if run.returncode != _BAD_SCHEMA:
        return HedgecError(said)
    return SchemaError([Error.from_json(
        {"line": 0, "column": 0, "path": "", "code": "schema-error", "message": said})])


def diff(old: Schema | Path, new: Schema | Path, *, root: str | None = None,
         map_namespaces: Mapping[str, str] | None = None, ignore_xsi_type: bool = False,
         content_only: bool = False, budget: int | None = None) -> Diff:
    """Tells whether `new` accepts every document that `old` does, as `hedgec diff` would."""
    old_files, old_options = _files_and_options(old)
    new_files, new_options = _files_and_options(new)
    if len(old_files) != 1 or len(new_files) != 1:
        raise ValueError("diff compares schemas that each start from one file")
    options = old_options + new_options + _options(
        format="json", root=root, ignore_xsi_type=ignore_xsi_type, content_only=content_only,
        budget=budget)
    options += (f"--map-namespace={was}={now}" for was, now in (map_namespaces or {}).items())
    run = _run("diff", options, old_files + new_files)
    if not run.stdout:
        raise _failure(run)
    answer = json.loads(run.stdout)

    def changes(key: str) -> tuple[Change, ...]:
        return tuple(Change(one["path"], one["message"]) for one in answer[key])

    return Diff(answer["relation"], answer["compatible"], changes("changes"), changes("undecided"),
                answer.get("only_old"), answer.get("only_new"), answer)


def sample(schema: Schema | Path, count: int | None = None, *, seed: int | None = None,
           invalid: bool = False, root: str | None = None) -> list[bytes]:
    """The smallest valid document, or with `count` or `seed` random ones, as `hedgec sample` makes.

    With `invalid` they are near misses, each with one fault.
    """
    files, options = _files_and_options(schema)
    if root is None and isinstance(schema, Schema):
        root = schema._settings.root
    with tempfile.TemporaryDirectory() as folder:
        options += _options(count=count, seed=seed, invalid=invalid, root=root, output=folder)
        run = _run("sample", options, files)
        if run.returncode != 0:
            raise _failure(run)
        return [path.read_bytes() for path in sorted(pathlib.Path(folder).iterdir())]
