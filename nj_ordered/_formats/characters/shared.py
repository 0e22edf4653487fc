"""Biopython's parsers, and the checks for what those let through."""

import io
import warnings
from dataclasses import replace

import numpy as np

from nj_ordered._input.alignment import Letters, letters_from
from nj_ordered._util.errors import InputError
from nj_ordered._util.notes import Doubt
from nj_ordered._util.spool import bands

_LOWER_CASE = 0x20
_DOT = ord(".")
DOT_STAND_IN = "\x01"  # Biopython's parsers refuse dots, or turn them into gaps.


def parse_with_biopython(text: str, dialect: str) -> tuple[list[str], list[str]]:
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
    found = parse_with_biopython(text, dialect)
    names, sequences = ([x.replace(DOT_STAND_IN, ".") for x in part] for part in found)
    return letters_from(names, sequences)


def dots_as_gaps(letters: Letters) -> Letters:
    """Biopython's models take a dot for a letter."""
    return replace(letters, rows=np.where(letters.rows == _DOT, np.uint8(ord("-")), letters.rows))


def with_dots_resolved(letters: Letters, notes: list[str], always: bool = False) -> Letters:
    """A dot is a gap, unless it stands for the top row's letter, which is then never typed."""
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
