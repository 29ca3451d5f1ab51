"""Measures hedgec beside the validators that are installed. docs/performance.md has the method."""

from __future__ import annotations

import argparse
import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import chart
import peers
from measurements import MEASUREMENTS, OVER_PEER, Bench, Settings
from results import Figure, Results
from timing import Failure
from workloads import WORKLOADS, Workload


def parse_arguments() -> argparse.Namespace:
    epilog = "measurements:\n" + "".join(
        f"  {name:10}{method.__doc__}\n" for name, method in MEASUREMENTS.items()
    )
    parser = argparse.ArgumentParser(
        "scripts/benchmark",
        description=__doc__,
        epilog=epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "documents", nargs="*", type=Path, metavar="DOCUMENT", help="valid documents for --schema"
    )
    parser.add_argument(
        "-s", "--schema", type=Path, help="a schema of your own, in place of the examples"
    )
    parser.add_argument("--no-id-checks", action="store_true", help="passed on to hedgec")
    parser.add_argument(
        "--example",
        action="append",
        choices=[workload.name for workload in WORKLOADS],
        help="only this example; may be repeated",
    )
    parser.add_argument(
        "--only",
        action="append",
        choices=list(MEASUREMENTS),
        metavar="MEASUREMENT",
        help="only this measurement; may be repeated",
    )
    parser.add_argument(
        "--without",
        action="append",
        default=[],
        choices=peers.NAMES,
        help="leave this peer out; may be repeated",
    )
    parser.add_argument("--megabytes", type=float, default=64, help="of a generated document (64)")
    parser.add_argument("--count", type=int, default=10_000, help="of small documents (10000)")
    parser.add_argument("--runs", type=int, default=3, help="of each program, for the median (3)")
    parser.add_argument(
        "--hedgec", default=str(Path(__file__).resolve().parents[2] / "build/bin/hedgec")
    )
    parser.add_argument("--json", type=Path, metavar="FILE", help="write the results here")
    parser.add_argument("--chart", type=Path, metavar="FILE", help="draw the speeds here, as SVG")
    parser.add_argument(
        "--load", type=Path, metavar="FILE", help="show an earlier --json, and measure nothing"
    )
    arguments = parser.parse_intermixed_args()
    if bool(arguments.schema) != bool(arguments.documents):
        parser.error("--schema and documents go together")
    if min(arguments.megabytes, arguments.count, arguments.runs) <= 0:
        parser.error("--megabytes, --count and --runs must be above zero")
    if arguments.chart and arguments.only and "speed" not in arguments.only:
        parser.error("--chart needs the measurement 'speed'")
    return arguments


def measure(arguments: argparse.Namespace, folder: Path) -> Results:
    workloads = [
        workload
        for workload in WORKLOADS
        if not arguments.example or workload.name in arguments.example
    ]
    if arguments.schema:
        workloads = [Workload(arguments.schema, tuple(arguments.documents))]
    settings = Settings(
        arguments.hedgec,
        folder,
        int(arguments.megabytes * 1e6),
        arguments.count,
        arguments.runs,
        ["--no-id-checks"] if arguments.no_id_checks else [],
        [name for name in peers.NAMES if name not in arguments.without],
    )
    # The cache of schemas is off but where it is measured, and then it is not the user's.
    os.environ.update(HEDGEC_NO_CACHE="1", HEDGEC_CACHE_DIR=str(folder / "cache"))
    results = Results()
    for workload in workloads:
        print(workload.name, end=":", file=sys.stderr, flush=True)
        bench = Bench(workload, settings, results)
        for name in arguments.only or MEASUREMENTS:
            print("", name, end="", file=sys.stderr, flush=True)
            MEASUREMENTS[name](bench)
        print(file=sys.stderr)
        shutil.rmtree(bench.folder)
    ratios = [figure.value for figure in results.figures if figure.what == OVER_PEER]
    if len(ratios) > 1:
        mean = statistics.geometric_mean(ratios)
        results.figures.append(
            Figure(f"{OVER_PEER}, geometric mean", "all", mean, "x", at_least=20)
        )
    return results


def main() -> None:
    arguments = parse_arguments()
    try:
        if arguments.load:
            results = Results.from_json(arguments.load.read_text())
        else:
            with tempfile.TemporaryDirectory(prefix="hedge-") as folder:
                results = measure(arguments, Path(folder))
        print(results.to_markdown(), end="")
        if arguments.json:
            arguments.json.write_text(results.to_json())
        if arguments.chart:
            arguments.chart.write_text(chart.draw(results))
    except (Failure, OSError, ValueError) as problem:
        sys.exit(f"\nbenchmark: {problem}")


if __name__ == "__main__":
    main()
