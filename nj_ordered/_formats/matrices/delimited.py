"""Delimited text, which is a table or a list of pairs."""

from collections.abc import Sequence

from nj_ordered._formats.cells import (
    SAMPLED_CELLS,
    guess_delimiter,
    holds_pair,
    holds_values,
    leading_cells,
    refuse_broken_cells,
    sample,
)
from nj_ordered._formats.matrices import pairs, table
from nj_ordered._formats.numbers import is_missing, is_number
from nj_ordered._formats.parsed import Line, ParsedMatrix, TextFile, checked
from nj_ordered._support.errors import InputError

_TABLE_FORMATS = {"\t": "tsv", ",": "csv", ";": "csv"}


def read(file: TextFile) -> ParsedMatrix:
    lines, options = file.lines, file.options
    refuse_broken_cells(lines)
    delimiter = "\t" if options.format == "tsv" else guess_delimiter(lines)
    if options.format:
        shapes: tuple[str, ...] = ("pairs" if options.format == "pairs" else "table",)
    else:
        shapes = _likely_shapes(lines, delimiter)
    readings, errors = {}, []
    for shape in shapes:
        read_shape = pairs.read if shape == "pairs" else table.read
        try:
            parsed = read_shape(lines, delimiter, options.decimal)
            if len(shapes) > 1:
                checked(parsed)
            readings[shape] = parsed
        except InputError as error:
            errors.append(error)
    if len(readings) > 1:
        raise InputError(
            "With numbers for names, this can be a matrix or a list of pairs. "
            "Choose with --format table or --format pairs."
        )
    if not readings:
        raise errors[0]
    shape, parsed = readings.popitem()
    file.format = _TABLE_FORMATS.get(delimiter, shape) if shape == "table" else shape
    return parsed


def _likely_shapes(lines: Sequence[Line], delimiter: str) -> tuple[str, ...]:
    """A table, pairs, or both when numeric names make either possible."""
    rows = [leading_cells(line, delimiter) for line in sample(lines)]
    rows = [row for row in rows if holds_values(row) or holds_pair(row)]
    if not rows:
        raise InputError(
            "Found neither an alignment nor distances. If the format is one that nj_ordered "
            "reads, name it with --format."
        )
    triples = [row for row in rows if holds_pair(row)]
    named = sum(not (is_number(row[1]) or is_missing(row[1])) for row in triples)
    if 2 * named > len(rows):
        return ("pairs",)
    widest = max(map(len, rows))
    if 2 * len(triples) <= len(rows) or widest >= SAMPLED_CELLS:
        return ("table",)
    return ("pairs",) if len(rows) > widest + 1 else ("table", "pairs")
