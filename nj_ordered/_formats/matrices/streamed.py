"""PHYLIP, TSV and CSV matrices with one row to a line, parsed on all cores into a triangle."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from nj_ordered._formats.cells import cells, label_and_values
from nj_ordered._formats.numbers import NumberReader, is_number
from nj_ordered._formats.parsed import Line, NotPlainError
from nj_ordered._formats.phylip.matrix import one_word, runs_into_diagonal
from nj_ordered._formats.sources import Stream
from nj_ordered._input.storage import Triangle, triangle_start
from nj_ordered._util.arrays import Floats
from nj_ordered._util.errors import InputError
from nj_ordered._util.jit import kernel, unsigned
from nj_ordered._util.memory import ENGINE, TRIANGLE, require_memory
from nj_ordered._util.names import unique_names
from nj_ordered._util.threads import in_order

LEAST_TAXA = 300  # The general reader is quick enough for fewer.
_PLAIN_NAME = re.compile(rb"(\w[\w./|:-]*)([ \t])")
_FORMATS = {" ": "phylip", "\t": "tsv", ",": "csv"}


class StreamedMatrix(NamedTuple):
    names: tuple[str, ...]
    storage: Triangle
    has_diagonal: bool


class _Header(NamedTuple):
    delimiter: str
    taxa: int
    names: list[str] | None


def _header(line: str) -> _Header:
    if re.fullmatch(r"\s*\d{1,9}\s*", line, re.A):
        return _Header(" ", int(line), None)
    delimiter = "\t" if "\t" in line else ","
    if line.count(delimiter) < LEAST_TAXA or len(line) > 1000 * line.count(delimiter):
        raise NotPlainError
    try:
        corner, *names = cells(Line(1, line), delimiter) or [""]
    except InputError:
        raise NotPlainError from None
    if corner.startswith((">", "#")) or is_number(corner) or "" in names:
        raise NotPlainError
    return _Header(delimiter, len(names), names)


def _mirror_in_numpy(rows: Floats, first: int, cells: Floats) -> bool:
    for i, row in enumerate(rows, first):
        below = np.arange(i, len(row))
        cells[below * (below + 1) // 2 + i] = row[i:]
        if (cells[triangle_start(i) : triangle_start(i) + i] != row[:i]).any():
            return False
    return True


@kernel(python=_mirror_in_numpy)
def _mirror(rows: Floats, first: int, cells: Floats) -> bool:
    """Store the rows' upper parts as columns, and tell whether their lower parts match those."""
    for j in range(first, rows.shape[1]):
        target = cells[j * (j + 1) // 2 + first :]
        for index in range(len(rows) if first + len(rows) <= j else j - first + 1):
            target[index] = rows[unsigned(index), unsigned(j)]
    unequal = 0
    for index in range(len(rows)):
        i = first + index
        row = rows[index]
        stored = cells[i * (i + 1) // 2 :]
        for j in range(i):
            unequal += row[j] != stored[j]
    return unequal == 0


class _Block(NamedTuple):
    names: list[str]
    widths: list[int]
    values: Floats
    largest: float


def _split(line: str, delimiter: str) -> tuple[str, str]:
    name, text = one_word(line) if delimiter == " " else label_and_values(Line(0, line), delimiter)
    if "," in text or "\r" in line or "\0" in name or name.startswith("#"):
        raise NotPlainError
    return name, text


def _rows(piece: bytes, delimiter: str, numbers: NumberReader) -> Iterator[tuple[str, Floats]]:
    codes = np.frombuffer(piece, np.uint8)
    stop = 0
    while (first := stop) < len(piece):
        stop = piece.find(b"\n", first) + 1 or len(piece)
        # The usual row is read where it lies. Copying it would hold up the other threads.
        name = _PLAIN_NAME.match(piece, first, stop) if piece[stop - 1] == ord("\n") else None
        if name and delimiter in (" ", name[2].decode()):
            values = numbers.plain_row(codes[name.end() : stop])
            if values is not None:
                yield name[1].decode(), values
                continue
        line = piece[first:stop].decode().removesuffix("\n").removesuffix("\r")
        if line and not line.isspace():
            label, text = _split(line, delimiter)
            yield label, numbers.row(text.rstrip(" \t"), 0)


def _parse(piece: bytes, delimiter: str, numbers: NumberReader) -> _Block:
    found = list(_rows(piece, delimiter, numbers))
    names = [name for name, _ in found]
    rows = [row for _, row in found]
    values = np.concatenate([np.empty(0), *rows])
    largest = values.max(initial=0)
    if not (values.min(initial=0) >= 0 and np.isfinite(largest)):
        raise NotPlainError
    return _Block(names, [*map(len, rows)], values, float(largest))


def _gather(blocks: Iterator[_Block], taxa: int) -> StreamedMatrix:
    names: list[str] = []
    triangle = np.zeros(triangle_start(taxa))
    largest = 0.0
    top = -1
    for block in (block for block in blocks if block.names):
        first = len(names)
        top = top if names else block.widths[0]
        names += block.names
        rows = range(first, len(names))
        largest = max(largest, block.largest)
        expected = [taxa if top == taxa else row + top for row in rows]
        if len(names) > taxa or top not in (0, 1, taxa) or block.widths != expected:
            raise NotPlainError
        if top == taxa:
            if not _mirror(block.values.reshape(-1, taxa), first, triangle):
                raise NotPlainError
            continue
        for row, values in zip(rows, np.split(block.values, np.cumsum(expected)), strict=False):
            triangle[triangle_start(row) :][: len(values)] = values
    diagonal = triangle[[triangle_start(row + 1) - 1 for row in range(taxa)]]
    if len(names) < taxa or diagonal.any():
        raise NotPlainError
    return StreamedMatrix(unique_names(names), Triangle(triangle, taxa, largest), top > 0)


def read(stream: Stream, asked: str | None) -> tuple[str, StreamedMatrix]:
    pieces = stream.line_pieces()
    top, _, rest = next(pieces, b"").partition(b"\n")
    delimiter, taxa, columns = _header(top.decode().removesuffix("\r"))
    format = _FORMATS[delimiter]
    if taxa < LEAST_TAXA or asked not in (None, format) or 0 < stream.size < taxa * taxa // 2:
        raise NotPlainError
    name = one_word(rest[:1000].decode("latin-1"))[0]
    if columns is None and runs_into_diagonal(name):
        raise NotPlainError
    if columns and not rest.lstrip(b'"').startswith(columns[0].encode()):
        raise NotPlainError  # Such as allele profiles, whose columns are not taxa.
    require_memory(taxa, TRIANGLE + ENGINE)
    numbers = NumberReader(".", tabs=delimiter != " ", size=stream.size or 4 * taxa * taxa)
    _mirror.expect(taxa * taxa * 1e-8)
    blocks = in_order(lambda piece: _parse(piece, delimiter, numbers), chain([rest], pieces))
    try:
        found = _gather(blocks, taxa)
    except InputError:  # The general reader knows the line, and other ways to read it.
        raise NotPlainError from None
    if columns and (tuple(columns) != found.names or not found.has_diagonal):
        raise NotPlainError
    return format, found
