"""Characters that are not letters: the states in a table, and genotypes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from nj_ordered._input.alignment import Letters
from nj_ordered._input.alphabets import HETEROZYGOTES, either_case, state_table
from nj_ordered._util.arrays import Array


@dataclass(frozen=True, eq=False)
class Calls:
    """Alleles as [taxon, site, copy], numbered from 1 at each site. A missing call is all 0."""

    names: tuple[str, ...]
    rows: Array
    alphabet: str  # "allele" or "standard" for tables, with one copy, or "genotype", with two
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
