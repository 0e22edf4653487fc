"""Read, write and squeeze the rows of the triangle, and keep their sums and bounds."""

from typing import Any

import numpy as np

from nj_ordered._engine.state import (
    BLOCK,
    EPSILON,
    KEPT_SLOTS,
    NONE,
    RECENT,
    RECENT_END,
    RECENT_SLOT,
    ROW_A,
    ROW_B,
    ROW_NEW,
    State,
)
from nj_ordered._util.arrays import Floats, Ints
from nj_ordered._util.jit import add_in_any_order, compiled_as, greater, inner, lesser, unsigned


@inner
def split(value: float, coarse: float, fine: float) -> tuple[float, float]:
    """Split a value over two grids on which sums are exact, so that they never drift.

    What lies below the fine grid is dropped: under 1e-19 of the largest distance at 30,000 taxa.
    """
    high = (value + coarse) - coarse
    return high, ((value - high) + fine) - fine


@inner
def distance(state: State, a: int, b: int) -> float:
    if a == b:
        return 0.0
    value: float = state.cells[state.row_at[a] + b if a > b else state.row_at[b] + a]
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
def own_pair(state: State, slot: int) -> float:
    """The value of d_ij - u_j for two members of a slot. Infinite if it has only one."""
    value: float = 0.0 - state.u[slot] if state.members[slot] > 1 else np.inf
    return value


@inner
def _read_column(state: State, slot: int, first: int, row: Floats) -> None:
    """Fill `row`, from `first` on, with the distances from a slot to later ones."""
    now = state.now
    cells = state.cells
    row_at = state.row_at
    members = state.members
    # Each cell of a column is a cache miss. In the source, eight of them share a line.
    if 8 * (now.input_slots - first) > len(state.source):
        source_row = state.source_row
        line = state.source[source_row[slot]]
        for j in range(unsigned(first), unsigned(now.input_slots)):
            row[j] = line[unsigned(source_row[j])] + 0.0
        first = now.input_slots
    living = state.marks[KEPT_SLOTS]
    count = 0
    for j in range(unsigned(first), unsigned(now.slots)):
        living[unsigned(count)] = j
        row[j] = 0.0
        count += members[j] > 0
    for index in range(count):
        j = unsigned(living[index])
        row[j] = cells[unsigned(row_at[j] + slot)]


def _read_row_loop(state: State, slot: int, row: Floats) -> None:
    # A pool's row is read again and again, and its column is most of the cost of a join.
    now = state.now
    slots, ends = state.marks[RECENT_SLOT], state.marks[RECENT_END]
    entry = NONE
    for index in range(now.reads if now.reads < RECENT else RECENT):
        if slots[index] == slot:
            entry = index
    if entry == NONE:
        entry = now.reads % RECENT
        now.reads += 1
        slots[entry] = slot
        ends[entry] = slot + 1
    column = state.recent[entry]
    _read_column(state, slot, ends[entry], column)
    ends[entry] = now.slots
    own = state.cells[state.row_at[slot] :]
    for j in range(slot):
        row[j] = own[j]
    row[slot] = 0.0
    for j in range(unsigned(slot + 1), unsigned(now.slots)):
        row[j] = column[j]


@compiled_as(_read_row_loop)
def read_row(state: State, slot: int, row: Floats) -> None:
    """Fill `row` with the distances from a slot. Those to dead slots are finite and meaningless."""
    row[:slot] = state.cells[state.row_at[slot] :][:slot]
    row[slot] = 0.0
    later = slice(slot + 1, state.now.slots)
    column = state.cells.take(state.row_at[later] + slot, mode="clip")
    row[later] = np.where(state.members[later], column, 0.0)  # A dead slot may have no row.


@inner
def seal_row(state: State, slot: int) -> None:
    """Finish a row whose distances are written: its diagonal, its padding and its bounds."""
    cells = state.cells
    first = state.row_at[slot]
    first_block = state.start[slot] // BLOCK
    blocks = slot // BLOCK + 1
    drift = state.now.drift
    padding = cells[first + slot : first + blocks * BLOCK]
    for j in range(len(padding)):
        padding[j] = np.inf
    lowest = own_pair(state, slot) + drift
    for block in range(blocks):
        bound = block_minimum(cells, first + block * BLOCK, state.u, block * BLOCK) + drift
        state.block_bound[first_block + block] = bound
        lowest = lesser(lowest, bound)
    state.row_bound[slot] = lowest


def _add_to_sums_loop(state: State, row: Floats, weight: float) -> None:
    coarse = state.now.coarse
    fine = state.now.fine
    sum_coarse = state.sum_coarse
    sum_fine = state.sum_fine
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


def _renew_u_loop(state: State, share: float) -> float:
    u = state.u
    members = state.members
    sum_coarse = state.sum_coarse
    sum_fine = state.sum_fine
    rise = -np.inf
    for j in range(state.now.slots):
        value = (sum_coarse[j] + sum_fine[j]) * share
        alive = members[j] > 0
        rise = greater(rise, value - u[j] if alive else -np.inf)
        u[j] = value if alive else -np.inf
    return rise


