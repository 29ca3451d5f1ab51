"""A partition is some files and archives to validate in one task. For hedgec.dask.

Whatever goes wrong with a document becomes its row, since a task that failed would lose the rows of
all the others. File systems raise exceptions of their own kinds, so any is caught.
"""

import bisect
import itertools
import tarfile
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ._listing import DOCUMENT, Location, list_files
from ._results import Result, unreadable
from ._schema import Schema

Row = dict[str, Any]

TAR_SUFFIXES = (".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tbz2", ".tar.xz", ".txz")
ARCHIVE_SUFFIXES = (".zip", *TAR_SUFFIXES)
# Opening a file and making its row take about as long as validating this many bytes.
COST_OF_A_FILE = 4096
NO_DOCUMENTS = "this names no documents"


def _row_for(schema: Schema, url: str, open_document: Callable[[], Any]) -> Row:
    try:
        with open_document() as file:
            result = schema.validate(file)
    except Exception as error:
        result = unreadable(url, error)
    result.file = url
    return result.to_json()


@dataclass
class Files:
    location: Location
    paths: list[str]

    def rows(self, schema: Schema) -> Iterable[Row]:
        if self.location.filesystem is None:
            return schema._rows_for(self.paths)
        return [_row_for(schema, self.location.url_of(path), lambda: self.location.open(path))
                for path in self.paths]


@dataclass
class ZipMembers:
    location: Location
    path: str
    members: list[tuple[int, str]]  # by number too, since an archive may have a name twice

    def rows(self, schema: Schema) -> Iterable[Row]:
        start = self.location.url_of(self.path) + "!/"
        try:
            with self.location.open(self.path) as file, zipfile.ZipFile(file) as archive:
                entries = archive.infolist()
                return [_row_for(schema, start + name, lambda: archive.open(entries[number]))
                        for number, name in self.members]
        except Exception as error:
            return [unreadable(start + name, error).to_json() for _, name in self.members]


@dataclass
class WholeTar:
    """A tar file has no index, so one task reads all of it."""

    location: Location
    path: str

    def rows(self, schema: Schema) -> Iterable[Row]:
        url = self.location.url_of(self.path)
        rows = []
        try:
            with self.location.open(self.path) as file, tarfile.open(None, "r|*", file) as archive:
                for member in archive:
                    if member.isfile() and DOCUMENT.fullmatch(member.name):
                        rows.append(_row_for(schema, f"{url}!/{member.name.removeprefix('./')}",
                                             lambda: archive.extractfile(member)))
                # tarfile takes a cut between two members for the end, which is two empty blocks.
                stream: Any = archive.fileobj
                if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
                    raise EOFError("the archive is cut short or damaged")
        except Exception as error:
            rows.append(unreadable(url, error).to_json())
        return rows or [unreadable(url, NO_DOCUMENTS).to_json()]


@dataclass
class Failure:
    """What could not even be listed."""

    result: Result

    def rows(self, schema: Schema) -> Iterable[Row]:
        return [self.result.to_json()]


Part = Files | ZipMembers | WholeTar | Failure


class Partition:
    """Not a list or a dataclass, since Dask would search those for tasks, path by path."""

    def __init__(self) -> None:
        self.parts: list[Part] = []

    def rows(self, schema: Schema) -> list[Row]:
        return [row for part in self.parts for row in part.rows(schema)]


@dataclass
class Listing:
    """The work in its order, with the bytes of each unit: a file, a member, or a whole part."""

    parts: list[tuple[Part, list[int]]] = field(default_factory=list)

    def add_url(self, url: str, storage_options: Mapping[str, Any]) -> None:
        try:
            location, paths, sizes = list_files(url, storage_options)
        except (ImportError, ValueError):
            raise  # an unknown protocol is the caller's fault, not a document's
        except Exception as error:
            return self._add_failure(url, error)
        if not paths:
            self._add_failure(url, NO_DOCUMENTS)
        archives = [n for n, path in enumerate(paths) if path.lower().endswith(ARCHIVE_SUFFIXES)]
        first = 0
        for number in archives:
            self._add_files(location, paths[first:number], sizes[first:number])
            if paths[number].lower().endswith(TAR_SUFFIXES):
                self.parts.append((WholeTar(location, paths[number]), [sizes[number]]))
            else:
                self._add_zip(location, paths[number])
            first = number + 1
        self._add_files(location, paths[first:], sizes[first:])

    def _add_failure(self, url: str, why: str | BaseException) -> None:
        self.parts.append((Failure(unreadable(url, why)), [0]))

    def _add_files(self, location: Location, paths: list[str], sizes: list[int]) -> None:
        last, its_sizes = self.parts[-1] if self.parts else (None, [])
        if isinstance(last, Files) and last.location == location:
            last.paths += paths
            its_sizes += sizes
        elif paths:
            self.parts.append((Files(location, paths), sizes))

    def _add_zip(self, location: Location, path: str) -> None:
        try:
            with location.open(path) as file, zipfile.ZipFile(file) as archive:
                entries = [(number, entry) for number, entry in enumerate(archive.infolist())
                           if DOCUMENT.fullmatch(entry.filename)]
        except Exception as error:
            return self._add_failure(location.url_of(path), error)
        if not entries:
            return self._add_failure(location.url_of(path), NO_DOCUMENTS)
        members = [(number, entry.filename) for number, entry in entries]
        self.parts.append((ZipMembers(location, path, members),
                           [entry.file_size for _, entry in entries]))

    def cost(self) -> int:
        return sum(sum(sizes) + COST_OF_A_FILE * len(sizes) for _, sizes in self.parts)

    def split(self, partition_size: int) -> Iterator[Partition]:
        """A partition ends with the unit that fills it."""
        partition, cost = Partition(), 0
        for part, sizes in self.parts:
            costs_before = [0, *itertools.accumulate(size + COST_OF_A_FILE for size in sizes)]
            first = 0
            while first < len(sizes):
                full = costs_before[first] + partition_size - cost
                end = min(bisect.bisect_left(costs_before, full), len(sizes))
                partition.parts.append(_slice_of(part, first, end))
                cost += costs_before[end] - costs_before[first]
                first = end
                if cost >= partition_size:
                    yield partition
                    partition, cost = Partition(), 0
        if partition.parts or not self.parts:
            yield partition


def _slice_of(part: Part, first: int, end: int) -> Part:
    if isinstance(part, Files):
        return Files(part.location, part.paths[first:end])
    if isinstance(part, ZipMembers):
        return ZipMembers(part.location, part.path, part.members[first:end])
    return part
