"""PHYLIP files, whose header tells an alignment from a matrix."""

import re
from collections.abc import Sequence

from nj_ordered._formats.cells import ends_in_number, loose_cells
from nj_ordered._formats.numbers import is_number, is_zero
from nj_ordered._formats.parsed import Line, ParsedMatrix, TextFile
from nj_ordered._formats.phylip import characters, matrix
from nj_ordered._input.alignment import Letters

_TWO_COUNTS = re.compile(r"\s*\d+\s+\d", re.A)


def confirms(file: TextFile, at: int) -> bool:
    lines = file.lines
    if _TWO_COUNTS.match(lines[at].text):
        return _is_square(lines[at:]) or _holds_sequences(lines[at], lines[at + 1 : at + 4])
    return _counts_taxa(lines, at)


def read(file: TextFile) -> Letters | ParsedMatrix:
    if _TWO_COUNTS.match(file.lines[0].text) and not _is_square(file.lines):
        return characters.read(file)
    return matrix.read(file.lines, file.options.decimal)


def _is_square(lines: Sequence[Line]) -> bool:
    """Whether a matrix follows two counts. fastreeR writes the number of variants too."""
    taxa, sites = (int(count[:100]) for count in lines[0].text.split()[:2])
    rows = [line.text.split()[1:] for line in lines[1:3]]
    if len(rows) < 2 or not all(len(row) == taxa > 1 and all(map(is_number, row)) for row in rows):
        return False
    cells = rows[0]
    could_be_states = "".join(cells).isdecimal() and sum(map(len, cells)) == sites
    return is_zero(cells[0]) and not could_be_states


def _holds_sequences(header: Line, below: Sequence[Line]) -> bool:
    """Whether the rows are sequences. If they are digits, each row must have as many."""
    sites = int(header.text.split()[1][:100])
    rows = ["".join(line.text.split()[1:]) for line in below]
    if not any(map(ends_in_number, below)) or all(re.search("[A-Za-z]{5}", row) for row in rows):
        return True
    is_whole = sites > 3 and all(len(line.text.split()[-1]) == sites for line in below)
    are_states = all(re.fullmatch(r"[\d?-]{4,}", row) for row in rows)
    return is_whole or (are_states and len({*map(len, rows)}) == 1 and len(rows[0]) <= sites)


def _counts_taxa(lines: Sequence[Line], at: int) -> bool:
    """Whether a lone number is a header. In a triangle it can be the name of a row of no cells."""
    number = loose_cells(lines[at])[0]
    rows_below = len(lines) - at - 1
    rows = [loose_cells(line) for line in lines[at + 1 : at + 4]]
    if at and (not rows or {number, *rows[0][:1]} <= {*loose_cells(lines[at - 1])}):
        return False
    grows = len(rows) > 1 and [len(row) for row in rows] == [2, 3, 4][: len(rows)]
    lacks_diagonal = grows and is_number(rows[-1][-1]) and not is_zero(rows[-1][-1])
    return not lacks_diagonal or number == str(rows_below)
