"""Lists of pairs: two names and a distance on each line."""

from array import array
from collections.abc import Sequence

import numpy as np

from nj_ordered._formats.cells import cells, holds_values
from nj_ordered._formats.numbers import NumberReader, decimal_mark, is_missing, is_number
from nj_ordered._formats.parsed import Line, ParsedMatrix
from nj_ordered._input.rounding import mirror_allowance
from nj_ordered._support.arrays import Floats, Ints
from nj_ordered._support.errors import InputError
from nj_ordered._support.memory import require_memory


def _find_start(lines: Sequence[Line], delimiter: str) -> tuple[int, list[int]]:
    """The first line of data, and the columns of the two names and the distance."""
    columns, titles = [0, 1, 2], list[str]()
    for index, line in enumerate(lines):
        row, below = cells(line, delimiter), lines[index + 1 : index + 3]
        if line.text.startswith("# "):
            continue
        if titles and (holds_values(row) or _shares_a_name(row, below, delimiter)):
            return index, columns  # Even if it is faulty: it must not be skipped as a title.
        if len(row) <= max(columns):
            continue
        if is_number(row[columns[2]]) or is_missing(row[columns[2]]):
            return index, columns
        titles = [cell.lower() for cell in row]
        skipped = int(not row[0] and len(row) > 3)  # the row numbers of R and pandas
        named = [i for i, title in enumerate(titles) if title in ("dist", "distance") and i > 1]
        columns = [skipped, skipped + 1, named[0] if named else skipped + 2]
    raise InputError("No line holds two names and a distance.")


def _shares_a_name(row: list[str], below: Sequence[Line], delimiter: str) -> bool:
    return any({*row[:2]} & {*cells(line, delimiter)[:2]} for line in below)


def read(lines: Sequence[Line], delimiter: str, decimal: str | None) -> ParsedMatrix:
    start, columns = _find_start(lines, delimiter)
    index: dict[str, int] = {}
    ends, numbers, typed = array("q"), array("q"), []
    for line in lines[start:]:
        row = cells(line, delimiter)
        a, b, value = (row[column] if column < len(row) else "" for column in columns)
        if line.text.startswith("# ") or (line.text.startswith("#") and not is_number(value)):
            continue
        if not (a and b and value):
            raise InputError(
                f"line {line.number}: Expected two names and a distance. "
                "A cell is blank, or the file is truncated."
            )
        for name in (a, b):
            if name not in index:
                index[name] = len(index)
            ends.append(index[name])
        numbers.append(line.number)
        typed.append(value.replace("\t", " "))
    reader = NumberReader(decimal or decimal_mark(typed, delimiter), tabs=True, size=0)
    try:
        values = reader.row("\t".join(typed), 0)
    except InputError:  # Again cell by cell, so that the message has the right line.
        values = np.concatenate([reader.row(*cell) for cell in zip(typed, numbers, strict=True)])
    return _assemble(list(index), np.array(ends).reshape(-1, 2), values, numbers)


def _assemble(names: list[str], ends: Ints, values: Floats, lines: Sequence[int]) -> ParsedMatrix:
    taxa = len(names)
    low, high = ends.min(axis=1), ends.max(axis=1)
    codes, first, group = np.unique(low * taxa + high, return_index=True, return_inverse=True)
    _require_all_pairs(names, codes[codes // taxa != codes % taxa])
    require_memory(taxa)
    usable = np.isfinite(values) & (values >= 0)
    for at in np.flatnonzero(~usable)[:1]:
        raise InputError(
            f"line {lines[at]}: The distance between {names[low[at]]!r} and {names[high[at]]!r} "
            f"is {values[at]:g}: missing, infinite or negative. Supply it, or remove a taxon."
        )
    earlier = values[first[group]]
    differs = np.abs(values - earlier) > 1e-6 * values + mirror_allowance(values[:, None])
    for at in np.flatnonzero(differs)[:1]:
        raise InputError(
            f"line {lines[at]}: The pair {names[low[at]]!r} and {names[high[at]]!r} is given "
            f"twice, as {values[at]:g} here and as {earlier[at]:g} on line "
            f"{lines[first[group[at]]]}. Keep one value."
        )
    least, most = values[first], values[first]
    np.minimum.at(least, group, values)
    np.maximum.at(most, group, values)
    matrix = np.zeros((taxa, taxa))
    matrix[low[first], high[first]] = matrix[high[first], low[first]] = least + (most - least) / 2
    return ParsedMatrix(names, matrix)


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
