"""Schema: loading one, and validating documents with it."""

import dataclasses
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from . import _native
from ._batches import map_in_batches
from ._records import Record, read_records
from ._results import Error, Result, SchemaError, parse_report, unreadable
from ._settings import Engine, Settings, XsdVersion, with_keywords
from ._sources import READ_ERRORS, Path, Source, chunks_of, name_of

# Gives the bytes of a schema's file by its path or URL, or None to leave it to catalogs and disk.
Resolver = Callable[[str], bytes | None] | Mapping[str, bytes]

DEFAULT_MAX_ERRORS = 1000
_COMPRESSED = -1


class Schema:
    """A compiled schema. Threads may share it, a forked child may use it, and it can be pickled.

    The files form one schema, as with `hedgec compile`, and SchemaError says what is wrong with
    them. Each keyword is the command's option of that name; docs/python.md has the details.
    """

    def __init__(self, *files: Path, catalogs: Iterable[Path] = (), system_catalogs: bool = True,
                 resolver: Resolver | None = None, xsd_version: XsdVersion = "auto",
                 phase: str | None = None, params: Mapping[str, str] | None = None,
                 no_rules: bool = False, id_checks: bool = True, java_escapes: bool = False,
                 max_nesting: int | None = None,
                 engine: Engine = "auto", root: str | None = None, external_entities: bool = False,
                 fail_on_warning: bool = False, max_errors: int | None = None,
                 max_depth: int | None = None, max_attributes: int | None = None,
                 max_token_size: int | None = None, max_expansion: int | None = None,
                 max_alternatives: int | None = None, max_rule_steps: int | None = None,
                 max_rule_memory: int | None = None) -> None:
        if not all(isinstance(file, (str, os.PathLike)) for file in files):
            raise TypeError("a schema's files are paths; for its content, use Schema.from_bytes")
        if isinstance(catalogs, (str, os.PathLike)):
            catalogs = [catalogs]
        limits = {"max_errors": max_errors, "max_depth": max_depth,
                  "max_attributes": max_attributes, "max_token_size": max_token_size,
                  "max_expansion": max_expansion, "max_alternatives": max_alternatives,
                  "max_rule_steps": max_rule_steps, "max_rule_memory": max_rule_memory}
        self._settings = Settings(
            files=tuple(map(os.fsdecode, files)), catalogs=tuple(map(os.fsdecode, catalogs)),
            system_catalogs=system_catalogs, id_checks=id_checks, java_escapes=java_escapes,
            max_nesting=max_nesting, engine=engine, root=root, external_entities=external_entities,
            phase=phase, params=dict(params or {}), no_rules=no_rules,
            xsd_version=xsd_version, fail_on_warning=fail_on_warning, limits=limits)
        self._is_from_files = resolver is None
        self._handle, self.warnings = _load(self._settings, resolver, None)

    @classmethod
    def from_bytes(cls, content: bytes, name: str = "schema", *, resolver: Resolver | None = None,
                   **settings: Any) -> "Schema":
        """A schema in memory. What it includes is found as if it were the file `name`."""
        others = _as_function({} if resolver is None else resolver)
        return cls(name, resolver=lambda where: content if where == name else others(where),
                   **settings)

    @property
    def has_code(self) -> bool:
        """Whether it has moved from its tables to generated code."""
        return _native.has_code(self._handle)

    def validate(self, source: Source) -> Result:
        """Takes a path, bytes, or a binary file. One that cannot be read is "unreadable"."""
        if type(source) is bytes:
            outcome = _native.validate(self._handle, source)
            return Result(None) if outcome is None else self._result_for(source, outcome)
        whole = _path_or_content(source)
        if whole is None:
            return self._validate_in_chunks(source)
        return self._result_for(whole, _native.validate(self._handle, whole))

    def is_valid(self, source: Source) -> bool:
        return self.validate(source).valid

    def validate_many(self, sources: Iterable[Source], jobs: int | None = None) -> Iterator[Result]:
        """A result for each source, lazily and in order. By default a thread for each core."""
        if isinstance(sources, (str, bytes, os.PathLike)):
            raise TypeError("validate_many takes several documents; for one, use validate")
        if jobs is not None and jobs < 1:
            raise ValueError("jobs must be at least 1")
        return map_in_batches(self._validate_batch, sources, jobs or len(os.sched_getaffinity(0)))

    def iter_records(self, source: Source, name: str) -> Iterator[Record]:
        """Each element of this name, "local" or "{uri}local", as the document is validated.

        Memory holds only a chunk's records. After the last, DocumentError is raised if the document
        has an error that is in no record, or could not be read to its end.
        """
        max_errors = self._settings.limits["max_errors"] or DEFAULT_MAX_ERRORS
        return read_records(self._handle, source, name, max_errors)

    def _validate_batch(self, sources: list[Source], is_cancelled: object) -> list[Result]:
        wholes = [source if type(source) is str else _path_or_content(source) for source in sources]
        outcomes = iter(_native.validate_batch(
            self._handle, [whole for whole in wholes if whole is not None], is_cancelled))
        return [self._validate_in_chunks(source, is_cancelled) if whole is None
                else self._result_for(whole, next(outcomes), is_cancelled)
                for source, whole in zip(sources, wholes)]

    def _rows_for(self, paths: list[str]) -> list[dict[str, Any]]:
        """Result.to_json() of each, without the Result for the many that are simply valid."""
        outcomes = _native.validate_batch(self._handle, [*paths], False)
        return [{"file": path, "verdict": "valid", "errors": []} if outcome is None
                else self._result_for(path, outcome).to_json()
                for path, outcome in zip(paths, outcomes)]

    def _result_for(self, source: "str | _native.Bytes", outcome: "_native.Outcome",
                    is_cancelled: object = False) -> Result:
        file = source if isinstance(source, str) else None
        if outcome is None:
            return Result(file)
        if isinstance(outcome, str):
            return parse_report(file, outcome)
        if outcome == _COMPRESSED:
            return self._validate_in_chunks(source, is_cancelled)
        if file is not None and file.lstrip("\ufeff \t\r\n").startswith("<"):
            raise TypeError("a str is a path; to validate a text, encode it to bytes")
        return unreadable(file, OSError(outcome, os.strerror(outcome)))

    def _validate_in_chunks(self, source: Source, is_cancelled: object = False) -> Result:
        file = name_of(source)
        stream = _native.open_stream(self._handle, os.fsencode(file or ""))
        try:
            for chunk in chunks_of(source):
                if is_cancelled or not _native.feed(stream, chunk, []):
                    break
        except READ_ERRORS as error:
            return unreadable(file, error)
        return parse_report(file, _native.finish(stream, []))

    # A pickle holds the compiled tables, so the other side needs neither the files nor the time.
    def __getstate__(self) -> tuple[Settings, bool, tuple[Error, ...], bytes]:
        return self._settings, self._is_from_files, self.warnings, _native.save(self._handle)

    def __setstate__(self, state: tuple[Settings, bool, tuple[Error, ...], bytes]) -> None:
        self._settings, self._is_from_files, self.warnings, saved = state
        # Only a document's external entities have a use for the catalogs now.
        used = self._settings.catalogs if self._settings.external_entities else ()
        catalogs = tuple(os.path.join(self._settings.folder, path) for path in used)
        self._handle, _ = _load(dataclasses.replace(self._settings, catalogs=catalogs), None, saved)

    def __repr__(self) -> str:
        return f"hedgec.Schema({', '.join(map(repr, self._settings.files))})"


def _path_or_content(source: Source) -> "str | _native.Bytes | None":
    if isinstance(source, (str, bytes, bytearray, memoryview)):
        return source
    return os.fsdecode(source) if isinstance(source, os.PathLike) else None


def _as_function(resolver: Resolver) -> Callable[[str], bytes | None]:
    return resolver.get if isinstance(resolver, Mapping) else resolver


def _load(settings: Settings, resolver: Resolver | None,
          saved: bytes | None) -> tuple["_native.SchemaHandle", tuple[Error, ...]]:
    """Returns the schema and its warnings."""
    raised: list[BaseException] = []

    # The library calls this, so an exception waits until the load is over.
    def resolve(location: bytes) -> bytes | None:
        if raised or resolver is None:
            return None
        try:
            content = _as_function(resolver)(os.fsdecode(location))
            return None if content is None else bytes(memoryview(content))
        except BaseException as error:
            raised.append(error)
            return None

    handle, report = _native.load(settings.for_extension(), None if resolver is None else resolve,
                                  saved)
    if raised:
        raise raised[0]
    said = parse_report(None, report and with_keywords(report))
    if handle is None:
        raise SchemaError(said.errors, said.verdict)
    return handle, said.warnings
