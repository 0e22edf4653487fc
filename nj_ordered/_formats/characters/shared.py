"""What the readers of alignments share: Biopython's parsers, dots, and excluded sequences."""

import io
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from nj_ordered._formats.parsed import TextFile
from nj_ordered._input.alignment import Letters, letters_from
from nj_ordered._util.errors import InputError
from nj_ordered._util.notes import Doubt
from nj_ordered._util.spool import bands

_LOWER_CASE = 0x20
_DOT = ord(".")
DOT_STAND_IN = "\x01"  # Biopython's parsers refuse dots, or turn them into gaps.


def letters_in(file: TextFile, names: Sequence[str], sequences: Sequence[str]) -> Letters:
    """Check and pack a file's sequences. One that is broken and excluded becomes a blank row."""
    excluded = file.excluded(names)
    kept = [row for name, row in zip(names, sequences, strict=True) if name not in excluded]
    if not excluded or not kept:
        return letters_from(names, sequences)
    blank = "?" * Counter(map(len, kept)).most_common(1)[0][0]
    rows = [
        blank if name in excluded and not (len(row) == len(blank) and row.isascii()) else row
        for name, row in zip(names, sequences, strict=True)
    ]
    if rows[0] != sequences[0] and "." not in sequences[0] and all("." in row for row in kept):
        raise InputError(
            f"The dots may stand for the letters of the first sequence, {names[0]!r}, which is "
            "broken. Correct it, or remove it from the file if the dots are gaps."
        )
    return letters_from(names, rows)


def read_named_rows(file: TextFile, text: str, dialect: str, rows: Iterable[str]) -> Letters:
    """Parse blocks in which every row starts with a name, as in Clustal and Stockholm."""
    try:
        return parse_keeping_dots(text, dialect)
    except InputError:
        # Biopython cannot overlook a broken sequence.
        pieces = defaultdict[str, list[str]](list)
        for name, *words in filter(None, map(str.split, rows)):
            pieces[name] += words[:1]  # Clustal may count the letters after them.
        if not file.excluded(pieces):
            raise
        return letters_in(file, list(pieces), ["".join(parts) for parts in pieces.values()])


def records_by_length(
    file: TextFile, rows: Sequence[Sequence[str]], sites: int
) -> tuple[list[str], list[str]]:
    """Join rows of words into names and sequences of `sites` letters, each on one row or more.

    An excluded sequence may have any length: it ends where a whole one starts.
    """

    def end_of_whole(start: int) -> int | None:
        length = -len(rows[start][0])
        for at in range(start, len(rows)):
            length += sum(map(len, rows[at]))
            if length >= sites:
                return at + 1 if length == sites else None
        return None

    excluded = file.excluded(row[0] for row in rows)
    names = []
    sequences = []
    at = 0
    while at < len(rows):
        end = end_of_whole(at)
        if end is None:
            later = range(at + 1, len(rows))
            end = next((x for x in later if rows[x][0] in excluded or end_of_whole(x)), len(rows))
        name, *words = (word for row in rows[at:end] for word in row)
        names.append(name)
        sequences.append("".join(words))
        at = end
    return names, sequences


def _parse_with_biopython(text: str, dialect: str) -> tuple[list[str], list[str]]:
    from Bio import AlignIO

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found = list(AlignIO.parse(io.StringIO(text), dialect))
    except Exception as error:  # The parsers raise anything from AssertionError to NexusError.
        cause = str(error)[:200].rstrip(". \n") or "its layout is broken"
        raise InputError(
            f"Cannot read this as {dialect}: {cause}. Check that the file is whole, that the "
            "sequences are aligned and that no name is a duplicate."
        ) from None
    if len(found) != 1:
        raise InputError(f"The file holds {len(found)} alignments. Keep exactly one to a file.")
    return [record.id for record in found[0]], [str(record.seq) for record in found[0]]


def parse_keeping_dots(text: str, dialect: str) -> Letters:
    """Parse text in which the sequences' dots, and maybe the names', are `DOT_STAND_IN`."""
    found = _parse_with_biopython(text, dialect)
    names, sequences = ([x.replace(DOT_STAND_IN, ".") for x in part] for part in found)
    return letters_from(names, sequences)


def dots_as_gaps(letters: Letters) -> Letters:
    """Turn dots into dashes, since Biopython's models take a dot for a letter."""
    return replace(letters, rows=np.where(letters.rows == _DOT, np.uint8(ord("-")), letters.rows))


def with_dots_resolved(letters: Letters, notes: list[str], always: bool = False) -> Letters:
    """Replace dots by the top row's letters, if no row types those out. Otherwise they are gaps."""
    top = letters.rows[0]
    if (top == _DOT).any():
        return letters
    dots = sum(np.count_nonzero(band == _DOT) for band in bands(letters.rows))
    if not dots:
        return letters
    if not always:
        # Gaps, unknowns and stops are often typed out, even under their like.
        telling = ~np.isin(top | _LOWER_CASE, list(b"-?nx*"))
        typed = sum(
            np.count_nonzero(((row | _LOWER_CASE) == (top | _LOWER_CASE)) & telling)
            for row in letters.rows[1:]
        )
        if typed:
            note = "Each '.' was read as a gap, and not as the letter of the first sequence."
            notes.append(Doubt(note) if dots > typed else note)
            return letters
    notes.append("Each '.' was read as the letter of the first sequence.")
    return replace(letters, rows=np.where(letters.rows == _DOT, top, letters.rows))


def require_shape(letters: Letters, taxa: int, sites: int) -> None:
    if letters.rows.shape != (taxa, sites):
        raise InputError(
            f"The header promises {taxa:,} sequences of {sites:,} sites, but there are "
            f"{len(letters.names):,} of {letters.rows.shape[1]:,}. The file may be truncated."
        )
