"""PIR (NBRF) alignments: a type and a name, a line of description, and letters up to a star."""

import re
from dataclasses import replace

from nj_ordered._formats.characters.shared import letters_in, with_dots_resolved
from nj_ordered._formats.parsed import TextFile
from nj_ordered._input.alignment import Letters
from nj_ordered._util.errors import InputError

_ALPHABETS = {"P": "protein", "F": "protein", "D": "dna", "R": "dna", "N": "dna"}  # by type


def confirms(file: TextFile, at: int) -> bool:
    return any(line.text.rstrip().endswith("*") for line in file.lines[at:])


def read(file: TextFile) -> Letters:
    text = file.from_header().lstrip()
    names = []
    sequences = []
    for record in re.split(r"^>", text, flags=re.M)[1:]:
        heading, _, *rows = (record + "\n").split("\n")
        if heading[2:3] != ";":
            raise InputError(f"Cannot read this as PIR: {heading[:40]!r} has no type, such as P1;.")
        names.append(heading[3:].strip())
        sequences.append("".join("".join(rows).split()))
    excluded = file.excluded(names)
    for name, sequence in zip(names, sequences, strict=True):
        if not sequence.endswith("*") and name not in excluded:
            raise InputError(f"The sequence {name!r} does not end in *. It may be truncated.")
    # In Modeller's files a slash ends a chain.
    letters = letters_in(file, names, [x.removesuffix("*").replace("/", "-") for x in sequences])
    return with_dots_resolved(replace(letters, alphabet=_ALPHABETS.get(text[1])), file.notes)
