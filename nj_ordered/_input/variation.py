"""`Variation`: which columns vary and which rows are distinct. All other work is on those alone."""

import zlib
from collections import defaultdict
from functools import cached_property
from itertools import chain

import numpy as np

from nj_ordered._input.alphabets import MISSING
from nj_ordered._input.columns import Columns
from nj_ordered._util.arrays import Array, Ints, read_only
from nj_ordered._util.jit import kernel, unsigned
from nj_ordered._util.spool import bands, release

_LONG_ROW = 100_000


def states_of(cells: Array, table: Array, taxa: Ints, columns: Ints) -> Array:
    taken = np.empty((len(taxa), len(columns)), cells.dtype)
    for row, taxon in zip(taken, taxa.tolist(), strict=True):
        cells[taxon].take(columns, out=row, mode="clip")
        if cells.shape[1] > _LONG_ROW:
            release(cells)
    release(cells)
    small = table.astype(np.min_scalar_type(-1 - max(0, int(table.max()))))
    if taken.dtype == np.uint8 and small.dtype == np.int8:  # Several times faster than NumPy.
        states = taken.tobytes().translate(small.tobytes().ljust(256))
        return np.frombuffer(states, np.int8).reshape(taken.shape)
    return small[taken]


def _count_state_in_numpy(
    cells: Array, table: Array, taxa: Ints, copies: Ints, columns: Ints, state: int, counts: Ints
) -> None:
    counts += copies @ (states_of(cells, table, taxa, columns) == state)


@kernel(python=_count_state_in_numpy)
def _count_state(
    cells: Array, table: Array, taxa: Ints, copies: Ints, columns: Ints, state: int, counts: Ints
) -> None:
    for index in range(len(taxa)):
        row = cells[taxa[index]]
        for at in range(len(columns)):
            if table[row[unsigned(columns[at])]] == state:
                counts[at] += copies[index]


class Variation:
    """An alignment's varying columns and distinct rows. With `merge`, equal rows share a number."""

    def __init__(self, columns: Columns, *, merge: bool = True) -> None:
        # One layout and one type of table, so that each kernel is compiled once.
        cells = read_only(np.ascontiguousarray(columns.cells))
        self.columns = Columns(cells, columns.table.astype(np.int32), columns.spread)
        least, most = cells[0].copy(), cells[0].copy()
        for band in bands(cells):
            np.minimum(least, band.min(axis=0), out=least)
            np.maximum(most, band.max(axis=0), out=most)
        self.varies: Array = least != most
        self.varying = np.flatnonzero(self.varies)
        #: Each column's state in the first row, and so in every row if it does not vary.
        self.top: Array = columns.table[cells[0]]
        firsts = self._first_equals() if merge else np.arange(len(cells))
        #: A taxon for each distinct row, and each taxon's row.
        self.taxa, self.row_of = np.unique(firsts, return_inverse=True)
        self.copies = np.bincount(self.row_of)

    def _first_equals(self) -> Ints:
        cells = self.columns.cells
        firsts = []
        telling = self.varying if 4 * len(self.varying) < cells.shape[1] else slice(None)
        seen = defaultdict[int, list[int]](list)
        for taxon, row in enumerate(chain.from_iterable(bands(cells))):
            own = row[telling].tobytes()
            alike = seen[zlib.crc32(own)]
            first = next((x for x in alike if cells[x][telling].tobytes() == own), taxon)
            if first == taxon:
                alike.append(taxon)
            firsts.append(first)
        return np.array(firsts)

    def states(self, taxa: Ints, columns: Ints) -> Array:
        return states_of(self.columns.cells, self.columns.table, taxa, columns)

    def count_of(self, state: int, varying: Ints | None = None) -> Ints:
        """For each column, how many taxa have this state. Of those that vary, `varying` count."""
        varying = self.varying if varying is None else varying
        cells = self.columns.cells
        table = self.columns.table
        found = np.zeros(len(varying), np.int64)
        size = max(1, (1 << 21) // cells.shape[1])
        _count_state.expect(len(self.taxa) * len(varying) * 5e-9)
        for at in range(0, len(self.taxa), size):
            taxa = self.taxa[at : at + size]
            copies = self.copies[at : at + size]
            _count_state(cells, table, taxa, copies, varying, state, found)
            release(cells)
        counts = np.where((self.top == state) & ~self.varies, len(self.row_of), 0)
        counts[varying] = found
        return counts

    def has_calls(self, least: int) -> Array:
        """Tell which columns at least `least` taxa have. The first few taxa decide most of them."""
        seen = (self.states(self.taxa[:4], self.varying) != MISSING).sum(axis=0)
        enough: Array = (
            len(self.row_of) - self.count_of(MISSING, self.varying[seen < least]) >= least
        )
        return enough

    @cached_property
    def calls(self) -> Ints:
        """For each column, how many taxa have it."""
        return len(self.row_of) - self.count_of(MISSING)

    @property
    def is_complete(self) -> Array:
        """For each column, whether no taxon lacks it."""
        complete: Array = self.calls == len(self.row_of)
        return complete

    def columns_of(self, site: int) -> Ints:
        spread = self.columns.spread
        return np.flatnonzero(spread.site == site) if spread else np.array([site])

    def site_kinds(self, *, symmetric: bool) -> list[Ints]:
        """The sites, in groups that are alike. If `symmetric`, the states' names do not matter."""
        spread = self.columns.spread
        if spread:
            kinds = np.zeros(int(spread.site.max()) + 1, np.int64)
            pending = np.arange(len(kinds))
        else:
            kinds = (np.minimum(self.top, 0) if symmetric else self.top) - np.int64(1 << 32)
            pending = self.varying
        numbers: dict[bytes, int] = {}
        for site in pending.tolist():
            cells = self.columns.cells[:, self.columns_of(site)][self.taxa]
            states = self.columns.table[cells].ravel()
            if symmetric and not spread:
                _, first, inverse = np.unique(states, return_index=True, return_inverse=True)
                states = np.where(states == MISSING, MISSING, first[inverse])
            kinds[site] = numbers.setdefault(states.tobytes(), len(numbers))
        order = np.argsort(kinds, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1)
