"""Runs many documents on threads, in batches, and keeps their order.

A batch is one call without the GIL. It is sized to take a few milliseconds: long enough that the
threads rarely wait for the GIL, and short enough that results come soon and little is read ahead.
"""

import itertools
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

SECONDS_FOR_A_BATCH = 0.01
LARGEST_BATCH = 1024


def map_in_batches(work: Callable[[list[Item], object], Iterable[Answer]], items: Iterable[Item],
                   jobs: int) -> Iterator[Answer]:
    """`work` gets a batch, and an object that turns true once its answers are not wanted."""
    cancelled: list[bool] = []

    def timed(batch: list[Item]) -> tuple[Iterable[Answer], float]:
        start = time.perf_counter()
        answers = work(batch, cancelled)
        return answers, len(batch) / max(time.perf_counter() - start, 1e-9)

    rest = iter(items)
    size = 1
    running: deque[Future[tuple[Iterable[Answer], float]]] = deque()
    threads = ThreadPoolExecutor(jobs, "hedgec")
    try:
        while True:
            while len(running) < 2 * jobs and (batch := list(itertools.islice(rest, size))):
                running.append(threads.submit(timed, batch))
            if not running:
                return threads.shutdown()
            answers, items_a_second = running.popleft().result()
            size = max(1, min(int(items_a_second * SECONDS_FOR_A_BATCH), 2 * size, LARGEST_BATCH))
            yield from answers
    finally:
        cancelled.append(True)
        threads.shutdown(wait=False, cancel_futures=True)
