"""Find a matrix in a sheet that has other columns too, or whose names are not the first column."""

from collections.abc import Sequence

from nj_ordered._formats.cells import cells, count_words, holds_values, joined
from nj_ordered._formats.parsed import Line
from nj_ordered._util.errors import InputError, quoted

_MOST_TITLE_LINES = 5
_FEWEST_TAXA = 3

Column = tuple[str, ...]  # its header, and then its cells


def plain_table(lines: Sequence[Line], delimiter: str, notes: list[str]) -> list[Line] | None:
    """The titles, names and distances alone, or None if the text is no such sheet.

    The sign is a column of names that are all in the header as well.
    """
    for at in range(min(_MOST_TITLE_LINES, len(lines) - _FEWEST_TAXA)):
        sheet = lines[at:]
        header, first, last = (cells(sheet[i], delimiter) for i in (0, 1, -1))
        if min(len(first), len(last)) == len(header) + 1:
            header = ["", *header]  # R's write.table gives its row numbers no header.
        places = _possible_names(header, first)
        if not places or len(header) < len(sheet):
            continue
        if places[0] == 0 and len(header) == len(sheet):
            return None
        rows = [header, *(cells(line, delimiter) for line in sheet[1:])]
        if any(len(row) > len(header) for row in rows):
            continue
        columns = list(zip(*(row + [""] * (len(header) - len(row)) for row in rows), strict=True))
        for place in places:
            if _holds_names(columns[place], header):
                kept = _names_and_distances(columns, place, sheet[0].number, notes)
                table = zip(sheet, zip(*kept, strict=True), strict=True)
                return [*lines[:at], *(joined(line.number, row, delimiter) for line, row in table)]
    return None


def _possible_names(header: list[str], row: list[str]) -> list[int]:
    """Distances repeat by symmetry, so a number is a name only if it comes first, before a word."""
    shared = {*header} & {*row}
    places = [i for i, cell in enumerate(row) if cell in shared and count_words([cell])]
    is_numbered = count_words(row[1:2]) and row[0] and row[0] in shared
    return [0, *places] if is_numbered else places


def _holds_names(column: Column, header: list[str]) -> bool:
    return len({*column}) == len(column) and all(column[1:]) and {*column} <= {*header}


def _is_text(column: Column) -> bool:
    return count_words(column[1:]) > 0 and not holds_values(column)


def _names_and_distances(
    columns: list[Column], place: int, line: int, notes: list[str]
) -> list[Column]:
    names = columns[place]
    labels = {*names[1:]}
    distances = [column for column in columns if column[0] in labels]
    others = {i: x for i, x in enumerate(columns) if i != place and x[0] not in labels and any(x)}
    # Journals number the rows, name them in the next column, and head the columns by number.
    numbers = tuple(str(row) for row in range(1, len(names)))
    if names[1:] == numbers and len({*others.get(place + 1, ())[1:]} - {""}) == len(numbers):
        names = others.pop(place + 1)
        distances = [(names[int(column[0])], *column[1:]) for column in distances]
    # Numbers or blanks after the names may be a taxon's distances, in a file that has lost its row.
    if doubtful := [x[0] for i, x in others.items() if i > place and not _is_text(x)]:
        raise InputError(
            f"line {line}: The header names {quoted(doubtful)}, but no row does. The file may be "
            "truncated, or a name may be misspelt. --ignore-column leaves out other columns."
        )
    if ignored := [column[0] or f"column {i + 1}" for i, column in others.items()]:
        notes.append(f"These columns were not taken for distances: {quoted(ignored, 20)}.")
    return [names, *distances]
