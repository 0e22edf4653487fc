"""`Sheet`: rows under a header, with every value in its own column."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import NamedTuple

from nj_ordered._formats.cells import all_cells, trimmed
from nj_ordered._formats.parsed import Line
from nj_ordered._util.errors import InputError, quoted

#: The titles that people give to a column of names.
NAMES_TITLE = re.compile(
    r"#?(file|id|name|key|taxon|accession|(sample|strain|isolate|genome)s?([ _.]?(id|name))?)", re.I
)


def folded(title: str) -> str:
    return unicodedata.normalize("NFC", title).casefold()


class Sheet(NamedTuple):
    header: list[str]
    rows: list[list[str]]  # each as wide as the header
    lines: list[int]  # the number of each row's line

    def columns(self) -> list[tuple[str, ...]]:
        return list(zip(*self.rows, strict=True)) or [()] * len(self.header)

    def place_of(self, title: str) -> int:
        """Find a column by its title. Case matters only if two titles differ in nothing else."""
        if title in self.header:
            return self.header.index(title)
        titles = [*map(folded, self.header)]
        if folded(title) not in titles:
            raise InputError(f"There is no column {title!r}. There are {quoted(self.header, 30)}.")
        return titles.index(folded(title))

    def without(self, titles: Collection[str]) -> "Sheet":
        if not titles:
            return self
        gone = {self.header[self.place_of(title)] for title in titles}
        kept = [place for place, title in enumerate(self.header) if title not in gone]
        header, *rows = ([row[place] for place in kept] for row in (self.header, *self.rows))
        return Sheet(header, rows, self.lines)


def delimiter_of(line: Line) -> str:
    best = max("\t,;", key=line.text.count)
    return best if best in line.text else " "


def _lacks_corner(header: list[str], rows: Sequence[list[str]]) -> bool:
    """Whether the header has no cell over the row names, as R writes it."""
    titles = trimmed(header)
    widths = [len(trimmed(row)) for row in rows]
    if len({*map(len, rows)}) != 1 or max(widths) != len(titles) + 1:
        return False
    if len(rows[0]) <= len(header) and min(widths) < max(widths):
        return False  # The header has a blank cell over the last column.
    are_numbered = all(row[0].isdecimal() for row in rows)
    return are_numbered or not (titles and NAMES_TITLE.fullmatch(titles[0]))


def sheet_of(lines: Sequence[Line], delimiter: str, *, may_end_early: bool = False) -> Sheet:
    """Split a header and rows into a sheet. A row that `may_end_early` is filled with blanks."""
    header, *rows = (all_cells(line, delimiter) for line in lines)
    if _lacks_corner(header, rows):
        header = ["", *header]
    least = 0 if may_end_early else len(trimmed(header))
    for line, row in zip(lines[1:], rows, strict=True):
        if len(row) < least or any(row[len(header) :]):
            cause = (
                "The file may be truncated."
                if len(row) < least
                else "Give every column a title, and quote any cell that holds the separator."
            )
            raise InputError(
                f"line {line.number}: This row has {len(trimmed(row)):,} cells, and the header "
                f"{len(trimmed(header)):,}. {cause}"
            )
    width = max(len(trimmed(row)) for row in (header, *rows))
    header, *rows = (row[:width] + [""] * (width - len(row)) for row in (header, *rows))
    return Sheet(header, rows, [line.number for line in lines[1:]])
