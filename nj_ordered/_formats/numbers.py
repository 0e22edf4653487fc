"""Read rows of numbers as people and programs spell them."""

import re
from collections.abc import Iterable

import numpy as np

from nj_ordered._util.arrays import Bytes, Floats
from nj_ordered._util.errors import InputError
from nj_ordered._util.jit import kernel, unsigned

MISSING_MARKS = frozenset(["", "-", "--", "?", "na", "n/a", "#n/a", "n/c", "null", "none"])

_DIGITS = r"(?:\d+(?:[.,'\u2019\u00a0\u202f ]\d{3})*(?:[.,]\d+|\.)?|[.,]\d+)"
_NUMBER = re.compile(rf"[-+\u2212]?(?:{_DIGITS}(?:e[-+]?\d+)?|inf|infinity|nan)", re.I | re.A)
_PLAIN = re.compile(r"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|inf|infinity|nan)", re.I | re.A)
_SPELLED_COUNT = re.compile(r"\d+(\.0+|,00?|([.,]\d+)?[eE]\+\d\d?|[.,]\d+[eE]\d)", re.A)
_FOREIGN = re.compile(r"[^-+.0-9eE \t]")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,'\u2019\u00a0\u202f ])\d{3}(?:\1\d{3})*(?!\d)")
_SECONDS_PER_CHARACTER = 3e-8  # without the kernel
_POWERS = np.array([float(10**exponent) for exponent in range(23)])


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell.strip()) is not None


def is_zero(cell: str) -> bool:
    return re.fullmatch(r"[-+]?0*[.,]?0*([eE][-+]?\d+)?", cell.strip()) is not None and "0" in cell


def plain_count(cell: str) -> str:
    """Turn 8.0, 8,0 or 8.0e+00, as spreadsheets write a count, into 8. Other text stays."""
    if _SPELLED_COUNT.fullmatch(cell) and (value := float(cell.replace(",", "."))) % 1 == 0:
        return f"{value:.0f}"
    return cell


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in MISSING_MARKS


def decimal_mark(rows: Iterable[str], delimiter: str | None) -> str:
    """Tell 0,5 from 1,234. `rows` hold the values alone, separated by white space."""
    usual, rival = (",", ".") if delimiter == ";" else (".", ",")
    doubtful = ""
    usual_seen = False
    ungrouped = False
    for row in rows:
        if rival not in row:
            usual_seen = usual_seen or usual in row
            continue
        for cell in filter(is_number, row.split()):
            if rival not in cell:
                usual_seen = usual_seen or usual in cell
                ungrouped = ungrouped or cell.strip("0") != ""
            elif usual in cell:
                return max(".,", key=cell.rfind)
            elif not _GROUPED.fullmatch(cell):
                return rival
            elif cell.count(rival) > 1:
                return usual
            else:
                doubtful = doubtful or cell
    if not doubtful or usual_seen:
        return usual
    if rival == "." and not ungrouped:
        return rival
    raise InputError(
        f"In {doubtful!r}, {rival!r} could mark decimals or thousands. "
        "Name the decimal mark with --decimal '.' or --decimal ','."
    )


@kernel()
def _scan(text: Bytes, tabs: bool, powers: Floats, values: Floats) -> int:
    """Read plain decimals, or return -1. Digits below 2**53 over a power of ten round exactly."""
    count = at = 0
    while at < len(text):  # It ends with white space, which stops the inner loops.
        first = at
        digits = np.int64(0)
        decimals = 0
        byte = np.int64(text[unsigned(at)])
        while byte >= 48 and byte <= 57:
            digits = digits * 10 + (byte - 48)
            at = at + 1
            byte = np.int64(text[unsigned(at)])
        length = at - first
        if byte == 46:
            at += 1
            byte = np.int64(text[unsigned(at)])
            while byte >= 48 and byte <= 57:
                digits = digits * 10 + (byte - 48)
                decimals = decimals + 1
                at = at + 1
                byte = np.int64(text[unsigned(at)])
            length += decimals
        if (
            not (byte == 9 or (byte == 32 and not tabs) or at == len(text) - 1)
            or length > 18
            or digits > 1 << 53
        ):
            return -1
        if length:
            values[unsigned(count)] = digits / powers[unsigned(decimals)]
            count += 1
        elif tabs or at > first:
            return -1
        at += 1
    return count


class NumberReader:
    """Reads cells separated by single tabs, or by any white space. Missing cells are NaN."""

    def __init__(self, decimal: str, *, tabs: bool, size: int) -> None:
        self.decimal = decimal
        self.tabs = tabs
        self.compiled = _scan.expect(size * _SECONDS_PER_CHARACTER)

    def plain_row(self, text: Bytes) -> Floats | None:
        """Read a row of plain decimals quickly, or return None. It must end in white space."""
        if not self.compiled:
            return None
        values = np.empty(len(text) // 2 + 1)
        count = _scan(text, self.tabs, _POWERS, values)
        return values[:count] if count >= 0 else None

    def row(self, text: str, line: int) -> Floats:
        if not text:
            return np.empty(0)
        if self.decimal == ",":
            text = text.translate({44: 46, 46: 44})
        if (plain := self.plain_row(np.frombuffer(f"{text}\t".encode(), np.uint8))) is not None:
            return plain
        cells = text.split("\t" if self.tabs else None)
        if not _FOREIGN.search(text):
            try:
                return np.array(cells, np.float64)
            except ValueError:
                pass
        return np.array([self._cell(cell.strip(), line) for cell in cells])

    def _cell(self, cell: str, line: int) -> float:
        if is_missing(cell):
            return np.nan
        plain = cell.replace("\u2212", "-")
        if (grouped := _GROUPED.match(plain)) and grouped[1] != ".":
            plain = grouped[0].replace(grouped[1], "") + plain[grouped.end() :]
        if not _PLAIN.fullmatch(plain):
            typed = cell.translate({44: 46, 46: 44}) if self.decimal == "," else cell
            raise InputError(f"line {line}: {typed[:40]!r} is not a number. Correct that cell.")
        return float(plain)
