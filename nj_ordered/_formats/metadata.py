"""`Metadata`: a table that describes the taxa, and which of its rows is whose."""

import io
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from nj_ordered._formats.cells import cells, records
from nj_ordered._formats.dates import read_date
from nj_ordered._formats.foreign import refuse_foreign
from nj_ordered._formats.numbers import is_number
from nj_ordered._formats.parsed import filled_lines
from nj_ordered._formats.sheet import NAMES_TITLE, Sheet, folded, sheet_of
from nj_ordered._formats.sources import decode_companion, naming, read_whole
from nj_ordered._util.errors import InputError, counted, quoted
from nj_ordered._util.names import hint_at_whole_names, match_names
from nj_ordered._util.notes import Doubt

_MOST_TITLE_LINES = 20
_BLANKS = ("", "-", "?", "N/A", "na", "n/a", "nan", "NaT", "<NA>")
_BLANKS_OR_WORDS = ("NA", "None")  # They may be North America, and no treatment.
_ROW_NUMBERS_TITLE = re.compile(r"|X|Unnamed: 0|\.\.\.1|index|row|#|no\.?", re.I)
_ALSO_NAMES_TITLE = re.compile(r"case|patient|tip|label|.*[ _.](id|name)", re.I)


class Column(NamedTuple):
    """One column of the metadata, without its blanks."""

    values: dict[str, str]  # by taxon
    every_value: list[str]  # those of other rows too, which help to tell how dates are written


class Metadata:
    """A CSV or TSV file, a data frame, or a dict from names to values. A file is read once."""

    def __init__(self, source: Any, encoding: str | None = None) -> None:
        self._source = source
        self._text = ""
        self._notes: list[str] = []
        if hasattr(source, "to_csv"):
            self._text = source.to_csv(sep="\t")
            self._source = io.StringIO()
        elif isinstance(source, str | os.PathLike):
            with naming(source):
                content = read_whole(source)
                refuse_foreign(content[:4])
                guesses: list[str] = []
                self._text = decode_companion(content, encoding, guesses)
            if guesses:
                note = "The metadata is not UTF-8, and was read as Windows-1252."
                self._notes.append(Doubt(note))
        elif not isinstance(source, Mapping):
            raise InputError(
                f"metadata is a path, a data frame or a dict, not {type(source).__name__}."
            )

    @property
    def has_columns(self) -> bool:
        """False for a dict, which is one column with no title."""
        return not isinstance(self._source, Mapping)

    def column(
        self, title: str, taxa: Sequence[str], notes: list[str], *, is_part: bool = False
    ) -> Column:
        """Give each taxon its value. Rows are expected to be left over if the tree `is_part`."""
        notes += self._notes
        if self.has_columns:
            with naming(self._source):
                table = _by_name(_sheet(self._text, title, taxa), title, taxa, notes)
        else:
            table = {str(k): "" if v is None else str(v) for k, v in self._source.items()}
        if not (matches := match_names(table, taxa, notes)):
            raise _no_names(table, taxa)
        if lacking := sorted({*taxa} - {*matches.values()}):
            count = counted(len(lacking), "taxon", "taxa")
            notes.append(Doubt(f"The metadata has no row for {count}: {quoted(lacking)}."))
        if not is_part and (unused := [name for name in table if name not in matches]):
            count = counted(len(unused), "name")
            notes.append(Doubt(f"The tree lacks {count} of the metadata: {quoted(unused)}."))
        blanks = self._blanks(table.values(), notes)
        return Column(
            {taxon: table[name] for name, taxon in matches.items() if table[name] not in blanks},
            [value for value in table.values() if value not in blanks],
        )

    def _blanks(self, values: Collection[str], notes: list[str]) -> set[str]:
        """The cells that stand for no value. NA and None do so only among numbers or dates."""
        blanks = {*_BLANKS, *_BLANKS_OR_WORDS}
        others = [value for value in values if value not in blanks]
        numbers = sum(1 for value in others if is_number(value) or read_date(value, None))
        if 2 * numbers >= len(others):
            return blanks
        blanks.remove("None")
        # R quotes every word, and leaves NA bare where a value is missing.
        is_missing_in_r = f'"{others[0]}"' in self._text and '"NA"' not in self._text
        if "NA" in values and not (is_missing_in_r and self._text.startswith('"')):
            notes.append("NA in the metadata was taken as a value. An empty cell means none.")
            blanks.remove("NA")
        return blanks


def _no_names(names: Collection[str], taxa: Sequence[str]) -> InputError:
    cause = f"No name in the metadata is one of the taxa, such as {quoted(taxa, 2)}."
    return InputError(cause + hint_at_whole_names(names, taxa))


