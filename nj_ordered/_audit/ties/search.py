"""Follow every tie-break, one step at a time.

The members of a pool are interchangeable, so one choice among them stands for all. What the other
choices could lose is entered in the ledger when the pool forms. Branches that reach the same
pools are merged, so ties that only change the order of joins cost little. A split that every
branch has made, and that is not lost, is proved. docs/search.md has the argument.
"""

from dataclasses import dataclass, field, replace
from functools import reduce
from operator import and_
from typing import NamedTuple

from nj_ordered._audit.ties.problem import Budget, OverBudgetError, fits_in_memory
from nj_ordered._audit.ties.witnesses import History, Ledger
from nj_ordered._engine.run import Run
from nj_ordered._util.arrays import Progress

_WIDE = 24  # branches
_BYTES_PER_UNIT = 25_000  # of the budget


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
    target: int = 0  # a stage of the next step


class Stage(NamedTuple):
    """A state that the search reached: the pools that became one there, and the ways on."""

    unions: list[tuple[list[Pool], Pool]]
    moves: list[Move]


class Graph(NamedTuple):
    first_pools: list[Pool]
    steps: list[list[Stage]]


#: How a row came about: it is a leaf's, or was reduced from these rows.
_Recipe = int | frozenset[int]


@dataclass
class _Branch:
    run: Run
    clades: dict[int, int]  # by node
    homes: dict[int, int] = field(default_factory=dict)  # each node's key in `pools`
    pools: dict[int, Pool] = field(default_factory=dict)
    history: History | None = None
    made: int = 0  # bit s is set once the audited tree's split of step s has been made


class Search:
    def __init__(self, ledger: Ledger, budget: Budget) -> None:
        self.ledger = ledger
        self.budget = budget
        self._allowance = budget.left
        self._pools: dict[tuple[int, int, int], Pool] = {}
        self._rows: dict[_Recipe, int] = {}
        self._branches = [self._start()]
        self._graph = Graph(list(self._branches[0].pools.values()), [])

    def _pool(self, leaves: int, boughs: int, row: int) -> Pool:
        key = leaves, boughs, row
        if key not in self._pools:
            self._pools[key] = Pool(*key)
        return self._pools[key]

    def _row(self, recipe: _Recipe) -> int:
        if recipe not in self._rows:
            self._rows[recipe] = len(self._rows)
        return self._rows[recipe]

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
        """Merge the pools in this slot, if the engine has found that they are twins."""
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
        pair = branch.run.pair_in(*slots)
        node = 2 * branch.run.taxa - branch.run.boughs
        clades = [branch.clades.pop(bough) for bough in pair]
        homes = [branch.homes.pop(bough) for bough in pair]
        if homes[0] == homes[1]:
            move = self._join_within(branch, homes[0], node)
        else:
            move = self._join_across(branch, homes, clades, node)
        branch.clades[node] = sum(clades)
        branch.history = History(pair, branch.history)
        branch.run.join(*pair)
        branch.made |= self.ledger.bit_of(sum(clades))
        self.ledger.add_clade(sum(clades), branch.history, pair)
        return move

    def _join_within(self, branch: _Branch, home: int, node: int) -> Move:
        """Join two members of a pool, which makes another member."""
        source = branch.pools.pop(home)
        result = self._pool(source.leaves, source.boughs - 1, source.row)
        branch.pools[home] = result
        branch.homes[node] = home
        return Move((source,), (), result)

    def _join_across(self, branch: _Branch, homes: list[int], clades: list[int], node: int) -> Move:
        """Join a bough from each of two pools, which makes a pool of one."""
        sources = tuple(branch.pools.pop(home) for home in homes)
        result = self._pool(sum(clades), 1, self._row(frozenset(pool.row for pool in sources)))
        for home, source, clade in zip(homes, sources, clades, strict=True):
            if source.boughs > 1:
                branch.pools[home] = self._pool(
                    source.leaves ^ clade, source.boughs - 1, source.row
                )
        branch.pools[node] = result
        branch.homes[node] = node
        return Move(sources, tuple(branch.pools.get(home) for home in homes), result)

    def _copy(self, branch: _Branch) -> _Branch:
        run = self.budget.copy(branch.run)
        return replace(
            branch,
            run=run,
            clades={**branch.clades},
            homes={**branch.homes},
            pools={**branch.pools},
        )

    def _require_room(self, children: int, run: Run) -> None:
        """Give up before a step that has too many branches for the budget."""
        if children > _WIDE**2 and children * run.bytes > _BYTES_PER_UNIT * self._allowance:
            raise OverBudgetError

    def _step(self, branches: list[_Branch]) -> tuple[list[Stage], list[_Branch]]:
        """Make every tied join in every branch. Return their stages, and the next branches."""
        stages: list[Stage] = []
        following: list[_Branch] = []
        places: dict[frozenset[Pool], int] = {}
        for branch in branches:
            branch.run.search()
        self._require_room(
            sum(len(branch.run.tied_slots()) for branch in branches), branches[0].run
        )
        for branch in branches:
            # The first branch is free, so that a matrix with no tie is searched at any size.
            is_free, ways = branch is branches[0], len(branch.run.tied_slots())
            self.budget.spend(ways - 1)
            tied = branch.run.tied_slots().tolist()
            stage = Stage([], [])
            for slot in sorted({slot for pair in tied for slot in pair}):
                stage.unions.extend(self._unite(branch, slot))
            for pair in tied:
                if not is_free:
                    self.budget.pay_for_join(branch.run)
                if pair is tied[-1]:
                    child = branch  # Nothing else needs it now.
                elif fits_in_memory(len(following) + 1, branch.run):
                    child = self._copy(branch)
                else:
                    raise OverBudgetError
                move = self._join(child, pair)
                # An only child has nothing to merge with, so its pools need not be listed.
                is_only_child = len(branches) == 1 and ways == 1
                state = frozenset(() if is_only_child else child.pools.values())
                if state not in places:
                    places[state] = len(following)
                    following.append(child)
                following[places[state]].made &= child.made
                stage.moves.append(move._replace(target=places[state]))
            stages.append(stage)
        return stages, following

    def _advance(self) -> None:
        stages, self._branches = self._step(self._branches)
        self._graph.steps.append(stages)
        self.ledger.proved |= reduce(and_, (branch.made for branch in self._branches))

    def settle(self, progress: Progress, reserve: float = 0) -> None:
        """Go on until every split is lost or proved. A wide search pauses at `reserve` budget."""
        steps = len(self.ledger.table.masks)
        try:
            while self._branches and not self.ledger.is_settled:
                if self.budget.left < reserve and len(self._branches) > _WIDE:
                    return
                self._advance()
                progress(len(self._graph.steps), steps)
        except OverBudgetError:
            self._branches = []  # They stopped in mid-step. The ledger keeps what was proved.

    def whole_graph(self) -> Graph:
        """Follow every branch to its end, which counting the topologies needs."""
        while len(self._graph.steps) < len(self.ledger.table.masks):
            self._advance()
        return self._graph
