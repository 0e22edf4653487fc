"""Pool twins: boughs whose distances to all others differ by a constant.

Adding a constant to one bough's distances shifts every Q alike, so twins behave as identical
rows do, and only their own branch lengths differ. A star of m sequences around one ancestor
then costs one row, and not m(m-1)/2 listed ties at each of m steps.
"""

import numpy as np

from nj_ordered._engine.rows import add_to_sums, append_meeting_point, distance, read_row, refresh_u
from nj_ordered._engine.state import EPSILON, NONE, ROW_A, ROW_B, TRIED_AS_TWIN, State
from nj_ordered._util.jit import inner

_FEW = 32  # cells tell most rows apart. Those that agree on so many are read whole.


@inner
def _twin_shift(state: State, a: int, b: int) -> float:
    """The constant d(a,x) - d(b,x) over all other boughs x, or infinity if there is none."""
    members = state.members
    rounding = 4 * EPSILON * state.now.largest
    row_a, row_b = state.rows[ROW_A], state.rows[ROW_B]
    compared = 0
    shift = np.inf
    if members[a] > 1:
        shift = -distance(state, a, b)
    for x in range(state.now.slots):
        left_out = (1 if x == a else 0) + (1 if x == b else 0)
        if members[x] > left_out:
            if compared == _FEW:
                read_row(state, a, row_a)
                read_row(state, b, row_b)
            if compared < _FEW:
                here = distance(state, a, x) - distance(state, b, x)
            else:
                here = row_a[x] - row_b[x]
            compared += 1
            if shift == np.inf:
                shift = here
            elif abs(here - shift) > rounding:
                state.now.work += x
                return np.inf
    return shift


@inner
def _move_members(state: State, source: int, target: int, pendant: float) -> None:
    node = state.first_member[source]
    while node != NONE:
        following = state.next_member[node]
        state.slot[node] = target
        state.pendant[node] += pendant
        state.next_member[node] = state.first_member[target]
        state.first_member[target] = node
        node = following


@inner
def _pool(state: State, a: int, b: int, shift: float) -> None:
    """Pool two slots at the point where their branches meet. `a` has no fewer members."""
    now = state.now
    members = state.members
    row_a, row_b = state.rows[ROW_A], state.rows[ROW_B]
    read_row(state, a, row_a)
    read_row(state, b, row_b)
    between = row_a[b]
    moved = members[b]
    members[b] = 0
    now.dead += 1
    now.work += 4 * now.slots
    if members[a] > 1:
        add_to_sums(state, row_b, -float(moved))
        add_to_sums(state, row_a, float(moved))
        members[a] += moved
        refresh_u(state)
        _move_members(state, b, a, between)
        return
    members[a] = 0
    now.dead += 1
    pool = append_meeting_point(state, between, float(moved), moved + 1.0)
    pendant_a = (between + shift) / 2
    _move_members(state, a, pool, pendant_a)
    _move_members(state, b, pool, between - pendant_a)


@inner
def pool_twins(state: State) -> bool:
    """Pool twins among the listed pairs. If any were found, the list is out of date."""
    now = state.now
    members = state.members
    tried = state.marks[TRIED_AS_TWIN]
    if now.listed < 2 or now.boughs <= 4:
        return False
    for index in range(now.listed):
        tried[state.ties[index, 0]] = tried[state.ties[index, 1]] = 0
    pooled = False
    for index in range(now.listed):
        listed_a, listed_b = state.ties[index, 0], state.ties[index, 1]
        if tried[listed_a] and tried[listed_b]:
            continue  # One try for each slot keeps the cost linear in their number.
        tried[listed_a] = tried[listed_b] = 1
        # A slot that was pooled away still names a member, and the member knows its new slot.
        a, b = state.slot[state.first_member[listed_a]], state.slot[state.first_member[listed_b]]
        if members[a] < members[b]:
            a, b = b, a
        if a != b and now.slots < len(members):
            shift = _twin_shift(state, a, b)
            if shift < np.inf:
                _pool(state, a, b, shift)
                pooled = True
    return pooled
