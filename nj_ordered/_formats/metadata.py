"""Read one column of a table that describes the taxa."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from itertools import product

from nj_ordered._formats.cells import cells
from nj_ordered._formats.foreign import refuse_foreign
from nj_ordered._formats.parsed import Line
from nj_ordered._formats.sources import Source, naming, read_whole
from nj_ordered._formats.text import decode
from nj_ordered._support.errors import InputError, quoted
from nj_ordered._support.names import match_names
from nj_ordered._support.notes import Doubt

_MOST_TITLE_LINES = 20


def _table(text: str, title: str) -> tuple[list[list[str]], int]:
    """The rows below the header, which may follow titles and comments, and the column's place."""
    lines, widest = text.split("\n"), list[str]()
    for first, delimiter in product(range(min(len(lines), _MOST_TITLE_LINES)), "\t,;"):
        header = cells(Line(first + 1, lines[first]), delimiter)
        widest = max(widest, header, key=len)
        titles = header if title in header else [each.casefold() for each in header]
        wanted = title if title in header else title.casefold()
        if wanted in titles and delimiter in "".join(lines[first : first + 2]):
            return _rows(lines[first + 1 :], delimiter, header, titles.index(wanted))
    raise InputError(f"There is no column {title!r}. There are {quoted(widest, 30) or 'none'}.")


def _rows(
    lines: list[str], delimiter: str, header: list[str], at: int
) -> tuple[list[list[str]], int]:
    try:
        found = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter)
        rows = [[*map(str.strip, row)] for row in found if "".join(row).strip()]
    except csv.Error as error:
        raise InputError(f"Cannot split it into cells: {error}.") from None
    if not rows:
        raise InputError("The table has a header, but no rows.")
    has_row_names = all(len(row) == len(header) + 1 and row[-1] for row in rows)  # as R writes
    return rows, at + has_row_names


def read_column(
    source: Source, title: str, taxa: Sequence[str], notes: list[str]
) -> dict[str, str]:
    """The column's values, by the names in whichever column matches the most taxa."""
    with naming(source):
        content, guesses = read_whole(source), list[str]()
        refuse_foreign(content[:4])
        rows, place = _table(decode(content, None, guesses), title)
        if guesses:
            notes.append(Doubt("The metadata is not UTF-8, and was read as Windows-1252."))
        columns = [
            [row[at] if at < len(row) else "" for row in rows]
            for at in range(max(place + 1, *map(len, rows)))
        ]
        names = max(columns, key=lambda column: len(match_names({*column}, taxa)))
        pairs = dict.fromkeys(x for x in zip(names, columns[place], strict=True) if x[0])
        if repeated := [name for name, n in Counter(name for name, _ in pairs).items() if n > 1]:
            if not match_names({*names}, taxa):
                raise InputError(f"No column holds the taxa's names, such as {quoted(taxa, 2)}.")
            raise InputError(f"Several rows give {quoted(repeated)} different values of {title!r}.")
    return dict(pairs.keys())
