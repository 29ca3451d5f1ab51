"""The forms that a document can take, and its bytes in chunks."""

import gzip
import io
import os
import zlib
from collections.abc import Iterator
from typing import IO, Protocol, cast

CHUNK_SIZE = 64 << 10
# What reading a file raises when the file is at fault: gzip's errors are among them.
READ_ERRORS = (OSError, EOFError, zlib.error)


class BinaryFile(Protocol):
    def read(self, size: int, /) -> bytes:
        ...


Path = str | os.PathLike[str]
Source = Path | bytes | bytearray | memoryview | BinaryFile


def name_of(source: Source) -> str | None:
    if isinstance(source, (str, os.PathLike)):
        return os.fsdecode(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else None


def _read(file: BinaryFile, size: int) -> bytes:
    chunk: object = file.read(size)
    if not isinstance(chunk, (bytes, bytearray, memoryview)):
        raise TypeError(f"the file gives {type(chunk).__name__}, not bytes; open it with mode 'rb'")
    return bytes(chunk)


class _Resumed:
    """A file whose start has been looked at already."""

    def __init__(self, start: bytes, rest: BinaryFile) -> None:
        self._start = start
        self._rest = rest

    def read(self, size: int, /) -> bytes:
        chunk, self._start = self._start[:size], self._start[size:]
        return chunk or _read(self._rest, size)


def _unpacked_chunks(file: BinaryFile) -> Iterator[bytes]:
    start = _read(file, CHUNK_SIZE)
    if len(start) == 1:
        start += _read(file, CHUNK_SIZE)
    whole: BinaryFile = _Resumed(start, file)
    if start.startswith(b"\x1f\x8b"):
        whole = gzip.GzipFile(fileobj=cast(IO[bytes], whole), mode="rb")
    while chunk := whole.read(CHUNK_SIZE):
        yield chunk


def chunks_of(source: Source) -> Iterator[bytes]:
    """What gzip has compressed is known by its content, and unpacked."""
    if isinstance(source, (str, os.PathLike)):
        with open(source, "rb", buffering=0) as file:
            yield from _unpacked_chunks(file)
    elif isinstance(source, (bytes, bytearray, memoryview)):
        yield from _unpacked_chunks(io.BytesIO(source))
    elif hasattr(source, "read"):
        yield from _unpacked_chunks(source)
    else:
        raise TypeError(
            f"a document is a path, bytes or a binary file, not {type(source).__name__}")
