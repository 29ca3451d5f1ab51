"""hedgec.dask. It runs in a folder with the example schemas, and its cluster is on loopback."""

import gzip
import logging
import os
import signal
import tarfile
import unittest
import zipfile
from pathlib import Path
from typing import Any

import distributed
import fsspec

import hedgec
import hedgec.dask

ORDERS = hedgec.Schema("order.xsd")
GOOD = Path("order.xml").read_bytes()
BAD = Path("order-invalid.xml").read_bytes()


def write(files: dict[str, bytes]) -> None:
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content)


def verdicts(urls: str | list[str], **options: Any) -> list[tuple[str, str]]:
    rows = hedgec.dask.validate(ORDERS, urls, **options).compute(scheduler="synchronous")
    return [(row["file"], row["verdict"]) for row in rows]


def die_once(row: dict[str, Any]) -> dict[str, Any]:
    """Kills the worker that first comes to one document, with the rows that it holds."""
    if row["file"] == "batch/0150.xml" and not os.path.exists("has-died"):
        Path("has-died").touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return row


class Listing(unittest.TestCase):
    def test_globs_and_folders(self) -> None:
        write({"g/a.xml": GOOD, "g/b.txt": BAD, "g/s/c.xml": BAD,
               "g/s/D.XML.GZ": gzip.compress(GOOD), "h/x[1].xml": GOOD})
        a, c = ("g/a.xml", "valid"), ("g/s/c.xml", "invalid")
        self.assertEqual(verdicts("g/*.xml"), [a])
        self.assertEqual(verdicts("g/**/*.xml"), [a, c])
        self.assertEqual(verdicts("g/?/[!a].xml"), [c])
        self.assertEqual(verdicts("g"), [a, ("g/s/D.XML.GZ", "valid"), c])
        self.assertEqual(verdicts("h/x[1].xml"), [("h/x[1].xml", "valid")])
        url = f"file://{os.getcwd()}/"
        self.assertEqual(verdicts(url + "g/**/*.xml"), [(url + a[0], a[1]), (url + c[0], c[1])])
        self.assertEqual(verdicts([]), [])

    def test_other_file_systems(self) -> None:
        fsspec.filesystem("memory").pipe({"/m/a.xml": GOOD, "/m/s/b.xml": BAD})
        self.assertEqual(
            verdicts(["memory://m/*.xml", "memory://m/s", "memory://m/absent.xml"]),
            [("memory://m/a.xml", "valid"), ("memory://m/s/b.xml", "invalid"),
             ("memory://m/absent.xml", "unreadable")])

    def test_archives(self) -> None:
        with zipfile.ZipFile("a.zip", "w") as archive:
            for name, content in {"a.xml": GOOD, "note.txt": b"", "s/b.xml": BAD}.items():
                archive.writestr(name, content)
        with tarfile.open("a.tar.gz", "w:gz") as tar:
            tar.add("order.xml")
        self.assertEqual(
            verdicts(["a.zip", "a.tar.gz", "zip://s/*.xml::a.zip"], partition_size=1),
            [("a.zip!/a.xml", "valid"), ("a.zip!/s/b.xml", "invalid"),
             ("a.tar.gz!/order.xml", "valid"), ("zip://s/b.xml::a.zip", "invalid")])

    def test_what_cannot_be_read_is_a_row(self) -> None:
        with tarfile.open("cut.tar", "w", format=tarfile.USTAR_FORMAT) as tar:
            tar.add("order.xml")
            end = tar.offset
        os.truncate("cut.tar", end)
        write({"junk.zip": b"junk", "cut.xml.gz": gzip.compress(GOOD)[:-20]})
        urls = ["cut.tar", "junk.zip", "cut.xml.gz", "absent.xml", "*.none"]
        self.assertEqual(verdicts(urls), [("cut.tar!/order.xml", "valid"),
                                          *((url, "unreadable") for url in urls)])

    def test_partitions_are_by_bytes(self) -> None:
        write({"p/0.xml": GOOD + b" " * 100_000, **{f"p/{n}.xml": GOOD for n in range(1, 10)}})
        bag = hedgec.dask.validate(ORDERS, "p", partition_size=100_000)
        sizes = bag.map_partitions(lambda rows: [len(rows)]).compute(scheduler="synchronous")
        self.assertEqual(sizes, [1, 9])


class Cluster(unittest.TestCase):
    def test_each_document_has_one_row_though_a_worker_is_killed(self) -> None:
        files = {f"batch/{n:04}.xml": BAD if n % 7 == 0 else GOOD for n in range(300)}
        write(files)
        bag = hedgec.dask.validate(ORDERS, "batch/*.xml", partition_size=100_000)
        client: Any = distributed.Client
        with client(n_workers=2, threads_per_worker=1, host="127.0.0.1",
                    dashboard_address="127.0.0.1:0", silence_logs=logging.CRITICAL):
            rows = bag.map(die_once).compute()
        self.assertTrue(os.path.exists("has-died"))
        self.assertEqual(rows, [ORDERS.validate(file).to_json() for file in files])


if __name__ == "__main__":
    unittest.main()
