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
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple, ParamSpec, Protocol, TypeVar, cast

import numpy as np

from nj_ordered._util.arrays import Array, Floats, Ints, read_only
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
    # The triangle. A diagonal cell is 0 if its slot holds a pair, and otherwise infinite.
    cells: Floats
    block_bound: Floats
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
_COPIED_WHOLE = [name for name in State._fields if name not in ("cells", "source", *_SCRATCH)]
_NO_SOURCE = read_only(np.empty((0, 0)))


def allocate(taxa: int, rows: int, largest: float, tolerance: float, random: int) -> State:
    """With fewer distinct `rows` than taxa, the triangle starts small: see `with_room`."""
    capacity = (taxa + taxa // 11) // BLOCK * BLOCK + 2 * BLOCK
    start = np.zeros(capacity + 1, np.int64)
    np.cumsum((np.arange(capacity) // BLOCK + 1) * BLOCK, out=start[1:])
    # Pages that are never written cost nothing, but the system refuses to promise more than it has.
    affordable = math.isqrt(memory_limit() // 6) if rows > 1000 else capacity
    most = max(rows * 11 // 10, min(rows * 5 // 2, affordable))
    cells = start[min(capacity, most + 4 * BLOCK)]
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
        u=np.full(capacity, -np.inf),
        slot=np.zeros(2 * taxa, np.int64),
        next_member=np.zeros(2 * taxa, np.int64),
        size=np.ones(2 * taxa, np.int64),
        pendant=np.zeros(2 * taxa),
        recent=np.empty((RECENT, capacity)),
        rows=np.zeros((3, capacity)),
        marks=np.zeros((_MARKS, capacity), np.int64),
        ties=np.empty((capacity, 2), np.int32),
        children=np.zeros((taxa - 2, 2), np.int64),
        lengths=np.zeros((taxa - 2, 2)),
        tied_pairs=np.zeros(taxa - 2, np.int64),
    )


@inner
def slots_needed(state: State) -> int:
    """Before the next search, each listed pair may open a pool, and then the join a slot."""
    now = state.now
    pairs = (now.slots - now.dead) // 2
    needed = now.slots + 1 + (now.listed if now.listed < pairs else pairs)
    return needed if needed < len(state.u) else len(state.u)


def with_room(state: State) -> State:
    """The state with room for the pairs that the last search listed, and for their rows."""
    if state.now["listed"] > len(state.ties):
        return state._replace(ties=np.empty((int(state.now["listed"] * 1.02), 2), np.int32))
    used = state.start[state.now["slots"]]
    rows = np.searchsorted(state.start, len(state.cells))
    size = state.start[min(len(state.u), int(rows) * 5 // 4)]
    cells = np.empty(size)
    bounds = np.empty(size // BLOCK)
    cells[:used] = state.cells[:used]
    bounds[: used // BLOCK] = state.block_bound[: used // BLOCK]
    return state._replace(cells=cells, block_bound=bounds)


def duplicate(state: State) -> State:
    """Copy a run, without the part of the triangle that is not in use."""
    used = state.start[state.now["slots"]]
    cells = np.empty_like(state.cells)
    cells[:used] = state.cells[:used]
    kept = {name: getattr(state, name).copy() for name in _COPIED_WHOLE}
    scratch = {name: np.empty_like(getattr(state, name)) for name in _SCRATCH}
    kept["now"]["reads"] = 0
    return state._replace(cells=cells, **kept, **scratch)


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
