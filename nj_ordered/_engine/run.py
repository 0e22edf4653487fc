"""Drive a run from Python: to its end under a built-in rule, or one step at a time."""

import copy
from collections.abc import Callable, Iterator
from itertools import combinations, product
from typing import NamedTuple
from weakref import WeakSet

import numpy as np

from nj_ordered._engine import biopython_rule
from nj_ordered._engine.joining import join
from nj_ordered._engine.load import expect_loads, load, safe_scale
from nj_ordered._engine.rules import BIOPYTHON, LEXICOGRAPHIC, choose
from nj_ordered._engine.search import find_runners_up, find_ties
from nj_ordered._engine.state import (
    EPSILON,
    NONE,
    State,
    fork,
    is_crowded,
    state_kernel,
    with_room,
    with_whole_triangle,
    without_copying_rows,
)
from nj_ordered._engine.twins import pool_twins
from nj_ordered._input.storage import Storage
from nj_ordered._util.arrays import Array, Ints, Progress
from nj_ordered._util.jit import Kernel
from nj_ordered._util.memory import ENGINE
from nj_ordered._util.options import data_tie
from nj_ordered._util.threads import stop_if_abandoned

Pair = tuple[int, int]


class JoinTable(NamedTuple):
    """What a run returns. Children are in the order in which the rule chose them."""

    pairs: list[Pair]  # by step
    center: list[int]
    lengths: list[float]  # by node, of its branch towards the center
    tied_pairs: list[int]  # by step


@state_kernel(8)
def _advance(state: State, rule: int, work: int, a: int, b: int) -> bool:
    """Make joins for about `work` cells. False if more room is needed first.

    Given two nodes, only join those. Given no work, only search. One kernel does all three,
    because each kernel takes seconds to compile.
    """
    now = state.now
    given = a != NONE
    now.work = 0
    while now.boughs > 2:
        if not given:
            if not find_ties(state, now.tie_band):
                return False
            if pool_twins(state):
                continue
            if work == 0:
                break
            a, b = choose(state, rule)
        join(state, a, b)
        if now.work >= work:
            break
    return True


def _seconds_as_python(taxa: int) -> float:
    return 5e-4 * taxa + 6e-6 * taxa * taxa


def _work_for(joining: Kernel[..., bool]) -> int:
    """How many cells to read before Python has control again: about a tenth of a second."""
    return 20_000_000 if joining.expect(0) else 100_000


def expect_runs(taxa: int, count: int, rule: object = LEXICOGRAPHIC) -> None:
    """Announce whole runs, so that a large job does not start as Python."""
    expect_loads(taxa, count)
    joining = biopython_rule.advance if rule in (BIOPYTHON, "biopython") else _advance
    joining.expect(count * _seconds_as_python(taxa))


def run_bytes(taxa: int, rows: int) -> int:
    """About what a run takes. Taxa that share a row take room as they are joined."""
    return ENGINE * min(taxa * taxa, 4 * rows * rows)


