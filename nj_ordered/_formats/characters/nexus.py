"""The DATA or CHARACTERS block of a NEXUS file."""

import re

import numpy as np

from nj_ordered._formats.characters.shared import (
    require_shape,
)
from nj_ordered._formats.nexus_blocks import Block, is_on, settings, stated_taxa, words
from nj_ordered._input.alignment import Letters, letters_from
from nj_ordered._support.errors import InputError

_MARKS = (("gap", "-"), ("missing", "?"), ("matchchar", "."))


def read_block(block: Block, taxa_block: Block) -> Letters:
    """Not Biopython's reader, which renames duplicates, refuses U in DNA and is quadratic."""
    taxa = stated_taxa(block, taxa_block)
    sites = settings(block, "dimensions").get("nchar", "")
    options = settings(block, "format")
    if not sites.isdecimal() or "transpose" in options or not is_on(options, "labels", True):
        raise InputError("Only a labelled, untransposed NEXUS matrix with NCHAR can be read.")
    line, matrix = block["matrix"]
    interleaved = is_on(options, "interleave", False)
    names: list[str] = []
    pieces: list[list[str]] = []
    length = int(sites[:100])
    filled = length
    for index, row in enumerate(filter(None, map(words, matrix.split("\n")))):
        if len(names) < taxa if interleaved else filled >= length:
            names.append(row.pop(0))
            pieces.append([])
            filled = 0
        elif interleaved and (name := row.pop(0)) != names[index % taxa]:
            raise InputError(f"line {line}: Expected {names[index % taxa]!r}, found {name!r}.")
        # A site with several states is missing, like any ambiguity code.
        piece = re.sub(r"[{(][^{}()]*[})]", "?", "".join(row))
        pieces[index % taxa if interleaved else -1].append(piece)
        filled += len(piece)
    marks = {ord(options[key]): mark for key, mark in _MARKS if len(options.get(key, "")) == 1}
    letters = letters_from(names, ["".join(parts).translate(marks) for parts in pieces])
    require_shape(letters, taxa, length)
    if "matchchar" not in options:
        return letters
    top = letters.rows[0]
    return Letters(letters.names, np.where(letters.rows == ord("."), top, letters.rows))
