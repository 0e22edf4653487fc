"""Three ways to hold a distance matrix. Taxa that are known to be identical may share a row."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from nj_ordered._input.rounding import Rounding
from nj_ordered._util.arrays import Array, Floats, Ints, read_only
from nj_ordered._util.jit import kernel, unsigned
from nj_ordered._util.memory import SQUARE, require_memory


class Storage(ABC):
    """A symmetric matrix of `size` rows, in which taxon i has the row `row_of[i]`."""

    #: The rounding of the printed values, if the cells were worked out from them and hide it.
    rounding: Rounding | None = None

    def __init__(self, size: int, largest: float, row_of: Ints | None = None) -> None:
        self.size = size
        #: The largest absolute distance. It is not finite if a distance is undefined.
        self.largest = largest
        self.row_of = np.arange(size) if row_of is None else row_of

    @abstractmethod
    def take(self, rows: Ints) -> Array:
        """Return these rows in full."""

    def band(self, first: int, stop: int) -> Array:
        """Return the rows from `first` up to `stop`, read-only."""
        return read_only(self.take(np.arange(first, stop)))

    def among(self, taxa: Ints) -> Array:
        """The square matrix of some taxa."""
        require_memory(len(taxa), SQUARE)
        rows = self.row_of[taxa]
        parts = (self.take(rows[at : at + 256]) for at in range(0, len(rows), 256))
        matrix = np.empty((len(rows), len(rows)))
        for index, part in enumerate(parts):
            matrix[256 * index : 256 * (index + 1)] = part.take(rows, axis=1)
        np.fill_diagonal(matrix, 0)
        return matrix

    def square(self) -> Array:
        """The matrix with a row for every taxon."""
        return self.among(np.arange(len(self.row_of)))


class Square(Storage):
    """A square array, which may be the caller's own."""

    def __init__(self, values: Array, largest: float, row_of: Ints | None = None) -> None:
        super().__init__(len(values), largest, row_of)
        self.values = read_only(values)

    def take(self, rows: Ints) -> Array:
        return self.values[rows]

    def band(self, first: int, stop: int) -> Array:
        return self.values[first:stop]

    def square(self) -> Array:
        return self.values if self.size == len(self.row_of) else super().square()


def triangle_start(row: int) -> int:
    """The cells above this row, in a lower triangle with its diagonal."""
    return row * (row + 1) // 2


def _expand_in_numpy(cells: Floats, rows: Ints, result: Floats) -> None:
    columns = np.arange(result.shape[1])
    high = np.maximum(rows[:, None], columns)
    low = np.minimum(rows[:, None], columns)
    result[:] = cells[high * (high + 1) // 2 + low]


@kernel(python=_expand_in_numpy)
def _expand(cells: Floats, rows: Ints, result: Floats) -> None:
    for index in range(len(rows)):
        row = rows[index]
        own = cells[row * (row + 1) // 2 :]
        target = result[index]
        for j in range(row + 1):
            target[j] = own[j]
    # Eight columns at a time, so that whole cache lines are read and written.
    for left in range(0, result.shape[1], 8):
        right = left + 8 if left + 8 < result.shape[1] else result.shape[1]
        for index in range(len(rows)):
            row = rows[index]
            for j in range(left if left > row else row + 1, right):
                result[unsigned(index), unsigned(j)] = cells[unsigned(j * (j + 1) // 2 + row)]


class Triangle(Storage):
    """The lower triangle with its diagonal, row after row."""

    def __init__(
        self, cells: Floats, size: int, largest: float, row_of: Ints | None = None
    ) -> None:
        super().__init__(size, largest, row_of)
        self.cells = cells
        _expand.expect(size * size * 2e-8)

    def take(self, rows: Ints) -> Array:
        result = np.empty((len(rows), self.size))
        _expand(self.cells, np.array(rows), result)
        return result


class Computed(Storage):
    """Rows that are worked out whenever they are read, for data too large to hold twice."""

    def __init__(
        self, rows_of: Callable[[Ints, int], Floats], size: int, largest: float, row_of: Ints
    ) -> None:
        super().__init__(size, largest, row_of)
        self._rows_of = rows_of

    def take(self, rows: Ints) -> Array:
        return self._rows_of(rows, self.size)
