"""`nj-ordered distances`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import check_outputs, emit, note, progress_bar
from nj_ordered._cli.loading import load, mention_cautions
from nj_ordered._formats.options import ReadOptions
from nj_ordered._util.atomic import replacing
from nj_ordered._util.errors import InputError, counted, quoted
from nj_ordered._util.spreadsheet import text_cell

if TYPE_CHECKING:
    from nj_ordered import Distances

_PHYLIP = " "
_DELIMITER_BY_EXTENSION = {
    **dict.fromkeys(("", ".tsv", ".tab", ".txt"), "\t"),
    ".csv": ",",
    **dict.fromkeys((".phy", ".phylip", ".dist"), _PHYLIP),
}
_BAND_CELLS = 1 << 18


@click.command()
@click.argument("file")
@options.output
@options.reading
def distances(file: str, output: str | None, reading: ReadOptions) -> None:
    """Write the distance matrix of FILE, with every digit.

    The extension of --output picks the format: .csv, .tsv, or .phy, .phylip or .dist for PHYLIP.
    Standard output gets TSV.
    """
    extension = Path(output or "").suffix.lower()
    if extension not in _DELIMITER_BY_EXTENSION:
        known = ", ".join(filter(None, _DELIMITER_BY_EXTENSION))
        raise click.UsageError(f"Cannot write a matrix as {extension}. Choose one of: {known}.")
    check_outputs([output], [file])
    matrix = load(file, reading)
    mention_cautions(matrix)
    lines = _lines(matrix, _DELIMITER_BY_EXTENSION[extension])
    if output is None or output == "-":
        for line in lines:
            emit(line, None)
        return
    with replacing(output) as draft, draft.open("wb") as file_out, progress_bar("Writing") as bar:
        for done, line in enumerate(lines):
            file_out.write(f"{line}\n".encode(errors="backslashreplace"))
            if bar:
                bar(done, len(matrix))


def _lines(matrix: Distances, delimiter: str) -> Iterator[str]:
    """Yield the header, and then a line for each taxon."""
    if delimiter == _PHYLIP:
        labels = _phylip_labels(matrix.names)
        yield str(len(labels))
    else:
        labels = [text_cell(name) for name in matrix.names]
        yield delimiter.join(["", *labels])
    for label, cells in zip(labels, _rows(matrix), strict=True):
        yield label + delimiter + delimiter.join(cells)


def _phylip_labels(names: Sequence[str]) -> list[str]:
    """Make each name one word, of at least the ten columns that strict readers expect."""
    words = {name: re.sub(r"\s", "_", name) for name in names}
    counts = Counter(words.values())
    if clashing := [name for name, word in words.items() if counts[word] > 1]:
        raise InputError(
            f"PHYLIP has no spaces in names, so {quoted(clashing)} would be alike. "
            "Write a .tsv or .csv file."
        )
    if changed := [name for name, word in words.items() if name != word]:
        note(f"Spaces became underscores in {counted(len(changed), 'name')}, as PHYLIP needs.")
    return [word.ljust(10) for word in words.values()]


def _rows(matrix: Distances) -> Iterator[list[str]]:
    """Yield each row as text that reads back exactly. The square is never held whole."""
    import numpy as np

    from nj_ordered._input.matrix import contents_of

    storage = contents_of(matrix).storage
    rows = storage.row_of
    size = 1 + _BAND_CELLS // len(rows)
    for first in range(0, len(rows), size):
        band = storage.take(rows[first : first + size]).take(rows, axis=1).astype(np.float64)
        np.fill_diagonal(band[:, first:], 0)
        # Most values repeat, and printing them is the slow part.
        values, places = np.unique(band + 0.0, return_inverse=True)  # -0.0 + 0.0 is 0.0.
        texts = np.array([repr(value).removesuffix(".0") for value in values.tolist()], object)
        yield from texts[places.reshape(band.shape)].tolist()
