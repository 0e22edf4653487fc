"""Read one column of a table that describes the taxa."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import product

from nj_ordered._formats.cells import cells, records
from nj_ordered._formats.foreign import refuse_foreign
from nj_ordered._formats.parsed import filled_lines
from nj_ordered._formats.sheet import Sheet, folded, sheet_of
from nj_ordered._formats.sources import Source, decode, naming, read_whole
from nj_ordered._util.errors import InputError, quoted
from nj_ordered._util.names import match_names
from nj_ordered._util.notes import Doubt

_MOST_TITLE_LINES = 20


def _sheet(text: str, title: str, taxa: Sequence[str]) -> Sheet:
    """Its header may follow titles and comments, but no taxon's row."""
    lines, widest = records(filled_lines(text)), list[str]()
    for first, delimiter in product(range(min(len(lines), _MOST_TITLE_LINES)), "\t,;"):
        row = cells(lines[first], delimiter)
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


def read_column(
    source: Source, title: str, taxa: Sequence[str], notes: list[str]
) -> dict[str, str]:
    """The column's values, by the names in whichever column matches the most taxa."""
    with naming(source):
        content, guesses = read_whole(source), list[str]()
        refuse_foreign(content[:4])
        sheet = _sheet(decode(content, None, guesses), title, taxa)
        if guesses:
            notes.append(Doubt("The metadata is not UTF-8, and was read as Windows-1252."))
        if not sheet.rows:
            raise InputError("The table has a header, but no rows.")
        columns = sheet.columns()
        names = max(columns, key=lambda column: len(match_names({*column}, taxa, [])))
        values = (unicodedata.normalize("NFC", x) for x in columns[sheet.place_of(title)])
        pairs = dict.fromkeys(x for x in zip(names, values, strict=True) if x[0])
        if repeated := [name for name, n in Counter(name for name, _ in pairs).items() if n > 1]:
            if not match_names({*names}, taxa, []):
                raise InputError(f"No column holds the taxa's names, such as {quoted(taxa, 2)}.")
            raise InputError(f"Several rows give {quoted(repeated)} different values of {title!r}.")
    return dict(pairs.keys())
