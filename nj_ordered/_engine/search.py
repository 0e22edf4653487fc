"""Find the least q and every pair of slots near it, reading as few cells as the bounds allow."""

import numpy as np

from nj_ordered._engine.rows import block_minimum, distance, own_pair, read_row, squeeze
from nj_ordered._engine.state import (
    BLOCK,
    EPSILON,
    LAST_FOUR,
    NEAR_SLOTS,
    NONE,
    ROW_A,
    ROW_NEW,
    State,
    cells_needed,
    has_room,
    is_crowded,
    state_kernel,
)
from nj_ordered._util.arrays import Floats, Ints
from nj_ordered._util.jit import compiled_as, inner, lesser


@inner
def _row_minimum(state: State, slot: int) -> float:
    """The least d_ij - u_j of one row. Renews the bounds of the blocks that it has to read."""
    u = state.u
    drift = state.now.drift
    cells = state.cells
    first = state.row_at[slot]
    first_block = state.start[slot] // BLOCK
    bounds = state.block_bound[first_block : first_block + slot // BLOCK + 1]
    least_bound = np.inf
    for block in range(len(bounds)):
        least_bound = lesser(least_bound, bounds[block])
    likeliest = 0
    while bounds[likeliest] > least_bound:
        likeliest += 1
    lowest = block_minimum(cells, first + likeliest * BLOCK, u, likeliest * BLOCK)
    bounds[likeliest] = lowest + drift
    lowest = lesser(lowest, own_pair(state, slot))
    for block in range(len(bounds)):
        if bounds[block] <= lowest + drift and block != likeliest:
            value = block_minimum(cells, first + block * BLOCK, u, block * BLOCK)
            bounds[block] = value + drift
            lowest = lesser(lowest, value)
    return lowest


@inner
def find_lowest(state: State, band: float) -> int:
    """Find the least q. List the rows that may come within `band` in NEAR_SLOTS, and count them."""
    now = state.now
    u = state.u
    row_bound = state.row_bound
    near = state.marks[NEAR_SLOTS]
    drift = now.drift
    slots = now.slots
    reach = band + drift + 16 * EPSILON * (now.largest + abs(drift))
    lowest = second = np.inf
    likely = now.runner_up
    if u[likely] > -np.inf:
        lowest = _row_minimum(state, likely) - u[likely]
    count = 0
    best = likely
    # Newest first: a fresh bouquet is often in the next join.
    for first in range((slots - 1) // BLOCK * BLOCK, -1, -BLOCK):
        if block_minimum(row_bound, first, u, first) > lowest + reach:
            continue
        for slot in range(first, first + BLOCK):
            if u[slot] > -np.inf and row_bound[slot] - u[slot] <= lowest + reach:
                value = _row_minimum(state, slot)
                row_bound[slot] = value + drift
                now.work += slot
                q = value - u[slot]
                if q < lowest:
                    second = lowest
                    now.runner_up = best
                    lowest = q
                    best = slot
                elif q < second and slot != best:
                    second = q
                    now.runner_up = slot
                if q <= lowest + band:
                    near[count] = slot
                    count += 1
    now.lowest = lowest
    return count


@inner
def _list_pair(state: State, a: int, b: int, q: float) -> None:
    now = state.now
    if now.listed < len(state.ties):
        state.ties[now.listed, 0] = a
        state.ties[now.listed, 1] = b
    now.listed += 1
    if q <= now.lowest + now.tie_band:
        m = state.members[a]
        now.tied_pairs += m * (m - 1) // 2 if a == b else m * state.members[b]


@inner
def list_near(state: State, rows: int, band: float) -> None:
    """List the pairs of slots within `band` of the least q. Count the tied pairs of boughs."""
    now = state.now
    u = state.u
    cells = state.cells
    limit = now.lowest + band
    reach = limit + now.drift + 16 * EPSILON * (now.largest + abs(now.drift))
    now.listed = now.tied_pairs = 0
    for index in range(rows):
        a = state.marks[NEAR_SLOTS, index]
        first = state.row_at[a]
        first_block = state.start[a] // BLOCK
        for block in range(a // BLOCK + 1):
            if state.block_bound[first_block + block] - u[a] > reach:
                continue
            for b in range(block * BLOCK, (block + 1) * BLOCK):
                q = (cells[first + b] - u[b]) - u[a]
                if q <= limit:
                    _list_pair(state, a, b, q)
        q = own_pair(state, a) - u[a]
        if q <= limit:
            _list_pair(state, a, a, q)


@inner
def _list_last_step(state: State, band: float) -> None:
    """List the ties of four boughs, where q(a,b) = q(c,d) = (d_ab + d_cd)/2 + a constant."""
    now = state.now
    four = state.marks[LAST_FOUR]
    sums = state.rows[ROW_NEW]
    ties = state.ties
    count = 0
    for slot in range(now.slots):
        for _ in range(state.members[slot]):
            four[count] = slot
            count += 1
    lowest = np.inf
    for mate in range(1, 4):
        c, d = four[mate % 3 + 1], four[(mate + 1) % 3 + 1]
        first = distance(state, four[0], four[mate])
        sums[mate] = (first + distance(state, c, d)) / 2
        lowest = lesser(lowest, sums[mate])
    now.listed = now.tied_pairs = 0
    for i in range(4):
        for j in range(i):
            # `sums` goes by the mate of bough 0. If i and j are a pair, that is the one left over.
            mate = i if j == 0 else (1 + 2 + 3) - i - j
            gap = sums[mate] - lowest
            if gap <= now.tie_band:
                now.tied_pairs += 1
            known = NONE
            for index in range(now.listed):
                if ties[index, 0] == four[i] and ties[index, 1] == four[j]:
                    known = index
            if gap <= band and known == NONE:
                ties[now.listed, 0], ties[now.listed, 1] = four[i], four[j]
                now.listed += 1


@inner
def find_ties(state: State, band: float) -> bool:
    """Fill `ties` with the pairs of slots within `band`. False if more room is needed."""
    now = state.now
    if is_crowded(now.slots, now.dead, len(state.u)):
        if now.is_shared:
            return False
        squeeze(state)
    if now.is_waiting:
        pass  # A second search would move the bounds, which decide between equal runners-up.
    elif now.boughs == 4:
        _list_last_step(state, band)
    else:
        list_near(state, find_lowest(state, band), band)
    now.work += now.slots + now.boughs + now.listed
    needed = cells_needed(state.start, now.slots, now.dead, now.listed)
    if now.listed > len(state.ties) or needed > len(state.block_bound) * BLOCK:
        return False
    now.is_waiting = not has_room(state, needed)
    return not now.is_waiting


def _least_gap_loop(row: Floats, own: float, u: Floats, chosen: float) -> float:
    least = np.inf
    for other in range(len(row)):
        least = lesser(least, row[other] - own - u[other] - chosen)
    return least


@compiled_as(_least_gap_loop)
def _least_gap(row: Floats, own: float, u: Floats, chosen: float) -> float:
    """How far the least q of a row, whose u is `own`, lies above the `chosen` pair's."""
    least: float = (row - own - u[: len(row)] - chosen).min()
    return least


@state_kernel(3)
def find_runners_up(state: State, a: int, b: int, gaps: Floats, slots: Ints) -> None:
    """Find the two rivals of the best pair, which is in slots a and b, and their gaps in q.

    Entry 0 is the best pair that shares a bough with it, and entry 1 the best that does not.
    This spoils the bounds on the two slots, so they must be joined next.
    """
    u = state.u
    row = state.rows[ROW_A]
    u_a, u_b = u[a], u[b]
    u[a] = u[b] = -np.inf
    gaps[0] = gaps[1] = np.inf
    chosen = 0.0
    near = find_lowest(state, 0.0) if state.now.boughs > 4 else 0
    for index in range(2 + near):
        if index == 0:
            slot = a
            own = u_a
            entry = 0
        elif index == 1:
            slot = b
            own = u_b
            entry = 0
        else:
            slot = state.marks[NEAR_SLOTS, index - 2]
            own = u[slot]
            entry = 1
        read_row(state, slot, row)
        if index == 0:
            chosen = row[b] - u_a - u_b
        if state.members[slot] < 2:
            row[slot] = np.inf
        gap = _least_gap(row[: state.now.slots], own, u, chosen)
        if gap < gaps[entry]:
            other = 0
            while row[other] - own - u[other] - chosen > gap:
                other += 1
            gaps[entry] = row[other] - own - u[other] - chosen
            slots[entry, 0] = slot
            slots[entry, 1] = other
    u[a] = u_a
    u[b] = u_b
