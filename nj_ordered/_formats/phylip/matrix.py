"""PHYLIP distance matrices: square or triangular, wrapped or not, with strict or long names."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from nj_ordered._formats.numbers import NumberReader, decimal_mark, is_missing, is_number
from nj_ordered._formats.parsed import Layout, Line, ParsedMatrix, by_row, declared_taxa
from nj_ordered._util.arrays import Floats
from nj_ordered._util.errors import InputError, counted
from nj_ordered._util.names import unique_names

_LAYOUTS = (
    Layout(lower=True, diagonal=True, upper=True),
    Layout(lower=True, diagonal=False, upper=False),
    Layout(lower=True, diagonal=True, upper=False),
    Layout(lower=False, diagonal=False, upper=True),
    Layout(lower=False, diagonal=True, upper=True),
)
_FIRST_WORD = re.compile(r"""\s*(?:"([^"]+)"(?!\S)|(\S+))""")
_WORD = re.compile(r"\S+")

Splitter = Callable[[str], tuple[str, str]]


def one_word(line: str) -> tuple[str, str]:
    match = _FIRST_WORD.match(line)
    return (match[1] or match[2], line[match.end() :]) if match else ("", "")


def runs_into_diagonal(word: str) -> bool:
    """Whether a word is a ten-letter name that runs into the zero of the diagonal."""
    return re.fullmatch(r"0(\.0+)?", word[10:]) is not None


def _ten_columns(line: str) -> tuple[str, str]:
    return line[:10].strip(), line[10:]


def _up_to_tab(line: str) -> tuple[str, str]:
    name, _, values = line.lstrip().partition("\t")
    return name.strip(), values


def _up_to_number(line: str) -> tuple[str, str]:
    for index, word in enumerate(_WORD.finditer(line)):
        if index and (is_number(word[0]) or is_missing(word[0])):
            return line[: word.start()].strip(), line[word.start() :]
    return line.strip(), ""


def _up_to_gap(line: str) -> tuple[str, str]:
    name, _, values = line.lstrip().partition("  ")
    return name.strip(), values


class _Attempt:
    """One way to read the rows. When all fail, the one that got furthest explains why."""

    def __init__(self, lines: Sequence[Line], taxa: int, numbers: NumberReader) -> None:
        self.lines = lines
        self.taxa = taxa
        self.numbers = numbers
        self.names: list[str] = []
        self.starts: list[int] = []
        self.progress = 0.0

    def read(self, layout: Layout, split: Splitter) -> ParsedMatrix:
        matrix = layout.fill(self._rows(layout, split), self.taxa)
        self.progress += 1
        return ParsedMatrix(unique_names(self.names), matrix, by_row(self.starts), layout.diagonal)

    def _rows(self, layout: Layout, split: Splitter) -> Iterator[Floats]:
        lines = iter(self.lines)
        for row in range(self.taxa):
            line = next(lines, None)
            if line is None:
                raise InputError(
                    f"The header promises {self.taxa:,} taxa, but the file ends after {row:,}. "
                    "It may be truncated."
                )
            name, text = split(line.text)
            self.names.append(name)
            self.starts.append(line.number)
            yield self._values(line, text, lines, layout.width(row, self.taxa))
            self.progress += 1
        if extra := next(lines, None):
            raise InputError(
                f"line {extra.number}: The file goes on after the {self.taxa:,} taxa that its "
                "header promises. Correct the header, or keep one matrix to a file."
            )

    def _values(self, line: Line, text: str, lines: Iterator[Line], width: int) -> Floats:
        parts = [self.numbers.row(text.rstrip(" \t,;"), line.number)]
        found = len(parts[0])
        while found < width and (wrapped := next(lines, None)):
            if not is_number(first := one_word(wrapped.text)[0]) and not is_missing(first):
                break
            parts.append(self.numbers.row(wrapped.text.rstrip(" \t,;"), wrapped.number))
            found += len(parts[-1])
        if found != width or not self.names[-1]:
            self.progress += 0.5 * min(found, width) / max(found, width, 1)
            raise InputError(
                f"line {line.number}: The row of {self.names[-1]!r} has "
                f"{counted(found, 'distance')} where {width:,} should be. "
                "The file may be truncated, or a cell may be blank."
            )
        return parts[0] if len(parts) == 1 else np.concatenate(parts)


def read(lines: Sequence[Line], decimal: str | None) -> ParsedMatrix:
    """Read the matrix from its header on, trying each layout and each way to end a name."""
    taxa = declared_taxa(lines[0].text.split()[0].rstrip(",;"))
    body = [line for line in lines[1:] if not is_comment(line.text)]
    with_commas = (line.text for line in body if "," in line.text)
    decimal = decimal or decimal_mark((one_word(text)[1] for text in with_commas), None)
    size = sum(len(line.text) for line in body)
    if size < taxa * (taxa - 1) // 2 and taxa > 1000:
        raise InputError(f"The file is truncated: it is far too short for {taxa:,} taxa.")
    numbers = NumberReader(decimal, tabs=False, size=size)

    splitters = [one_word, _up_to_tab, _up_to_number, _up_to_gap, _ten_columns]
    if body and runs_into_diagonal(one_word(body[0].text)[0]):
        splitters.insert(0, _ten_columns)
    failures: list[tuple[float, InputError]] = []
    similarity = None
    for split in splitters:
        for layout in _LAYOUTS:
            attempt = _Attempt(body, taxa, numbers)
            try:
                parsed = attempt.read(layout, split)
            except InputError as error:
                failures.append((attempt.progress, error.with_traceback(None)))
                continue
            if not np.nan_to_num(parsed.values.diagonal()).any():
                return parsed
            # Names such as "Sample 1" make a false diagonal, so look for a better reading.
            similarity = similarity or parsed
    if similarity:
        return similarity
    raise max(failures, key=lambda failure: failure[0])[1]


def is_comment(text: str) -> bool:
    return text.startswith(("# ", "##")) or text == "#"
