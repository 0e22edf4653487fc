"""Numbers with no names, as PLINK writes them. The names are in a .id file beside the matrix."""

import re
from collections.abc import Sequence

import numpy as np

from nj_ordered._formats.matrices.table import completed
from nj_ordered._formats.numbers import NumberReader, is_missing, is_number, is_zero
from nj_ordered._formats.parsed import Layout, Line, ParsedMatrix, TextFile, by_row
from nj_ordered._formats.sources import decode, ids_beside, name_of
from nj_ordered._util.errors import InputError
from nj_ordered._util.memory import require_memory

_SAMPLED_ROWS = 30
_SELF_VALUES = re.compile(r"(0|1|100)(\.0*)?")


def _cells(line: Line) -> list[str]:
    return re.split(r"[\s,]+", line.text.strip(" \t,"))


def confirms(file: TextFile, at: int) -> bool:
    """Whether the rows are bare numbers, and not a triangle whose names are numbers."""
    rows = [_cells(line) for line in file.lines[at : at + _SAMPLED_ROWS]]
    if not all(is_number(cell) or is_missing(cell) for row in rows for cell in row[:_SAMPLED_ROWS]):
        return False
    if ids_beside(file.source) is not None:
        return True
    count = len(file.lines) - at
    widths = [len(row) for row in rows]
    grows, shrinks = (
        widths == list(x)[: len(rows)] for x in (range(1, count + 1), range(count, 0, -1))
    )
    if at and (
        re.search(r"\d", file.lines[at - 1].text) or len(_cells(file.lines[at - 1])) == count
    ):
        return False  # The line above may be a header, or a row.
    if count < 3 or not (grows or shrinks):
        return False
    labels = [row[0] for row in rows]
    if labels[0] == str(count - 1) and grows and all(is_zero(row[-1]) for row in rows[1:]):
        return False  # PHYLIP's header, above a triangle with its diagonal.
    if len(set(labels)) < len(labels) or not all(label.isdecimal() for label in labels):
        return True
    if _could_be_counts(rows, grows):
        raise InputError(
            "The first column could hold names or distances. Choose with --format table for "
            "names, or --format plink for a triangle with no names."
        )
    return False


def _could_be_counts(rows: Sequence[Sequence[str]], grows: bool) -> bool:
    """Whether the first column, unlike a series of names, fits in as whole-number distances."""
    if not all(cell.isdecimal() for row in rows for cell in row):
        return False
    first = [int(row[0]) for row in rows]
    if any(row[0].startswith("0") and row[0] != "0" for row in rows) or set(np.diff(first)) == {1}:
        return False
    others = [int(cell) for row in rows for cell in row[1:]]
    return max(first) <= 2 * max(others) or (grows and first[0] == 0)


def _names(ids: bytes, notes: list[str]) -> list[str]:
    """Read the samples' names from a .id file. If they repeat, put their families in front."""
    lines = decode(ids, None, notes).split("\n")
    rows = [line.split()[:2] for line in lines if line.strip() and not line.startswith("#")]
    samples = [row[-1] for row in rows]
    return samples if len(set(samples)) == len(samples) else ["_".join(row) for row in rows]


def read(file: TextFile) -> ParsedMatrix:
    numbers = NumberReader(".", tabs=False, size=len(file.text))
    rows = [numbers.row(line.text.replace(",", " "), line.number) for line in file.lines]
    widths = [len(row) for row in rows]
    count = len(rows)
    ids = ids_beside(file.source)
    names = None if ids is None else _names(ids, file.notes)
    lower = widths[-1] == count
    upper = widths[0] == count
    if names:
        diagonal = len(names) == count
    else:
        ends = {_cells(line)[0 if upper and not lower else -1] for line in file.lines}
        ends_at_self = len(ends) == 1 and bool(_SELF_VALUES.fullmatch(ends.pop()))
        diagonal = (lower and upper) or ends_at_self
    layout = Layout(lower, diagonal, upper)
    taxa = count if diagonal else count + 1
    starts = [line.number for line in file.lines]
    if not diagonal:  # One taxon has no distances of its own, and so no line.
        at = 0 if lower else count
        rows.insert(at, np.empty(0))
        starts.insert(at, starts[-1 if at else 0])
    fits = [len(row) for row in rows] == [layout.width(row, taxa) for row in range(taxa)]
    if not fits or (names and len(names) != taxa):
        named = f" of the {len(names):,} samples in the .id file" if names else ""
        raise InputError(
            f"The {count:,} rows are no square or triangle{named}. They may be truncated."
        )
    require_memory(taxa)
    if names:
        file.notes.append("The names are from the .id file beside the matrix.")
    declared = "similarity" if re.search(r"\.mibs(\.gz)?$", name_of(file.source)) else None
    values = completed(layout.fill(rows, taxa))
    return ParsedMatrix(names, values, by_row(starts), diagonal, declared)
