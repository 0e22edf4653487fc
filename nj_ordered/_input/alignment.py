"""An alignment as an array of letters, and what its letters mean."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from nj_ordered._support.arrays import Bytes
from nj_ordered._support.errors import InputError, require_choice
from nj_ordered._support.names import unique_names
from nj_ordered._support.options import ALPHABETS
from nj_ordered._support.toolkits import comes_from

MISSING, INVALID = 254, 255

# The high bit of a nucleotide's code marks a pyrimidine, so a transition flips the low bit only.
_STATES = {"dna": ("A", "G", "C", "TU"), "protein": tuple("ACDEFGHIKLMNPQRSTVWYUO")}
_UNKNOWN = {"dna": "-.~?*NXRYSWKMBDHV", "protein": "-.~?*XBZJ"}


@dataclass(frozen=True, eq=False)
class Letters:
    """Aligned sequences: one row of ASCII codes for each name."""

    names: tuple[str, ...]
    rows: Bytes

    def without(self, names: Iterable[str]) -> "Letters":
        gone = set(names)
        kept = [i for i, name in enumerate(self.names) if name not in gone]
        return Letters(tuple(self.names[i] for i in kept), self.rows[kept])

    def tally(self) -> list[int]:
        """How often each of the 256 codes occurs."""
        counts: list[int] = sum(np.bincount(row, minlength=256) for row in self.rows).tolist()  # type: ignore[union-attr]
        return counts

    def bad_letter(self, row: int, column: int) -> str:
        letter = chr(self.rows[row, column])
        return f"Bad letter {letter!r} in sequence {self.names[row]!r} at position {column + 1}"


def letters_from(names: Iterable[object], sequences: Sequence[str]) -> Letters:
    taxa = unique_names(names)
    usual = Counter(map(len, sequences)).most_common(1)[0][0]
    for name, sequence in zip(taxa, sequences, strict=True):
        if len(sequence) != usual:
            other = next(n for n, s in zip(taxa, sequences, strict=True) if len(s) == usual)
            raise InputError(
                f"The sequences are not aligned: {name!r} has length {len(sequence):,} and "
                f"{other!r} has length {usual:,}. Align them first, or check whether the file "
                "is truncated."
            )
        if not sequence.isascii():
            letter = next(letter for letter in sequence if not letter.isascii())
            raise InputError(f"Bad letter {letter!r} in sequence {name!r}. Correct or remove it.")
    codes = np.frombuffer("".join(sequences).encode(), np.uint8)
    return Letters(taxa, codes.reshape(len(taxa), usual))


def is_alignment(data: object) -> bool:
    if isinstance(data, Mapping):
        return all(isinstance(value, str) or comes_from(value, "Bio") for value in data.values())
    if isinstance(data, list | tuple):
        return bool(data) and all(hasattr(item, "seq") for item in data)
    if comes_from(data, "Bio"):
        return hasattr(data, "get_alignment_length") or hasattr(data, "coordinates")
    return isinstance(data, Letters)


def as_letters(data: Any) -> Letters:
    if not is_alignment(data):
        raise InputError(
            "Expected a Biopython alignment, a list of SeqRecords or a dict of sequences, "
            f"not {type(data).__name__}. For a file, use read_distances()."
        )
    if isinstance(data, Letters):
        return data
    if isinstance(data, Mapping):
        return letters_from(data, [str(getattr(item, "seq", item)) for item in data.values()])
    if hasattr(data, "coordinates"):
        names = [getattr(item, "id", index) for index, item in enumerate(data.sequences)]
        return letters_from(names, [data[index] for index in range(len(names))])
    return letters_from([record.id for record in data], [str(record.seq) for record in data])


def guess_alphabet(letters: Letters) -> str:
    tally = letters.tally()

    def count(group: str) -> int:
        return sum(tally[ord(letter)] for letter in {*group, *group.lower()})

    bases, protein_only = count("ACGTU"), count("EFILPQZJO")
    others = count("RYSWKMBDHV") + protein_only
    # A stray letter in what is plainly DNA should be reported, not make it a protein.
    return "dna" if bases >= (9 if protein_only else 1) * others else "protein"


def encode(letters: Letters, alphabet: str) -> Bytes:
    """Number the states from 0, whatever their case. Gaps and ambiguity codes are MISSING."""
    require_choice("alphabet", alphabet, ALPHABETS)
    table = np.full(256, INVALID, np.uint8)
    for code, group in [*enumerate(_STATES[alphabet]), (MISSING, _UNKNOWN[alphabet])]:
        table[list((group + group.lower()).encode())] = code
    codes = table[letters.rows]
    if codes.size and codes.max() == INVALID:
        row, column = divmod(int(codes.argmax()), codes.shape[1])
        raise InputError(
            f"{letters.bad_letter(row, column)}: it is not a {alphabet} code. Correct it, name "
            "the alphabet with --alphabet, or compare any letters with --model identity."
        )
    return codes
