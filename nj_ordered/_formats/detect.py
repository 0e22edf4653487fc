"""Tell a text file's format from its first lines, looking past titles and comments."""

import re
from collections.abc import Sequence

from nj_ordered._formats.numbers import is_number, is_zero
from nj_ordered._formats.parsed import Line

_MOST_TITLE_LINES = 200
_SIGNATURES = {
    "nexus": re.compile(r"\s*#nexus\b", re.I),
    "mega": re.compile(r"\s*#mega\b", re.I),
    "stockholm": re.compile(r"\s*# STOCKHOLM"),
    "clustal": re.compile(r"CLUSTAL|(MUSCLE|PROBCONS|MSAPROBS|Kalign|Biopython) .*alignment"),
    "fasta": re.compile(r"\s*>"),
}
_ONE_COUNT = re.compile(r"\s*\d+[\s,;]*", re.A)
_TWO_COUNTS = re.compile(r"\s*\d+\s+\d+(\s+[A-Za-z]+)*\s*", re.A)


def find_header(lines: Sequence[Line], format: str | None) -> tuple[str | None, int]:
    """The format and the index of its first line. The format is None for delimited text."""
    for at, line in enumerate(lines[:_MOST_TITLE_LINES]):
        if format is None:
            if found := _format_starting_at(lines, at):
                return found, at
            if _starts_table(lines[at : at + 2]):
                break
        elif _can_start(format, line):
            return format, at
    return None, 0


def is_phylip_alignment(header: Line) -> bool:
    return _TWO_COUNTS.fullmatch(header.text) is not None


def _can_start(format: str, line: Line) -> bool:
    if format.startswith("phylip"):
        return bool(_ONE_COUNT.fullmatch(line.text)) or is_phylip_alignment(line)
    return bool(_SIGNATURES[format].match(line.text))


def _format_starting_at(lines: Sequence[Line], at: int) -> str | None:
    line, below = lines[at], lines[at + 1 : at + 4]
    for format, signature in _SIGNATURES.items():
        # A table's names may have kept the > of their FASTA headers.
        if signature.match(line.text) and not (format == "fasta" and _holds_numbers(below[:2])):
            return format
    if is_phylip_alignment(line):
        return "phylip" if _holds_sequences(line, below) else None
    return "phylip" if _ONE_COUNT.fullmatch(line.text) and _counts_taxa(lines, at) else None


def _cells(line: Line) -> list[str]:
    return re.findall(r"[^\s,;\"]+", line.text[:500])


def _ends_in_number(line: Line) -> bool:
    return is_number(re.split(r"[\s,;|\"]+", line.text.rstrip(' \t,;"')[-60:])[-1])


def _holds_numbers(lines: Sequence[Line]) -> bool:
    return bool(lines) and all(len(_cells(x)) > 1 and _ends_in_number(x) for x in lines)


def _is_table_row(line: Line) -> bool:
    cells = _cells(line)
    return len(cells) > 2 and all(map(is_number, cells[1:]))


def _starts_table(pair: Sequence[Line]) -> bool:
    return len(pair) == 2 and all(map(_is_table_row, pair)) and not pair[0].text.startswith("#")


def _holds_sequences(header: Line, below: Sequence[Line]) -> bool:
    """Sites may be digits, but then there are as many as the header says."""
    sites = int(header.text.split()[1][:100])
    as_promised = sites > 3 and all(len(line.text.split()[-1]) == sites for line in below)
    return as_promised or not any(map(_ends_in_number, below))


def _counts_taxa(lines: Sequence[Line], at: int) -> bool:
    """Whether a lone number is a header. In a triangle it can be the name of a row of no cells."""
    number, rows_below = _cells(lines[at])[0], len(lines) - at - 1
    rows = [_cells(line) for line in lines[at + 1 : at + 4]]
    if at and (not rows or {number, *rows[0][:1]} <= {*_cells(lines[at - 1])}):
        return False
    grows = len(rows) > 1 and [len(row) for row in rows] == [2, 3, 4][: len(rows)]
    lacks_diagonal = grows and is_number(rows[-1][-1]) and not is_zero(rows[-1][-1])
    return not lacks_diagonal or number == str(rows_below)
