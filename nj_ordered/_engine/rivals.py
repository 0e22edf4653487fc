"""Find the pairs that come closest to the chosen one, at a step with no tie."""

import numpy as np

from nj_ordered._engine.rows import read_row
from nj_ordered._engine.search import find_lowest
from nj_ordered._engine.state import NEAR_SLOTS, ROW_A, State, state_kernel
from nj_ordered._util.arrays import Floats, Ints


@state_kernel(3)
def find_rivals(state: State, a: int, b: int, gaps: Floats, slots: Ints) -> None:
    """Entry 0 is the best rival that shares a bough with slots a and b, and 1 the best other.

    This spoils the bounds on the two slots, so they must be joined next.
    """
    u, row = state.u, state.rows[ROW_A]
    u_a, u_b = u[a], u[b]
    u[a] = u[b] = -np.inf
    gaps[0] = gaps[1] = np.inf
    chosen = 0.0
    near = find_lowest(state, 0.0) if state.now.boughs > 4 else 0
    for index in range(2 + near):
        if index == 0:
            slot, own, entry = a, u_a, 0
        elif index == 1:
            slot, own, entry = b, u_b, 0
        else:
            slot = state.marks[NEAR_SLOTS, index - 2]
            own, entry = u[slot], 1
        read_row(state, slot, row)
        if index == 0:
            chosen = row[b] - u_a - u_b
        for other in range(state.now.slots):
            gap = row[other] - own - u[other] - chosen
            if gap < gaps[entry] and (other != slot or state.members[slot] > 1):
                gaps[entry], slots[entry, 0], slots[entry, 1] = gap, slot, other
    u[a], u[b] = u_a, u_b
