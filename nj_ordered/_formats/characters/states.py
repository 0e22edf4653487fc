"""Any table of states, and the presence and absence of genes, as in Roary's Rtab."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from nj_ordered._formats.cells import all_cells, cells, joined, records
from nj_ordered._formats.numbers import is_missing, is_number, plain_count
from nj_ordered._formats.parsed import Line, TextFile
from nj_ordered._formats.sheet import NAMES_TITLE, Sheet, delimiter_of, sheet_of
from nj_ordered._input.calls import Calls
from nj_ordered._util.errors import InputError, quoted
from nj_ordered._util.names import unique_names
from nj_ordered._util.notes import Doubt

_SUMMARY = re.compile(r"(grand |sub)?totals?|sum|mean|average", re.I)
_MOST_TITLE_LINES = 20


def _gene_column(header: Sequence[str], rows: Sequence[Sequence[str]]) -> int | None:
    """Find the column of genes' names, if the rows are genes that are present or absent."""
    titles = [title.lower() for title in header]
    if "gene" not in titles:
        return None
    place = titles.index("gene")
    states = [state_of(x) for row in rows[:20] for x in (*row[:place], *row[place + 1 : 200])]
    return place if 2 * sum(state in ("0", "1") for state in states) > len(states) else None


def confirms(file: TextFile, at: int) -> bool:
    delimiter = delimiter_of(file.lines[at])
    header, *rows = (cells(line, delimiter) or [""] for line in file.lines[at : at + 20])
    place = _gene_column(header, rows)
    # A matrix of genes names its rows in its header.
    return place is not None and not any({*row[place : place + 1]} & {*header} for row in rows)


def from_header(lines: Sequence[Line]) -> tuple[list[Line], str]:
    """The lines of a table without its titles and comments, and its delimiter."""
    lines = records(lines)
    delimiter = delimiter_of(middle := lines[len(lines) // 2])
    width = len(cells(middle, delimiter))
    top = lines[:_MOST_TITLE_LINES]
    first = next((i for i, x in enumerate(top) if 2 * len(cells(x, delimiter)) > width), 0)
    rows = [line for line in lines[first + 1 :] if not line.text.startswith("# ")]
    return [lines[first], *rows], delimiter


def without_summaries(sheet: Sheet, names: int, notes: list[str]) -> Sheet:
    """Drop last rows such as Total. `names` is the place of the column of names."""
    end = len(sheet.rows)
    while end > 1 and _SUMMARY.fullmatch(name := sheet.rows[end - 1][names].rstrip(":")):
        notes.append(Doubt(f"The row {name!r} was taken for a summary, and left out."))
        end -= 1
    return Sheet(sheet.header, sheet.rows[:end], sheet.lines[:end])


def name_column(sheet: Sheet) -> int:
    """Find the column of names. EnteroBase's Name, if unique, beats the key that it puts first."""
    columns = sheet.columns()
    titles = [title.lower() for title in sheet.header]
    first = next((x for x, column in enumerate(columns) if titles[x] or any(column)), 0)
    titled = [place for place, title in enumerate(titles) if NAMES_TITLE.fullmatch(title)]
    is_key = titles[first] and not "".join(columns[first]).isdecimal()
    places = [x for x in titled if titles[x] == "name"] + ([first] if is_key else []) + titled
    could_be = (x for x in places if len({*columns[x]} - {""}) == len(sheet.rows))
    place = next(could_be, titled[0] if titled else first)
    if "" in columns[place]:
        raise InputError(f"line {sheet.lines[columns[place].index('')]}: This row has no name.")
    return place


def read_sheet(file: TextFile, lines: Sequence[Line], delimiter: str) -> Sheet:
    """Split the lines into a sheet. An excluded taxon's row keeps its name and loses its calls."""
    if file.options.exclude and len(lines) > 1:
        lines = _with_excluded_blank(file, lines, delimiter)
    return sheet_of(lines, delimiter).without(file.options.ignored)


def _with_excluded_blank(file: TextFile, lines: Sequence[Line], delimiter: str) -> list[Line]:
    header, *body = lines
    rows = [all_cells(line, delimiter) for line in body]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    whole = [line for line, row in zip(body, rows, strict=True) if len(row) == width]
    place = name_column(sheet_of([header, *whole], delimiter))
    excluded = file.excluded(row[place] for row in rows if place < len(row))
    found = [header]
    for line, row in zip(body, rows, strict=True):
        if place < len(row) and row[place] in excluded:
            line = joined(line.number, row[: place + 1] + [""] * (width - place - 1), delimiter)
        found.append(line)
    return found


def state_of(cell: str) -> str | None:
    if is_missing(cell) or cell.lower() == "nan":
        return None
    return plain_count(unicodedata.normalize("NFKC", cell))


def calls_of(
    names: Sequence[str],
    sites: Sequence[str],
    columns: Iterable[Sequence[str]],
    alphabet: str,
    meaning: Callable[[str], str | None],
) -> Calls:
    """Number the states of each column. `meaning` gives a cell's state, or None for no call."""
    taxa = unique_names(names)
    rows = np.zeros((len(taxa), len(sites), 1), np.min_scalar_type(len(taxa)))
    for site, column in enumerate(columns):
        numbers: dict[str | None, int] = {None: 0}
        by_cell = {x: numbers.setdefault(meaning(x), len(numbers)) for x in dict.fromkeys(column)}
        rows[:, site, 0] = [*map(by_cell.__getitem__, column)]
    return Calls(taxa, rows, alphabet, sites)


def _of_genes(sheet: Sheet, genes: int, file: TextFile) -> Calls:
    """Read a table with a row for each gene, and a column for each taxon."""
    notes = file.notes
    excluded = file.excluded(sheet.header)
    places = [place for place, title in enumerate(sheet.header) if title and place != genes]
    top = sheet.rows[:100]
    gone = {place for place in places if sheet.header[place] in excluded}
    if texts := [x for x in places if x not in gone and not any(is_number(row[x]) for row in top)]:
        notes.append(
            f"These columns were not taken for taxa: {quoted([sheet.header[x] for x in texts])}."
        )
        places = [place for place in places if place not in texts]
    presence = [["" if x in gone else row[x] for x in places] for row in sheet.rows]
    for line, row in zip(sheet.lines, presence, strict=True):
        if others := sorted(x for x in {*row} if state_of(x) not in ("0", "1", None)):
            cell = others[0]
            raise InputError(
                f"line {line}: {cell!r} under {sheet.header[places[row.index(cell)]]!r} is not 0 "
                "or 1. If that column is no genome, leave it out with --ignore-column."
            )
    notes.append("The rows were taken for genes, and the columns for taxa.")
    names = [sheet.header[place] for place in places]
    sites = [row[genes] for row in sheet.rows]
    return calls_of(names, sites, presence, "standard", state_of)


def read(file: TextFile) -> Calls:
    sheet = read_sheet(file, *from_header(file.lines))
    if len(sheet.header) < 2 or not sheet.rows:
        raise InputError("Expected a header, and rows with a name and some states.")
    if (genes := _gene_column(sheet.header, sheet.rows)) is not None:
        return _of_genes(without_summaries(sheet, genes, file.notes), genes, file)
    names = name_column(sheet)
    sheet = without_summaries(sheet, names, file.notes)
    columns = sheet.columns()
    places = [place for place, title in enumerate(sheet.header) if title and place != names]
    titles = [sheet.header[x] for x in places]
    states = (columns[x] for x in places)
    return calls_of(columns[names], titles, states, "standard", state_of)
