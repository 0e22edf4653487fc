"""Resample an alignment's columns, with ties broken at random in every replicate."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from nj_ordered._engine.run import expect_runs
from nj_ordered._input.matrix import Distances, contents_of, stored
from nj_ordered._input.measure import Measure
from nj_ordered._support.arrays import Progress
from nj_ordered._support.errors import InputError
from nj_ordered._support.parallel import run_tasks
from nj_ordered._support.seeds import stream
from nj_ordered._tree.build import run_nj
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._tree.splits import Split

BOOTSTRAP_STREAM = 1


@dataclass(frozen=True)
class Bootstrap:
    """The outcome of a bootstrap.

    Attributes:
        replicates: How many were drawn.
        undefined: How many of them had an undefined distance, and so no tree.
        same_cone: How many gave a tree in the audited tree's cone.
        same_topology: How many gave its topology.
        support: For each of its splits, the share of the replicates with a tree that have it.
            Empty if no replicate had a tree.
    """

    replicates: int
    undefined: int
    same_cone: int
    same_topology: int
    support: dict[Split, float]


def require_sites(distances: Distances, task: str) -> Measure:
    if (measure := contents_of(distances).measure) is None:
        raise InputError(f"{task} needs an alignment, with no site weights, and not a matrix.")
    return measure


def is_quick(measure: Measure) -> bool:
    """Whether a hundred replicates take no more than about ten seconds."""
    taxa, comparison = len(measure.characters.names), measure.comparison
    if not comparison:
        return taxa * taxa * measure.sites < 200_000_000
    rows, varying = len(comparison.variation.taxa), len(comparison.variation.varying)
    return taxa <= 1200 and rows * varying * (rows + 500) + 2000 * measure.sites < 20_000_000_000


def _replicates(
    measure: Measure, tree: OrderedTree, tolerance: float, seed: int, numbers: range
) -> Counter[str | int]:
    """Count the outcomes, and the steps whose splits are found."""
    found, steps = Counter[str | int](), order_of(tree).split_table.steps
    for number in numbers:
        rng = stream(seed, BOOTSTRAP_STREAM, number)
        drawn = np.bincount(
            rng.integers(measure.sites, size=measure.sites), minlength=measure.sites
        )
        try:
            storage = measure.storage(drawn.astype(np.float64))
        except InputError:
            storage = None
        if storage is None or not np.isfinite(storage.largest):
            found["undefined"] += 1
            continue
        other = run_nj(stored(storage, measure.characters.names), "uniform", rng, tolerance)[0]
        kept = [steps[mask] for mask in order_of(other).split_table.masks if mask in steps]
        found.update(kept)
        if len(kept) == len(steps):
            found["topology"] += 1
            found["cone"] += other.cone == tree.cone
    return found


def bootstrap(
    measure: Measure,
    tree: OrderedTree,
    tolerance: float,
    replicates: int,
    seed: int,
    n_jobs: int | None,
    progress: Progress | None,
) -> Bootstrap:
    expect_runs(len(tree.names), replicates)
    size, found = min(25, max(1, 2_000_000 // len(tree.names) ** 2)), Counter[str | int]()
    chunks = [range(replicates)[at : at + size] for at in range(0, replicates, size)]
    results = run_tasks(_replicates, ((measure, tree, tolerance, seed, x) for x in chunks), n_jobs)
    for index, result in enumerate(results):
        found += result
        if progress:
            progress(chunks[index].stop, replicates)
    trees = replicates - found["undefined"]
    support = {split: found[step] / trees for step, split in enumerate(tree.splits(), 1) if trees}
    return Bootstrap(replicates, found["undefined"], found["cone"], found["topology"], support)
