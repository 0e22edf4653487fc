"""Count and list the binary trees that resolve any relabelling of any of some patterns."""

from collections.abc import Iterable, Iterator
from math import prod

from nj_ordered._audit.ties.problem import Budget, OverBudgetError
from nj_ordered._audit.ties.signatures import (
    Groups,
    Node,
    Signature,
    count_labellings,
    labelling,
    nest,
)
from nj_ordered._export import newick
from nj_ordered._nodes.outline import flatten
from nj_ordered._tree.splits import SplitTable

_DEEPEST_OVERLAP = 100

Pattern = frozenset[Signature]


def _count_resolutions(nodes: Iterable[Node]) -> int:
    """A node with m children can be resolved in 1 × 3 × ... × (2m - 3) ways."""
    return prod(prod(range(1, 2 * node.degree - 2, 2)) for node in nodes)


def _grafted(tree: dict[int, list[int]], edge: int, new: int) -> dict[int, list[int]]:
    """The tree, as each clade's children, with `new` hung on the edge above the clade `edge`."""

    def grown(clade: int) -> int:
        return clade | new if clade & edge == edge else clade

    result = {}
    for clade, children in tree.items():
        result[clade if clade == edge else grown(clade)] = [grown(child) for child in children]
    result[edge | new] = [edge, new]
    result[new] = []
    return result


def _resolve(families: Iterable[list[int]], number: int) -> dict[int, list[int]]:
    """Each clade's two children. A polytomy's children go in turn on one of the edges so far."""
    children: dict[int, list[int]] = {}
    for first, *others in families:
        below: dict[int, list[int]] = {first: []}
        for new in others:
            number, choice = divmod(number, len(below))
            below = _grafted(below, list(below)[choice], new)
        children |= {clade: pair for clade, pair in below.items() if pair}
    return children


class Topologies:
    def __init__(
        self, patterns: Iterable[Iterable[int]], groups: Groups, table: SplitTable, budget: Budget
    ) -> None:
        self._table = table
        self._groups = groups
        top = table.everyone ^ 1
        distinct = {frozenset(map(groups.signature, (top, *splits))) for splits in patterns}
        self._patterns = sorted(distinct, key=lambda pattern: (len(pattern), sorted(pattern)))
        self.count = self._count_union(self._patterns, budget, 0) if table.masks else 1

    def _count_union(self, patterns: Iterable[Pattern], budget: Budget, depth: int) -> int:
        """Add up each pattern's trees, less those that it shares with the patterns before it."""
        if depth > _DEEPEST_OVERLAP:
            raise OverBudgetError
        total = 0
        earlier: list[Pattern] = []
        for pattern in sorted(patterns, key=len):
            if depth or total:  # The first is free.
                budget.spend(len(pattern) * (40 + len(earlier) + len(self._groups.masks)) / 1000)
            if any(other <= pattern for other in earlier):
                continue
            if (nodes := nest(pattern, self._groups)) is None:
                continue
            resolutions = _count_resolutions(nodes.values())
            total += resolutions * count_labellings(nodes.values())
            if resolutions > 1:
                total -= self._count_union(
                    {pattern | other for other in earlier}, budget, depth + 1
                )
                earlier.append(pattern)
        return total

    def _newick(self, children: dict[int, list[int]]) -> str:
        everyone = self._table.everyone
        names = self._table.sorted_names
        children[everyone] = [1, *children[everyone ^ 1]]
        nodes = flatten(everyone, lambda clade: children.get(clade, []))
        for node in nodes:
            node.name = None if node.children else names[node.source.bit_length() - 1]
        return newick.write(nodes)

    def __iter__(self) -> Iterator[str]:
        for place, pattern in enumerate(self._patterns):
            nodes = nest(pattern, self._groups) or {}
            labellings = count_labellings(nodes.values())
            for number in range(labellings * _count_resolutions(nodes.values())):
                resolution, labels = divmod(number, labellings)
                children = _resolve(labelling(nodes, self._groups, labels), resolution)
                found = set(map(self._groups.signature, children)) if place else set()
                if not any(other <= found for other in self._patterns[:place]):
                    yield self._newick(children)
