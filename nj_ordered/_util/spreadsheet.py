"""Tables that are safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence


def _inert(cell: object) -> object:
    """Spreadsheets run text that starts like a formula, unless an apostrophe comes first."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell


def tsv(rows: Iterable[Sequence[object]]) -> str:
    out = io.StringIO()
    for row in rows:
        # With CRLF as the terminator, the writer quotes a lone CR as well as a lone LF.
        csv.writer(out, delimiter="\t").writerow(map(_inert, row))
        out.seek(out.tell() - 2)
        out.write("\n")
        out.truncate()
    return out.getvalue()
