"""Split delimited text into cells."""

import csv
import re
from collections.abc import Iterable, Sequence

from nj_ordered._formats.numbers import is_missing, is_number
from nj_ordered._formats.parsed import Line
from nj_ordered._util.errors import InputError

_DELIMITERS = ("\t", ";", ",", "|", " ")
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_OPEN_CELL = re.compile(r'(?:^|[\t,;])"[^"]*$')
_SAMPLED_LINES = 40
SAMPLED_CELLS = 12
_MOST_LINES_IN_A_CELL = 50


def all_cells(line: Line, delimiter: str) -> list[str]:
    """A line's cells, unquoted and trimmed. Every table is split here."""
    if delimiter == " ":
        found = [
            bare or inside.replace('""', '"') for inside, bare in _SPACED_CELL.findall(line.text)
        ]
    elif '"' in line.text:
        try:
            found = next(csv.reader([line.text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"line {line.number}: Cannot split it into cells: {error}.") from None
    else:
        found = line.text.split(delimiter)
    return [cell.strip() for cell in found]


def trimmed(row: list[str]) -> list[str]:
    """Drop the empty cells at a row's end."""
    end = len(row)
    while end and not row[end - 1]:
        end -= 1
    return row[:end]


def cells(line: Line, delimiter: str) -> list[str]:
    return trimmed(all_cells(line, delimiter))


def joined(number: int, row: Sequence[str], delimiter: str) -> Line:
    return Line(number, delimiter.join('"' + cell.replace('"', '""') + '"' for cell in row))


def records(lines: Sequence[Line]) -> list[Line]:
    """Join the lines that a quoted cell with line breaks spans."""
    found = []
    at = 0
    while at < len(lines):
        line = lines[at]
        stop = at + 1
        if line.text.count('"') % 2 and _OPEN_CELL.search(line.text):
            below = range(at + 1, min(len(lines), at + _MOST_LINES_IN_A_CELL))
            stop = next((x + 1 for x in below if lines[x].text.count('"') % 2), stop)
            line = Line(line.number, "\n".join(each.text for each in lines[at:stop]))
        found.append(line)
        at = stop
    return found


def refuse_broken_cells(lines: Sequence[Line]) -> None:
    for line in records(lines):
        if "\n" in line.text:
            raise InputError(f"line {line.number}: A quoted cell holds a line break. Remove it.")


def label_and_values(line: Line, delimiter: str) -> tuple[str, str]:
    """Split a line into its first cell, and the others joined by tabs."""
    if delimiter != " ":
        label, _, rest = line.text.partition(delimiter)
        if '"' not in rest and (delimiter == "\t" or "\t" not in rest):
            first = cells(Line(line.number, label), delimiter)
            return "".join(first), rest.rstrip(" \t" + delimiter).replace(delimiter, "\t")
    label, *others = cells(line, delimiter) or [""]
    return label, "\t".join(others)


def leading_cells(line: Line, delimiter: str) -> list[str]:
    head = line.text[:2000]
    found = cells(Line(line.number, head), delimiter)
    return (found if head == line.text or len(found) < 3 else found[:-1])[:SAMPLED_CELLS]


def holds_values(row: Sequence[str]) -> bool:
    """Whether the cells after the label are mostly numbers, so that one typo hides no row."""
    stated = [cell for cell in row[1:] if not is_missing(cell)]
    return bool(stated) and 2 * sum(map(is_number, stated)) >= len(stated)


def count_words(row: Sequence[str]) -> int:
    return sum(not (is_number(cell) or is_missing(cell)) for cell in row)


def diagonal_of(rows: Iterable[Sequence[str]]) -> list[str]:
    """The first cell of the first row, the second of the second, and so on, where rows have one."""
    return [row[at] for at, row in enumerate(rows) if at < len(row)]


def holds_pair(row: Sequence[str]) -> bool:
    """Whether a row has a value after two names, or two names and a value among other cells."""
    if len(row) < 3:
        return False
    return is_number(row[2]) or (count_words(row) >= 2 and any(map(is_number, row)))


def sample(lines: Sequence[Line]) -> Sequence[Line]:
    return [*lines[:_SAMPLED_LINES], *lines[_SAMPLED_LINES:][-_SAMPLED_LINES:]]


def guess_delimiter(lines: Sequence[Line]) -> str:
    """The delimiter under which most lines are clean rows of data."""

    def score(delimiter: str) -> tuple[int, int]:
        rows = [leading_cells(line, delimiter) for line in sample(lines)]
        clean = sum(
            holds_pair(row)
            or (holds_values(row) and all(is_number(c) or is_missing(c) for c in row[1:]))
            for row in rows
        )
        return clean, sum(map(holds_values, rows))

    # White space splits nearly anything, so it must not win over a real delimiter by one line.
    best = max(_DELIMITERS[:-1], key=score)
    return best if 2 * score(best)[1] >= max(1, score(" ")[1]) or _pairs_under(lines, best) else " "


def _pairs_under(lines: Sequence[Line], delimiter: str) -> bool:
    some = sample(lines)
    return 2 * sum(holds_pair(leading_cells(line, delimiter)) for line in some) >= len(some)


def loose_cells(line: Line) -> list[str]:
    return re.findall(r"[^\s,;\"]+", line.text[:500])


def ends_in_number(line: Line) -> bool:
    return is_number(re.split(r"[\s,;|\"]+", line.text.rstrip(' \t,;"')[-60:])[-1])
