"""Run NJ again on changed distances, and see which of a tree's splits are kept."""

from collections.abc import Sequence

import numpy as np

from nj_ordered._engine.run import Run
from nj_ordered._input.storage import Storage
from nj_ordered._tree.build import TieBreak, engine_rule
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._tree.splits import Fingerprints
from nj_ordered._util.seeds import Seed


def default_runs(taxa: int) -> int:
    return min(200, max(20, 200_000_000 // taxa**2))


class Rerun:
    """For distances whose taxa are `names`. Node ids follow `leaves`, or else the tree's."""

    def __init__(
        self, tree: OrderedTree, names: Sequence[str], tolerance: float, leaves: Sequence[str] = ()
    ) -> None:
        rows = {name: row for row, name in enumerate(names)}
        self._leaves, self._tolerance = leaves or tree.names, tolerance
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
        splits = self._fingerprints.of(self._leaves, joins.children.tolist())
        return [self._steps[split] for split in splits if split in self._steps]
