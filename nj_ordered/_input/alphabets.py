"""What letters mean in each alphabet, and which alphabet an alignment is in."""

import string

import numpy as np

from nj_ordered._util.arrays import Array, Ints
from nj_ordered._util.notes import Doubt

MISSING = -1
INVALID = -2

GAPS = "-.~?!"  # MACSE writes ! for a frameshift.
HETEROZYGOTES = {"R": "AG", "Y": "CT", "S": "GC", "W": "AT", "K": "GT", "M": "AC"}
STANDARD_SYMBOLS = string.digits + string.ascii_uppercase + "#$%&*+/<=>@^_|"

# The high bit of a nucleotide's code marks a pyrimidine, so a transition flips the low bit only.
_STATES = {
    "dna": ("A", "G", "C", "TU"),
    "protein": tuple("ACDEFGHIKLMNPQRSTVWYUO"),
    "standard": tuple(STANDARD_SYMBOLS),
}
_UNKNOWN = {"dna": GAPS + "*NXRYSWKMBDHV", "protein": GAPS + "*XBZJ", "standard": GAPS}


def either_case(letters: str) -> list[int]:
    return sorted({*letters.encode(), *letters.lower().encode()})


def count_of(letters: str, tally: Ints) -> int:
    return int(tally[either_case(letters)].sum())


def state_table(alphabet: str) -> Array:
    """Each ASCII code's state, from 0, whatever its case. Gaps and ambiguity codes are MISSING."""
    table = np.full(256, INVALID, np.int32)
    table[either_case(_UNKNOWN[alphabet])] = MISSING
    for state, letters in enumerate(_STATES[alphabet]):
        table[either_case(letters)] = state
    return table


def guess_alphabet(tally: Ints, notes: list[str]) -> str:
    bases, ambiguous = count_of("ACGTU", tally), count_of("RYSWKMBDHV", tally)
    protein_only = count_of("EFILPQZJO", tally)
    letters = bases + ambiguous + protein_only
    if count_of(string.digits, tally) > letters:
        if count_of("NX", tally):
            notes.append(Doubt("Among digits, N and X were read as states. Write ? for missing."))
        return "standard"
    if not protein_only:
        alphabet = "dna"
        other = "protein"
        is_close = ambiguous > letters / 4
    elif bases >= 0.9 * letters:
        return "dna"  # A stray letter in what is plainly DNA should be reported.
    else:
        alphabet = "protein"
        other = "dna"
        is_close = protein_only < letters / 20
    if is_close:
        notes.append(
            Doubt(f"The letters were read as {alphabet}. If they are {other}, set --alphabet.")
        )
    return alphabet
