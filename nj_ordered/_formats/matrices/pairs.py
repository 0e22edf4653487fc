"""Lists of pairs: two names and a value on each line."""

import re
from array import array
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from nj_ordered._formats.cells import all_cells, cells, holds_pair, holds_values, joined
from nj_ordered._formats.numbers import (
    NumberReader,
    decimal_mark,
    is_missing,
    is_number,
    plain_count,
)
from nj_ordered._formats.options import ReadOptions
from nj_ordered._formats.parsed import Line, ParsedMatrix
from nj_ordered._formats.sheet import delimiter_of
from nj_ordered._formats.similarity import declared_by
from nj_ordered._input.rounding import mirror_allowance, rounding_of
from nj_ordered._util.arrays import Floats, Ints
from nj_ordered._util.errors import InputError, quoted
from nj_ordered._util.memory import require_memory
from nj_ordered._util.names import excluded_among
from nj_ordered._util.notes import Doubt

_SAMPLED_ROWS = 2000
_MASH_HASHES = re.compile(r"\d+/\d+")

_MOST_TITLE_LINES = 20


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
        row = cells(line, delimiter)
        below = lines[index + 1 : index + 3]
        shares_a_name = any({*row[:2]} & {*cells(other, delimiter)[:2]} for other in below)
        if titles and (holds_values(row) or shares_a_name):
            return index, titles  # Even if it is faulty: it must not be skipped as a title.
        if (
            len(row) == 2
            and index < _MOST_TITLE_LINES
            and _names_a_taxon(row, lines[index + 1 :], delimiter)
        ):
            return index, titles  # a pair that lacks its value
        if len(row) < 3:
            continue
        if holds_pair(row) or (is_missing(row[2]) and row[0]):
            return index, titles
        titles = row
    raise InputError("No line holds two names and a distance.")


def _names_a_taxon(row: Sequence[str], below: Sequence[Line], delimiter: str) -> bool:
    """Whether a cell is a name in a pair below. A number may be part of a title by chance."""
    words = {cell for cell in row if cell and not is_number(cell)}
    others = (cells(line, delimiter) for line in below[:_SAMPLED_ROWS])
    return any(holds_pair(other) and not words.isdisjoint(other[:2]) for other in others)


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


def with_listed_names(lines: Sequence[Line], delimiter: str) -> list[Line] | None:
    """Put names into pairsnp's pairs, which give places from 0 in a list that follows a #."""
    for at, line in enumerate(lines[:_MOST_TITLE_LINES]):
        if not line.text.startswith(("#", '"#')) or (own := delimiter_of(line)) == " ":
            continue
        first, *others = cells(line, own)
        by_place = {
            str(i): name for i, name in enumerate(filter(None, (first[1:].strip(), *others)))
        }
        rows = ((x.number, cells(x, delimiter)) for x in lines[at + 1 :])
        pairs = []
        for number, row in rows:
            names = [by_place.get(plain_count(place), "") for place in row[:2]]
            if len(row) == 3 and all(names):
                pairs.append(joined(number, [*names, row[2]], delimiter))
            elif pairs or holds_pair(row):
                break
        else:
            if pairs and not (len(by_place) == 3 and declared_by(by_place["2"])):  # titles
                # Each taxon is paired with itself, so that one in no other pair is missed.
                return [
                    joined(line.number, [x, x, "0"], delimiter) for x in by_place.values()
                ] + pairs
    return None


def read(
    lines: Sequence[Line], delimiter: str, options: ReadOptions, notes: list[str]
) -> ParsedMatrix:
    start, columns, declared = find_columns(lines, delimiter, options.column, notes)
    named = (all_cells(line, delimiter) for line in lines[start:])
    excluded = excluded_among(
        options.exclude, (row[at] for row in named for at in columns[:2] if at < len(row))
    )
    index: dict[str, int] = {}
    ends = array("q")
    numbers = array("q")
    typed = []
    for at in range(start, len(lines)):
        line = lines[at]
        row = cells(lines[at], delimiter)
        a, b, value = (row[column] if column < len(row) else "" for column in columns)
        if line.text.startswith("# ") or (line.text.startswith("#") and not is_number(value)):
            continue
        if a in excluded or b in excluded:
            for name in (a, b):
                if name and value and name not in excluded:  # Without a value it may be cut short.
                    index.setdefault(name, len(index))
            continue
        if index and not is_number(value) and _is_caption(lines[at:], delimiter, index):
            notes.append(f"Line {line.number} and any below it were taken for a caption.")
            break
        if not (a and b and (value or options.drop_undefined)):
            raise InputError(
                f"line {line.number}: Expected two names and a distance. "
                "A cell is blank, or the file is truncated."
            )
        for name in (a, b):
            if name not in index:
                index[name] = len(index)
            ends.append(index[name])
        numbers.append(line.number)
        typed.append(value.replace("\t", " ") or "?")
    if not (typed or excluded):
        raise InputError("No line holds two names and a distance.")
    reader = NumberReader(options.decimal or decimal_mark(typed, delimiter), tabs=True, size=0)
    try:
        values = reader.row("\t".join(typed), 0)
    except InputError:  # Again cell by cell, so that the message has the right line.
        values = np.concatenate([reader.row(*cell) for cell in zip(typed, numbers, strict=True)])
    parsed = _assemble(list(index), np.array(ends).reshape(-1, 2), values, numbers, options)
    if excluded:  # Every reader returns all the taxa, so they get blank rows.
        padded = np.pad(parsed.values, (0, len(excluded)), constant_values=np.nan)
        parsed = parsed._replace(names=[*index, *sorted(excluded)], values=padded)
    return parsed._replace(declared=declared)


