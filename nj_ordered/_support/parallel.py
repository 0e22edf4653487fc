"""Run independent tasks through joblib, and so on threads, processes or a Dask cluster."""

import numbers
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from nj_ordered._support.errors import InputError
from nj_ordered._support.threads import single_threaded

T = TypeVar("T")


def _in_worker(work: Callable[..., T], *arguments: Any) -> T:
    with single_threaded():
        return work(*arguments)


def run_tasks(
    work: Callable[..., T], tasks: Iterable[tuple[Any, ...]], n_jobs: int | None
) -> Iterator[T]:
    """Yield `work(*task)` for each task, in order."""
    if n_jobs is None and "joblib" not in sys.modules:  # Then no backend can have been chosen.
        return (work(*task) for task in tasks)
    import joblib

    if n_jobs is not None and (not isinstance(n_jobs, numbers.Integral) or n_jobs == 0):
        raise InputError(f"n_jobs must be a number of workers, or -1 for all, not {n_jobs!r}.")
    if n_jobs == 1 or (n_jobs is None and joblib.effective_n_jobs(None) == 1):
        return (work(*task) for task in tasks)
    calls = (joblib.delayed(_in_worker)(work, *task) for task in tasks)
    # Arrays are not memory-mapped: kernels would have to be compiled again for read-only ones.
    results: Iterator[T] = joblib.Parallel(n_jobs, return_as="generator", max_nbytes=None)(calls)
    return results
