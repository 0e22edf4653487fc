"""Find where a list of pairs starts, and which columns hold its names and its values."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from nj_ordered._formats.cells import cells, holds_pair, holds_values
from nj_ordered._formats.numbers import is_missing
from nj_ordered._formats.parsed import Line
from nj_ordered._formats.similarity import declared_by
from nj_ordered._util.errors import InputError, quoted
from nj_ordered._util.notes import Doubt

_SAMPLED_ROWS = 2000
_MASH_HASHES = re.compile(r"\d+/\d+")


class PairColumns(NamedTuple):
    start: int  # the first line of data
    columns: tuple[int, int, int]  # two names and the value
    declared: str | None  # as in `ParsedMatrix`


def find_columns(
    lines: Sequence[Line], delimiter: str, asked: str | int | None, notes: list[str]
) -> PairColumns:
    start, titles = _find_start(lines, delimiter)
    sampled = lines[start : start + _SAMPLED_ROWS]
    rows = [cells(line, delimiter) for line in sampled if not line.text.startswith("# ")]
    width = max(3, *map(len, rows))
    if len(titles) == width - 1 >= 3 and _counts_rows([row[0] for row in rows if row]):
        titles = ["", *titles]  # R's write.table gives its row numbers no header.
    columns = [[row[i] for row in rows if i < len(row)] for i in range(width)]
    numeric = [i for i, column in enumerate(columns) if holds_values(["", *column])]
    a, b = _name_columns(titles, columns, numeric)
    candidates = [i for i in numeric if i not in (a, b) and (i >= len(titles) or titles[i])]
    if asked is not None:
        value = _asked_column(asked, titles, width, (a, b))
    elif len(candidates) > 1:
        value = _likely_column(titles, candidates, rows[0], notes)
    else:
        value = candidates[0] if candidates else b + 1
    return PairColumns(start, (a, b, value), declared_by("".join(titles[value : value + 1])))


def _find_start(lines: Sequence[Line], delimiter: str) -> tuple[int, list[str]]:
    """The first line of data, and the cells of the header above it."""
    titles: list[str] = []
    for index, line in enumerate(lines):
        if line.text.startswith("# "):
            continue
        row, below = cells(line, delimiter), lines[index + 1 : index + 3]
        shares_a_name = any({*row[:2]} & {*cells(other, delimiter)[:2]} for other in below)
        if titles and (holds_values(row) or shares_a_name):
            return index, titles  # Even if it is faulty: it must not be skipped as a title.
        if len(row) < 3:
            continue
        if holds_pair(row) or (is_missing(row[2]) and row[0]):
            return index, titles
        titles = row
    raise InputError("No line holds two names and a distance.")


def _counts_rows(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells) and all(cell.isdecimal() for cell in cells)


def _name_columns(
    titles: Sequence[str], columns: Sequence[Sequence[str]], numeric: Sequence[int]
) -> tuple[int, int]:
    if "IID1" in titles and "IID2" in titles:  # PLINK's families come first.
        return titles.index("IID1"), titles.index("IID2")
    first = 1 if len(titles) > 3 and not titles[0] else 0  # the row numbers of R and pandas
    usual = first, first + 1
    if not titles:
        return usual
    # Names are in two columns that share some values, and that no two lines repeat.
    texts = [i for i in range(first, len(columns)) if i not in numeric]
    for a, b in (usual, *combinations(texts, 2)):
        pairs = list(zip(columns[a], columns[b], strict=False))
        if {*columns[a]} & {*columns[b]} and 2 * len(set(pairs)) > len(pairs):
            return a, b
    return usual


def _asked_column(
    asked: str | int, titles: Sequence[str], width: int, names: tuple[int, int]
) -> int:
    folded = [title.casefold() for title in titles]
    if isinstance(asked, str) and asked.casefold() in folded:
        column = titles.index(asked) if asked in titles else folded.index(asked.casefold())
    elif str(asked).isdecimal() and 1 <= int(asked) <= width:
        column = int(asked) - 1
    else:
        headers = f"one of {quoted(titles, 30)}, or " if titles else ""
        raise InputError(f"There is no column {asked!r}. Name {headers}a number from 1 to {width}.")
    if column in names:
        raise InputError(f"Column {asked!r} holds the names of the taxa, not their distances.")
    return column


def _likely_column(
    titles: Sequence[str], candidates: Sequence[int], row: Sequence[str], notes: list[str]
) -> int:
    first = candidates[0]
    if len(titles) <= candidates[-1]:
        is_mash = len(row) == 5 and _MASH_HASHES.fullmatch(row[4])
        note = f"Of several columns of numbers, column {first + 1} was read (see --column)."
        notes.append(note if is_mash else Doubt(note))
        return first
    plain = [i for i in candidates if titles[i].lower() in ("dist", "distance")]
    likely = plain[:1] or [i for i in candidates if declared_by(titles[i])]
    if len(likely) > 1 and first not in likely:
        headers = quoted([titles[i] for i in candidates], 30)
        raise InputError(f"Several columns could be the distance. Choose with --column: {headers}.")
    column = likely[0] if likely else first
    note = f"Of several columns of numbers, {titles[column]!r} was read (see --column)."
    notes.append(note if len(likely) == 1 else Doubt(note))
    return column
