"""Build the state of a run from stored distances, which are only read, a band at a time."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from nj_ordered._engine.rows import seal_row, split
from nj_ordered._engine.state import NONE, State, allocate, state_kernel
from nj_ordered._input.storage import Square, Storage
from nj_ordered._util.arrays import Array, Floats, Ints, Progress, filled, read_only
from nj_ordered._util.jit import add_in_any_order, float_bits, inner, kernel, unsigned
from nj_ordered._util.threads import map_rows

_FIRST_BAND = 64  # rows
_NO_SOURCE = read_only(np.empty((0, 0)))


def _survey_in_numpy(
    band: Array, first: int, grid: Floats, copies: Floats, salt: Ints, sums: Floats, hashes: Ints
) -> None:
    values: Any = band.astype(np.float64) * grid[0] + 0.0
    rows = slice(first, first + len(band))
    sums[:, rows] = (np.array(split(values, grid[1], grid[2])) * copies).sum(axis=2)
    bits = values.view(np.int64)
    hashes[rows] = (bits ^ (bits >> 32)) @ salt


@kernel(python=_survey_in_numpy)
def _survey(
    band: Array, first: int, grid: Floats, copies: Floats, salt: Ints, sums: Floats, hashes: Ints
) -> None:
    scale = grid[0]
    coarse = grid[1]
    fine = grid[2]
    for i in range(len(band)):
        row = band[i]
        sum_coarse = sum_fine = 0.0
        digest = 0
        for j in range(len(row)):
            value = row[j] * scale + 0.0  # The addition turns -0.0 into 0.0.
            high, low = split(value, coarse, fine)
            sum_coarse = add_in_any_order(sum_coarse, copies[j] * high)
            sum_fine = add_in_any_order(sum_fine, copies[j] * low)
            bits = float_bits(value)
            digest += (bits ^ (bits >> 32)) * salt[j]
        sums[0, first + i] = sum_coarse
        sums[1, first + i] = sum_fine
        hashes[first + i] = digest


def _first_equals(storage: Storage, hashes: Ints) -> Ints:
    """For each row, find the first that is identical to it."""
    firsts, pending = np.arange(storage.size), np.arange(storage.size)
    while len(pending):  # More than once only if different rows have one hash.
        _, first, group = np.unique(hashes[pending], return_index=True, return_inverse=True)
        firsts[pending] = pending[first[group]]
        pending = pending[firsts[pending] != pending]

        def differs(start: int, stop: int, rows: Ints = pending) -> Array:
            some = rows[start:stop]
            unequal: Array = (storage.take(some) != storage.take(firsts[some])).any(axis=1)
            return unequal

        if len(pending):
            pending = pending[np.concatenate(map_rows(differs, len(pending), 4 * storage.size))]
    return firsts


@inner
def _deal_slots(state: State, rows: Ints, sums: Floats, slot_of: Ints) -> None:
    """Give the nodes that have one row a slot, in order of appearance, and note it in `slot_of`."""
    now = state.now
    for node in range(len(rows)):
        row = rows[node]
        slot = slot_of[row]
        if slot == NONE:
            slot = slot_of[row] = now.slots
            now.slots += 1
            state.source_row[slot] = row
            state.first_member[slot] = NONE
            state.sum_coarse[slot] = sums[0, row]
            state.sum_fine[slot] = sums[1, row]
            state.u[slot] = (sums[0, row] + sums[1, row]) * (1.0 / (now.taxa - 2))
        state.slot[node] = slot
        state.size[node] = 1
        state.next_member[node] = state.first_member[slot]
        state.first_member[slot] = node
        state.members[slot] += 1
    state.end[0] = state.start[now.slots]
    now.input_slots = now.slots if len(state.source) else 0


@state_kernel(2)
def _copy(
    state: State, band: Array, first: int, scale: float, rows: Ints, sums: Floats, slot_of: Ints
) -> None:
    """Copy a band of rows, from row `first` on, to their slots. The first band deals the slots."""
    if first == 0:
        _deal_slots(state, rows, sums, slot_of)
    sources = state.source_row
    for i in range(len(band)):
        slot = slot_of[first + i]
        if slot != NONE:
            source = band[i]
            target = state.cells[state.row_at[slot] :]
            for j in range(slot):
                target[j] = np.float64(source[unsigned(sources[j])]) * scale + 0.0
            seal_row(state, slot)


def safe_scale(largest: float) -> float:
    """A power of two that keeps sums of extreme distances from overflowing or vanishing."""
    exponent = math.frexp(largest)[1]
    return 1.0 if abs(exponent) < 800 else 2.0 ** (-800 if exponent > 0 else 800)


def first_equal_rows(storage: Storage) -> Ints:
    """For each taxon, the first row that is identical to its own."""
    expect_loads(storage.size, 1)
    return _surveyed(storage, np.array([safe_scale(storage.largest), 0.0, 0.0]), None)[1]


def expect_loads(taxa: int, count: int) -> None:
    cells = count * taxa * taxa
    _survey.expect(cells * 1e-8)
    _copy.expect(cells * 2e-7)


@lru_cache(maxsize=8)
def _salt(size: int) -> Ints:
    """An odd number for each column, by which its cells are multiplied in a row's hash."""
    salt = np.arange(1, size + 1) * 0x2545F4914F6CDD1D
    return read_only((salt ^ (salt >> 29)) * 0x5851F42D4C957F2D | 1)


