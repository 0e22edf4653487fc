"""Join two boughs."""

from nj_ordered._engine.rows import add_to_sums, append_meeting_point, read_row, refresh_u
from nj_ordered._engine.state import EPSILON, NONE, ROW_A, ROW_B, State
from nj_ordered._util.jit import inner


@inner
def tidied(length: float, largest: float) -> float:
    """Turn a length such as -1e-17 into the zero that it is, lest it pass for a negative one."""
    return 0.0 if abs(length) <= 4 * EPSILON * largest else length


@inner
def _leave(state: State, node: int) -> None:
    slot = state.slot[node]
    following = state.next_member
    previous = state.first_member[slot]
    if previous == node:
        state.first_member[slot] = following[node]
    else:
        while following[previous] != node:
            previous = following[previous]
        following[previous] = following[node]
    following[node] = NONE
    state.members[slot] -= 1
    if state.members[slot] == 0:
        state.now.dead += 1


@inner
def join(state: State, a: int, b: int) -> None:
    """Join two nodes and record the step. Their distances are left in ROW_A and ROW_B."""
    now = state.now
    slot_a, slot_b = state.slot[a], state.slot[b]
    row_a, row_b = state.rows[ROW_A], state.rows[ROW_B]
    read_row(state, slot_a, row_a)
    read_row(state, slot_b, row_b)
    between = row_a[slot_b]
    excess = (state.sum_coarse[slot_a] - state.sum_coarse[slot_b]) + (
        state.sum_fine[slot_a] - state.sum_fine[slot_b]
    )
    length_a = (between + excess / (now.boughs - 2)) / 2  # (d_ab + u_a - u_b) / 2

    step = now.taxa - now.boughs
    node = now.taxa + step
    state.children[step, 0] = a
    state.children[step, 1] = b
    state.lengths[a] = tidied(length_a + state.pendant[a], now.largest)
    state.lengths[b] = tidied((between - length_a) + state.pendant[b], now.largest)
    state.tied_pairs[step] = now.tied_pairs
    state.size[node] = state.size[a] + state.size[b]

    now.boughs -= 1
    _leave(state, a)
    _leave(state, b)
    if slot_a == slot_b and state.members[slot_a] > 0:
        # Two members of a pool make another member.
        add_to_sums(state, row_a, -1.0)
        slot = slot_a
        state.members[slot] += 1
        refresh_u(state)
    else:
        slot = append_meeting_point(state, between, 1.0, 1.0)
    state.slot[node] = slot
    state.next_member[node] = state.first_member[slot]
    state.first_member[slot] = node
