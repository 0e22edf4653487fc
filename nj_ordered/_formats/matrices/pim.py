"""Clustal's percent identity matrix."""

import re

from nj_ordered._formats.matrices import table
from nj_ordered._formats.parsed import Line, ParsedMatrix, TextFile
from nj_ordered._util.errors import InputError


def read(file: TextFile) -> ParsedMatrix:
    rows = [
        Line(line.number, re.sub(r"^\s*\d+:\s", "", line.text))
        for line in file.lines
        if not line.text.startswith("#")
    ]
    if not rows:
        raise InputError("There are no rows below the heading. The file may be truncated.")
    return table.read(rows, " ", file.options.decimal, file.notes)._replace(declared="similarity")