def _is_caption(rest: Sequence[Line], delimiter: str, names: dict[str, int]) -> bool:
    if len(rest) > 20 or len(rest[0].text.split()) < 3:
        return False
    return not any(cell in names for line in rest for cell in cells(line, delimiter)[:2])


def _assemble(
    names: list[str], ends: Ints, values: Floats, lines: Sequence[int], options: ReadOptions
) -> ParsedMatrix:
    taxa = len(names)
    low = ends.min(axis=1)
    high = ends.max(axis=1)
    codes, first, group = np.unique(low * taxa + high, return_index=True, return_inverse=True)
    is_self = low == high
    # Similarities differ by direction. They are refused, or averaged, once they are known as such.
    is_directed = bool(
        options.similarity or options.triangle or np.nan_to_num(values[is_self]).any()
    )
    if not options.drop_undefined:
        _require_all_pairs(names, codes[codes // taxa != codes % taxa])
    require_memory(taxa)
    matrix = np.full((taxa, taxa), np.nan)
    np.fill_diagonal(matrix, 0)
    rounding = None
    if is_directed:
        np.fill_diagonal(matrix, np.nan if is_self.any() else 0)
        matrix[ends[:, 1], ends[:, 0]] = values
        matrix[ends[:, 0], ends[:, 1]] = values
    else:
        earlier = values[first[group]]
        with np.errstate(invalid="ignore"):
            differs = np.abs(values - earlier) > 1e-6 * np.abs(values) + mirror_allowance(values)
            if (np.abs(values - earlier) > 0).any():
                rounding = rounding_of(values[values > 0])
        if len(faulty := np.flatnonzero(differs)):
            at = faulty[0]
            raise InputError(
                f"line {lines[at]}: The pair {names[low[at]]!r} and {names[high[at]]!r} is given "
                f"twice, as {values[at]:g} here and as {earlier[at]:g} on line "
                f"{lines[first[group[at]]]}. Keep one value. For similarities, such as ANI, "
                "--similarity averages the two."
            )
        matrix[low[first], high[first]] = matrix[high[first], low[first]] = _middles(
            values, first, group
        )
        blank_selves = low[is_self & np.isnan(values)]
        matrix[blank_selves, blank_selves] = 0

    def line_of(i: int, j: int) -> int:
        return lines[int(((low == min(i, j)) & (high == max(i, j))).argmax())]

    has_diagonal = bool(np.isfinite(values[is_self]).any())
    return ParsedMatrix(names, matrix, line_of, has_diagonal, rounding=rounding)


def _middles(values: Floats, first: Ints, group: Ints) -> Floats:
    """For each pair, the middle of its values. One that is blank does not hide another."""
    least, most = values[first], values[first]
    np.fmin.at(least, group, values)
    np.fmax.at(most, group, values)
    with np.errstate(invalid="ignore"):
        return np.where(least == most, least, least + (most - least) / 2)


def _require_all_pairs(names: Sequence[str], codes: Ints) -> None:
    taxa = len(names)
    expected = taxa * (taxa - 1) // 2
    if len(codes) == expected:
        return
    later_partners = np.bincount(codes // taxa, minlength=taxa)
    a = int((later_partners < np.arange(taxa)[::-1]).argmax())
    b = np.setdiff1d(np.arange(a + 1, taxa), codes[codes // taxa == a] % taxa)[0]
    raise InputError(
        f"{expected - len(codes):,} of the {expected:,} pairs are missing, such as {names[a]!r} "
        f"and {names[b]!r}. NJ needs every pair, and a missing pair is not a zero. "
        "Compute the distances again with no threshold."
    )
