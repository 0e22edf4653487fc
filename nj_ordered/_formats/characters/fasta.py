"""FASTA alignments."""

import io
from collections.abc import Sequence

from nj_ordered._formats.cells import ends_in_number, loose_cells
from nj_ordered._formats.characters.shared import (
    with_dots_resolved,
)
from nj_ordered._formats.parsed import Line, TextFile
from nj_ordered._input.alignment import Letters, letters_from
from nj_ordered._support.errors import InputError


def confirms(lines: Sequence[Line], at: int) -> bool:
    """A table's names may have kept the > of their FASTA headers."""
    below = lines[at + 1 : at + 3]
    return not below or not all(len(loose_cells(x)) > 1 and ends_in_number(x) for x in below)


def read(file: TextFile) -> Letters:
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    text = "\n".join(
        line.text.strip() for line in file.lines if not line.text.startswith((";", "#"))
    )
    records = list(SimpleFastaParser(io.StringIO(text)))
    titles = [title.strip() for title, _ in records]
    if "" in titles:
        line = next(line for line in file.lines if line.text.strip() == ">")
        raise InputError(f"line {line.number}: This sequence has no name. Add one after '>'.")
    names = [title.split()[0] for title in titles]
    if len(set(names)) < len(set(titles)) == len(titles):
        file.notes.append("The first words of the headers repeat, so whole headers are the names.")
        names = titles
    sequences = ["".join(sequence.split()) for _, sequence in records]
    return with_dots_resolved(letters_from(names, sequences), file.notes)
