"""The ledger of dependent splits. One enters only with the means to show a tree without it."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from nj_ordered._ties.problem import Problem
from nj_ordered._tree.join import Pair
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._tree.splits import conflict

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
    """Finish these joins. If the split is still there, exchange the two twins."""

    first_pairs: list[Pair]
    twins: Pair


class Ledger:
    def __init__(self, problem: Problem, tree: OrderedTree) -> None:
        self.problem, self.table = problem, order_of(tree).split_table
        self.standing = set(self.table.masks)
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

    def _lose(self, masks: set[int], evidence: OrderedTree | _Recipe) -> None:
        self.standing -= masks
        self._unlost &= ~sum(map(self.bit_of, masks))
        self.lost |= dict.fromkeys(masks, evidence)

    def add_tree(self, other: OrderedTree) -> None:
        lacking = self.table.steps.keys() - order_of(other).split_table.steps
        # A finished tree is better evidence than a recipe.
        self._lose({x for x in lacking if not isinstance(self.lost.get(x), OrderedTree)}, other)

    def add_clade(self, clade: int, history: History | None, twins: Pair) -> None:
        """Enter a clade that a join made, or that two twins would make.

        If twins lie on either side of a split, and neither is a whole side, then of any finished
        tree and the one with the twins exchanged, at most one has the split.
        """
        if (side := self.table.side(clade)) not in self._tried:
            self._tried.add(side)
            if masks := {mask for mask in self.standing if conflict(mask, side)}:
                self._lose(masks, _Recipe(pairs_of(history), twins))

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
        """Trees that between them lack every dependent split."""
        unshown = set(self.lost)
        while unshown:
            tree = self.witness(min(unshown))
            unshown &= {*order_of(tree).split_table.masks}
            yield tree
