"""Characters that are not letters: the states in a table, and genotypes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from nj_ordered._input.alignment import Letters
from nj_ordered._input.alphabets import HETEROZYGOTES, count_of, either_case, state_table
from nj_ordered._util.arrays import Array, Ints
from nj_ordered._util.errors import counted
from nj_ordered._util.notes import Doubt, how

_MANY = 0.01  # of all calls. Sequencing alone leaves fewer.
_SAMPLED_TAXA = 200


@dataclass(frozen=True, eq=False)
class Calls:
    """Alleles as [taxon, site, copy], numbered from 1 at each site. A missing call is all 0.

    Genotypes have two copies, and other states one.
    """

    names: tuple[str, ...]
    rows: Array
    alphabet: str  # "allele" or "standard" for tables, or "genotype" for VCF
    sites: Sequence[str] | Sequence[int] | None  # what the file calls them


#: Whatever distances are computed from.
Characters = Letters | Calls


def without_taxa(characters: Characters, names: Collection[str]) -> Characters:
    if not names:
        return characters
    kept = [row for row, name in enumerate(characters.names) if name not in names]
    if isinstance(characters, Letters) and characters.typed is not None:
        characters = replace(characters, typed=characters.typed[kept])
    left = tuple(characters.names[row] for row in kept)
    return replace(characters, names=left, rows=characters.rows[kept])


def as_calls(letters: Characters) -> Calls:
    """Read IUPAC's codes for two bases as heterozygotes, and a base as a homozygote."""
    if isinstance(letters, Calls):
        return letters
    alleles = np.maximum(state_table("dna") + 1, 0).astype(np.uint8)
    table = np.stack([alleles, alleles], axis=1)
    for code, bases in HETEROZYGOTES.items():
        table[either_case(code)] = alleles[list(bases.encode())]
    return Calls(letters.names, table[letters.rows], "genotype", letters.sites)


def _note(mixed: int, called: int, looks_diploid: bool) -> list[str]:
    if not mixed:
        return []
    text = f"Took {counted(mixed, 'heterozygous or two-base call')} as missing."
    if looks_diploid:
        text += f" {how('--model allele-sharing', 'The model allele-sharing')} uses them."
    return [Doubt(text) if mixed >= _MANY * called else text]


def note_on_heterozygotes(calls: Calls) -> list[str]:
    first = calls.rows[:, :, 0]
    last = calls.rows[:, :, -1]
    return _note(int(np.count_nonzero(first != last)), int(np.count_nonzero(first)), True)


def _looks_diploid(letters: Letters, share_mixed: float) -> bool:
    """Whether two-base codes carry much of the variation, as the heterozygotes of diploids do."""
    rows = letters.rows[:: 1 + len(letters.rows) // _SAMPLED_TAXA]
    mixed = np.isin(rows, either_case("".join(HETEROZYGOTES)))
    bases = np.array([np.isin(rows, either_case(x)).sum(axis=0) for x in ("A", "C", "G", "TU")])
    minor = int((bases.sum(axis=0) - bases.max(axis=0)).sum())
    most_have_some = mixed.any(axis=1).mean() >= 0.5
    return bool(share_mixed >= 10 * _MANY or (most_have_some and 4 * mixed.sum() >= minor))


def note_on_two_base_codes(letters: Letters, tally: Ints) -> list[str]:
    mixed = count_of("".join(HETEROZYGOTES), tally)
    called = mixed + count_of("ACGTU", tally)
    return _note(mixed, called, mixed > 0 and _looks_diploid(letters, mixed / called))
