"""The arrays of one NJ run.

Distances live in a lower triangle of *slots*. A join appends one slot, so it writes one
contiguous row, and dead slots are squeezed out now and then. Boughs whose rows are identical
share a slot as the members of a *pool*, so their ties are counted without being listed.

With k boughs left and row sums R, let u = R/(k-2). The engine minimises q = d_ij - u_i - u_j,
which is Q/(k-2). Each row, and each block of a row, keeps a lower bound on d_ij - u_j. A join
lowers such a value by at most the largest rise of any u_j. `drift` is the running total of
those rises, and bounds are stored with it added, so that they stay valid without being touched.

A row never changes between two squeezes. So a *fork* of a run reads the rows that it inherited
from the original's triangle, and holds only those that it appends.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from types import SimpleNamespace
from typing import Any, NamedTuple, ParamSpec, Protocol, TypeVar, cast

import numpy as np

from nj_ordered._util.arrays import Array, Floats, Ints, filled, read_only
from nj_ordered._util.jit import Kernel, inner
from nj_ordered._util.memory import memory_limit

P = ParamSpec("P")
T = TypeVar("T")

BLOCK = 64
RECENT = 8  # columns are kept
NONE = -1
EPSILON = 2.0**-52

# The scratch rows of `State.rows`, which hold distances by slot.
ROW_A, ROW_B, ROW_NEW = range(3)
# The scratch rows of `State.marks`. Those on one line are used together.
NEAR_SLOTS = 0
KEPT_SLOTS = 1
LAST_FOUR = 2
TRIED_AS_TWIN = 3
BEST_RANK, AT_BEST_RANK, SECOND_RANK, AT_SECOND_RANK = range(4, 8)
EARLIEST_PLACE, IS_SUMMED = range(8, 10)
RECENT_SLOT, RECENT_END = range(10, 12)  # whose each recent column is, and how far it is filled
_MARKS = 12


class Scalars(Protocol):
    """The numbers of a run: a NumPy record. Kernels write `now.taxa`, and Python `now["taxa"]`."""

    taxa: int
    boughs: int
    slots: int  # in use, dead ones included
    dead: int
    input_slots: int  # the first so many are rows of `source`
    shared_slots: int  # the first so many are rows of `shared`
    is_shared: bool  # whether other runs may read the same rows, which forbids a squeeze
    listed: int  # entries of `ties`
    tied_pairs: int
    runner_up: int  # a slot that is likely to be near the next minimum
    work: int  # cells read since Python last had control
    reads: int  # of columns into `recent`, whose entries are reused in turn. 0 empties it.
    random: np.uint64
    lowest: float  # the least q
    drift: float
    largest: float  # the largest input distance, in absolute value
    tie_band: float
    coarse: float  # see `rows.split`
    fine: float

    def __getitem__(self, field: str) -> Any: ...

    def __setitem__(self, field: str, value: float) -> None: ...


_FIELDS = tuple(Scalars.__annotations__)
_SCALARS = np.dtype(list(Scalars.__annotations__.items()), align=True)


class State(NamedTuple):
    now: Scalars
    # The triangle: the rows that a fork inherited, then the run's own. Its diagonal is infinite.
    shared: Floats
    cells: Floats
    block_bound: Floats  # Its length is the room of the whole triangle, in blocks.
    # The caller's square matrix, in which a column is also a row. It may be empty.
    source: Floats
    # By slot.
    source_row: Ints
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
    recent: Floats  # the columns that were read last
    rows: Floats
    marks: Ints
    ties: Array  # pairs of slots
    # By step. The last row holds two of the center's children.
    children: Ints
    lengths: Floats
    tied_pairs: Ints


_SCRATCH = ("recent", "rows", "marks")
_NOT_COPIED = ("shared", "cells", "block_bound", "source", "start", *_SCRATCH)
_COPIED = [name for name in State._fields if name not in _NOT_COPIED]
_NOT_SHARED = np.empty(0)
_SPARE_ROWS = 16  # that a fork can append before it needs more room
_NO_SOURCE = read_only(np.empty((0, 0)))


@lru_cache(maxsize=8)
def _row_starts(capacity: int) -> Ints:
    """Where each row of a triangle starts. Rows are padded to whole blocks."""
    start = np.zeros(capacity + 1, np.int64)
    np.cumsum((np.arange(capacity) // BLOCK + 1) * BLOCK, out=start[1:])
    return read_only(start)


def allocate(taxa: int, rows: int, largest: float, tolerance: float, random: int) -> State:
    """Make an empty state. With fewer distinct `rows` than taxa, its triangle starts small."""
    capacity = (taxa + taxa // 11) // BLOCK * BLOCK + 2 * BLOCK
    start = _row_starts(capacity)
    # Pages that are never written cost nothing, but the system refuses to promise more than it has.
    affordable = math.isqrt(memory_limit() // 6) if rows > 1000 else capacity
    most = max(rows * 11 // 10, min(rows * 5 // 2, affordable))
    cells = start.item(min(capacity, most + 4 * BLOCK))
    # No reduced distance exceeds twice the largest input, so no sum exceeds `headroom` times it.
    headroom = 2.0 ** (taxa.bit_length() + 3)
    coarse = 1.5 * headroom * 2.0 ** math.frexp(largest)[1]
    now = np.zeros(1, _SCALARS)[0]
    now["taxa"] = now["boughs"] = taxa
    now["random"] = random
    now["largest"] = largest
    # A narrower band would let the rounding of q, not the data, separate tied pairs.
    now["tie_band"] = max(tolerance, 8 * EPSILON) * largest
    now["coarse"] = coarse
    now["fine"] = coarse * headroom * EPSILON
    return State(
        now=now,
        shared=_NOT_SHARED,
        cells=np.empty(cells),
        block_bound=np.empty(cells // BLOCK),
        source=_NO_SOURCE,
        source_row=np.zeros(capacity, np.int64),
        start=start,
        row_bound=np.zeros(capacity),
        members=np.zeros(capacity, np.int64),
        first_member=np.zeros(capacity, np.int64),
        sum_coarse=np.zeros(capacity),
        sum_fine=np.zeros(capacity),
        u=filled(capacity, -np.inf, np.float64),
        slot=np.zeros(2 * taxa, np.int64),
        next_member=np.zeros(2 * taxa, np.int64),
        size=filled(2 * taxa, 1, np.int64),
        pendant=np.zeros(2 * taxa),
        recent=np.empty((RECENT, capacity)),
        rows=np.empty((3, capacity)),
        marks=np.empty((_MARKS, capacity), np.int64),
        ties=np.empty((capacity, 2), np.int32),
        children=np.zeros((taxa - 2, 2), np.int64),
        lengths=np.zeros((taxa - 2, 2)),
        tied_pairs=np.zeros(taxa - 2, np.int64),
    )


@inner
def is_crowded(slots: int, dead: int, capacity: int) -> bool:
    """Whether it is time to squeeze out the dead slots."""
    return slots == capacity or dead > slots // 2 + BLOCK


@inner
def slots_needed(slots: int, dead: int, listed: int, capacity: int) -> int:
    """The most slots in use by the next search: each listed pair may open one, and the join too."""
    pairs = (slots - dead) // 2
    needed = slots + 1 + (listed if listed < pairs else pairs)
    return needed if needed < capacity else capacity


def _own_cells(state: State, shared_slots: int) -> Floats:
    """Copy the rows after the shared ones, with room for the next step and some more."""
    now = state.now
    start = state.start
    capacity = len(state.u)
    slots = slots_needed(now["slots"], now["dead"], now["listed"], capacity)
    slots = min(capacity, slots + _SPARE_ROWS + (slots - shared_slots) // 4)
    cells = np.empty(start[slots] - start[shared_slots])
    used = start[now["slots"]] - start[shared_slots]
    cells[:used] = state.cells[:used]
    return cells


def _bounds(state: State, blocks: int) -> Floats:
    """Copy the bounds that are in use into an array of this length."""
    used = state.start[state.now["slots"]] // BLOCK
    bounds = np.empty(blocks)
    bounds[:used] = state.block_bound[:used]
    return bounds


def with_room(state: State) -> State:
    """The state with more room for the pairs that the last search listed, or for their rows."""
    now = state.now
    capacity = len(state.u)
    if now["listed"] > len(state.ties):
        return state._replace(ties=np.empty((int(now["listed"] * 1.02), 2), np.int32))
    room = len(state.block_bound) * BLOCK
    if state.start[slots_needed(now["slots"], now["dead"], now["listed"], capacity)] <= room:
        return state._replace(cells=_own_cells(state, now["shared_slots"]))
    rows = np.searchsorted(state.start, room)
    room = state.start[min(capacity, int(rows) * 5 // 4)]
    state = state._replace(block_bound=_bounds(state, room // BLOCK))
    return state if now["shared_slots"] else with_whole_triangle(state)


def with_whole_triangle(state: State, cells: Floats | None = None) -> State:
    """The state with all its rows in one array: in `cells`, if that is given and large enough."""
    now = state.now
    room = len(state.block_bound) * BLOCK
    if cells is None or len(cells) < room:
        cells = np.empty(room)
    inherited = state.start[now["shared_slots"]]
    used = state.start[now["slots"]]
    if cells is not state.shared:
        cells[:inherited] = state.shared[:inherited]
    if cells is not state.cells:
        cells[inherited:used] = state.cells[: used - inherited]
    now["shared_slots"] = 0
    now["is_shared"] = False
    return state._replace(shared=_NOT_SHARED, cells=cells)


def without_copying_rows(state: State) -> State:
    """Copy a state, but for its triangle."""
    copied = {name: getattr(state, name).copy() for name in _COPIED}
    scratch = {name: np.empty_like(getattr(state, name)) for name in _SCRATCH}
    copied["now"]["reads"] = 0
    return state._replace(block_bound=_bounds(state, len(state.block_bound)), **copied, **scratch)


def fork(state: State) -> State:
    """Copy a state, sharing the rows that it inherited, or all of them if it inherited none."""
    state.now["is_shared"] = True
    other = without_copying_rows(state)
    now = other.now
    if not now["shared_slots"]:
        now["shared_slots"] = now["slots"]
        other = other._replace(shared=state.cells)
    return other._replace(cells=_own_cells(state, now["shared_slots"]))


def state_kernel(seconds: float) -> Callable[[Callable[P, T]], Kernel[P, T]]:
    """As `kernel`, for a function whose first argument is a `State`."""

    def make(source: Callable[..., T]) -> Kernel[..., T]:
        def python(state: State, *arguments: Any) -> T:
            record: Any = state.now
            now: Any = SimpleNamespace(**dict(zip(_FIELDS, record.item(), strict=True)))
            now.random = record["random"]  # As a uint64, which wraps around.
            result = source(state._replace(now=now), *arguments)
            for field, value in vars(now).items():
                record[field] = value
            return result

        return Kernel(source, python, seconds)

    return cast(Callable[[Callable[P, T]], Kernel[P, T]], make)
