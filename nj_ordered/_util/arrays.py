"""Names for the array types in annotations, and what NumPy lacks."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bytes = NDArray[np.uint8]
Array = NDArray[Any]

#: Called now and then with the work done so far and the work in all.
Progress = Callable[[int, int], None]
#: The same, with the title of the stage.
StagedProgress = Callable[[int, int, str], None]

_TILE = 64


def stage(progress: StagedProgress | None, title: str) -> Progress:
    return lambda done, total: progress(done, total, title) if progress else None


def filled(size: int, value: float, dtype: type) -> Array:
    """As `np.full`, in a third of its time for a small array."""
    values: Array = np.empty(size, dtype)
    values.fill(value)
    return values


def read_only(values: Array) -> Array:
    view = values.view()
    view.setflags(write=False)
    return view


def mirror_lower(matrix: Floats) -> None:
    """Copy the lower triangle over the upper one, in place."""
    for first in range(0, len(matrix), _TILE):
        stop = first + _TILE
        matrix[:first, first:stop] = matrix[first:stop, :first].T
        corner = matrix[first:stop, first:stop]
        corner[:] = np.where(np.tri(len(corner), dtype=bool), corner, corner.T)