def _map_bands(
    work: Callable[[int, int], None], storage: Storage, progress: Progress | None
) -> None:
    """Call `work(first, stop)` on a first band of rows, and then on the others side by side."""
    head = min(storage.size, _FIRST_BAND)
    work(0, head)
    if head < storage.size:
        # A band that has to be put together should stay within the cache.
        row_cost = storage.size if isinstance(storage, Square) else 4 * storage.size
        rest = storage.size - head
        map_rows(lambda first, stop: work(head + first, head + stop), rest, row_cost, 16, progress)


def _surveyed(storage: Storage, grid: Floats, progress: Progress | None) -> tuple[Floats, Ints]:
    """Sum each row on the two grids, and find for each taxon the first row that equals its own.

    `grid` holds the scale of the distances, then the coarse grid and the fine one.
    """
    size = storage.size
    copies = np.bincount(storage.row_of).astype(np.float64)
    salt = _salt(size)
    sums = np.empty((2, size))
    hashes = np.empty(size, np.int64)

    def read(first: int, stop: int) -> None:
        _survey(storage.band(first, stop), first, grid, copies, salt, sums, hashes)

    _map_bands(read, storage, progress)
    if len(set(hashes.tolist())) == size:
        return sums, storage.row_of
    return sums, _first_equals(storage, hashes)[storage.row_of]


def _source(storage: Storage, scale: float) -> Floats:
    """The caller's square array, if the engine can read it as it is. Otherwise an empty one."""
    if isinstance(storage, Square) and storage.values.dtype == np.float64 and scale == 1:
        return storage.values
    return _NO_SOURCE


def load(
    storage: Storage, order: Ints, tolerance: float, random: int, progress: Progress | None
) -> State:
    """Start a run in which node i is taxon `order[i]`, and distances are times `safe_scale`."""
    taxa = len(order)
    size = storage.size
    scale = safe_scale(storage.largest)
    expect_loads(size, 1)
    state = allocate(
        taxa, size, storage.largest * scale, tolerance, random, _source(storage, scale)
    )
    grid = np.array([scale, state.now["coarse"], state.now["fine"]])
    sums, rows = _surveyed(storage, grid, progress)
    rows = rows[order]
    slot_of = filled(size, NONE, np.int64)

    def copy(first: int, stop: int) -> None:
        _copy(state, storage.band(first, stop), first, scale, rows, sums, slot_of)

    _map_bands(copy, storage, progress)
    return state
