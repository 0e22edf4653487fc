"""Find, for each split, the sites whose removal alone loses it."""

import math
from itertools import chain
from typing import NamedTuple

from nj_ordered._engine.run import expect_runs
from nj_ordered._input.measure import Measure, Sites
from nj_ordered._measures.reruns import Rerun
from nj_ordered._tree.build import TieBreak
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._util.arrays import Ints, Progress
from nj_ordered._util.parallel import run_tasks

_TASKS = 16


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
    rerun, steps = Rerun(tree, measure.characters.names, tolerance), range(1, len(tree.names) - 2)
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
    """One site of each kind is left out, and stands for all of that kind."""
    kinds = measure.site_kinds() if tree.joins else []
    firsts, size = [int(kind[0]) for kind in kinds], max(32, math.ceil(len(kinds) / _TASKS))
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
