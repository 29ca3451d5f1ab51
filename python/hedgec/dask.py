"""Validates documents on a Dask cluster. docs/dask.md is the manual."""

import functools
import os
import pickle
import uuid
from collections.abc import Iterable, Mapping
from typing import Any

try:
    from dask.bag.core import Bag
    from ._partitions import Listing, Partition, Row
except ImportError as missing:
    raise ImportError(f"hedgec.dask needs Dask and fsspec ({missing}); install 'hedgec[dask]', or "
                      "on Debian python3-dask and python3-distributed") from missing

from ._schema import Schema
from ._sources import Path

__all__ = ["validate"]

# A task costs the scheduler about a millisecond, so it should have much more work than that.
SMALLEST_PARTITION = 4 << 20
LARGEST_PARTITION = 256 << 20
USUAL_PARTITION_COUNT = 32


@functools.lru_cache(maxsize=8)
def _unpickle(pickled_schema: bytes) -> Schema:
    """A worker's tasks share one schema, and so the code that is generated for it."""
    schema: Schema = pickle.loads(pickled_schema)
    return schema


def _validate_partition(pickled_schema: bytes, partition: Partition) -> list[Row]:
    return partition.rows(_unpickle(pickled_schema))


def validate(schema: Schema, urls: Path | Iterable[Path], *, partition_size: int | None = None,
             storage_options: Mapping[str, Any] | None = None) -> Any:
    """Returns a dask.bag.Bag with one row for each document, as `--format=json` prints it.

    Each of `urls` is a path or an fsspec URL: a file, a folder, a glob, or a zip or tar archive.
    They are listed now, and read by the workers when the bag is computed. A partition has about
    `partition_size` bytes of documents. `storage_options` go to fsspec.
    """
    if partition_size is not None and partition_size < 1:
        raise ValueError("partition_size must be at least 1")
    listing = Listing()
    for url in [urls] if isinstance(urls, (str, os.PathLike)) else urls:
        listing.add_url(os.fsdecode(url), storage_options or {})
    if partition_size is None:
        share = listing.cost() // USUAL_PARTITION_COUNT
        partition_size = min(max(share, SMALLEST_PARTITION), LARGEST_PARTITION)

    # The schema is a node of its own, so Dask sends it to each worker once. The names are new each
    # time, as the files may have changed.
    token = uuid.uuid4().hex
    schema_key, name = f"hedgec-schema-{token}", f"hedgec-validate-{token}"
    graph: dict[object, object] = {
        (name, number): (_validate_partition, schema_key, partition)
        for number, partition in enumerate(listing.split(partition_size))}
    count = len(graph)
    graph[schema_key] = pickle.dumps(schema)
    make_bag: Any = Bag  # Dask does not annotate it
    return make_bag(graph, name, count)
