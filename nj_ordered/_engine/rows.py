"""Read, write and squeeze the rows of the triangle, and keep their sums and bounds."""

from typing import Any

import numpy as np

from nj_ordered._engine.state import BLOCK, EPSILON, KEPT_SLOTS, NONE, ROW_NEW, State
from nj_ordered._support.arrays import Floats, Ints
from nj_ordered._support.jit import add_in_any_order, compiled_as, greater, inner, lesser, unsigned


@inner
def split(value: float, coarse: float, fine: float) -> tuple[float, float]:
    """Split a value over two grids on which sums are exact, so that they never drift.

    What lies below the fine grid is dropped: under 1e-19 of the largest distance at 30,000 taxa.
    """
    high = (value + coarse) - coarse
    return high, ((value - high) + fine) - fine


@inner
def distance(cells: Floats, start: Ints, a: int, b: int) -> float:
    if a == b:
        return 0.0
    value: float = cells[start[a] + b] if a > b else cells[start[b] + a]
    return value


def _block_minimum_loop(cells: Floats, first_cell: int, u: Floats, first_slot: int) -> float:
    lowest = np.inf
    for j in range(BLOCK):
        lowest = lesser(lowest, cells[unsigned(first_cell + j)] - u[unsigned(first_slot + j)])
    return lowest


@compiled_as(_block_minimum_loop)
def block_minimum(cells: Floats, first_cell: int, u: Floats, first_slot: int) -> float:
    values = cells[first_cell : first_cell + BLOCK] - u[first_slot : first_slot + BLOCK]
    lowest: float = values[values.argmin()]
    return lowest


@inner
def read_row(state: State, slot: int, row: Floats) -> None:
    """Fill `row` with the distances from a slot. Those to dead slots are finite and meaningless."""
    cells, start, members = state.cells, state.start, state.members
    own = cells[start[slot] :]
    for j in range(slot):
        row[j] = own[j]
    row[slot] = 0.0
    harmless = start[1]
    for j in range(unsigned(slot + 1), unsigned(state.now.slots)):
        # Each of these cells is a cache miss, so dead slots are sent to one cached cell.
        cell = start[j] + slot
        row[j] = cells[unsigned(cell if members[j] > 0 else harmless)]


@inner
def seal_row(state: State, slot: int) -> None:
    """Finish a row whose distances are written: its diagonal, its padding and its bounds."""
    cells, first, drift = state.cells, state.start[slot], state.now.drift
    padding = cells[first + slot : state.start[slot + 1]]
    for j in range(len(padding)):
        padding[j] = np.inf
    if state.members[slot] > 1:
        padding[0] = 0.0
    lowest = np.inf
    for block in range(slot // BLOCK + 1):
        bound = block_minimum(cells, first + block * BLOCK, state.u, block * BLOCK) + drift
        state.block_bound[first // BLOCK + block] = bound
        lowest = lesser(lowest, bound)
    state.row_bound[slot] = lowest


def _add_to_sums_loop(state: State, row: Floats, weight: float) -> None:
    coarse, fine = state.now.coarse, state.now.fine
    sum_coarse, sum_fine = state.sum_coarse, state.sum_fine
    for j in range(state.now.slots):
        high, low = split(row[j], coarse, fine)
        sum_coarse[j] += weight * high
        sum_fine[j] += weight * low


@compiled_as(_add_to_sums_loop)
def add_to_sums(state: State, row: Any, weight: float) -> None:
    now = state.now
    high, low = split(row[: now.slots], now.coarse, now.fine)
    state.sum_coarse[: now.slots] += weight * high
    state.sum_fine[: now.slots] += weight * low


@inner
def refresh_u(state: State) -> None:
    """Recompute u after the sums or the number of boughs changed, and note the largest rise."""
    now, u, members = state.now, state.u, state.members
    sum_coarse, sum_fine = state.sum_coarse, state.sum_fine
    share = 1.0 / greater(now.boughs - 2.0, 1.0)
    rise = -np.inf
    for j in range(now.slots):
        value = (sum_coarse[j] + sum_fine[j]) * share
        alive = members[j] > 0
        rise = greater(rise, value - u[j] if alive else -np.inf)
        u[j] = value if alive else -np.inf
    if rise > -np.inf:
        now.drift += rise + 16 * EPSILON * (now.largest + abs(now.drift))


@inner
def append_row(state: State, row: Floats, count: int) -> int:
    """Open a slot for `count` boughs with these distances, and bring every sum up to date."""
    now, members = state.now, state.members
    slot: int = now.slots
    add_to_sums(state, row, float(count))
    refresh_u(state)
    own = state.cells[state.start[slot] :]
    coarse, fine = now.coarse, now.fine
    sum_coarse = sum_fine = 0.0
    for j in range(slot):
        own[j] = row[j]
        high, low = split(row[j], coarse, fine)
        sum_coarse = add_in_any_order(sum_coarse, members[j] * high)
        sum_fine = add_in_any_order(sum_fine, members[j] * low)
    state.sum_coarse[slot], state.sum_fine[slot] = sum_coarse, sum_fine
    state.u[slot] = (sum_coarse + sum_fine) * (1.0 / greater(now.boughs - 2.0, 1.0))
    members[slot] = count
    state.first_member[slot] = NONE
    now.slots += 1
    seal_row(state, slot)
    return slot


@inner
def squeeze(state: State) -> None:
    """Move the living slots to the front, in order, and renew all bounds."""
    now, cells, start = state.now, state.cells, state.start
    kept, buffer = state.marks[KEPT_SLOTS], state.rows[ROW_NEW]
    count = 0
    for old in range(now.slots):
        if state.members[old] > 0:
            kept[count] = old
            state.members[count] = state.members[old]
            state.sum_coarse[count] = state.sum_coarse[old]
            state.sum_fine[count] = state.sum_fine[old]
            state.u[count] = state.u[old]
            node = state.first_member[count] = state.first_member[old]
            while node != NONE:
                state.slot[node] = count
                node = state.next_member[node]
            count += 1
    for slot in range(count, now.slots):
        state.members[slot] = 0
        state.u[slot] = -np.inf
    now.slots, now.dead, now.drift, now.runner_up = count, 0, 0.0, 0
    for slot in range(count):
        source, target = cells[start[kept[slot]] :], cells[start[slot] :]
        for j in range(slot):
            buffer[j] = source[unsigned(kept[j])]
        for j in range(slot):
            target[j] = buffer[j]
        seal_row(state, slot)
    now.work += count * count // 2