class Run:
    """NJ on a finite symmetric matrix of three or more rows. Node i is taxon `order[i]`."""

    def __init__(
        self,
        storage: Storage,
        order: Ints,
        tolerance: float,
        random: int = 0,
        loading: Progress | None = None,
    ) -> None:
        self.state = load(storage, order, tolerance, random, loading)
        self.scale = safe_scale(storage.largest)
        self.taxa = len(order)
        #: The runs that share rows with this one, itself included. None until it is forked.
        self.family: WeakSet[Run] | None = None

    @property
    def boughs(self) -> int:
        return int(self.state.now["boughs"])

    @property
    def slots(self) -> int:
        return int(self.state.now["slots"])

    @property
    def bytes(self) -> int:
        """About what a whole copy takes. Budgets count this, even where a fork takes less."""
        return int(
            8 * self.state.start[self.slots] + self.state.block_bound.nbytes + 300 * self.taxa
        )

    def first_member(self, slot: int) -> int:
        return self.state.first_member.item(slot)

    def member_count(self, slot: int) -> int:
        return self.state.members.item(slot)

    def copy(self, spent: "Run | None" = None) -> "Run":
        """A copy that shares no rows. It reuses the memory of a `spent` copy, which is quicker."""
        other = copy.copy(self)
        cells = spent.state.cells if spent else None
        other.state = with_whole_triangle(without_copying_rows(self.state), cells)
        other.family = None
        return other

    def fork(self) -> "Run":
        """A copy that shares the rows so far. Use a run and its forks on one thread."""
        if self.family is not None and len(self.family) == 1:
            self._leave_family()  # Then the rows that it has appended are shared too.
        if self.family is None:
            self.family = WeakSet([self])
        other = copy.copy(self)
        other.state = fork(self.state)
        self.family.add(other)
        return other

    def _leave_family(self) -> None:
        """Get a triangle of its own. The last of a family takes over the one that they shared."""
        assert self.family is not None
        state = self.state
        self.family.remove(self)
        common = state.shared if state.now["shared_slots"] else state.cells
        self.state = with_whole_triangle(state, None if self.family else common)
        self.family = None

    def _make_room(self) -> None:
        """Provide what a kernel stopped for."""
        now = self.state.now
        if now["is_shared"] and is_crowded(now["slots"], now["dead"], len(self.state.u)):
            self._leave_family()
        else:
            self.state = with_room(self.state)

    def members(self, slot: int) -> list[int]:
        """The nodes that share a slot."""
        nodes = []
        node = self.first_member(slot)
        while node != NONE:
            nodes.append(node)
            node = self.state.next_member.item(node)
        return nodes

    def search(self) -> None:
        """Find the tied pairs of the next step."""
        while not _advance(self.state, LEXICOGRAPHIC, 0, NONE, NONE):
            self._make_room()

    @property
    def tied_count(self) -> int:
        return int(self.state.now["tied_pairs"])

    def tied_slots(self) -> Array:
        """What the search found. Each pair of slots stands for all pairs of their members."""
        return self.state.ties[: self.state.now["listed"]]

    def is_tied(self, a: int, b: int) -> bool:
        low, high = sorted((self.state.slot[a], self.state.slot[b]))
        ties = self.tied_slots()
        return bool(((ties[:, 0] == high) & (ties[:, 1] == low)).any())

    def has_tie(self) -> bool:
        return data_tie(self.tied_count, self.boughs == 4)

    def each_tied_pair(self) -> Iterator[Pair]:
        """What the search found, as (lower id, higher id)."""
        for a, b in self.tied_slots():
            first = sorted(self.members(a))
            found = combinations(first, 2) if a == b else product(first, self.members(b))
            yield from ((x, y) if x < y else (y, x) for x, y in found)

    def pair_in(self, a: int, b: int) -> Pair:
        """One of the pairs of nodes that two slots stand for."""
        x = self.first_member(a)
        y = self.state.next_member.item(x) if a == b else self.first_member(b)
        return (x, y) if x < y else (y, x)

    def runners_up(self, a: int, b: int) -> list[tuple[float, Pair]]:
        """The gap in Q to the best pair that shares a node with the untied best, then to the best
        that does not, if that is a rival. The two nodes must be joined next."""
        find_runners_up.expect(_seconds_as_python(self.boughs))
        gaps = np.empty(2)
        slots = np.empty((2, 2), np.int64)
        find_runners_up(self.state, self.state.slot[a], self.state.slot[b], gaps, slots)
        return [
            (gaps.item(entry) * (self.boughs - 2) / self.scale, self.pair_in(*slots[entry]))
            for entry in ((0, 1) if self.boughs > 4 else (0,))
        ]

    def join(self, a: int, b: int) -> None:
        """Join two nodes. A search must come first: it also makes room for the new row."""
        _advance(self.state, LEXICOGRAPHIC, 0, a, b)

    def finish(
        self, rule: int | Callable[[list[Pair]], Pair], progress: Progress | None = None
    ) -> JoinTable:
        """Make the remaining joins. `BIOPYTHON` is exact only from the first step."""
        expect_runs(self.boughs, 1, rule)
        if rule == BIOPYTHON:
            lineup = np.arange(self.taxa)
            places = np.empty(2 * self.taxa, np.int64)
        while self.boughs > 2:
            if callable(rule) and self.boughs > 3:
                self.search()
                self.join(*rule(sorted(self.each_tied_pair())))
            elif rule == BIOPYTHON:
                work = _work_for(biopython_rule.advance)
                if not biopython_rule.advance(self.state, lineup, places, work):
                    self._make_room()
            else:
                code = LEXICOGRAPHIC if callable(rule) else rule
                if not _advance(self.state, code, _work_for(_advance), NONE, NONE):
                    self._make_room()
            stop_if_abandoned()
            if progress:
                progress(min(self.taxa - self.boughs, self.taxa - 3), self.taxa - 3)
        return self._table(tidy=rule != BIOPYTHON)

    def _distance(self, a: int, b: int) -> float:
        """The distance between the slots of two nodes."""
        state = self.state
        low, high = sorted((state.slot.item(a), state.slot.item(b)))
        if low == high:
            return 0.0
        cell = state.start.item(high) + low
        inherited = state.start.item(state.now["shared_slots"])
        return state.shared.item(cell) if cell < inherited else state.cells.item(cell - inherited)

    def _table(self, tidy: bool) -> JoinTable:
        """Read off a run that has two boughs left: its last join and the other are the center."""
        state = self.state
        last = 2 * self.taxa - 3
        children = state.children.ravel().tolist()
        other = last * (last - 1) // 2 - sum(children)
        children.append(other)
        branches = state.lengths.ravel().tolist()
        branches.append(self._distance(last, other) + state.pendant.item(other))
        # A length such as -1e-17 is a zero, and should not pass for a negative branch.
        noise = 4 * EPSILON * float(state.now["largest"]) if tidy else -1.0
        scale = self.scale
        lengths = [0.0] * last
        for child, length in zip(children, branches, strict=True):
            if not abs(length) <= noise:
                lengths[child] = length / scale
        pairs = list(zip(children[:-3:2], children[1:-3:2], strict=True))
        return JoinTable(pairs, children[-3:], lengths, state.tied_pairs[:-1].tolist())
