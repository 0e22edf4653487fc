"""FASTA alignments, and A3M, in which lower case marks insertions that are not aligned."""

import io
import re
import string
from collections.abc import Sequence

from nj_ordered._formats.cells import ends_in_number, loose_cells
from nj_ordered._formats.characters.shared import (
    with_dots_resolved,
)
from nj_ordered._formats.parsed import TextFile
from nj_ordered._input.alignment import Letters, letters_from
from nj_ordered._util.errors import InputError

_INSERTIONS = str.maketrans("", "", string.ascii_lowercase + ".")
STRUCTURE = re.compile(r"(ss_(pred|conf|dssp)|sa_dssp)\b")  # HH-suite's rows that are no sequences


def confirms(file: TextFile, at: int) -> bool:
    """A table's names may have kept the > of their FASTA headers."""
    below = file.lines[at + 1 : at + 3]
    return not below or not all(len(loose_cells(x)) > 1 and ends_in_number(x) for x in below)


def names_from(titles: list[str], notes: list[str]) -> list[str]:
    names = [title.split()[0] for title in titles]
    if len(set(names)) < len(set(titles)) == len(titles):
        notes.append("The first words of the headers repeat, so whole headers are the names.")
        return titles
    return names


def read(file: TextFile) -> Letters:
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    text = "\n".join(
        line.text.strip() for line in file.lines if not line.text.startswith((";", "#"))
    )
    records = [x for x in SimpleFastaParser(io.StringIO(text)) if not STRUCTURE.match(x[0])]
    titles = [title.strip() for title, _ in records]
    if "" in titles:
        line = next(line for line in file.lines if line.text.strip() == ">")
        raise InputError(f"line {line.number}: This sequence has no name. Add one after '>'.")
    names = names_from(titles, file.notes)
    sequences = ["".join(sequence.split()) for _, sequence in records]
    if file.format == "a3m" or _is_a3m(sequences):
        file.format = "a3m"
        file.notes.append("Lower case marks insertions in A3M, and they were left out.")
        sequences = [sequence.translate(_INSERTIONS) for sequence in sequences]
    return with_dots_resolved(letters_from(names, sequences), file.notes)


def _is_a3m(sequences: Sequence[str]) -> bool:
    if len(set(map(len, sequences))) < 2:
        return False
    matched = {len(sequence.translate(_INSERTIONS)) for sequence in sequences}
    return len(matched) == 1 and not sequences[0].islower()
