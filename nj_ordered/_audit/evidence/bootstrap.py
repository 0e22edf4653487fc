"""Resample an alignment's columns, with ties broken at random in every replicate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Generic, TypeVar

import numpy as np

from nj_ordered._audit.evidence.reruns import Rerun
from nj_ordered._engine.run import expect_runs, run_bytes
from nj_ordered._input.matrix import Distances, contents_of
from nj_ordered._input.measure import Measure
from nj_ordered._input.variation import Variation
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._tree.splits import Split
from nj_ordered._util.arrays import Progress
from nj_ordered._util.errors import InputError
from nj_ordered._util.memory import ENGINE, SQUARE, TRIANGLE
from nj_ordered._util.parallel import run_tasks
from nj_ordered._util.seeds import stream
from nj_ordered._util.threads import threads_for

T = TypeVar("T")

BOOTSTRAP_STREAM = 1


class OnDemand(Generic[T]):
    """A dataclass field that may be given a function, to be called when it is first read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: T | Callable[[], T]) -> None:
        vars(instance)[self._name] = value

    def __get__(self, instance: object, owner: type) -> T:
        if instance is None:
            raise AttributeError(self._name)  # This tells `dataclass` that there is no default.
        fields = vars(instance)
        if callable(held := fields[self._name]):
            fields[self._name] = held()
        value: T = fields[self._name]
        return value


@dataclass(frozen=True)
class Bootstrap:
    """The outcome of a bootstrap.

    Attributes:
        replicates: How many were drawn.
        undefined: How many of them had an undefined distance, and so no tree.
        same_cone: How many gave a tree in the audited tree's cone.
        same_topology: How many gave its topology.
        support: For each of its splits, the share of the replicates with a tree that have it.
            Empty if no replicate had a tree. It is built when it is first read, since the names
            of a large tree's splits take gigabytes.
    """

    replicates: int
    undefined: int
    same_cone: int
    same_topology: int
    support: OnDemand[dict[Split, float]] = OnDemand()


def require_sites(distances: Distances, task: str) -> Measure:
    if (measure := contents_of(distances).measure) is None:
        raise InputError(f"{task} needs an alignment, with no site weights, and not a matrix.")
    return measure


def _words_that_differ(variation: Variation, names: Sequence[str]) -> float:
    """Estimate in how many words of 64 sites two sequences differ. Counting skips the rest."""
    taxa = np.argsort(np.array(names, object))[:: 1 + len(names) // 16]
    states = variation.states(taxa, variation.varying)
    starts = np.arange(0, len(variation.varying), 64)
    return float(
        np.logical_or.reduceat(states[1:] != states[:-1], starts, axis=1).sum(axis=1).mean()
    )


def replicate_seconds(measure: Measure) -> float:
    """Estimate a replicate's time on two cores from the data alone, so every machine agrees."""
    names = measure.characters.names
    if not measure.comparison:
        return 2.5e-9 * len(names) ** 2 * measure.sites
    variation = measure.comparison.variation
    rows, varying = len(variation.taxa), len(variation.varying)
    counting = 2.5e-10 * rows * rows * _words_that_differ(variation, names) if varying else 0
    joining = len(names) * (7e-9 * rows + 1e-5)
    return counting + joining + 5e-10 * rows * varying + 2e-8 * measure.sites


def _replicate_bytes(measure: Measure) -> int:
    taxa = len(measure.characters.names)
    if not measure.comparison:
        return (SQUARE + ENGINE) * taxa * taxa + taxa * measure.sites
    variation = measure.comparison.variation
    rows = len(variation.taxa)
    distances = TRIANGLE * rows * rows + rows * len(variation.varying) + 32 * measure.sites
    return run_bytes(taxa, rows) + distances


def _replicate(measure: Measure, rerun: Rerun, seed: int, number: int) -> list[int] | None:
    """Draw a replicate, and list the steps whose splits it has. None if it has no tree."""
    rng = stream(seed, BOOTSTRAP_STREAM, number)
    drawn = np.bincount(rng.integers(measure.sites, size=measure.sites), minlength=measure.sites)
    try:
        storage = measure.storage(drawn.astype(np.float64))
    except InputError:
        return None
    return rerun.kept_steps(storage, "uniform", rng) if np.isfinite(storage.largest) else None


def _replicates(
    measure: Measure, rerun: Rerun, seed: int, numbers: range
) -> list[list[int] | None]:
    return [_replicate(measure, rerun, seed, number) for number in numbers]


def _by_split(tree: OrderedTree, shares: Sequence[float]) -> dict[Split, float]:
    return dict(zip(tree.splits(), shares, strict=True)) if shares else {}


def bootstrap(
    measure: Measure,
    tree: OrderedTree,
    tolerance: float,
    replicates: int,
    seed: int,
    n_jobs: int | None,
    progress: Progress | None,
) -> tuple[Bootstrap, list[float]]:
    """Run a bootstrap. Return its outcome, and each step's support if any replicate had a tree."""
    names = measure.characters.names
    steps = list(range(1, len(tree.names) - 2))
    expect_runs(len(names), replicates)
    rerun = Rerun(tree, names, tolerance, leaves=names)
    each = _replicate_bytes(measure)
    size = min(25, max(1, 20_000_000 // each))
    tasks = (
        (measure, rerun, seed, range(replicates)[at : at + size])
        for at in range(0, replicates, size)
    )
    if progress:
        progress(0, replicates)
    found = np.zeros(len(steps) + 1, np.int64)
    trees = 0
    same_cone = 0
    same_topology = 0
    # Without a comparison a user's own calculator may be at work, which need not be thread-safe.
    threads = threads_for(each) if measure.comparison else 1
    results = chain.from_iterable(run_tasks(_replicates, tasks, n_jobs, threads))
    for done, kept in enumerate(results, 1):
        if kept is not None:
            trees += 1
            found[kept] += 1
            if len(kept) == len(steps):
                same_topology += 1
            if kept == steps:  # Only a tree's partner makes the same splits in the same order.
                same_cone += 1
        if progress:
            progress(done, replicates)
    shares = (found[1:] / trees).tolist() if trees else []
    support = partial(_by_split, tree, shares)
    return Bootstrap(replicates, replicates - trees, same_cone, same_topology, support), shares
