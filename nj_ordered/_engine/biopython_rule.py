"""Choose and measure joins in Biopython's own floating-point arithmetic.

The reduction formula gives the same bits in any layout. Only the row sums depend on order, so
Biopython's left-to-right sum is redone for the few rows that come near the minimum. `lineup`
holds the nodes in Biopython's order, where a new node takes the place of its earlier child.
"""

import numpy as np

from nj_ordered._engine.joining import join
from nj_ordered._engine.rows import distance, read_row
from nj_ordered._engine.search import find_ties
from nj_ordered._engine.state import (
    EARLIEST_PLACE,
    EPSILON,
    IS_SUMMED,
    NONE,
    ROW_A,
    ROW_B,
    State,
    state_kernel,
)
from nj_ordered._util.arrays import Floats, Ints
from nj_ordered._util.jit import greater, inner, unsigned


@inner
def _left_to_right_u(row: Floats, lineup: Ints, slot: Ints) -> float:
    total = 0.0
    for place in range(len(lineup)):
        total += row[unsigned(slot[unsigned(lineup[place])])]
    return total / (len(lineup) - 2)


@inner
def _choose(state: State, lineup: Ints, place: Ints) -> tuple[int, int]:
    """Pick Biopython's pair: the first least (d_ij - u_i) - u_j, going through i, then j < i."""
    now = state.now
    ties = state.ties
    u = state.rows[ROW_B]
    earliest, summed = state.marks[EARLIEST_PLACE], state.marks[IS_SUMMED]
    for index in range(len(lineup) - 1, -1, -1):
        slot = state.slot[lineup[index]]
        place[lineup[index]] = earliest[slot] = index
        summed[slot] = 0
    lowest = np.inf
    best_i = 0
    best_j = 0
    for index in range(now.listed):
        for side in range(2):
            slot = ties[index, side]
            if not summed[slot]:
                summed[slot] = 1
                read_row(state, np.int64(slot), state.rows[ROW_A])  # type: ignore[arg-type]
                u[slot] = _left_to_right_u(state.rows[ROW_A], lineup, state.slot)
                now.work += 4 * len(lineup)
        for side in range(2):
            later = ties[index, side]
            earlier = ties[index, 1 - side]
            q = distance(state, later, earlier) - u[later] - u[earlier]
            if q > lowest:
                continue
            i, j = len(lineup), earliest[earlier]
            node = state.first_member[later]
            while node != NONE:
                if j < place[node] < i:
                    i = place[node]
                node = state.next_member[node]
            if i < len(lineup) and (q < lowest or i < best_i or (i == best_i and j < best_j)):
                lowest = q
                best_i = i
                best_j = j
    return lineup[best_i], lineup[best_j]


@inner
def _join(state: State, lineup: Ints, a: int, b: int) -> None:
    step = state.now.taxa - len(lineup)
    node = 2 * state.now.taxa - len(lineup)
    join(state, a, b)
    row_a, row_b = state.rows[ROW_A], state.rows[ROW_B]
    sum_a = sum_b = 0.0
    place_a = place_b = 0
    for place in range(len(lineup)):
        other = lineup[place]
        slot = unsigned(state.slot[unsigned(other)])
        sum_a += row_a[slot]
        sum_b += row_b[slot]
        if other == a:
            place_a = place
        elif other == b:
            place_b = place
    between = row_a[state.slot[b]]
    earlier, later = (place_a, place_b) if place_a < place_b else (place_b, place_a)
    # The later bough is the first child, except for Biopython's starting guess, places 0 and 1.
    if place_a != (0 if later == 1 else later):
        a, b, sum_a, sum_b = b, a, sum_b, sum_a
    length = (between + sum_a / (len(lineup) - 2) - sum_b / (len(lineup) - 2)) / 2.0
    state.children[step, 0] = a
    state.children[step, 1] = b
    state.lengths[a] = length
    state.lengths[b] = between - length
    lineup[earlier] = node
    for moved in range(unsigned(later), unsigned(len(lineup) - 1)):
        lineup[moved] = lineup[moved + unsigned(1)]


@state_kernel(8)
def advance(state: State, lineup: Ints, place: Ints, work: int) -> bool:
    """Make joins for about `work` cells. False if more room is needed first."""
    now = state.now
    now.work = 0
    while now.boughs > 2 and now.work < work:
        # Two pairs, two sums each, of k terms that are at most twice the largest distance.
        rounding = 4 * (now.boughs + 16) * EPSILON * now.largest
        if not find_ties(state, greater(now.tie_band, rounding)):
            return False
        a, b = state.first_member[state.ties[0, 0]], state.first_member[state.ties[0, 1]]
        if now.listed > 1 or state.next_member[a] != NONE or state.next_member[b] != NONE:
            a, b = _choose(state, lineup[: now.boughs], place)
        _join(state, lineup[: now.boughs], a, b)
    return True
