"""Records: the elements of one name, each with its typed values and its own errors."""

import base64
import datetime
import json
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from . import _native
from ._results import DocumentError, Error, Result, parse_report, unreadable
from ._sources import READ_ERRORS, Source, chunks_of, name_of


class QName(NamedTuple):
    namespace: str
    name: str


# None, str, bool, int, float, Decimal, bytes, a date or time, QName, or a list of those. Which of
# them it is follows from the schema, which a type checker cannot see.
Value = Any


@dataclass(slots=True)
class Element:
    """An element with its typed values. A name to look for is "local" or "{uri}local"."""

    name: str
    namespace: str
    attributes: dict[str, Value]  # with the schema's defaults
    value: Value  # None if it is nil or has only children; of mixed content, its own text
    children: list["Element"]

    def findall(self, name: str) -> list["Element"]:
        if not name.startswith("{"):
            return [child for child in self.children if child.name == name]
        uri, _, local = name[1:].rpartition("}")
        return [child for child in self.findall(local) if child.namespace == uri]

    def find(self, name: str) -> "Element | None":
        return next(iter(self.findall(name)), None)

    def __getitem__(self, name: str) -> Value:
        """The value of the first child of this name, or with "@name" that of an attribute."""
        if name.startswith("@"):
            return self.attributes[name[1:]]
        child = self.find(name)
        if child is None:
            raise KeyError(name)
        return child.value

    def get(self, name: str, default: Value = None) -> Value:
        try:
            return self[name]
        except KeyError:
            return default

    def to_dict(self) -> dict[str, Any]:
        """Has "@name" for an attribute, "$" for the value, and a list for each name of a child."""
        result: dict[str, Any] = {f"@{name}": value for name, value in self.attributes.items()}
        if self.value is not None:
            result["$"] = self.value
        for child in self.children:
            is_plain = not child.attributes and not child.children
            result.setdefault(child.name, []).append(child.value if is_plain else child.to_dict())
        return result


@dataclass(slots=True)
class Record(Element):
    """An element that iter_records has found. A value that is not of its type is a string."""

    line: int
    column: int
    errors: tuple[Error, ...]
    warnings: tuple[Error, ...]

    @property
    def valid(self) -> bool:
        return not self.errors


def _exact_time(parse: Callable[[str], object]) -> Callable[[str], object]:
    def parse_unless_too_fine(text: str) -> object:
        return text if re.search(r"\.\d{6}0*[1-9]", text) else parse(text)
    return parse_unless_too_fine


_PARSERS: dict[str, Callable[[str], object]] = {
    "integer": int,
    "decimal": Decimal,
    "date": datetime.date.fromisoformat,
    "time": _exact_time(datetime.time.fromisoformat),
    "dateTime": _exact_time(datetime.datetime.fromisoformat),
    "dateTimeStamp": _exact_time(datetime.datetime.fromisoformat),
    "hexBinary": bytes.fromhex,
    "base64Binary": base64.b64decode,
}


def convert_value(builtin_type: str, text: str, uri: str) -> Value:
    """What Python's types cannot hold exactly, such as a date with a time zone, stays a string."""
    if builtin_type in ("QName", "NOTATION"):
        return QName(uri, text.rpartition(":")[2])
    try:
        return _PARSERS.get(builtin_type, str)(text)
    except ValueError:
        return text


@dataclass
class _Messages:
    """Errors, or else warnings, on their way to the records that they are about."""

    limit: int
    recent: list[Error] = field(default_factory=list)  # since the last record ended
    outside: list[Error] = field(default_factory=list)
    omitted: int = 0

    def take_from(self, offset: int | None) -> tuple[Error, ...]:
        """Those at or after the offset. The others are outside every record."""
        if not self.recent:
            return ()
        inside = []
        for error in self.recent:
            if offset is not None and error.offset is not None and error.offset >= offset:
                inside.append(error)
            elif len(self.outside) < self.limit:
                self.outside.append(error)
            else:
                self.omitted += 1
        self.recent.clear()
        return tuple(inside)


class _RecordReader:
    def __init__(self, max_errors: int) -> None:
        self.errors = _Messages(max_errors)
        self.warnings = _Messages(max_errors)

    def take(self, events: "_native.Events") -> Iterator[Record]:
        for event in events:
            if isinstance(event[0], str):
                text, is_error = event
                messages = self.errors if is_error else self.warnings
                messages.recent.append(Error.from_json(json.loads(text)))
                continue
            element, line, column, offset = event
            yield Record(element.name, element.namespace, element.attributes, element.value,
                         element.children, line, column, self.errors.take_from(offset),
                         self.warnings.take_from(offset))
        events.clear()

    def rest_of(self, whole: Result) -> Result:
        """The result of the document, less what the records have had."""
        self.errors.take_from(None)
        self.warnings.take_from(None)
        is_explained = whole.verdict == "invalid" and not self.errors.outside
        return Result(whole.file, "valid" if is_explained else whole.verdict,
                      tuple(self.errors.outside), tuple(self.warnings.outside), self.errors.omitted)


def read_records(schema: "_native.SchemaHandle", source: Source, name: str,
                 max_errors: int) -> Iterator[Record]:
    file = name_of(source)
    stream = _native.open_stream(schema, os.fsencode(file or ""), name, Element, convert_value)
    reader = _RecordReader(max_errors)
    events: _native.Events = []
    try:
        for chunk in chunks_of(source):
            wants_more = _native.feed(stream, chunk, events)
            yield from reader.take(events)
            if not wants_more:
                break
    except READ_ERRORS as error:
        raise DocumentError(unreadable(file, error)) from error
    whole = parse_report(file, _native.finish(stream, events))
    yield from reader.take(events)
    reader.rest_of(whole).raise_if_not_valid()
