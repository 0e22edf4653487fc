"""The arrays of one NJ run.

Distances live in a lower triangle of *slots*. A join appends one slot, so it writes one
contiguous row, and dead slots are squeezed out now and then. Boughs whose rows are identical
share a slot as the members of a *pool*, so their ties are counted without being listed.

With k boughs left and row sums R, let u = R/(k-2). The engine minimises q = d_ij - u_i - u_j,
which is Q/(k-2). Each row, and each block of a row, keeps a lower bound on d_ij - u_j. A join
lowers such a value by at most the largest rise of any u_j. `drift` is the running total of
those rises, and bounds are stored with it added, so that they stay valid without being touched.

A row never changes between two squeezes. So a run and its *forks* keep their rows in one array.
Each appends to it, and has its own table of where its rows are.
"""

import math
from collections.abc import Callable, Sequence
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
    is_shared: bool  # whether other runs may have rows in `cells`, which forbids a squeeze
    is_waiting: bool  # whether the last search is done, but found `cells` too full to go on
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
    # The triangle, whose diagonal is infinite. Forks share `cells`, and `end`, which holds how
    # many of them are taken.
    cells: Floats
    end: Ints
    block_bound: Floats
    # The caller's square matrix, in which a column is also a row. It may be empty.
    source: Floats
    # By slot.
    source_row: Ints
    row_at: Ints  # the row's first cell
    start: Ints  # the same in a triangle without gaps, which `block_bound` follows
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
    lengths: Floats  # of the branch towards the center, once the node is joined
    pendant: Floats  # how far a pool's member is from the point that the pool's row describes
    # Scratch space.
    recent: Floats  # the columns that were read last
    rows: Floats
    marks: Ints
    ties: Array  # pairs of slots
    # By step. The last row holds two of the center's children.
    children: Ints
    tied_pairs: Ints


_SCRATCH = ("recent", "rows", "marks")
_NOT_COPIED = ("cells", "end", "block_bound", "source", "start", *_SCRATCH)
_COPIED = [name for name in State._fields if name not in _NOT_COPIED]


@lru_cache(maxsize=8)
def _row_starts(capacity: int) -> Ints:
    """Where each row of a triangle starts. Rows are padded to whole blocks."""
    start = np.zeros(capacity + 1, np.int64)
    np.cumsum((np.arange(capacity) // BLOCK + 1) * BLOCK, out=start[1:])
    return read_only(start)


def allocate(
    taxa: int, rows: int, largest: float, tolerance: float, random: int, source: Floats
) -> State:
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
        cells=np.empty(cells),
        end=np.zeros(1, np.int64),
        block_bound=np.empty(cells // BLOCK),
        source=source,
        source_row=np.zeros(capacity, np.int64),
        row_at=start.copy(),
        start=start,
        row_bound=np.zeros(capacity),
        members=np.zeros(capacity, np.int64),
        first_member=np.zeros(capacity, np.int64),
        sum_coarse=np.zeros(capacity),
        sum_fine=np.zeros(capacity),
        u=filled(capacity, -np.inf, np.float64),
        slot=np.zeros(2 * taxa, np.int64),
        next_member=np.zeros(2 * taxa, np.int64),
        size=np.zeros(2 * taxa, np.int64),
        lengths=np.zeros(2 * taxa - 3),
        pendant=np.zeros(2 * taxa),
        recent=np.empty((RECENT, capacity)),
        rows=np.empty((3, capacity)),
        marks=np.empty((_MARKS, capacity), np.int64),
        ties=np.empty((capacity, 2), np.int32),
        children=np.zeros((taxa - 2, 2), np.int64),
        tied_pairs=np.zeros(taxa - 2, np.int64),
    )


@inner
def is_crowded(slots: int, dead: int, capacity: int) -> bool:
    """Whether it is time to squeeze out the dead slots."""
    return slots == capacity or dead > slots // 2 + BLOCK


@inner
def cells_needed(start: Ints, slots: int, dead: int, listed: int) -> int:
    """The triangle's size by the next search. Each listed pair may open a slot, as may a join."""
    pairs = (slots - dead) // 2
    needed = slots + 1 + (listed if listed < pairs else pairs)
    cells: int = start[needed if needed < len(start) else len(start) - 1]
    return cells


@inner
def has_room(state: State, cells: int) -> bool:
    """Whether `state.cells` has room for the triangle to grow to so many cells."""
    more = cells - state.start[state.now.slots]
    fits: bool = state.end[0] + more <= len(state.cells)
    return fits


def _bounds(state: State, blocks: int) -> Floats:
    """Copy the bounds that are in use into an array of this length."""
    used = state.start[state.now["slots"]] // BLOCK
    bounds = np.empty(blocks)
    bounds[:used] = state.block_bound[:used]
    return bounds


def with_longer_lists(state: State) -> State | None:
    """Lengthen `ties` or `block_bound`, if the last search found it short. Otherwise None."""
    now = state.now
    if now["listed"] > len(state.ties):
        return state._replace(ties=np.empty((int(now["listed"] * 1.02), 2), np.int32))
    room = len(state.block_bound) * BLOCK
    if cells_needed(state.start, now["slots"], now["dead"], now["listed"]) <= room:
        return None
    rows = np.searchsorted(state.start, room)
    room = state.start[min(len(state.u), int(rows) * 5 // 4)]
    return state._replace(block_bound=_bounds(state, room // BLOCK))


def repacked(states: Sequence[State]) -> list[State]:
    """Move the living rows of states that share `cells` to a new array, with room for more."""
    living = [np.flatnonzero(state.members) for state in states]
    places = np.concatenate([x.row_at[slots] for x, slots in zip(states, living, strict=True)])
    old, first = np.unique(places, return_index=True)
    widths = (np.concatenate(living)[first] // BLOCK + 1) * BLOCK
    new = np.cumsum(widths) - widths
    end = widths.sum(keepdims=True)
    # Pages that are never written cost nothing, so any one of the runs may fill its triangle.
    room = max(len(state.block_bound) for state in states) * BLOCK
    if len(states) > 1:
        least_used = min(state.start[state.now["slots"]] for state in states)
        room = max(room, end[0] + room - least_used, end[0] * 3 // 2)
    cells = np.empty(room)
    source = states[0].cells
    for here, there, width in zip(old.tolist(), new.tolist(), widths.tolist(), strict=True):
        cells[there : there + width] = source[here : here + width]
    for state, slots in zip(states, living, strict=True):
        state.row_at[slots] = new[np.searchsorted(old, state.row_at[slots])]
    return [state._replace(cells=cells, end=end) for state in states]


def forked(state: State) -> State:
    """Copy a state, but share its `cells`."""
    copied = {name: getattr(state, name).copy() for name in _COPIED}
    scratch = {name: np.empty_like(getattr(state, name)) for name in _SCRATCH}
    copied["now"]["reads"] = 0
    return state._replace(block_bound=_bounds(state, len(state.block_bound)), **copied, **scratch)


def duplicate(state: State, cells: Floats | None) -> State:
    """Copy a state with its rows. They go into `cells`, if that is given and large enough."""
    if cells is None or len(cells) < len(state.cells):
        cells = np.empty_like(state.cells)
    used = slice(state.end[0])
    cells[used] = state.cells[used]
    return forked(state)._replace(cells=cells, end=state.end.copy())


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
