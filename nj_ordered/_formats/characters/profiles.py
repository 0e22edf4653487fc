"""MLST and cgMLST allele profiles, from chewBBACA, GrapeTree and EnteroBase."""

import csv
import re
from collections.abc import Sequence

import numpy as np

from nj_ordered._formats.numbers import is_number
from nj_ordered._formats.parsed import Line, TextFile
from nj_ordered._input.calls import Calls
from nj_ordered._support.errors import InputError, quoted
from nj_ordered._support.names import unique_names

# chewBBACA's reasons for making no call.
_FAILURES = {
    *("LNF", "PLNF", "PLOT", "PLOT3", "PLOT5", "LOTSC"),
    *("NIPH", "NIPHEM", "ALM", "ASM", "PAMA"),
}
_NO_CALL = re.compile(r"|-\d*|0+|\?|N|NA|N/A|NAN", re.I)
# A new allele is INF-8, a local one *8, and a hashed one hexadecimal. pandas writes 8.0.
_ALLELE = re.compile(r"(?:INF-)?\*?0*(\d+|[0-9a-f]{8,})(?:\.0)?", re.A)
_TYPE_COLUMN = re.compile(r"(cg|wg|r)?ST(_id)?|HC\d+( ?\(.*\))?", re.I)
_OTHER_COLUMN = re.compile(r"#.*|name|uberstrain|barcode|scheme|eBG|CC|clonal.complex|year", re.I)
_FIRST_HEADERS = ("FILE", "#Name", "#Strain", "#FILE")


def _rows(lines: Sequence[Line]) -> list[list[str]]:
    delimiter = max("\t,;", key=lines[0].text.count)
    try:
        rows = [next(csv.reader([line.text], delimiter=delimiter)) for line in lines]
    except csv.Error as error:
        raise InputError(f"Cannot split a line into cells: {error}.") from None
    return [[cell.strip() for cell in row] for row in rows]


def _is_call(cell: str) -> bool:
    return cell in _FAILURES or bool(_NO_CALL.fullmatch(cell) or _ALLELE.fullmatch(cell))


def _is_numeric(cell: str) -> bool:
    looks_so = _ALLELE.fullmatch(cell) or is_number(cell) or cell.isdigit()
    return bool(looks_so) and not _NO_CALL.fullmatch(cell)


def confirms(file: TextFile, at: int) -> bool:
    """A table of counts looks the same, so it takes a sign that only profiles have."""
    header, *rows = _rows(file.lines[at : at + 20])
    columns = set(header[1:])
    if not rows or len(header) < 4 or any(row[0] in columns or len(row) < 4 for row in rows):
        return False  # A matrix names its rows in its header.
    cells = [cell for row in rows for cell in row[1:200]]
    if 2 * sum(map(_is_call, cells)) <= len(cells) or all(map(_is_call, header[1:])):
        return False
    if any(cell in _FAILURES or cell.startswith("INF-") for cell in header + cells):
        return not any(cell in _FAILURES for cell in header)  # That is chewBBACA's statistics.
    is_square = len(header) == len(file.lines) - at and rows[0][1] == "0"
    typed = header[0] in _FIRST_HEADERS or any(map(_TYPE_COLUMN.fullmatch, header[:30]))
    return typed and not is_square


def read(file: TextFile) -> Calls:
    lines = [file.lines[0], *(x for x in file.lines[1:] if not x.text.startswith("# "))]
    header, *rows = _rows(lines)
    while not header[-1] and len(header) > 1:
        header.pop()
    for line, row in zip(lines[1:], rows, strict=True):
        if len(row) < len(header) or any(row[len(header) :]):
            raise InputError(
                f"line {line.number}: This row has {len(row):,} cells, and the header "
                f"{len(header):,}. The file may be truncated."
            )
    columns = list(zip(*rows, strict=False))[: len(header)]
    name_column = _name_column(header, columns)
    names = unique_names(columns[name_column] if rows else ())
    loci, alleles, ignored = [], [], []
    for index, (title, cells) in enumerate(zip(header, columns, strict=True)):
        if index == name_column:
            continue
        strange = [cell for cell in set(cells) if not _is_call(cell)]
        is_text = bool(strange) and not any(map(_is_numeric, set(cells)))
        if index == 0 or is_text or _TYPE_COLUMN.fullmatch(title) or _OTHER_COLUMN.fullmatch(title):
            ignored.append(title)
        elif strange:
            at = min(map(cells.index, strange))
            raise InputError(
                f"line {lines[at + 1].number}: {cells[at]!r} under {title!r} is not an allele. "
                "Write 0 for no call, or remove the column if it is no locus."
            )
        else:
            loci.append(title)
            alleles.append(_numbered(cells))
    if not loci:
        raise InputError("No column holds allele numbers.")
    if ignored:
        file.notes.append(f"These columns were not taken for loci: {quoted(ignored, 20)}.")
    matrix = np.array(alleles, np.min_scalar_type(len(names))).T
    return Calls(names, np.ascontiguousarray(matrix)[:, :, None], "allele", loci)


def _name_column(header: Sequence[str], columns: Sequence[Sequence[str]]) -> int:
    """EnteroBase may put its own key first. Its Name is better, if no two are the same."""
    for index, (title, cells) in enumerate(zip(header, columns, strict=False)):
        if title.lower() == "name" and len(set(cells)) == len(cells) and all(cells):
            return index
    return next((index for index, cells in enumerate(columns) if any(cells)), 0)


def _numbered(cells: Sequence[str]) -> list[int]:
    """One locus's alleles from 1, and 0 for no call."""
    numbers: dict[str, int] = {}
    by_cell: dict[str, int] = {}
    for cell in dict.fromkeys(cells):
        match = _ALLELE.fullmatch(cell)
        if not match or match[1] == "0":
            by_cell[cell] = 0
            continue
        if match[1] not in numbers:
            numbers[match[1]] = len(numbers) + 1
        by_cell[cell] = numbers[match[1]]
    return [by_cell[cell] for cell in cells]
