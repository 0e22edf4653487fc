"""Record which splits of the audited tree are dependent, and which are proved.

Each dependent split is kept with its witness: an NJ tree that lacks it, or a recipe for one.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from nj_ordered._audit.ties.problem import Problem
from nj_ordered._tree.join import Pair
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._tree.ranges import Ranges, flags_of
from nj_ordered._tree.splits import Fingerprints
from nj_ordered._util.arrays import Array

TieStatus = Literal["dependent", "proved", "sampled"]


class History(NamedTuple):
    """Joins as a linked list, which branches share."""

    pair: Pair
    earlier: "History | None"


def pairs_of(history: History | None) -> list[Pair]:
    pairs = []
    while history:
        pairs.append(history.pair)
        history = history.earlier
    return pairs[::-1]


class _Recipe(NamedTuple):
    """How to build a witness: finish these joins, and if the split remains, exchange the twins."""

    first_pairs: list[Pair]
    twins: Pair


class Ledger:
    def __init__(self, problem: Problem, tree: OrderedTree) -> None:
        self.problem = problem
        self.table = order_of(tree).split_table
        self._ranges = Ranges(order_of(tree))
        self._fingerprints = Fingerprints(tree.names)
        self._by_place = np.argsort([self._ranges.places[x] for x in self.table.sorted_names])
        self._own = self._fingerprints.of(tree.names, order_of(tree).pairs)
        # By step, from 0: whether its split is not lost, and whether a whole tree lacks it.
        self._stands, self._is_shown = np.ones(len(self._own), bool), np.zeros(len(self._own), bool)
        self.lost: dict[int, OrderedTree | _Recipe] = {}
        self._tried = set(self.table.masks)
        #: Bit s is set if every branch of the search has made the split of step s.
        self.proved = 0
        self._unlost = (1 << len(self.table.masks) + 1) - 2

    def bit_of(self, clade: int) -> int:
        step = self.table.steps.get(self.table.side(clade))
        return 0 if step is None else 1 << step

    def prove_all(self) -> None:
        self.proved = self._unlost

    @property
    def is_settled(self) -> bool:
        return not self._unlost & ~self.proved

    def status(self, step: int) -> TieStatus:
        if not self._unlost >> step & 1:
            return "dependent"
        return "proved" if self.proved >> step & 1 else "sampled"

    def _lose(self, is_lost: Array, evidence: OrderedTree | _Recipe) -> None:
        self._stands &= ~is_lost
        for index in np.flatnonzero(is_lost).tolist():
            self._unlost &= ~(2 << index)
            self.lost[self.table.masks[index]] = evidence

    def add_tree(self, other: OrderedTree) -> frozenset[int]:
        """Mark the splits that another NJ tree lacks as dependent. Return its own fingerprints."""
        splits = frozenset(self._fingerprints.of(other.names, order_of(other).pairs))
        lacks = np.array([split not in splits for split in self._own], bool)
        self._lose(lacks & ~self._is_shown, other)  # A tree is better evidence than a recipe.
        self._is_shown |= lacks
        return splits

    def add_clade(self, clade: int, history: History | None, twins: Pair) -> None:
        """Mark the splits that conflict with a clade as dependent.

        The clade is one that a join made, or that two twins would make.

        If twins lie on either side of a split, and neither is a whole side, then of any finished
        tree and the one with the twins exchanged, at most one has the split.
        """
        if (side := self.table.side(clade)) not in self._tried:
            self._tried.add(side)
            counts = self._ranges.counts(flags_of(side, len(self._by_place))[self._by_place])
            if (is_lost := counts.conflicts & self._stands).any():
                self._lose(is_lost, _Recipe(pairs_of(history), twins))

    def witness(self, mask: int) -> OrderedTree:
        evidence = self.lost[mask]
        if isinstance(evidence, OrderedTree):
            return evidence
        first, (a, b) = evidence
        tree = self.problem.tree(first)
        if mask not in order_of(tree).split_table.steps:
            return tree
        swap = {a: b, b: a}
        rest = [(swap.get(x, x), swap.get(y, y)) for x, y in order_of(tree).pairs[len(first) :]]
        return self.problem.tree([*first, *rest])

    def few_witnesses(self) -> Iterator[OrderedTree]:
        """Yield a few trees that between them lack every dependent split."""
        unshown = set(self.lost)
        while unshown:
            tree = self.witness(min(unshown))
            unshown &= {*order_of(tree).split_table.masks}
            yield tree
