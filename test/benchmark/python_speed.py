"""Times the installed Python package: beside lxml, on two threads, and on a Dask cluster.

Usage: python3 python_speed.py [DOCUMENTS]. It needs lxml, Dask's distributed, and two idle cores.
The documents are orders of 2 to 20 KB for schemas/examples/order.xsd, 100,000 by default.
"""

import multiprocessing
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import distributed
from lxml import etree

import hedgec
import hedgec.dask

EXAMPLES = Path(__file__).resolve().parents[2] / "schemas" / "examples"
XSD = str(EXAMPLES / "order.xsd")


def order_with(items: int) -> bytes:
    head, _, rest = (EXAMPLES / "order.xml").read_text().partition("  <item ")
    item = "  <item " + rest.partition("</item>")[0] + "</item>\n"
    lines = (item.replace('line="1"', f'line="{n}"').replace("2041", f"{n:04}")
             for n in range(1, items + 1))
    return f"{head}{''.join(lines)}</order>\n".encode()


def best_of(work: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    def once() -> float:
        start = clock()
        work()
        return clock() - start

    return min(once() for _ in range(3))


def microseconds_for(check: Callable[[bytes], object], document: bytes, calls: int) -> float:
    def run() -> None:
        if not all(check(document) for _ in range(calls)):
            sys.exit("a document was not valid")

    return best_of(run, time.thread_time) / calls * 1e6


def compare_with_lxml(schema: hedgec.Schema) -> None:
    # Validating in the parser is lxml's faster way.
    parser = etree.XMLParser(schema=etree.XMLSchema(etree.parse(XSD)))
    for document in map(order_with, [8, 30, 90]):
        ours = microseconds_for(schema.validate, document, 5000)
        theirs = microseconds_for(lambda one: etree.fromstring(one, parser) is not None,
                                  document, 300)
        print(f"{len(document)} bytes: {ours:.1f} us, lxml {theirs:.1f} us, {theirs / ours:.1f}x")
    least = hedgec.Schema.from_bytes(b"element a { empty }")
    print(f"a call on <a/>: {microseconds_for(least.validate, b'<a/>', 50000):.2f} us")


def count_valid(schema: hedgec.Schema, paths: list[str], jobs: int) -> None:
    if sum(map(bool, schema.validate_many(paths, jobs))) != len(paths):
        sys.exit("a document was not valid")


def in_two_processes(schema: hedgec.Schema, paths: list[str]) -> None:
    fork = multiprocessing.get_context("fork")
    children = [fork.Process(target=count_valid, args=(schema, paths[n::2], 1)) for n in (0, 1)]
    for child in children:
        child.start()
    for child in children:
        child.join()


def compare_ways_to_spread(schema: hedgec.Schema, folder: str, count: int) -> None:
    documents = [order_with(items) for items in range(8, 91)]
    paths = [f"{folder}/{n:06}.xml" for n in range(count)]
    for number, path in enumerate(paths):
        Path(path).write_bytes(documents[number % len(documents)])
    one = best_of(lambda: count_valid(schema, paths, 1))
    two = best_of(lambda: count_valid(schema, paths, 2))
    processes = best_of(lambda: in_two_processes(schema, paths))
    print(f"one job {one:.2f} s; two jobs gain {one / two:.2f}x, "
          f"two processes {one / processes:.2f}x")

    def on_cluster() -> None:
        rows = hedgec.dask.validate(schema, f"{folder}/*.xml")
        if rows.pluck("verdict").frequencies().compute() != [("valid", count)]:
            sys.exit("a document was not valid")

    client: Any = distributed.Client
    with client(n_workers=2, threads_per_worker=1, host="127.0.0.1",
                dashboard_address="127.0.0.1:0"):
        whole = best_of(on_cluster)
        listing = best_of(lambda: hedgec.dask.validate(schema, f"{folder}/*.xml"))
    print(f"Dask on two workers {whole:.2f} s, of which listing {listing:.2f} s: "
          f"{two / whole:.0%} of the speed of two jobs, {two / (whole - listing):.0%} once listed")


def main() -> None:
    schema = hedgec.Schema(XSD, engine="native")
    compare_with_lxml(schema)
    with tempfile.TemporaryDirectory() as folder:
        compare_ways_to_spread(schema, folder, int(sys.argv[1]) if sys.argv[1:] else 100_000)


if __name__ == "__main__":
    main()
