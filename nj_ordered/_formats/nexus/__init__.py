"""NEXUS files, which hold characters, distances or both."""

from nj_ordered._formats.foreign import A_TREE
from nj_ordered._formats.nexus import characters, matrix
from nj_ordered._formats.nexus.blocks import blocks, only_block, taxa_block
from nj_ordered._formats.parsed import ParsedMatrix, TextFile
from nj_ordered._input.alignment import Letters
from nj_ordered._util.errors import InputError


def read(file: TextFile) -> Letters | ParsedMatrix:
    found = blocks(file.text)
    sequences = only_block(found, "characters", "data")
    distances = only_block(found, "distances")
    if distances and not (sequences and file.options.model):
        if sequences:
            file.notes.append("The DISTANCES block was used. Name a --model to use the sequences.")
        return matrix.read_block(distances, taxa_block(found), file.options.decimal)
    if sequences:
        return characters.read_block(sequences, found, file)
    if any(name == "trees" for name, _ in found):
        raise InputError(A_TREE)
    raise InputError("The file has no DATA, CHARACTERS or DISTANCES block with a MATRIX.")
