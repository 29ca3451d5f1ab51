"""Verdicts and errors, with the fields of the command's JSON output."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any, Literal

Verdict = Literal["valid", "invalid", "malformed", "unreadable", "bad-schema", "limit"]


@dataclass(frozen=True, slots=True)
class Place:
    """A second place in the document, or the place in the schema. Lines and columns start at 1."""

    line: int
    column: int
    file: str | None = None


@dataclass(frozen=True, slots=True)
class Error:
    """An error or a warning. `line` and `column` are 0 if it has no place."""

    line: int
    column: int
    path: str
    code: str
    message: str
    expected: tuple[str, ...] = ()
    schema: Place | None = None
    related: Place | None = None
    end_line: int = 0
    end_column: int = 0
    offset: int | None = None
    end_offset: int | None = None
    file: str | None = None
    value: str | None = None
    # Of a Schematron finding.
    rule: str | None = None
    flag: str | None = None
    role: str | None = None
    see: str | None = None
    test: str | None = None
    other_document: str | None = None
    diagnostics: tuple[dict[str, str], ...] = ()  # each with its "id" and "text"
    properties: tuple[dict[str, str], ...] = ()
    _json: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)

    @staticmethod
    def from_json(given: dict[str, Any]) -> "Error":
        values = {name: given[name] for name in _ERROR_FIELDS & given.keys()}
        for name in ("expected", "diagnostics", "properties"):
            values[name] = tuple(given.get(name, ()))
        for name in given.keys() & {"schema", "related"}:
            values[name] = Place(given[name]["line"], given[name]["column"],
                                 given[name].get("file"))
        return Error(**values, _json=given)

    def to_json(self) -> dict[str, Any]:
        """The object that `hedgec validate --format=json` prints."""
        return dict(self._json)

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        place += [str(self.line), str(self.column)] if self.line else []
        return f"{':'.join(place)}: {self.message}" if place else self.message


_ERROR_FIELDS = frozenset(one.name for one in fields(Error))


@dataclass(slots=True)
class Result:
    """What became of one document. It is true if the document is valid."""

    file: str | None  # None for bytes, and for a file object without a name
    verdict: Verdict = "valid"
    errors: tuple[Error, ...] = ()
    warnings: tuple[Error, ...] = ()
    errors_omitted: int = 0  # beyond max_errors

    @property
    def valid(self) -> bool:
        return self.verdict == "valid"

    def __bool__(self) -> bool:
        return self.verdict == "valid"

    def raise_if_not_valid(self) -> None:
        if not self.valid:
            raise DocumentError(self)

    def to_json(self) -> dict[str, Any]:
        """The row that `hedgec validate --format=json` prints."""
        row: dict[str, Any] = {"file": self.file, "verdict": self.verdict,
                               "errors": [error.to_json() for error in self.errors]}
        if self.errors_omitted:
            row["errors_omitted"] = self.errors_omitted
        if self.warnings:
            row["warnings"] = [warning.to_json() for warning in self.warnings]
        return row


def parse_report(file: str | None, report: str | None) -> Result:
    """For what the extension has said."""
    if report is None:
        return Result(file)
    given = json.loads(report)
    return Result(file, given["verdict"], tuple(map(Error.from_json, given["errors"])),
                  tuple(map(Error.from_json, given["warnings"])), given["errors_omitted"])


def unreadable(file: str | None, why: str | BaseException) -> Result:
    if isinstance(why, BaseException):
        reason = why.strerror if isinstance(why, OSError) and why.strerror else repr(why)
        why = f"cannot read the file: {reason}"
    error = {"line": 0, "column": 0, "path": "", "code": "unreadable", "message": why,
             "expected": [], "end_line": 0, "end_column": 0}
    return Result(file, "unreadable", (Error.from_json(error),))


class HedgecError(Exception):
    """The base of this package's exceptions."""


class SchemaError(HedgecError):
    """A schema is wrong, cannot be read, or passes a limit. Its errors have places in its files."""

    def __init__(self, errors: Iterable[Error], verdict: Verdict = "bad-schema") -> None:
        self.errors = tuple(errors)
        self.verdict = verdict
        super().__init__(self.errors, verdict)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


class DocumentError(HedgecError):
    """A document is not valid, where the caller has no other way to learn it."""

    def __init__(self, result: Result) -> None:
        self.result = result
        super().__init__(result)

    def __str__(self) -> str:
        first = "".join(f": {error}" for error in self.result.errors[:1])
        return f"{self.result.file or 'the document'}: {self.result.verdict}{first}"
