"""Biopython's parsers, and the checks for what those let through."""

import io
import warnings

import numpy as np

from nj_ordered._input.alignment import Letters
from nj_ordered._support.errors import InputError

_LOWER_CASE = 0x20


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


def with_dots_resolved(letters: Letters, notes: list[str], always: bool = False) -> Letters:
    """A dot is a gap, unless it stands for the top row's letter, which is then never typed."""
    top, dots = letters.rows[0], letters.rows == ord(".")
    if not dots.any() or dots[0].any():
        return letters
    typed = (letters.rows[1:] | _LOWER_CASE) == (top | _LOWER_CASE)
    if not always and (typed & ~np.isin(top, list(b"-?"))).any():
        return letters
    notes.append("Each '.' was read as the letter of the first sequence.")
    return Letters(letters.names, np.where(dots, top, letters.rows))


def require_shape(letters: Letters, taxa: int, sites: int) -> None:
    if letters.rows.shape != (taxa, sites):
        raise InputError(
            f"The header promises {taxa:,} sequences of {sites:,} sites, but there are "
            f"{len(letters.names):,} of {letters.rows.shape[1]:,}. The file may be truncated."
        )
