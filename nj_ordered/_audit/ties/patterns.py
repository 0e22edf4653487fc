"""Turn the search's graph into *patterns*: trees with polytomies, whose every resolution is an NJ
tree, and which cover all NJ trees when identical taxa are exchanged in every way.

A pool of c boughs over some *items* stands for every way to join those items into c boughs. It
closes as one polytomy. Only when a bough leaves a pool, or pools unite, are the ways spelled out.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from nj_ordered._audit.ties.problem import Budget
from nj_ordered._audit.ties.search import Graph, Move, Pool, Stage
from nj_ordered._audit.ties.signatures import Groups
from nj_ordered._tree.splits import SplitTable, single_bits

Items = frozenset[int]


class _Forest(NamedTuple):
    clades: frozenset[int]
    items: frozenset[tuple[Pool, Items]]


def _departures(items: Items, boughs: int, groups: Groups) -> Iterator[tuple[int, Items]]:
    """Each clade that one of the boughs can be, up to relabelling, with the items left over."""
    if boughs == 1:
        yield sum(items), frozenset()
        return
    kinds = groups.distinct_choices(items)
    stack: list[tuple[int, list[int]]] = [(0, [])]
    while stack:
        start, chosen = stack.pop()
        room = len(items) - boughs + 1 - len(chosen)
        if not room:
            continue
        for kind in range(start, len(kinds)):
            for count in range(1, min(room, len(kinds[kind])) + 1):
                more = chosen + kinds[kind][:count]
                stack.append((kind + 1, more))
                yield sum(more), items.difference(more)


def _partitions(items: Items, boughs: int, budget: Budget) -> Iterator[Items]:
    if len(items) == boughs:
        yield items
        return
    stack = [(frozenset[int](), items)]
    while stack:
        done, rest = stack.pop()
        if len(done) == boughs - 1:
            yield done | {sum(rest)}
            continue
        lowest = min(rest)
        others = rest - {min(rest)}
        for size in range(len(rest) - (boughs - len(done)) + 1):
            for chosen in combinations(others, size):
                budget.spend(1)
                stack.append((done | {lowest + sum(chosen)}, others.difference(chosen)))


class _Walk:
    def __init__(self, groups: Groups, budget: Budget) -> None:
        self.groups = groups
        self.budget = budget

    def _changed(
        self, forest: _Forest, old: dict[Pool, Items], new: dict[Pool, Items], made: set[int]
    ) -> _Forest:
        for pool, items in new.items():
            if pool.boughs == 1:
                new[pool] = frozenset([sum(items)])
                made = {*made, sum(items)}
        made = {clade for clade in made if clade.bit_count() > 1}
        return _Forest(
            forest.clades | made, forest.items.difference(old.items()).union(new.items())
        )

    def unite(self, forest: _Forest, parts: list[Pool], whole: Pool) -> list[_Forest]:
        held = dict(forest.items)
        old = {part: held[part] for part in parts}
        unions = [frozenset[int]()]
        for part, items in old.items():
            ways = list(_partitions(items, part.boughs, self.budget))
            self.budget.spend(len(unions) * len(ways) - 1)
            unions = [union | way for union in unions for way in ways]
        return [self._changed(forest, old, {whole: union}, {*union}) for union in unions]

    def move(self, forest: _Forest, move: Move) -> Iterator[_Forest]:
        held = dict(forest.items)
        old = {source: held[source] for source in move.sources}
        if not move.rests:
            yield self._changed(forest, old, {move.result: held[move.sources[0]]}, set())
            return
        first, second = move.sources
        for a, rest_a in _departures(held[first], first.boughs, self.groups):
            for b, rest_b in _departures(held[second], second.boughs, self.groups):
                rests = zip(move.rests, (rest_a, rest_b), strict=True)
                new = {pool: items for pool, items in rests if pool}
                yield self._changed(forest, old, {**new, move.result: frozenset([a | b])}, {a, b})

    def step(
        self, stages: list[Stage], current: dict[int, set[_Forest]]
    ) -> dict[int, set[_Forest]]:
        following: dict[int, set[_Forest]] = defaultdict(set)
        for place, stage in enumerate(stages):
            forests = list(current[place])
            for parts, whole in stage.unions:
                forests = [new for forest in forests for new in self.unite(forest, parts, whole)]
            for move in stage.moves:
                for new in (new for forest in forests for new in self.move(forest, move)):
                    if following:  # One forest to a step is free.
                        self.budget.spend((200 + len(new.clades) + len(new.items)) / 500)
                    following[move.target].add(new)
        return following


def _walk(graph: Graph, table: SplitTable, groups: Groups, budget: Budget) -> set[frozenset[int]]:
    items = frozenset((pool, frozenset(single_bits(pool.leaves))) for pool in graph.first_pools)
    current = {0: {_Forest(frozenset(), items)}}
    walk = _Walk(groups, budget)
    for stages in graph.steps:
        current = walk.step(stages, current)
    ends = (forest for forests in current.values() for forest in forests)
    return {frozenset(map(table.side, forest.clades)) for forest in ends}


def find_patterns(
    graph: Graph, table: SplitTable, budget: Budget
) -> tuple[set[frozenset[int]], Groups]:
    """The patterns' splits, and the groups whose relabellings they stand for."""
    groups = Groups(pool.leaves for pool in graph.first_pools)
    while True:
        patterns = _walk(graph, table, groups, budget)
        fewer = groups.without_loose(frozenset[int]().union(*patterns))
        if fewer is None:
            return patterns, groups
        groups = fewer
