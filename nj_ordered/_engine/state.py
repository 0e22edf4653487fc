"""The arrays of one NJ run.

Distances live in a lower triangle of *slots*. A join appends one slot, so it writes one
contiguous row, and dead slots are squeezed out now and then. Boughs whose rows are identical
share a slot as the members of a *pool*, so their ties are counted without being listed.

With k boughs left and row sums R, let u = R/(k-2). The engine minimises q = d_ij - u_i - u_j,
which is Q/(k-2). Each row, and each block of a row, keeps a lower bound on d_ij - u_j. A join
lowers such a value by at most the largest rise of any u_j. `drift` is the running total of
those rises, and bounds are stored with it added, so that they stay valid without being touched.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from nj_ordered._support.arrays import Array, Floats, Ints

BLOCK = 64
NONE = -1
EPSILON = 2.0**-52

_SCALARS = np.dtype(
    [
        ("taxa", np.int64),
        ("boughs", np.int64),
        ("slots", np.int64),  # in use, dead ones included
        ("dead", np.int64),
        ("listed", np.int64),  # entries of `ties`
        ("tied_pairs", np.int64),
        ("runner_up", np.int64),  # a slot that is likely to be near the next minimum
        ("work", np.int64),  # cells read since Python last had control
        ("random", np.uint64),
        ("lowest", np.float64),  # the least q
        ("drift", np.float64),
        ("largest", np.float64),  # the largest input distance, in absolute value
        ("tie_band", np.float64),
        ("coarse", np.float64),  # see `rows.split`
        ("fine", np.float64),
    ],
    align=True,
)


class State(NamedTuple):
    now: Any  # a record of _SCALARS
    # The triangle. A diagonal cell is 0 if its slot holds a pair, and otherwise infinite.
    cells: Floats
    block_bound: Floats
    # By slot.
    start: Ints
    row_bound: Floats
    members: Ints
    first_member: Ints
    sum_coarse: Floats
    sum_fine: Floats
    u: Floats  # minus infinity in a dead slot, which keeps it out of every search
    # By node.
    slot: Ints
    next_member: Ints
    size: Ints
    pendant: Floats  # how far a pool's member is from the point that the pool's row describes
    # Scratch space.
    rows: Floats
    marks: Ints
    ties: Array  # pairs of slots
    # By step. The last row holds two of the center's children.
    children: Ints
    lengths: Floats
    tied_pairs: Ints


def allocate(taxa: int, largest: float, tolerance: float, random: int) -> State:
    capacity = (taxa + taxa // 11) // BLOCK * BLOCK + 2 * BLOCK
    start = np.zeros(capacity + 1, np.int64)
    np.cumsum((np.arange(capacity) // BLOCK + 1) * BLOCK, out=start[1:])
    now = np.zeros(1, _SCALARS)[0]
    now["taxa"] = now["boughs"] = taxa
    now["random"] = random
    now["largest"] = largest
    # A narrower band would let the rounding of q, not the data, separate tied pairs.
    now["tie_band"] = max(tolerance, 8 * EPSILON) * largest
    # No reduced distance exceeds twice the largest input, so no sum exceeds `headroom` times it.
    headroom = 2.0 ** (taxa.bit_length() + 3)
    now["coarse"] = 1.5 * headroom * 2.0 ** math.frexp(largest)[1]
    now["fine"] = now["coarse"] * headroom * EPSILON
    return State(
        now=now,
        cells=np.empty(start[-1]),
        block_bound=np.empty(start[-1] // BLOCK),
        start=start,
        row_bound=np.zeros(capacity),
        members=np.zeros(capacity, np.int64),
        first_member=np.zeros(capacity, np.int64),
        sum_coarse=np.zeros(capacity),
        sum_fine=np.zeros(capacity),
        u=np.full(capacity, -np.inf),
        slot=np.zeros(2 * taxa, np.int64),
        next_member=np.zeros(2 * taxa, np.int64),
        size=np.ones(2 * taxa, np.int64),
        pendant=np.zeros(2 * taxa),
        rows=np.zeros((3, capacity)),
        marks=np.zeros((5, capacity), np.int64),
        ties=np.empty((capacity, 2), np.int32),
        children=np.zeros((taxa - 2, 2), np.int64),
        lengths=np.zeros((taxa - 2, 2)),
        tied_pairs=np.zeros(taxa - 2, np.int64),
    )


def duplicate(state: State) -> State:
    """Copy a run, without the part of the triangle that is not in use."""
    used = state.start[state.now["slots"]]
    cells = np.empty_like(state.cells)
    cells[:used] = state.cells[:used]
    return State._make([state.now.copy(), cells, *(array.copy() for array in state[2:])])