def _sheet(text: str, title: str, taxa: Sequence[str]) -> Sheet:
    """Find the table with this column. Its header may follow titles, but no taxon's row."""
    lines = records(filled_lines(text))
    widest: list[str] = []
    for first, delimiter in product(range(min(len(lines), _MOST_TITLE_LINES)), "\t,;"):
        try:
            row = cells(lines[first], delimiter)
        except InputError:  # Only the true delimiter splits a row with a line break in a cell.
            continue
        is_split = any(delimiter in line.text for line in lines[first : first + 2])
        is_header = is_split and folded(title) in map(folded, row)
        if not is_header and (names := match_names(row, taxa, [])) and len(widest) < 2 <= len(row):
            raise InputError(
                f"The table has no header: it starts with the row of {quoted(names, 1)}. "
                "Add a first line with a title for each column."
            )
        if is_header:
            return sheet_of(lines[first:], delimiter, may_end_early=True)
        widest = max(widest, row, key=len)
    raise InputError(f"There is no column {title!r}. There are {quoted(widest, 30) or 'none'}.")


class _Names(NamedTuple):
    """A column that may hold the taxa's names."""

    title: str
    cells: Sequence[str]
    matches: dict[str, str]

    @property
    def is_titled(self) -> bool:
        return any(title.fullmatch(self.title) for title in (NAMES_TITLE, _ALSO_NAMES_TITLE))

    @property
    def numbers_the_rows(self) -> bool:
        """Whether these are the row numbers that R and pandas write. A subset's have gaps."""
        if self.is_titled or not all(map(str.isdecimal, self.cells)):
            return False
        counts = [[str(row) for row in range(top, top + len(self.cells))] for top in (0, 1)]
        return bool(_ROW_NUMBERS_TITLE.fullmatch(self.title)) or list(self.cells) in counts

    @property
    def repeats_a_taxon(self) -> bool:
        return sum(cell in self.matches for cell in self.cells) > len(self.matches)

    def agrees_with(self, other: "_Names") -> bool:
        """Whether both give each taxon the same row."""
        rows = {self.matches[x]: row for row, x in enumerate(self.cells) if x in self.matches}
        pairs = ((other.matches.get(cell, ""), row) for row, cell in enumerate(other.cells))
        return all(rows.get(taxon, row) == row for taxon, row in pairs)


def _names_column(sheet: Sheet, values_at: int, taxa: Sequence[str], notes: list[str]) -> _Names:
    """Find the column of names. Where taxa are numbers, other columns match them by chance."""
    columns = [
        _Names(title, column, match_names({*column}, taxa, []))
        for title, column in zip(sheet.header, sheet.columns(), strict=True)
    ]
    best = max(columns, key=lambda column: len(column.matches))
    if not best.matches:
        hint = hint_at_whole_names((cell for row in sheet.rows for cell in row), taxa)
        raise InputError(f"No column holds the taxa's names, such as {quoted(taxa, 2)}.{hint}")
    contenders = [
        column
        for place, column in enumerate(columns)
        if 2 * len(column.matches) >= len(best.matches) or (column.is_titled and column.matches)
        if not column.repeats_a_taxon or column.is_titled or column is best
        if place != values_at or column.is_titled or column is best
    ]
    if all(best.agrees_with(column) for column in contenders):
        return best
    titled = [column for column in contenders if column.is_titled]
    if best.numbers_the_rows or best.is_titled or all(map(str.isdecimal, best.matches)):
        contenders = titled or [x for x in contenders if not x.numbers_the_rows] or contenders
    most = max(len(column.matches) for column in contenders)
    chosen, *equals = (column for column in contenders if len(column.matches) == most)
    doubtful = [column for column in equals if not chosen.agrees_with(column)]
    if most < len(best.matches) and not chosen.is_titled:
        doubtful.append(best)
    if doubtful:
        titles = quoted([column.title or "(no title)" for column in (chosen, *doubtful)])
        raise InputError(
            f"The taxa's names could be in any of the columns {titles}, which disagree. "
            "Give the right one, and no other, the title 'id'."
        )
    if chosen is not best:
        note = f"The names in the metadata were taken from its column {chosen.title!r}."
        notes.append(note if chosen.is_titled else Doubt(note))
    return chosen


def _by_name(sheet: Sheet, title: str, taxa: Sequence[str], notes: list[str]) -> dict[str, str]:
    """A column's cells, by the names of their rows."""
    if not sheet.rows:
        raise InputError("The table has a header, but no rows.")
    place = sheet.place_of(title)
    names = _names_column(sheet, place, taxa, notes).cells
    values = (unicodedata.normalize("NFC", row[place]) for row in sheet.rows)
    pairs = dict.fromkeys(pair for pair in zip(names, values, strict=True) if pair[0])
    if repeated := [name for name, n in Counter(name for name, _ in pairs).items() if n > 1]:
        raise InputError(f"Several rows give {quoted(repeated)} different values of {title!r}.")
    return dict(pairs.keys())
