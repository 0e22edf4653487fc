"""Tables that are safe to open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence


def _inert(cell: object) -> object:
    """Put an apostrophe before text that starts like a formula, or a spreadsheet would run it."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell


def without_guard(cell: str) -> str:
    """Take off the apostrophe that kept text from being run as a formula."""
    return cell[1:] if cell == _inert(cell[1:]) else cell


def text_cell(text: str) -> str:
    """Write text as one cell of CSV or TSV, in quotes unless it is a plain word."""
    if re.fullmatch(r"\w[\w./:-]*", text):
        return text
    return '"' + str(_inert(text)).replace('"', '""') + '"'


def tsv(rows: Iterable[Sequence[object]]) -> str:
    """Write rows as tab-separated text."""
    out = io.StringIO()
    for row in rows:
        # With CRLF as the terminator, the writer quotes a lone CR as well as a lone LF.
        csv.writer(out, delimiter="\t").writerow(map(_inert, row))
        out.seek(out.tell() - 2)
        out.write("\n")
        out.truncate()
    return out.getvalue()
