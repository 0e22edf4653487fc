"""Tell a text file's format from its first lines, looking past titles and comments."""

import re
from collections.abc import Sequence

from nj_ordered._input.formats.numbers import is_number
from nj_ordered._input.formats.parsed import Line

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


def _cells(line: Line) -> list[str]:
    return re.findall(r"[^\s,;\"]+", line.text[:500])


def _ends_in_number(line: Line) -> bool:
    return is_number(re.split(r"[\s,;|\"]+", line.text.rstrip(' \t,;"')[-60:])[-1])


def is_phylip_alignment(header: Line) -> bool:
    return _TWO_COUNTS.fullmatch(header.text) is not None


def _is_phylip_header(lines: Sequence[Line], at: int) -> bool:
    line, below = lines[at], lines[at + 1 : at + 4]
    if is_phylip_alignment(line):
        # Sites may be digits, but then there are as many as the header says.
        sites = line.text.split()[1]
        return not any(map(_ends_in_number, below)) or (
            at == 0
            and len(sites) < 9
            and all(len(x.text.split()[-1]) == int(sites) > 3 for x in below)
        )
    if not _ONE_COUNT.fullmatch(line.text):
        return False
    # A triangle with numeric names also has a line that holds one number.
    if at and (
        not below or _cells(line)[0] in _cells(lines[at - 1])[:4] and _is_table_row(lines[at - 1])
    ):
        return False
    shapes = [_cells(row) for row in below]
    triangle = len(shapes) > 1 and [len(row) for row in shapes] == [2, 3, 4][: len(shapes)]
    return not (
        triangle
        and all(is_number(row[-1]) and row[-1].strip("0.") for row in shapes[-1:])
        and str(len(lines) - at - 1) != _cells(line)[0]
    )


def _is_table_row(line: Line) -> bool:
    cells = _cells(line)
    return len(cells) > 2 and all(map(is_number, cells[1:-1])) and is_number(cells[-1])


def find_header(lines: Sequence[Line], format: str | None) -> tuple[str | None, int]:
    """The format and the index of its first line. The format is None for delimited text."""
    for at, line in enumerate(lines[:_MOST_TITLE_LINES]):
        for name, signature in _SIGNATURES.items():
            if format in (None, name) and signature.match(line.text):
                if (
                    format
                    or name != "fasta"
                    or not any(map(_is_table_row, lines[at : at + 2]))
                    or _has_sequence(lines, at)
                ):
                    return name, at
        if format is None:
            if _is_phylip_header(lines, at):
                return "phylip", at
            if (
                _is_table_row(line)
                and not line.text.startswith("#")
                and any(map(_is_table_row, lines[at + 1 : at + 2]))
            ):
                break
        elif format.startswith("phylip") and (
            _ONE_COUNT.fullmatch(line.text) or is_phylip_alignment(line)
        ):
            return format, at
    return None, 0


def _has_sequence(lines: Sequence[Line], at: int) -> bool:
    return not any(map(_ends_in_number, lines[at + 1 : at + 2]))
