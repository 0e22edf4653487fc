"""Delimited text, which is a table or a list of pairs."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from nj_ordered._formats.cells import (
    SAMPLED_CELLS,
    cells,
    count_words,
    guess_delimiter,
    holds_pair,
    holds_values,
    joined,
    leading_cells,
    refuse_broken_cells,
    sample,
)
from nj_ordered._formats.characters.profiles import could_be_profiles
from nj_ordered._formats.characters.states import from_header
from nj_ordered._formats.foreign import genotypes_in
from nj_ordered._formats.matrices import annotated, pairs, table
from nj_ordered._formats.meaning import as_meant
from nj_ordered._formats.parsed import Line, ParsedMatrix, TextFile
from nj_ordered._formats.registry import FORMATS
from nj_ordered._formats.sheet import folded, sheet_of
from nj_ordered._formats.similarity import declared_by
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import as_names

_TABLE_FORMATS = {"\t": "tsv", ",": "csv", ";": "csv"}
_RAXML_PAIR = re.compile(r"\S+ \S+ ?\t ?\S+\s*")  # a space between the names, and then a tab


def read(file: TextFile) -> ParsedMatrix:
    try:
        return _read(file)
    except InputError:
        if file.format != "pairs":
            _refuse_characters(file.lines, file.options.format)
        raise


def _refuse_characters(lines: Sequence[Line], asked: str | None) -> None:
    """A table that is no matrix may be one of characters."""
    rows = [line.text.split() for line in lines[2:200]]
    names = Counter(row[0] for row in rows)
    are_whole = bool(rows) and all(re.fullmatch(r"-?\d+", x) for row in rows for x in row[2:])
    has_two_rows_each = len(names) > 1 and {*[*names.values()][1:-1]} == {2}
    is_structure = has_two_rows_each or any("-9" in row for row in rows)
    if (
        are_whole
        and is_structure
        and len({*map(len, rows)}) == 1
        and 4 < len(rows[0]) != len(lines)
    ):
        raise InputError(genotypes_in("STRUCTURE"))
    if not asked and len(names) == len(rows) and could_be_profiles(from_header(lines)[0]):
        raise InputError(
            "The header names none of the rows, so this is no distance matrix. If the numbers are "
            "alleles, with 0 for no call, use --format profiles. If each is a state, use "
            "--format characters. From counts or measurements, compute the distances first."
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
    lines, options = file.lines, file.options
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
    elif plain := annotated.plain_table(lines, delimiter, file.notes):
        lines, shapes = plain, ("table",)
    elif options.format:
        shapes = ("table",)
    else:
        shapes = _likely_shapes(lines, delimiter)
    readings, errors = {}, []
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
                kept = parsed.without(as_names(options.exclude))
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
    """A table, pairs, or both when numeric names make either possible."""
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
