"""Run independent tasks through joblib, and so on threads, processes or a Dask cluster."""

import sys
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from nj_ordered._util.notes import advising_flags, is_in_command
from nj_ordered._util.options import require_jobs
from nj_ordered._util.threads import MOST_THREADS, in_order, single_threaded

T = TypeVar("T")

_TASKS_PER_WORKER = 8  # in one batch


def _in_worker(work: Callable[..., T], in_command: bool, *arguments: object) -> T:
    with single_threaded(), advising_flags(in_command):
        return work(*arguments)


def _in_batches(calls: Iterator[object], n_jobs: int | None) -> Iterator[T]:
    """Run tasks a batch at a time, for backends that return only whole lists.

    That keeps progress moving and memory low.
    """
    import joblib

    size = _TASKS_PER_WORKER * joblib.effective_n_jobs(n_jobs)
    with joblib.Parallel(n_jobs, max_nbytes=None) as parallel:
        while batch := list(islice(calls, size)):
            yield from parallel(batch)


def _closing_quietly(results: Generator[T, None, None]) -> Iterator[T]:
    """Silence joblib's warning about the tasks that an interruption cancelled."""
    try:
        for result in results:  # noqa: UP028, since `yield from` would close it first
            yield result
    finally:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            results.close()


def _workers(n_jobs: int | None) -> int:
    if n_jobs is None and "joblib" not in sys.modules:  # Then no backend can have been chosen.
        return 1
    import joblib

    require_jobs(n_jobs)
    return 1 if n_jobs == 1 else int(joblib.effective_n_jobs(n_jobs))


def _has_chosen_a_backend() -> bool:
    """Tell whether the user has named a joblib backend, which then overrides our preference."""
    from joblib.parallel import ThreadingBackend, get_active_backend

    return not isinstance(get_active_backend(prefer="threads")[0], ThreadingBackend)


def run_tasks(
    work: Callable[..., T],
    tasks: Iterable[tuple[object, ...]],
    n_jobs: int | None,
    threads: int = 1,
) -> Iterator[T]:
    """Yield `work(*task)` for each task, in order.

    Tasks that gain from several `threads` get those by default. They also get threads for a few
    `n_jobs`, since a process must first import everything and be sent the data.
    """
    workers = _workers(n_jobs)
    if n_jobs == 1 or (n_jobs is None and workers == 1):
        return in_order(lambda task: work(*task), tasks, n_jobs or threads)
    if threads > 1 and workers <= MOST_THREADS and not _has_chosen_a_backend():
        return in_order(lambda task: work(*task), tasks, workers)
    import joblib

    in_command = is_in_command()
    calls = (joblib.delayed(_in_worker)(work, in_command, *task) for task in tasks)
    # Arrays are not memory-mapped: kernels would have to be compiled again for read-only ones.
    try:
        parallel = joblib.Parallel(n_jobs, return_as="generator", max_nbytes=None)
    except ValueError:  # The backend, such as multiprocessing, has no generators.
        return _in_batches(calls, n_jobs)
    return _closing_quietly(parallel(calls))