@compiled_as(_renew_u_loop)
def _renew_u(state: State, share: float) -> float:
    used = slice(state.now.slots)
    alive = state.members[used] > 0
    values = (state.sum_coarse[used] + state.sum_fine[used]) * share
    rise: float = (values - state.u[used]).max(initial=-np.inf, where=alive)
    state.u[used] = np.where(alive, values, -np.inf)
    return rise


@inner
def refresh_u(state: State) -> None:
    """Recompute u after the sums or the number of boughs changed, and note the largest rise."""
    now = state.now
    rise = _renew_u(state, 1.0 / greater(now.boughs - 2.0, 1.0))
    if rise > -np.inf:
        now.drift += rise + 16 * EPSILON * (now.largest + abs(now.drift))


def _reduce_loop(state: State, between: float, from_b: float, count: float) -> tuple[float, float]:
    coarse = state.now.coarse
    fine = state.now.fine
    members = state.members
    row_a, row_b = state.rows[ROW_A], state.rows[ROW_B]
    own = state.cells[state.row_at[state.now.slots] :]
    sum_coarse = state.sum_coarse
    sum_fine = state.sum_fine
    own_coarse = own_fine = 0.0
    for j in range(state.now.slots):
        a, b = row_a[j], row_b[j]
        value = own[j] = (a + b - between) / 2
        high, low = split(value, coarse, fine)
        high_a, low_a = split(a, coarse, fine)
        high_b, low_b = split(b, coarse, fine)
        sum_coarse[j] += count * high - high_a - from_b * high_b
        sum_fine[j] += count * low - low_a - from_b * low_b
        weight = np.float64(np.int32(members[j]))  # Only 32 bits convert in vectors.
        own_coarse = add_in_any_order(own_coarse, weight * high)
        own_fine = add_in_any_order(own_fine, weight * low)
    return own_coarse, own_fine


@compiled_as(_reduce_loop)
def _reduce(state: State, between: float, from_b: float, count: float) -> tuple[float, float]:
    """Write the new row and mend all sums, in one pass. Return the new row's own sum."""
    now = state.now
    rows: Any = state.rows[:, : now.slots]
    rows[ROW_NEW] = (rows[ROW_A] + rows[ROW_B] - between) / 2
    state.cells[state.row_at[now.slots] :][: now.slots] = rows[ROW_NEW]
    parts: Any = split(rows, now.coarse, now.fine)
    for sums, part in zip((state.sum_coarse, state.sum_fine), parts, strict=True):
        sums[: now.slots] += count * part[ROW_NEW] - part[ROW_A] - from_b * part[ROW_B]
    members = state.members[: now.slots]
    return (members * parts[0][ROW_NEW]).sum(), (members * parts[1][ROW_NEW]).sum()


@inner
def append_meeting_point(state: State, between: float, from_b: float, count: float) -> int:
    """Open a slot for `count` boughs, where the branches to ROW_A and ROW_B meet.

    One bough of ROW_A and `from_b` of ROW_B have left their slots, and now leave the sums.
    """
    now = state.now
    slot: int = now.slots
    state.row_at[slot] = state.end[0]
    state.end[0] += state.start[slot + 1] - state.start[slot]
    sum_coarse, sum_fine = _reduce(state, between, from_b, count)
    refresh_u(state)
    state.sum_coarse[slot] = sum_coarse
    state.sum_fine[slot] = sum_fine
    state.u[slot] = (sum_coarse + sum_fine) * (1.0 / greater(now.boughs - 2.0, 1.0))
    state.members[slot] = count
    state.first_member[slot] = NONE
    now.slots += 1
    seal_row(state, slot)
    return slot


def _gather_loop(source: Floats, places: Ints, target: Floats) -> None:
    for j in range(len(places)):
        target[j] = source[unsigned(places[j])]


@compiled_as(_gather_loop)
def _gather(source: Floats, places: Ints, target: Floats) -> None:
    """Copy the cells at ascending `places`. The target may overlap the source from the left."""
    target[: len(places)] = source[places]


@inner
def squeeze(state: State) -> None:
    """Move the living slots to the front, in order, and renew all bounds."""
    now = state.now
    cells = state.cells
    start = state.start
    kept = state.marks[KEPT_SLOTS]
    count = 0
    input_slots = 0
    for old in range(now.slots):
        if state.members[old] > 0:
            kept[count] = old
            state.source_row[count] = state.source_row[old]
            input_slots += old < now.input_slots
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
    now.slots = count
    now.reads = 0
    now.dead = 0
    now.drift = 0.0
    now.runner_up = 0
    now.input_slots = input_slots
    state.end[0] = start[count]
    for slot in range(count):
        _gather(cells[state.row_at[kept[slot]] :], kept[:slot], cells[start[slot] :])
        state.row_at[slot] = start[slot]
        seal_row(state, slot)
    now.work += count * count // 2
