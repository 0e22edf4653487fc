"""`Bio.Phylo.TreeConstruction`, with a faster matrix, calculator and constructor."""

from numbers import Number
from typing import Any

from Bio.Phylo import TreeConstruction as _biopython

from nj_ordered._dropin import calculators
from nj_ordered._dropin.construction import DistanceTreeConstructor as DistanceTreeConstructor
from nj_ordered.Phylo import _handed_on

_NUMBERS = (float, int, Number)  # The test for the abstract class is slow, so it comes last.


def __getattr__(name: str) -> Any:
    return _handed_on(_biopython, name)


def __dir__() -> list[str]:
    return dir(_biopython)


class DistanceMatrix(_biopython.DistanceMatrix):  # type: ignore[misc]
    """Biopython's `DistanceMatrix`, with fast reading and writing of cells.

    `names` and `matrix` are plain lists, and may be changed or replaced, as in Biopython.
    """

    # To write one cell, Biopython searches the names and then zeroes the whole diagonal. Here
    # each is done only when it can matter. Anything unusual, errors included, is left to it.

    _diagonal_is_zero = False
    _indexed_names: list[str] | None = None
    _places: dict[str, int]

    @property
    def matrix(self) -> Any:
        """The rows of the lower triangle, with the diagonal."""
        self._diagonal_is_zero = False  # The caller may write to it.
        return self.__dict__["matrix"]

    @matrix.setter
    def matrix(self, rows: list[list[Any]]) -> None:
        self._diagonal_is_zero = False
        self.__dict__["matrix"] = rows  # where Biopython keeps them, so that its pickles fit

    def _set_zero_diagonal(self) -> None:
        rows = self.__dict__["matrix"]
        for place in range(len(self)):
            rows[place][place] = 0
        self._diagonal_is_zero = True

    def _places_by_name(self) -> dict[str, int]:
        names = self.names
        if type(names) is not list:
            return {}
        # Comparing lists of the same objects is far quicker than searching one for a string.
        if names != self._indexed_names:
            # Backwards, so that a name that occurs twice keeps its first place.
            self._places = {names[place]: place for place in reversed(range(len(names)))}
            self._indexed_names = names.copy()
        return self._places

    def _cell(self, item: Any) -> tuple[int, int] | None:
        """The row and column of a valid pair of names or numbers, if it is off the diagonal."""
        if type(item) is not tuple or len(item) != 2:
            return None
        a, b = item
        if isinstance(a, str) and isinstance(b, str):
            places = self._places_by_name()
            a = places.get(a, -1)
            b = places.get(b, -1)
        elif type(a) is not int or type(b) is not int:
            return None
        if a < b:
            a, b = b, a
        return (a, b) if 0 <= b < a < len(self.names) else None

    def __getitem__(self, item: Any) -> Any:
        if cell := self._cell(item):
            row, column = cell
            return self.__dict__["matrix"][row][column]
        place = self._places_by_name().get(item) if isinstance(item, str) else item
        if type(place) is int and 0 <= place < len(self):
            rows = self.__dict__["matrix"]
            return [*rows[place][:place], *[row[place] for row in rows[place : len(self)]]]
        return super().__getitem__(item)

    def __setitem__(self, item: Any, value: Any) -> None:
        cell = self._cell(item)
        if cell and self._diagonal_is_zero and isinstance(value, _NUMBERS):
            row, column = cell
            self.__dict__["matrix"][row][column] = value
        else:
            super().__setitem__(item, value)


_DistanceMatrix = DistanceMatrix  # Biopython's older name for it


class DistanceCalculator(calculators.DistanceCalculator):
    """`nj_ordered.DistanceCalculator`, whose `get_distance` returns the fast `DistanceMatrix`."""

    _matrix_class = DistanceMatrix
