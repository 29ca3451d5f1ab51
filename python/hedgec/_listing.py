"""From globs and URLs to the files that they name, with their sizes. For hedgec.dask.

The globs are matched here, and fsspec only lists folders: its own `**` has changed its meaning from
one release to another, and its listing of local folders takes longer than validating them.
"""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import fsspec.core

DOCUMENT = re.compile(r".*\.xml(\.gz)?", re.IGNORECASE | re.DOTALL)
MOST_FILES_MEASURED = 5000
LONGEST_STEP = 16
_WILDCARD = re.compile(r"[*?[]")
_GLOB_PART = re.compile(r"\*\*/|\*\*|\*|\?|\[!?\]?[^]]*\]|.", re.DOTALL)


@dataclass(frozen=True)
class Location:
    """A file system, and how to write its paths as the user would."""

    filesystem: Any = None  # None for local paths, which need none
    path_start: str = ""
    url_start: str = ""  # in its place
    url_end: str = ""  # the outer part of a chained URL

    def url_of(self, path: str) -> str:
        return self.url_start + path.removeprefix(self.path_start) + self.url_end

    def open(self, path: str) -> Any:
        return open(path, "rb") if self.filesystem is None else self.filesystem.open(path, "rb")


class Found(NamedTuple):
    location: Location
    paths: list[str]
    sizes: list[int]


def _regex_for(glob: str) -> re.Pattern[str]:
    def translate(part: re.Match[str]) -> str:
        text = part[0]
        if len(text) > 2 and text[0] == "[":
            members = re.sub(r"[][\\^]", r"\\\g<0>", text[1:-1].removeprefix("!"))
            return f"[^/{members}]" if text[1] == "!" else f"[{members}]"
        known = {"**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]"}
        return known.get(text) or re.escape(text)

    return re.compile(_GLOB_PART.sub(translate, glob), re.DOTALL)


def _local_size(path: str) -> int:
    try:
        return os.stat(path).st_size
    except OSError:
        return 0  # the worker will say why


def _local_sizes(paths: list[str]) -> list[int]:
    """Asking for a small file's size costs a good part of validating it, so among very many files
    one stands for its next few neighbours. An error there only makes a partition uneven."""
    step = min(1 + len(paths) // MOST_FILES_MEASURED, LONGEST_STEP)
    return [size for size in map(_local_size, paths[::step]) for _ in range(step)][:len(paths)]


def _list_local(folder: str, start: int, wanted: re.Pattern[str], depth: int | None) -> list[str]:
    """`folder` is empty or ends in a slash. Links to folders and pipes are passed over."""
    try:
        with os.scandir(folder or ".") as found:
            entries = list(found)
    except OSError:
        return [folder or "."]
    paths = [folder + entry.name for entry in entries if entry.is_file()]
    others = [entry for entry in entries if not entry.is_file()]
    # A link that leads nowhere gets a row that says so.
    paths += [folder + entry.name for entry in others if not os.path.exists(entry)]
    paths = [path for path in paths if wanted.fullmatch(path, start)]
    for entry in others:
        if depth != 1 and entry.is_dir(follow_symlinks=False):
            paths += _list_local(f"{folder}{entry.name}/", start, wanted, depth and depth - 1)
    return paths


def _list_below(location: Location, folder: str, wanted: re.Pattern[str],
                depth: int | None) -> Found:
    if location.filesystem is None:
        paths = sorted(_list_local(folder, len(folder), wanted, depth))
        return Found(location, paths, _local_sizes(paths))
    found = location.filesystem.find(folder, maxdepth=depth, detail=True)
    paths = sorted(path for path in found if wanted.fullmatch(path.removeprefix(folder)))
    return Found(location, paths, [found[path].get("size") or 0 for path in paths])


def _locate(url: str, storage_options: Mapping[str, Any]) -> tuple[Location, str]:
    """Returns the location, and the path or glob in it."""
    if "://" not in url:
        return Location(), url
    filesystem, path = fsspec.core.url_to_fs(url, **storage_options)
    inner, separator, outer = url.partition("::")
    inner, path = inner.rstrip("/"), path.rstrip("/")
    shared = len(os.path.commonprefix([inner[::-1], path[::-1]]))
    url_start = inner[:len(inner) - shared] if path else url.partition("://")[0] + "://"
    return Location(filesystem, path[:len(path) - shared], url_start, separator + outer), path


def _size_if_file(location: Location, path: str) -> int | None:
    """None for a folder."""
    if location.filesystem is None:
        return None if os.path.isdir(path) else _local_size(path)
    info = location.filesystem.info(path) if path else {"type": "directory"}
    return None if info["type"] == "directory" else info.get("size") or 0


def list_files(url: str, storage_options: Mapping[str, Any]) -> Found:
    """A folder stands for the documents below it. In a web address, '?' is no wildcard."""
    location, path = _locate(url, storage_options)
    wildcard = _WILDCARD.search(path)
    is_literal = (wildcard is None or path.startswith(("http://", "https://")) or
                  (location.filesystem is None and os.path.lexists(path)))
    if wildcard is None or is_literal:
        size = _size_if_file(location, path)
        if size is not None:
            return Found(location, [path], [size])
        return _list_below(location, os.path.join(path, ""), DOCUMENT, None)
    start = path.rfind("/", 0, wildcard.start()) + 1
    glob = path[start:]
    depth = None if "**" in glob else glob.count("/") + 1
    return _list_below(location, path[:start], _regex_for(glob), depth)
