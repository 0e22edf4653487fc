"""Delimited text, which is a table or a list of pairs."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from nj_ordered._formats.cells import (
    SAMPLED_CELLS,
    cells,
    count_words,
    diagonal_of,
    guess_delimiter,
    holds_pair,
    holds_values,
    joined,
    leading_cells,
    refuse_broken_cells,
    sample,
)
from nj_ordered._formats.characters.profiles import could_be_profiles, look_like_doses
from nj_ordered._formats.characters.states import from_header, top_rows
from nj_ordered._formats.foreign import genotypes_in, refuse_sites_in_rows, refuse_unnamed_rows
from nj_ordered._formats.matrices import pairs, table
from nj_ordered._formats.meaning import as_meant
from nj_ordered._formats.numbers import is_zero
from nj_ordered._formats.parsed import Line, ParsedMatrix, TextFile
from nj_ordered._formats.registry import FORMATS
from nj_ordered._formats.sheet import folded, sheet_of
from nj_ordered._formats.similarity import declared_by
from nj_ordered._util.errors import InputError, quoted
from nj_ordered._util.names import excluded_among, numbered_names

_TABLE_FORMATS = {"\t": "tsv", ",": "csv", ";": "csv"}
_RAXML_PAIR = re.compile(r"\S+ \S+ ?\t ?\S+\s*")  # a space between the names, and then a tab

_MOST_TITLE_LINES = 5
_FEWEST_TAXA = 3
_SAMPLED_LINES = 60

Column = tuple[str, ...]  # its header, and then its cells


def read(file: TextFile) -> ParsedMatrix:
    lines, delimiter = from_header(file.lines[:_SAMPLED_LINES])
    header, *rows = top_rows(lines, delimiter)
    refuse_sites_in_rows(header, rows)
    try:
        return _read(file)
    except InputError:
        if compact := _without_blank_columns(file.lines, delimiter):
            file.lines = compact
            file.notes.append("Blank columns were left out.")
            return read(file)
        if lined_up := _read_lined_up(file):
            return lined_up
        if file.format != "pairs":
            _refuse_characters(file, header, rows)
        raise


def _without_blank_columns(lines: Sequence[Line], delimiter: str) -> list[Line] | None:
    """Drop the wholly blank columns that doubled tabs leave. None if there are fewer than two."""
    if delimiter == " " or not any(
        2 * delimiter in line.text or '""' in line.text for line in lines
    ):
        return None
    rows = [cells(line, delimiter) for line in lines]
    filled = {0} | {place for row in rows for place, cell in enumerate(row) if cell}
    if max(filled) < len(filled) + 1:
        return None
    kept = ([cell for place, cell in enumerate(row) if place in filled] for row in rows)
    return [joined(line.number, row, delimiter) for line, row in zip(lines, kept, strict=True)]


def _read_lined_up(file: TextFile) -> ParsedMatrix | None:
    """Read columns that are lined up with one tab or more, if no blank can be a missing value."""
    if "\t\t" not in file.text:
        return None
    lines = [Line(x.number, re.sub(r"\t\s*\t", "\t", x.text)) for x in file.lines]
    attempt = replace(file, lines=lines, notes=[])
    try:
        parsed = _read(attempt)
        names = parsed.names or numbered_names(len(parsed.values))
        kept = parsed.without(file.excluded(names))
    except InputError:
        return None
    widths = {len(cells(line, "\t")) for line in lines[1:]}
    if np.isnan(kept.values).any() or (attempt.format == "pairs" and len(widths) > 1):
        return None
    file.format = attempt.format
    file.notes += ["Several tabs in a row were read as one.", *attempt.notes]
    return parsed


def _refuse_characters(file: TextFile, header: list[str], top: list[list[str]]) -> None:
    """Name the true cause, if a table that is no matrix looks like one of characters."""
    diagonal = diagonal_of(top)
    if len(diagonal) == len(top) == len(header) and all(map(is_zero, diagonal)):
        return  # It is a matrix with no row names, and has some other fault.
    lines = file.lines
    rows = [line.text.split() for line in lines[2:200]]
    names = Counter(row[0] for row in rows)
    are_whole = bool(rows) and all(re.fullmatch(r"-?\d+", x) for row in rows for x in row[2:])
    has_two_rows_each = len(names) > 1 and {*[*names.values()][1:-1]} == {2}
    titles_each_column = bool(top) and len({*header}) == len(top[0]) and count_words(header) > 1
    is_structure = has_two_rows_each or (any("-9" in x for x in rows) and not titles_each_column)
    if (
        are_whole
        and is_structure
        and len({*map(len, rows)}) == 1
        and 4 < len(rows[0]) != len(lines)
    ):
        raise InputError(genotypes_in("STRUCTURE"))
    refuse_unnamed_rows(header, top)
    firsts = {row[0] for row in top if row}
    if file.options.format or len(firsts) < len(top) or firsts & {*header[1:]}:
        return
    found = [cell for row in top for cell in row[1:] if cell]
    if could_be_profiles(from_header(lines)[0]):
        advice = (
            "If the numbers are alleles, with 0 for no call, use --format profiles. If each is a "
            "state, use --format characters."
        )
        if look_like_doses(found) or 3 * found.count("0") > len(found):  # too many to be no calls
            advice = (
                "If the numbers are states or genotypes, use --format characters, and for "
                "genotypes --model allele-sharing too."
            )
        raise InputError(
            f"The header names none of the rows, so this is no distance matrix. {advice} "
            "From counts or measurements, compute the distances first."
        )
    if (
        len(top) > 2
        and count_words(found) >= 0.9 * len(found)
        and len(found) >= 3 * len({*found}) > 0
    ):
        raise InputError(
            "This is a table of words, and no distance matrix. If each row is a taxon and each "
            "cell a state, such as a base or a genotype, use --format characters."
        )


def _without_ignored(lines: Sequence[Line], delimiter: str, titles: Sequence[str]) -> list[Line]:
    top = (
        i for i, x in enumerate(lines[:20]) if folded(titles[0]) in map(folded, cells(x, delimiter))
    )
    at = next(top, 0)
    sheet = sheet_of(lines[at:], delimiter, may_end_early=True).without(titles)
    rows = zip(lines[at:], (sheet.header, *sheet.rows), strict=True)
    return [*lines[:at], *(joined(line.number, row, delimiter) for line, row in rows)]


def _read(file: TextFile) -> ParsedMatrix:
    lines = file.lines
    options = file.options
    refuse_broken_cells(lines)
    delimiter = "\t" if options.format == "tsv" else guess_delimiter(lines)
    as_raxml = [
        bool(_RAXML_PAIR.fullmatch(line.text)) for line in sample(lines) if "\t" in line.text
    ]
    if len(as_raxml) > 1 and all(as_raxml):
        delimiter = " "
    if options.ignored:
        lines = _without_ignored(lines, delimiter, options.ignored)
    if named := pairs.with_listed_names(lines, delimiter):
        file.format = "pairs"
        return pairs.read(named, delimiter, options, file.notes)
    if options.column is not None or options.format == "pairs":
        shapes: tuple[str, ...] = ("pairs",)
    elif plain := _plain_table(lines, delimiter, file.notes):
        lines = plain
        shapes = ("table",)
    elif options.format:
        shapes = ("table",)
    else:
        shapes = _likely_shapes(lines, delimiter)
    readings = {}
    errors = []
    for shape in shapes:
        notes: list[str] = []
        try:
            if shape == "pairs":
                parsed = pairs.read(lines, delimiter, options, notes)
            else:
                parsed = table.read(lines, delimiter, options.decimal, notes)
            if len(shapes) > 1:
                # With enough taxa dropped, nearly anything reads as a list of pairs.
                lenient = shape == "table" and options.drop_undefined
                names = parsed.names or numbered_names(len(parsed.values))
                kept = parsed.without(excluded_among(options.exclude, names))
                as_meant(kept, replace(options, drop_undefined=lenient), [])
            readings[shape] = parsed, notes
        except InputError as error:
            errors.append(error)
    if len(readings) > 1:
        raise InputError(
            "With numbers for names, this can be a matrix or a list of pairs. "
            "Choose with --format table or --format pairs."
        )
    if not readings:
        raise errors[0]
    shape, (parsed, notes) = readings.popitem()
    file.notes += notes
    if shape == "table":
        parsed = parsed._replace(declared=_declared_above(lines, delimiter))
    file.format = _TABLE_FORMATS.get(delimiter, shape) if shape == "table" else shape
    return parsed


def _declared_above(lines: Sequence[Line], delimiter: str) -> str | None:
    """What the titles and the corner cell say of a table's values."""
    rows = (leading_cells(line, delimiter) or [""] for line in lines[:5])
    titles = takewhile(lambda row: not holds_values(row), rows)
    return declared_by(" ".join(row[0] for row in titles if len(row) > 1 or " " in row[0]))


def _likely_shapes(lines: Sequence[Line], delimiter: str) -> tuple[str, ...]:
    """Tell a table from a list of pairs. With numbers for names, it may be either."""
    rows = [leading_cells(line, delimiter) for line in sample(lines)]
    rows = [row for row in rows if holds_values(row) or holds_pair(row)]
    if not rows:
        raise InputError(
            "Found neither an alignment nor distances. If it is in one of these formats, name "
            f"it with --format: {', '.join(FORMATS)}."
        )
    triples = [row for row in rows if holds_pair(row)]
    named = sum(count_words(row[1:]) > 0 for row in triples)
    if 2 * named > len(rows):
        return ("pairs",)
    widest = max(map(len, rows))
    if 2 * len(triples) <= len(rows) or widest >= SAMPLED_CELLS:
        return ("table",)
    return ("pairs",) if len(rows) > widest + 1 else ("table", "pairs")


def _plain_table(lines: Sequence[Line], delimiter: str, notes: list[str]) -> list[Line] | None:
    """Cut a sheet down to its titles, names and distances, or return None if it is no such sheet.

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
    """Find the cells of a row that the header has too.

    Distances repeat by symmetry, so a number counts only if it comes first, before a word.
    """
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
