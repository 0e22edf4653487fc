"""Run NJ again on changed distances: redrawn within their rounding, or without one site."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from nj_ordered._audit.ties.problem import Problem
from nj_ordered._engine.run import Run, expect_runs
from nj_ordered._input.matrix import contents_of
from nj_ordered._input.measure import Measure, Sites
from nj_ordered._input.rounding import Rounding
from nj_ordered._input.storage import Storage, Triangle, triangle_start
from nj_ordered._tree.build import TieBreak, engine_rule
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._tree.splits import Fingerprints
from nj_ordered._util.arrays import Ints, Progress
from nj_ordered._util.parallel import run_tasks
from nj_ordered._util.seeds import Seed, stream

REDRAW_STREAM = 3

_TASKS = 16


def default_runs(taxa: int) -> int:
    return min(200, max(20, 200_000_000 // taxa**2))


class Rerun:
    """Find which of a tree's splits NJ makes on other distances.

    Their rows are those of `names`. Node ids follow `leaves`, or else the tree's.
    """

    def __init__(
        self, tree: OrderedTree, names: Sequence[str], tolerance: float, leaves: Sequence[str] = ()
    ) -> None:
        rows = {name: row for row, name in enumerate(names)}
        self._leaves = leaves or tree.names
        self._tolerance = tolerance
        self._order = np.array([rows[name] for name in self._leaves])
        self._fingerprints = Fingerprints(names)
        own = self._fingerprints.of(tree.names, order_of(tree).pairs)
        self._steps = {split: step for step, split in enumerate(own, 1)}

    def kept_steps(self, storage: Storage, tie_break: TieBreak, seed: Seed) -> list[int]:
        """The tree's steps whose splits the new run makes, in the order in which it makes them."""
        if not self._steps:
            return []
        rule, random = engine_rule(tie_break, seed)
        joins = Run(storage, self._order, self._tolerance, random).finish(rule)
        splits = self._fingerprints.of(self._leaves, joins.pairs)
        return [self._steps[split] for split in splits if split in self._steps]


def rounding_support(
    problem: Problem,
    tree: OrderedTree,
    rounding: Rounding,
    runs: int,
    seed: int,
    progress: Progress,
) -> tuple[float, ...]:
    """For each step, the share of redraws that have its split. Row order does not matter."""
    names = problem.distances.names
    taxa = len(tree.names)
    by_name = np.array(sorted(range(taxa), key=names.__getitem__))
    printed = contents_of(problem.distances).storage.among(by_name)[np.tri(taxa, dtype=bool)]
    widths = rounding.widths(printed)
    widths[[triangle_start(row + 1) - 1 for row in range(taxa)]] = 0
    lows = printed - widths / 2
    if printed.min() >= 0:  # Then a printed zero was not rounded up from below.
        widths[printed == 0] /= 2
        lows[printed == 0] = 0
    del printed
    rerun = Rerun(tree, sorted(names), problem.tolerance)
    kept = Counter[int]()
    expect_runs(taxa, runs)
    for number in range(runs):
        rng = stream(seed, REDRAW_STREAM, number)
        cells = rng.random(len(lows))
        cells *= widths
        cells += lows
        redrawn = Triangle(cells, taxa, float(max(cells.max(), -cells.min())))
        kept.update(rerun.kept_steps(redrawn, "uniform", rng))
        progress(number + 1, runs)
    return tuple(kept[step] / runs for step in range(1, taxa - 2))


class Decisive(NamedTuple):
    by_step: tuple[Sites, ...]
    #: Without one of these a distance is undefined, so there is no tree to compare.
    untested: Sites


def _lost_steps(
    measure: Measure,
    tree: OrderedTree,
    rule: TieBreak,
    seed: int,
    tolerance: float,
    sites: list[int],
) -> list[set[int] | None]:
    rerun = Rerun(tree, measure.characters.names, tolerance)
    steps = range(1, len(tree.names) - 2)
    expect_runs(len(tree.names), len(sites), rule)
    return [
        {*steps}.difference(rerun.kept_steps(storage, rule, seed))
        if math.isfinite(storage.largest)
        else None
        for storage in measure.without_each(sites)
    ]


def decisive_sites(
    measure: Measure,
    tree: OrderedTree,
    rule: TieBreak,
    seed: int,
    tolerance: float,
    n_jobs: int | None,
    progress: Progress,
) -> Decisive:
    """Find the sites whose removal alone loses each split. One of each kind stands for all."""
    kinds = measure.site_kinds() if tree.joins else []
    firsts = [int(kind[0]) for kind in kinds]
    size = max(32, math.ceil(len(kinds) / _TASKS))
    tasks = (
        (measure, tree, rule, seed, tolerance, firsts[at : at + size])
        for at in range(0, len(firsts), size)
    )
    expect_runs(len(tree.names), len(kinds), rule)
    found: dict[int | None, list[Ints]] = {
        step: [] for step in (None, *range(1, len(tree.names) - 2))
    }
    results = chain.from_iterable(run_tasks(_lost_steps, tasks, n_jobs))
    for done, (kind, lost) in enumerate(zip(kinds, results, strict=True), 1):
        for step in [None] if lost is None else lost:
            found[step].append(kind)
        progress(done, len(kinds))
    untested, *by_step = map(measure.labelled, found.values())
    return Decisive(tuple(by_step), untested)
