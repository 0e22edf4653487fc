"""CSV, TSV and space-separated matrices, square or triangular, with or without labels."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nj_ordered._formats.cells import (
    cells,
    count_words,
    diagonal_of,
    holds_values,
    label_and_values,
    leading_cells,
)
from nj_ordered._formats.numbers import (
    NumberReader,
    decimal_mark,
    is_missing,
    is_number,
    is_zero,
    plain_count,
)
from nj_ordered._formats.parsed import Layout, Line, ParsedMatrix, by_row
from nj_ordered._util.arrays import Floats
from nj_ordered._util.errors import InputError, counted, quoted
from nj_ordered._util.memory import require_memory
from nj_ordered._util.names import unique_names


class _Row(NamedTuple):
    line: int
    label: str
    values: str  # separated by tabs

    @property
    def width(self) -> int:
        return self.values.count("\t") + 1 if self.values else 0

    def ends_with(self, number: str) -> bool:
        last = self.values.rpartition("\t")[2].strip()
        return is_number(number) and plain_count(last) == plain_count(number)


class _Table(NamedTuple):
    rows: list[_Row]
    names: Sequence[str] | None
    columns: Sequence[str] | None = None  # when they are in another order than the rows
    is_whole: bool = False  # The header names every row, so a short row only has blank cells.


def read(
    lines: Sequence[Line], delimiter: str, decimal: str | None, notes: list[str]
) -> ParsedMatrix:
    table = _find_table(_without_caption(lines, delimiter, notes), delimiter)
    rows = table.rows
    taxa = len(table.rows)
    if table.names and "" in table.names:
        line = rows[table.names.index("")].line
        raise InputError(f"line {line}: This row has no name. Names go in the first column.")
    names = None if table.names is None else unique_names(table.names)
    widths = [row.width for row in rows]
    longest = max(rows, key=lambda row: row.width)
    is_sparse = longest.width < taxa - 1 or sum(widths) < taxa * (taxa - 1) // 2
    if longest.width > taxa or (is_sparse and not table.is_whole):
        raise InputError(
            f"line {longest.line}: This row has {counted(longest.width, 'distance')}, but there "
            f"are {counted(taxa, 'row')}. The file may be truncated, or not a distance matrix. "
            "If it holds allele numbers, use --format profiles."
        )
    require_memory(taxa)
    decimal = decimal or decimal_mark((row.values for row in rows), delimiter)
    numbers = NumberReader(decimal, tabs=True, size=sum(len(row.values) for row in rows))
    values = (numbers.row(row.values, row.line) for row in rows)
    starts = by_row([row.line for row in rows])

    for layout in (Layout(False, True, True), Layout(False, False, True)):
        if widths == [layout.width(i, taxa) for i in range(taxa)] and not table.columns:
            return ParsedMatrix(names, layout.fill(values, taxa), starts, layout.diagonal)
    matrix = np.full((taxa, taxa), np.nan)
    for i, row_values in enumerate(values):
        matrix[i, : len(row_values)] = row_values
    if table.columns and names:
        place = {name: index for index, name in enumerate(table.columns)}
        matrix = matrix[:, [place[name] for name in names]]
    has_diagonal = not np.isnan(matrix.diagonal()).all()
    return ParsedMatrix(names, completed(matrix), starts, has_diagonal)


def completed(matrix: Floats) -> Floats:
    """Fill in a diagonal, or a half, that was left out altogether."""
    if np.isnan(matrix.diagonal()).all():
        np.fill_diagonal(matrix, 0)
    taxa = len(matrix)
    blank = np.isnan(matrix)
    if blank.any():
        # A blank in a triangle stays blank, and is reported as such.
        if (blank | blank.T).sum() >= taxa * (taxa - 1):
            return np.where(blank, matrix.T, matrix)
    elif taxa > 2:
        for half in (matrix, matrix.T):
            if not any(half[i, :i].any() for i in range(taxa)):
                return matrix + matrix.T - np.diag(matrix.diagonal())
    return matrix


def _without_caption(lines: Sequence[Line], delimiter: str, notes: list[str]) -> Sequence[Line]:
    """Leave out the text below the last row, unless it could be the name of a row itself."""
    end = len(lines)
    while end and not holds_values(leading_cells(lines[end - 1], delimiter)):
        end -= 1
    names = (
        {cell for line in lines[: min(end, 10)] for cell in cells(line, delimiter)}
        if end < len(lines)
        else set()
    )
    for at in range(end or len(lines), len(lines)):
        label, *values = cells(lines[at], delimiter) or [""]
        is_row = label in names or (values and all(map(is_missing, values)))
        # Only the first of these lines can be the last row of an upper triangle.
        could_end_triangle = at == end and lines[at].number == lines[at - 1].number + 1
        words = len(lines[at].text.split())
        if words == 1:
            is_caption = not _could_lack_a_row(lines[:end], delimiter)
        else:
            is_caption = words > 3 or not could_end_triangle
        if is_caption and not is_row:
            notes.append(f"Line {lines[at].number} and any below it were taken for a caption.")
            return lines[:at]
    return lines


def _could_lack_a_row(lines: Sequence[Line], delimiter: str) -> bool:
    """Whether a name alone may follow: the end of an upper triangle, or a lower one cut short."""
    if len(lines) < 3:
        return True
    before, last = ([*filter(None, cells(line, delimiter))] for line in lines[-2:])
    if len(last) < len(before):
        return not (is_zero(last[-1]) and is_zero(before[-2]))  # It has no diagonal.
    return len(last) > len(before) and len(cells(lines[0], delimiter)) < len(before)


def _find_table(lines: Sequence[Line], delimiter: str) -> _Table:
    is_data = [holds_values(leading_cells(line, delimiter)) for line in lines]
    if not any(is_data):
        is_data[-1] = True
    # A line that starts with # may still be the header, or the row of a taxon named so.
    first = next(
        (i for i, line in enumerate(lines) if is_data[i] and not line.text.startswith("# ")),
        is_data.index(True),
    )
    kept = [
        line
        for i, line in enumerate(lines)
        if i <= first or is_data[i] or not line.text.startswith("#")
    ]
    rows = [_Row(line.number, *label_and_values(line, delimiter)) for line in kept]
    # With numeric names the header looks like data. A triangle's first rows may not.
    headers = [
        (cells(kept[at], delimiter), rows[at + 1 :])
        for at in (first - 1, first - 2, first, first + 1, first - 3)
        if 0 <= at < len(rows) - 1
    ]
    for header, body in headers:
        if table := _under_names_alone(header, body) or _under_matching_header(header, body):
            return table

    body = rows[first:]
    above = cells(kept[first - 1], delimiter) if first else []
    widest = max(row.width for row in body)
    unlabelled = all(is_number(row.label) for row in body[1:]) and widest != len(body)
    if unlabelled and (table := _without_row_labels(body, above, cells(kept[first], delimiter))):
        return table
    _refuse_cut_short(body)
    grows = [row.width for row in body] == list(range(1, len(body) + 1))
    if grows and (table := _lower_without_diagonal(body, above, rows[first - 1].line)):
        return table
    if [row.width for row in body[1:]] == list(range(1, len(body))) and body[0].width > 1:
        top = cells(kept[first], delimiter)
        if table := _lower_without_diagonal(body[1:], top, body[0].line):
            return table
    if len(above) > 1 and len(above) - widest in (0, 1):
        return _under_other_header(above[-widest:], body, rows[first - 1].line)
    if len(body) <= widest == body[0].width == body[-1].width and not body[0].label:
        return _under_other_header(body[0].values.split("\t"), body[1:], body[0].line)
    return _Table(body, [row.label for row in body])


def _under_matching_header(header: list[str], body: list[_Row]) -> _Table | None:
    corner = len(header) - len(body)
    # Every symmetric matrix starts with a row that repeats its first column, after the diagonal.
    if corner not in (0, 1) or (corner and (is_zero(header[0]) or body[-1].ends_with(header[0]))):
        return None
    columns = header[corner:]
    labels = [row.label for row in body]
    if sorted(columns) != sorted(labels):
        return None
    return _Table(body, labels, None if columns == labels else columns, is_whole=True)


def _under_names_alone(header: list[str], body: list[_Row]) -> _Table | None:
    """Read a square that only its header names, even if its first column has missing values."""
    labels = [row.label for row in body]
    if not len(header) == len(body) == count_words(header) or count_words(labels) or "" in labels:
        return None
    if any(row.width != len(header) - 1 for row in body):
        return None
    return _Table([_Row(row.line, "", f"{row.label}\t{row.values}") for row in body], header)


def _without_row_labels(body: list[_Row], above: list[str], top: list[str]) -> _Table | None:
    rows = [_Row(row.line, "", f"{row.label}\t{row.values}".rstrip("\t")) for row in body]
    if len(top) == len(rows) - 1 and all(row.width == len(top) for row in rows):
        return _Table(rows[1:], top)
    starts_diagonal = is_zero(top[0]) or rows[-1].ends_with(top[0])
    if len(top) == len(rows) and starts_diagonal and rows[-1].width == len(rows):
        return _Table(rows, above if len(above) == len(rows) else None)
    return None


def _refuse_cut_short(body: list[_Row]) -> None:
    """Refuse a matrix with no row names and too few rows, whose distances look like duplicates."""
    labels = [row.label for row in body]
    if len({*labels}) == len(labels) or not all(map(is_number, labels)):
        return
    rows = ([row.label, *row.values.split("\t")] for row in body)
    if all(map(is_zero, diagonal_of(rows))):
        raise InputError(
            f"line {body[0].line}: This row has {counted(body[0].width + 1, 'distance')}, but "
            f"there are {counted(len(body), 'row')}. The file may be truncated."
        )


def _lower_without_diagonal(body: list[_Row], above: list[str], line: int) -> _Table | None:
    """Read a lower triangle whose first taxon has no distances, and is named on the line above."""
    labels = [row.label for row in body]
    columns = above[-len(body) :]
    if len(above) - len(body) in (0, 1) and len(body) > 1 and columns[1:] == labels[:-1]:
        name = columns[0]  # R prints a dist object like this.
    elif len(above) == 1 and not (
        all(is_zero(row.values.rpartition("\t")[2]) for row in body)
        and not all(is_zero(cell) for cell in body[-1].values.split("\t"))
    ):
        name = above[0]
    else:
        return None
    return _Table([_Row(line, name, ""), *body], [name, *labels])


def _counts_up(labels: Sequence[str]) -> bool:
    digits = [label.removeprefix("V") for label in labels]
    return any(digits == [str(i + start) for i in range(len(labels))] for start in (0, 1))


def _under_other_header(columns: list[str], body: list[_Row], line: int) -> _Table:
    labels = [row.label for row in body]
    if "" in labels:
        return _Table(body, labels)
    unique_names(labels)
    if len(columns) == len(labels):
        # R's data frames turn "a-b" into "a.b", and "007" into "X007".
        mangled = [re.sub(r"[^\w.]", ".", label) for label in labels]
        if _counts_up(columns) or all(
            c in (m, "X" + m) for c, m in zip(columns, mangled, strict=True)
        ):
            return _Table(body, labels)
        if _counts_up(labels):
            return _Table(body, columns)
    unique_names(columns)
    known = set(labels)
    lacking = [name for name in columns if name not in known]
    if lacking:
        raise InputError(
            f"line {line}: The header names {quoted(lacking)}, but no row does. "
            "The file may be truncated, or a name may be misspelt."
        )
    raise InputError(f"line {line}: The header lacks {quoted(sorted(known - set(columns)))}.")
