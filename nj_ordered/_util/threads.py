"""Spread compiled row work over short-lived threads, which keeps forking safe."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import TypeVar

from nj_ordered._util import cgroups
from nj_ordered._util.memory import memory_limit

S = TypeVar("S")
T = TypeVar("T")

# About a millisecond of work: worth a thread, and short enough for Ctrl-C to get through.
_CHUNK_COST = 1 << 20
MOST_THREADS = 8  # The work is bound by memory well before this.
_LEAST_TASK_BYTES = 1 << 20  # Smaller tasks are mostly Python, which threads cannot share.
_inside_worker: ContextVar[bool] = ContextVar("inside_worker", default=False)
_abandoned: ContextVar[threading.Event | None] = ContextVar("abandoned", default=None)


class AbandonedError(Exception):
    """Nobody waits for this thread's result any more."""


@cache
def _most_threads() -> int:
    return min([MOST_THREADS, *cgroups.core_limits()])


def thread_count() -> int:
    if _inside_worker.get():
        return 1
    # joblib and Dask set this variable in their workers to prevent oversubscription.
    limit = os.environ.get("OMP_NUM_THREADS", "")
    if limit.isdecimal() and int(limit) > 0:
        return min(int(limit), _most_threads())
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _most_threads())


def threads_for(task_bytes: int) -> int:
    """How many tasks of this size to run side by side. Between them they get half the memory."""
    if task_bytes < _LEAST_TASK_BYTES:
        return 1
    return max(1, min(thread_count(), memory_limit() // 2 // task_bytes))


def stop_if_abandoned() -> None:
    """End a worker's task if nobody waits for it. Ctrl-C reaches only the main thread."""
    if (event := _abandoned.get()) and event.is_set():
        raise AbandonedError


@contextmanager
def single_threaded() -> Iterator[None]:
    token = _inside_worker.set(True)
    try:
        yield
    finally:
        _inside_worker.reset(token)


def map_rows(
    work: Callable[[int, int], T],
    rows: int,
    row_cost: int,
    least: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> list[T]:
    """Call `work(first, stop)` on chunks of rows that do not depend on the number of threads."""
    size = max(least, _CHUNK_COST // max(1, row_cost))
    if 0 < rows <= size and not progress:
        return [work(0, rows)]
    firsts = range(0, rows, size)

    def chunk(first: int) -> T:
        stop_if_abandoned()
        return work(first, min(first + size, rows))

    results = []
    for result in in_order(chunk, firsts) if len(firsts) > 1 else map(chunk, firsts):
        results.append(result)
        if progress:
            progress(len(results), len(firsts))
    return results


def in_order(work: Callable[[S], T], items: Iterable[S], threads: int | None = None) -> Iterator[T]:
    """As `map`, on threads. Only a few items are taken ahead, so they may come from a stream."""
    if (threads := threads or thread_count()) == 1:
        yield from map(work, items)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    abandoned = threading.Event()

    def prepare() -> None:
        _inside_worker.set(True)
        _abandoned.set(abandoned)

    executor = ThreadPoolExecutor(threads, initializer=prepare)
    pending = deque[Future[T]]()
    try:
        for item in items:
            pending.append(executor.submit(work, item))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        abandoned.set()
        executor.shutdown(cancel_futures=True)
