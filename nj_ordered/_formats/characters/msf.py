"""GCG's MSF alignments."""

import re
from dataclasses import replace

from nj_ordered._formats.characters.shared import (
    dots_as_gaps,
    letters_in,
    with_dots_resolved,
)
from nj_ordered._formats.parsed import TextFile
from nj_ordered._input.alignment import Letters
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import unique_names

_HEADER = re.compile(r"MSF: *(\d+) +Type: *(\w?)")
_NAME = re.compile(r"\s*Name: *(\S+)(?:.*?Len: *(\d+))?")


def read(file: TextFile) -> Letters:
    """Read the alignment. Biopython would take every dot for a gap, which it may not be."""
    header = _HEADER.search(file.lines[0].text)
    texts = [line.text.strip() for line in file.lines]
    if not header or "//" not in texts:
        raise InputError("The // above the sequences is missing. The file may be truncated.")
    end = texts.index("//")
    listed = [match for text in texts[:end] if (match := _NAME.match(text))]
    pieces: dict[str, list[str]] = {name: [] for name in unique_names(x[1] for x in listed)}
    for name, *words in map(str.split, texts[end + 1 :]):
        is_ruler = all(word.isdecimal() for word in (name, *words))
        if name in pieces and not is_ruler:
            pieces[name] += words
        elif not is_ruler:
            raise InputError(f"The sequence {name!r} is not among the names above the //.")
    sites = int(header[1][:12])
    excluded = file.excluded(pieces)
    sequences = []
    for match, parts in zip(listed, pieces.values(), strict=True):
        sequence = "".join(parts).replace("~", "-")
        if match[1] in excluded:
            sequence = sequence[:sites]
        elif len(sequence) not in (sites, int(match[2] or sites)):
            raise InputError(
                f"The header promises {sites:,} sites, but {match[1]!r} has {len(sequence):,}. "
                "The file may be truncated."
            )
        sequences.append(sequence)
    longest = max(map(len, sequences))  # A sequence that ends early may say so, and not be padded.
    letters = letters_in(
        file, list(pieces), [sequence.ljust(longest, "-") for sequence in sequences]
    )
    letters = replace(letters, alphabet={"P": "protein", "N": "dna"}.get(header[2]))
    return dots_as_gaps(with_dots_resolved(letters, file.notes))
