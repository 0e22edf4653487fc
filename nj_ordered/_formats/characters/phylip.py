"""PHYLIP alignments: strict or relaxed, interleaved or sequential."""

import re
from collections.abc import Sequence

import numpy as np

from nj_ordered._formats.characters.shared import (
    parse_with_biopython,
    require_shape,
    with_dots_resolved,
)
from nj_ordered._formats.parsed import Line, declared_taxa
from nj_ordered._input.alignment import Letters, letters_from
from nj_ordered._support.errors import InputError
from nj_ordered._support.names import unique_names

_DOT_STAND_IN = "\x01"  # Biopython's PHYLIP parsers refuse dots.


def _unwrapped(rows: Sequence[str], sites: int) -> list[str]:
    """One line for each sequence: Biopython reads long names only in that or interleaved form."""
    sequences: list[list[str]] = []
    filled = sites
    for row in rows:
        parts = row.split()
        if filled >= sites:
            sequences.append([parts.pop(0), " "])
            filled = 0
        sequences[-1] += parts
        filled += sum(map(len, parts))
    return ["".join(parts) for parts in sequences]


def read(lines: Sequence[Line], format: str, notes: list[str]) -> Letters:
    """Try each dialect, and keep those that give the shape that the header promises."""
    header = lines[0].text.split()
    taxa, sites = declared_taxa(header[0]), int(header[1][:100])
    rows = [line.text.rstrip().replace(".", _DOT_STAND_IN) for line in lines[1:]]
    rows = [row.replace("\t", " " * 10) for row in rows]
    attempts = []
    if format != "phylip-sequential":
        attempts += [(rows, "phylip-relaxed"), (rows, "phylip")]
    if format != "phylip-interleaved":
        attempts += [(_unwrapped(rows, sites), "phylip-relaxed"), (rows, "phylip-sequential")]
    readings: list[Letters] = []
    errors = []
    for body, dialect in attempts:
        try:
            found = parse_with_biopython("\n".join([f"{taxa} {sites}", *body, ""]), dialect)
            names, sequences = ([x.replace(_DOT_STAND_IN, ".") for x in part] for part in found)
            letters = letters_from(unique_names(names), sequences)
            require_shape(letters, taxa, sites)
            readings.append(letters)
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    # A wrong reading that happens to fit puts bits of names among the letters.
    clean = [r for r in readings if not re.search(rb"[\d_]", r.rows.tobytes())] or readings
    if any(not np.array_equal(other.rows, clean[0].rows) for other in clean):
        raise InputError(
            "The file can be read as interleaved or as sequential, with different results. "
            "Choose with --format phylip-interleaved or --format phylip-sequential."
        )
    return with_dots_resolved(clean[0], notes, always=True)
