"""Redraw a rounded matrix within its rounding, and count how often each split is kept."""

from collections import Counter

import numpy as np

from nj_ordered._engine.run import expect_runs
from nj_ordered._input.matrix import contents_of
from nj_ordered._input.rounding import Rounding
from nj_ordered._input.storage import Triangle, triangle_start
from nj_ordered._measures.reruns import Rerun
from nj_ordered._ties.problem import Problem
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._util.arrays import Progress
from nj_ordered._util.seeds import stream

REDRAW_STREAM = 3


def rounding_support(
    problem: Problem,
    tree: OrderedTree,
    rounding: Rounding,
    runs: int,
    seed: int,
    progress: Progress,
) -> tuple[float, ...]:
    """For each step, the share of redraws that have its split. Row order does not matter."""
    names, taxa = problem.distances.names, len(tree.names)
    by_name = np.array(sorted(range(taxa), key=names.__getitem__))
    printed = contents_of(problem.distances).storage.among(by_name)[np.tri(taxa, dtype=bool)]
    widths = rounding.widths(printed)
    widths[[triangle_start(row + 1) - 1 for row in range(taxa)]] = 0
    lows = printed - widths / 2
    if printed.min() >= 0:  # Then a printed zero was not rounded up from below.
        widths[printed == 0] /= 2
        lows[printed == 0] = 0
    del printed
    rerun, kept = Rerun(tree, sorted(names), problem.tolerance), Counter[int]()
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
