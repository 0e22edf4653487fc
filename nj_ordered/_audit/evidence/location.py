"""Replay a tree on its matrix: how narrowly each step was won, and what each tie can change."""

from dataclasses import dataclass
from itertools import islice
from typing import Literal

from nj_ordered._audit.ties.problem import (
    MOST_LISTED_PAIRS,
    Budget,
    OverBudgetError,
    Problem,
    fits_in_memory,
)
from nj_ordered._engine.run import Run
from nj_ordered._tree.join import Pair
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._util.arrays import Progress

Effect = Literal["order", "splits", "unknown"]


@dataclass(frozen=True, slots=True)
class Margin:
    """How narrowly one step was won.

    Attributes:
        step: The step.
        runner_up: The node ids of the next best pair. The last step's complement is not one.
        gap: How much higher its Q is. 0 at a tied step.
        wall_distance: Moving each distance by less than this cannot put any other pair ahead.
    """

    step: int
    runner_up: Pair
    gap: float
    wall_distance: float


@dataclass(frozen=True, slots=True)
class Tie:
    """One tied step.

    Attributes:
        step: The step.
        count: The number of tied pairs.
        pairs: Up to 20 of them as node ids, the joined pair first.
        effect: `order` if the other choices only make the same joins in another order, which is
            harmless. `splits` if one of them can lead to other splits. `unknown` if the budget
            ran out.
    """

    step: int
    count: int
    pairs: tuple[Pair, ...]
    effect: Effect


def locate(
    problem: Problem, tree: OrderedTree, budget: Budget, progress: Progress
) -> tuple[list[Margin], list[Tie]]:
    if not tree.joins:
        return [], []
    margins: list[Margin] = []
    ties: list[Tie] = []
    run = problem.start()
    for step, pair in enumerate(order_of(tree).pairs, 1):
        run.search()
        if run.has_tie() or not run.is_tied(*pair):
            others = list(islice((x for x in run.each_tied_pair() if x != pair), MOST_LISTED_PAIRS))
            runner_up = next(x for x in others if run.boughs > 4 or {*x} & {*pair})
            margins.append(Margin(step, runner_up, 0.0, 0.0))
            listed = (pair, *sorted(others[: MOST_LISTED_PAIRS - 1]))
            ties.append(Tie(step, run.tied_count, listed, _effect(run, tree, step, budget)))
        else:
            margins.append(_margin(run, step, pair))
        run.join(*pair)
        progress(step, len(order_of(tree).pairs))
    return margins, ties


def _margin(run: Run, step: int, pair: Pair) -> Margin:
    k = run.boughs
    runners_up = run.runners_up(*pair)
    # The sums of the absolute coefficients of a sharing rival's wall, and of a disjoint one's.
    norms = 4 * (k - 3), 6 * (k - 4)
    walls = [gap / norm for (gap, _), norm in zip(runners_up, norms, strict=False)]
    gap, runner_up = min(runners_up)
    return Margin(step, runner_up, gap, min(walls))


def _effect(start: Run, tree: OrderedTree, step: int, budget: Budget) -> Effect:
    """Follow the other choices until each is back on the tree's course, or has left the tree."""
    table = order_of(tree).split_table
    taxa = len(tree.names)
    first_new = taxa + step - 1
    stack: list[tuple[Run, list[int]]] = [(start, [])]  # with the clades made on the way
    seen = set()
    while stack:
        run, made = stack.pop()
        moves = []
        for pair in run.each_tied_pair():
            a, b = (table.clades[x] if x < first_new else made[x - first_new] for x in pair)
            if table.side(a | b) not in table.steps:
                return "splits"
            moves.append((pair, [*made, a | b]))
        if run.boughs == 4:
            continue
        for pair, clades in moves:
            state = frozenset(clades)
            if state in seen or state == {*table.clades[first_new : first_new + len(clades)]}:
                continue
            seen.add(state)
            if not fits_in_memory(len(stack), run):
                return "unknown"
            try:
                other = budget.copy(run)
            except OverBudgetError:
                return "unknown"
            other.join(*pair)
            other.search()
            stack.append((other, clades))
    return "order"
