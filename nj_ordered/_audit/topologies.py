"""Count and list the binary trees that resolve any of some patterns."""

from collections.abc import Iterable, Iterator
from math import prod

from nj_ordered._audit.patterns import Pattern
from nj_ordered._audit.problem import Budget, OverBudgetError
from nj_ordered._export import newick
from nj_ordered._export.outline import flatten
from nj_ordered._tree.splits import SplitTable, conflict

_DEEPEST_OVERLAP = 100


class Topologies:
    """Trees are rooted at the first name here, so that a split's mask is a clade."""

    def __init__(self, patterns: Iterable[Pattern], table: SplitTable, budget: Budget) -> None:
        self._table = table
        self._patterns = sorted(patterns, key=lambda pattern: (len(pattern), sorted(pattern)))
        self._shared = frozenset.intersection(*self._patterns)
        own_splits = [pattern - self._shared for pattern in self._patterns]
        self.count = self._count_union(own_splits, budget, 0)

    def _children(self, splits: Iterable[int]) -> dict[int, list[int]]:
        children, largest = {}, dict[int, int]()  # the largest clade yet, by its lowest leaf
        for clade in sorted({*splits, self._table.everyone ^ 1}, key=int.bit_count):
            children[clade], rest = list[int](), clade
            while rest:
                children[clade].append(largest.get(rest & -rest, rest & -rest))
                rest ^= children[clade][-1]
            largest[clade & -clade] = clade
        return children

    def _resolutions(self, splits: Pattern) -> int:
        return prod(
            prod(range(1, 2 * len(below) - 2, 2)) for below in self._children(splits).values()
        )

    def _count_union(self, patterns: list[Pattern], budget: Budget, depth: int) -> int:
        """Add up each pattern's trees, less those that it shares with the patterns before it."""
        if depth > _DEEPEST_OVERLAP:
            raise OverBudgetError
        total, earlier, steps = 0, list[Pattern](), len(self._table.masks)
        for pattern in sorted(patterns, key=len):
            budget.spend((len(earlier) * (1 + len(pattern)) + 10 * steps * bool(earlier)) / 1000)
            if any(other <= pattern for other in earlier):
                continue
            if len(pattern) + len(self._shared) == steps:
                total += 1
                continue
            budget.spend(len(earlier) * len(pattern) ** 2 / 1000)
            overlaps = {
                pattern | other
                for other in earlier
                if not any(conflict(a, b) for a in pattern - other for b in other - pattern)
            }
            total += self._resolutions(pattern | self._shared)
            total -= self._count_union(list(overlaps), budget, depth + 1)
            earlier.append(pattern)
        return total

    def _resolve(self, pattern: Pattern, number: int) -> Pattern:
        """Each child of a polytomy goes on one of the edges that the ones before it have made."""
        splits = set(pattern)
        for whole, below in self._children(pattern).items():
            clades = below[:1]
            for child in below[1:]:
                number, choice = divmod(number, len(clades))
                edge = clades[choice]
                clades = [c | child if c != edge and c & edge == edge else c for c in clades]
                clades += [edge | child, child]
            splits |= {*clades} - {*below, whole}
        return frozenset(splits)

    def _newick(self, splits: Pattern) -> str:
        children, everyone = self._children(splits), self._table.everyone
        children[everyone] = [1, *children[everyone ^ 1]]
        nodes = flatten(
            everyone, lambda clade: children.get(clade, []) if clade & (clade - 1) else []
        )
        for node in nodes:
            node.name = (
                None if node.children else self._table.sorted_names[node.source.bit_length() - 1]
            )
        return newick.write(nodes)

    def __iter__(self) -> Iterator[str]:
        for place, pattern in enumerate(self._patterns):
            for number in range(self._resolutions(pattern)):
                splits = self._resolve(pattern, number)
                if not any(other <= splits for other in self._patterns[:place]):
                    yield self._newick(splits)
