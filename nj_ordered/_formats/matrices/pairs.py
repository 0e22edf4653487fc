"""Lists of pairs: two names and a value on each line."""

from array import array
from collections.abc import Sequence

import numpy as np

from nj_ordered._formats.cells import cells, holds_pair, joined
from nj_ordered._formats.matrices.pair_columns import find_columns
from nj_ordered._formats.numbers import NumberReader, decimal_mark, is_number, plain_count
from nj_ordered._formats.options import ReadOptions
from nj_ordered._formats.parsed import Line, ParsedMatrix
from nj_ordered._formats.sheet import delimiter_of
from nj_ordered._formats.similarity import declared_by
from nj_ordered._input.rounding import mirror_allowance, rounding_of
from nj_ordered._util.arrays import Floats, Ints
from nj_ordered._util.errors import InputError
from nj_ordered._util.memory import require_memory

_MOST_TITLE_LINES = 20


def with_listed_names(lines: Sequence[Line], delimiter: str) -> list[Line] | None:
    """pairsnp lists the names after a #, and then gives the pairs by their places from 0."""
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
    index: dict[str, int] = {}
    ends, numbers, typed = array("q"), array("q"), []
    for at in range(start, len(lines)):
        line, row = lines[at], cells(lines[at], delimiter)
        a, b, value = (row[column] if column < len(row) else "" for column in columns)
        if line.text.startswith("# ") or (line.text.startswith("#") and not is_number(value)):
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
    if not typed:
        raise InputError("No line holds two names and a distance.")
    reader = NumberReader(options.decimal or decimal_mark(typed, delimiter), tabs=True, size=0)
    try:
        values = reader.row("\t".join(typed), 0)
    except InputError:  # Again cell by cell, so that the message has the right line.
        values = np.concatenate([reader.row(*cell) for cell in zip(typed, numbers, strict=True)])
    parsed = _assemble(list(index), np.array(ends).reshape(-1, 2), values, numbers, options)
    return parsed._replace(declared=declared)


def _is_caption(rest: Sequence[Line], delimiter: str, names: dict[str, int]) -> bool:
    if len(rest) > 20 or len(rest[0].text.split()) < 3:
        return False
    return not any(cell in names for line in rest for cell in cells(line, delimiter)[:2])


def _assemble(
    names: list[str], ends: Ints, values: Floats, lines: Sequence[int], options: ReadOptions
) -> ParsedMatrix:
    taxa = len(names)
    low, high = ends.min(axis=1), ends.max(axis=1)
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
        for at in np.flatnonzero(differs)[:1]:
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
