"""PIR (NBRF) alignments: a type and a name, a line of description, and letters up to a star."""

import io
from dataclasses import replace

from nj_ordered._formats.characters.shared import with_dots_resolved
from nj_ordered._formats.parsed import TextFile
from nj_ordered._input.alignment import Letters, letters_from
from nj_ordered._util.errors import InputError

_ALPHABETS = {"protein": "protein", "DNA": "dna", "RNA": "dna"}


def confirms(file: TextFile, at: int) -> bool:
    return any(line.text.rstrip().endswith("*") for line in file.lines[at:])


def read(file: TextFile) -> Letters:
    from Bio import SeqIO

    try:
        records = list(SeqIO.parse(io.StringIO(file.from_header().lstrip() + "\n"), "pir"))
    except (ValueError, IndexError, StopIteration) as error:
        cause = str(error)[:200].rstrip(". \n") or "a record is cut short"
        raise InputError(f"Cannot read this as PIR: {cause}. It may be truncated.") from None
    # In Modeller's files a slash ends a chain.
    sequences = [bytes(record.seq).decode("latin-1").replace("/", "-") for record in records]
    letters = letters_from([record.id for record in records], sequences)
    alphabet = _ALPHABETS.get(records[0].annotations.get("molecule_type"))
    return with_dots_resolved(replace(letters, alphabet=alphabet), file.notes)
