"""EMBOSS distmat: an upper triangle, with each row's name and number after its values."""

import re

from nj_ordered._formats.numbers import NumberReader
from nj_ordered._formats.parsed import Layout, ParsedMatrix, TextFile, by_row, declared_taxa
from nj_ordered._util.errors import InputError

_ROW = re.compile(r"\s*(.*?)\t\t(.+) (\d+)\s*")
_LAYOUT = Layout(lower=False, diagonal=True, upper=True)


def confirms(file: TextFile, at: int) -> bool:
    return any(_ROW.fullmatch(line.text) for line in file.lines[at + 1 : at + 2])


def read(file: TextFile) -> ParsedMatrix:
    header, *lines = file.lines
    taxa = declared_taxa(str(len(header.text.split())))
    if len(lines) != taxa:
        raise InputError(
            f"There are {len(lines):,} rows for {taxa:,} columns. It may be truncated."
        )
    numbers = NumberReader(file.options.decimal or ".", tabs=False, size=len(file.text))
    names, rows = [], []
    for index, line in enumerate(lines):
        match = _ROW.fullmatch(line.text)
        rows.append(numbers.row(match[1] if match else "", line.number))
        if not match or len(rows[-1]) != taxa - index:
            raise InputError(f"line {line.number}: Expected {taxa - index:,} distances and a name.")
        names.append(match[2].strip())
    return ParsedMatrix(names, _LAYOUT.fill(rows, taxa), by_row([line.number for line in lines]))
