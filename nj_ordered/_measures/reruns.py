"""Run NJ again on changed distances, and see which of a tree's splits are kept."""

from collections.abc import Sequence

import numpy as np

from nj_ordered._engine.run import Run
from nj_ordered._input.storage import Storage
from nj_ordered._support.seeds import Seed
from nj_ordered._tree.build import TieBreak, engine_rule
from nj_ordered._tree.ordered_tree import OrderedTree, order_of


def default_runs(taxa: int) -> int:
    return min(200, max(20, 200_000_000 // taxa**2))


class Rerun:
    """For distances whose taxa are `names`. Node ids are the tree's."""

    def __init__(self, tree: OrderedTree, names: Sequence[str], tolerance: float) -> None:
        rows = {name: row for row, name in enumerate(names)}
        self._order = np.array([rows[name] for name in tree.names])
        self._table, self._tolerance = order_of(tree).split_table, tolerance
        everyone, steps = self._table.everyone, self._table.steps
        self._steps = steps | {mask ^ everyone: step for mask, step in steps.items()}

    def kept_steps(self, storage: Storage, tie_break: TieBreak, seed: Seed) -> list[int]:
        rule, random = engine_rule(tie_break, seed)
        joins = Run(storage, self._order, self._tolerance, random).finish(rule)
        clades = self._table.clades[: len(self._order)]
        for a, b in joins.children.tolist():
            clades.append(clades[a] | clades[b])
        return [step for step in map(self._steps.get, clades[len(self._order) :]) if step]
