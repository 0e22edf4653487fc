"""Drive a run from Python: to its end under a built-in rule, or one step at a time."""

import copy
from collections.abc import Callable, Iterator
from itertools import combinations, product
from typing import NamedTuple
from weakref import WeakSet

import numpy as np

from nj_ordered._engine import biopython_rule
from nj_ordered._engine.joining import join, tidied
from nj_ordered._engine.load import expect_loads, load, safe_scale
from nj_ordered._engine.rows import distance
from nj_ordered._engine.rules import BIOPYTHON, LEXICOGRAPHIC, choose
from nj_ordered._engine.search import find_runners_up, find_ties
from nj_ordered._engine.state import (
    NONE,
    State,
    duplicate,
    forked,
    has_room,
    is_crowded,
    repacked,
    state_kernel,
    with_longer_lists,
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
    """The joins of a finished run. Children are in the order in which the rule chose them."""

    pairs: list[list[int]]  # by step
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
    # Since the search, forks may have taken the room that it found.
    if given and not has_room(state, state.start[now.slots + 1]):
        return False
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
    """Estimate a run's memory. Taxa that share a row need more rows as they are joined."""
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
        """The memory of a whole copy, roughly. Budgets count this, though a fork takes less."""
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
        other.state = duplicate(self.state, spent.state.cells if spent else None)
        other.family = None
        return other

    def fork(self) -> "Run":
        """A copy that shares the rows so far. Use a run and its forks on one thread."""
        if self.family is None:
            self.family = WeakSet([self])
        self.state.now["is_shared"] = True
        other = copy.copy(self)
        other.state = forked(self.state)
        self.family.add(other)
        return other

    def _make_room(self) -> None:
        """Provide what a kernel stopped for: rows of its own to squeeze, or longer arrays."""
        now = self.state.now
        family = list(self.family or [self])
        if now["is_shared"] and is_crowded(now["slots"], now["dead"], len(self.state.u)):
            if self.family and len(family) > 1:
                self.family.remove(self)
                (self.state,) = repacked([self.state])
            self.family = None
            now["is_shared"] = False
        elif state := with_longer_lists(self.state):
            self.state = state
        else:
            for run, state in zip(family, repacked([run.state for run in family]), strict=True):
                run.state = state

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
        """The tied pairs of slots. Each stands for all pairs of their members."""
        return self.state.ties[: self.state.now["listed"]]

    def is_tied(self, a: int, b: int) -> bool:
        low, high = sorted((self.state.slot[a], self.state.slot[b]))
        ties = self.tied_slots()
        return bool(((ties[:, 0] == high) & (ties[:, 1] == low)).any())

    def has_tie(self) -> bool:
        return data_tie(self.tied_count, self.boughs == 4)

    def each_tied_pair(self) -> Iterator[Pair]:
        """Yield the tied pairs of nodes, as (lower id, higher id)."""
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
        """Find the nearest rivals of the untied best pair (a, b), each with its gap in Q.

        The first shares a node with it. The second does not, and the last step has none such.
        The two nodes must be joined next.
        """
        find_runners_up.expect(_seconds_as_python(self.boughs))
        gaps = np.empty(2)
        slots = np.empty((2, 2), np.int64)
        find_runners_up(self.state, self.state.slot[a], self.state.slot[b], gaps, slots)
        return [
            (gaps.item(entry) * (self.boughs - 2) / self.scale, self.pair_in(*slots[entry]))
            for entry in ((0, 1) if self.boughs > 4 else (0,))
        ]

    def join(self, a: int, b: int) -> None:
        """Join two nodes. A search must come first."""
        while not _advance(self.state, LEXICOGRAPHIC, 0, a, b):
            self._make_room()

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

    def _table(self, tidy: bool) -> JoinTable:
        """Collect the joins. The last one and the bough left over are the center's children."""
        state = self.state
        last = 2 * self.taxa - 3
        *pairs, center = state.children.tolist()
        other = last * (last - 1) // 2 - sum(map(sum, pairs)) - sum(center)
        between = distance(state, state.slot.item(last), state.slot.item(other))
        length = float(between) + state.pendant.item(other)
        state.lengths[other] = tidied(length, state.now["largest"]) if tidy else length
        lengths = state.lengths.tolist()
        if self.scale != 1:
            lengths = [length / self.scale for length in lengths]
        return JoinTable(pairs, [*center, other], lengths, state.tied_pairs.tolist()[:-1])
