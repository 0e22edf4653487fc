"""Read one column of a table that describes the taxa."""

import csv
import io
from collections import Counter
from collections.abc import Sequence

from nj_ordered._formats.foreign import refuse_foreign
from nj_ordered._formats.sources import Source, naming, read_whole
from nj_ordered._formats.text import decode
from nj_ordered._support.errors import InputError, quoted
from nj_ordered._support.names import match_names


def _rows(source: Source) -> list[list[str]]:
    content = read_whole(source)
    refuse_foreign(content[:4])
    text = decode(content, None, []).lstrip("\n")
    header = text.partition("\n")[0]
    delimiter = "\t" if "\t" in header else max(",;", key=header.count)
    try:
        rows = [[*map(str.strip, x)] for x in csv.reader(io.StringIO(text), delimiter=delimiter)]
    except csv.Error as error:
        raise InputError(f"Cannot split it into cells: {error}.") from None
    if len(rows := [row for row in rows if any(row)]) < 2:
        raise InputError("Expected a CSV or TSV table with a header and a row for each taxon.")
    if all(len(row) == len(rows[0]) + 1 for row in rows[1:]):  # R writes no title over row names.
        rows[0].insert(0, "")
    return rows


def read_column(source: Source, title: str, taxa: Sequence[str]) -> dict[str, str]:
    """The column's values, by the names in whichever column matches the most taxa."""
    with naming(source):
        header, *rows = _rows(source)
        titles = header if title in header else [each.casefold() for each in header]
        if (wanted := title if title in header else title.casefold()) not in titles:
            raise InputError(f"There is no column {title!r}. There are {quoted(header, 30)}.")
        columns = [[row[at] if at < len(row) else "" for row in rows] for at in range(len(header))]
        names = max(columns, key=lambda column: len(match_names({*column}, taxa)))
        pairs = dict.fromkeys(
            x for x in zip(names, columns[titles.index(wanted)], strict=True) if x[0]
        )
        if repeated := [name for name, n in Counter(name for name, _ in pairs).items() if n > 1]:
            if not match_names({*names}, taxa):
                raise InputError(f"No column holds the taxa's names, such as {quoted(taxa, 2)}.")
            raise InputError(f"Several rows give {quoted(repeated)} different values of {title!r}.")
    return dict(pairs.keys())
