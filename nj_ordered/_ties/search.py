"""Follow every tie-break, one step at a time.

The members of a pool are interchangeable, so one choice among them stands for all. What the other
choices could lose is entered in the ledger when the pool forms. Branches that reach the same
pools are merged, so ties that only change the order of joins cost little.
"""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from nj_ordered._engine.run import Run
from nj_ordered._support.arrays import Progress
from nj_ordered._ties.problem import Budget, OverBudgetError, fits_in_memory
from nj_ordered._ties.witnesses import History, Ledger


@dataclass(frozen=True, eq=False, slots=True)
class Pool:
    """Interchangeable boughs, or a single one. Equal pools are one object."""

    leaves: int
    boughs: int
    row: int  # the same number only for rows that were reduced in the same way


class Move(NamedTuple):
    """A join of a bough from each of two pools, or of two from one."""

    sources: tuple[Pool, ...]
    rests: tuple[Pool | None, ...]  # what is left of each source, if they are two
    result: Pool
    target: int  # a stage of the next step


class Stage(NamedTuple):
    """A state that the search reached: the pools that became one there, and the ways on."""

    unions: list[tuple[list[Pool], Pool]]
    moves: list[Move]


class Graph(NamedTuple):
    first_pools: list[Pool]
    steps: list[list[Stage]]


@dataclass
class _Branch:
    run: Run
    clades: dict[int, int]  # by node
    homes: dict[int, int] = field(default_factory=dict)  # each node's key in `pools`
    pools: dict[int, Pool] = field(default_factory=dict)
    history: History | None = None


class Search:
    def __init__(self, ledger: Ledger, budget: Budget) -> None:
        self.ledger, self.budget = ledger, budget
        self._pools: dict[tuple[int, int, int], Pool] = {}
        self._rows: dict[Any, int] = {}

    def _pool(self, leaves: int, boughs: int, row: int) -> Pool:
        return self._pools.setdefault((leaves, boughs, row), Pool(leaves, boughs, row))

    def _row(self, recipe: Any) -> int:
        return self._rows.setdefault(recipe, len(self._rows))

    def _enter_twins(self, branch: _Branch, nodes: list[int]) -> None:
        for node in nodes[1:]:
            clade = branch.clades[nodes[0]] | branch.clades[node]
            self.ledger.add_clade(clade, branch.history, (nodes[0], node))

    def _start(self) -> _Branch:
        run = self.ledger.problem.start()
        branch = _Branch(run, dict(enumerate(self.ledger.table.clades[: run.taxa])))
        for nodes in map(run.members, range(run.slots)):
            leaves = sum(branch.clades[node] for node in nodes)
            branch.homes |= dict.fromkeys(nodes, nodes[0])
            branch.pools[nodes[0]] = self._pool(leaves, len(nodes), self._row(nodes[0]))
            self._enter_twins(branch, nodes)
        return branch

    def _unite(self, branch: _Branch, slot: int) -> list[tuple[list[Pool], Pool]]:
        """Catch up with the engine, if it has found twins and pooled them in this slot."""
        home = branch.homes[branch.run.first_member(slot)]
        if branch.pools[home].boughs == branch.run.member_count(slot):
            return []
        nodes = branch.run.members(slot)
        spokesmen = {branch.homes[node]: node for node in nodes}
        self._enter_twins(branch, list(spokesmen.values()))
        parts = [branch.pools.pop(key) for key in spokesmen]
        # A pool keeps its row when others join it. Single boughs meet at a new point.
        rows = [part.row for part in parts if part.boughs > 1]
        row = min(rows) if rows else self._row(frozenset(part.row for part in parts))
        branch.homes |= dict.fromkeys(nodes, home)
        branch.pools[home] = self._pool(sum(part.leaves for part in parts), len(nodes), row)
        return [(parts, branch.pools[home])]

    def _join(self, branch: _Branch, slots: list[int]) -> Move:
        pair, node = branch.run.pair_in(*slots), 2 * branch.run.taxa - branch.run.boughs
        clades, homes = [branch.clades.pop(x) for x in pair], [branch.homes.pop(x) for x in pair]
        sources = tuple(branch.pools.pop(home) for home in dict.fromkeys(homes))
        rests = []
        if len(sources) == 1:
            home, result = (
                homes[0],
                self._pool(sources[0].leaves, sources[0].boughs - 1, sources[0].row),
            )
        else:
            row = self._row(frozenset(source.row for source in sources))
            home, result = node, self._pool(sum(clades), 1, row)
            for key, source, clade in zip(homes, sources, clades, strict=True):
                if source.boughs > 1:
                    branch.pools[key] = self._pool(
                        source.leaves ^ clade, source.boughs - 1, source.row
                    )
                rests.append(branch.pools.get(key))
        branch.pools[home], branch.homes[node], branch.clades[node] = result, home, sum(clades)
        branch.history = History(pair, branch.history)
        branch.run.join(*pair)
        self.ledger.add_clade(sum(clades), branch.history, pair)
        return Move(sources, tuple(rests), result, 0)

    def _copy(self, branch: _Branch) -> _Branch:
        run = self.budget.copy(branch.run)
        return replace(
            branch,
            run=run,
            clades={**branch.clades},
            homes={**branch.homes},
            pools={**branch.pools},
        )

    def _step(self, branches: list[_Branch]) -> tuple[list[Stage], list[_Branch]]:
        stages, following, places = [], list[_Branch](), dict[object, int]()
        for branch in branches:
            branch.run.search()
            # The first branch is free, so that a matrix with no tie is searched at any size.
            self.budget.spend(len(branch.run.tied_slots()) - (branch is branches[0]))
            tied = branch.run.tied_slots().tolist()
            slots = sorted({slot for pair in tied for slot in pair})
            stages.append(Stage([x for slot in slots for x in self._unite(branch, slot)], []))
            for pair in tied:
                if branch is not branches[0]:
                    self.budget.pay_for_join(branch.run)
                if pair is not tied[-1] and not fits_in_memory(len(following) + 1, branch.run):
                    raise OverBudgetError
                child = branch if pair is tied[-1] else self._copy(branch)
                move = self._join(child, pair)
                alone = len(branches) == len(tied) == 1
                target = places.setdefault(alone or frozenset(child.pools.values()), len(following))
                following += [child] * (target == len(following))
                stages[-1].moves.append(move._replace(target=target))
        return stages, following

    def run(self, progress: Progress) -> Graph | None:
        """None if the budget runs out. The ledger keeps what was proved until then."""
        branches = [self._start()]
        graph, steps = Graph(list(branches[0].pools.values()), []), branches[0].run.taxa - 3
        try:
            for step in range(1, steps + 1):
                stages, branches = self._step(branches)
                graph.steps.append(stages)
                progress(step, steps)
        except OverBudgetError:
            return None
        return graph
