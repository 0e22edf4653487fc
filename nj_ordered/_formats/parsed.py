"""What readers are given, and what those of matrices return."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nj_ordered._formats.options import ReadOptions
from nj_ordered._formats.sources import Source
from nj_ordered._input.rounding import Rounding
from nj_ordered._util.arrays import Array, Floats, mirror_lower
from nj_ordered._util.errors import InputError
from nj_ordered._util.memory import require_memory
from nj_ordered._util.names import excluded_among, numbered_names

_BLANK = re.compile(r'[\s,;"]*')


class NotPlainError(Exception):
    """A fast reader, which never holds a file's text, has met something out of the ordinary.

    The general reader then starts again. So the two must agree wherever the fast one succeeds.
    """


class Line(NamedTuple):
    number: int
    text: str


@dataclass
class TextFile:
    """A file on its way through a reader, which may add notes and name the format more closely."""

    source: Source
    text: str
    lines: Sequence[Line]  # those that are not blank, from the format's header on
    format: str
    options: ReadOptions
    notes: list[str]

    def excluded(self, names: Iterable[str]) -> set[str]:
        """Which of these names will be left out, so that their faults do not count."""
        return excluded_among(self.options.exclude, names)

    def from_header(self) -> str:
        """The text from the format's header on, with its blank lines."""
        return self.text.split("\n", self.lines[0].number - 1)[-1]


class ParsedMatrix(NamedTuple):
    names: Sequence[str] | None
    values: Array
    line_of: Callable[[int, int], int] | None = None  # a cell's line in the file
    has_diagonal: bool = True  # if not, its zeros were filled in
    #: "similarity" or "distance", if a heading says which the values are.
    declared: str | None = None
    rounding: Rounding | None = None  # of the file's own values, if these are means of them

    def without(self, excluded: Collection[str]) -> "ParsedMatrix":
        if not excluded:
            return self
        names = self.names or numbered_names(len(self.values))
        line_of = self.line_of
        kept = [row for row, name in enumerate(names) if name not in excluded]
        if not kept:
            raise InputError("Every taxon is excluded, so none is left.")
        return self._replace(
            names=[names[row] for row in kept],
            values=self.values[np.ix_(kept, kept)],
            line_of=line_of and (lambda row, column: line_of(kept[row], kept[column])),
        )


def by_row(starts: Sequence[int]) -> Callable[[int, int], int]:
    """Make the `line_of` of a file whose rows start on these lines."""
    return lambda row, _: starts[row]


class Layout(NamedTuple):
    """Which cells of the matrix a file lists."""

    lower: bool
    diagonal: bool
    upper: bool

    def width(self, row: int, taxa: int) -> int:
        before = row if self.lower else 0
        after = taxa - row - 1 if self.upper else 0
        return before + int(self.diagonal) + after

    def cells(self, taxa: int) -> int:
        return sum(self.width(row, taxa) for row in range(taxa))

    def fill(self, rows: Iterable[Floats], taxa: int) -> Floats:
        matrix = np.zeros((taxa, taxa))
        for i, values in enumerate(rows):
            if self.lower and self.upper and not self.diagonal:
                matrix[i] = np.insert(values, i, 0)
            elif self.lower:
                matrix[i, : len(values)] = values
            else:
                first = i if self.diagonal else i + 1
                matrix[i, first : first + len(values)] = values
        if self.lower != self.upper:
            mirror_lower(matrix if self.lower else matrix.T)
        return matrix


def filled_lines(text: str) -> list[Line]:
    """The lines that hold more than white space and separators."""
    lines = enumerate(text.split("\n"), 1)
    return [Line(number, line) for number, line in lines if not _BLANK.fullmatch(line)]


def declared_taxa(digits: str) -> int:
    taxa = int(digits[:100])
    if taxa == 0:
        raise InputError("The header says that there are no taxa.")
    require_memory(taxa)
    return taxa
