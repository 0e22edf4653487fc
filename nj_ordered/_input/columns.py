"""Characters as columns of numbered states, which is all that counting differences needs."""

from typing import NamedTuple

import numpy as np

from nj_ordered._input.alignment import Letters
from nj_ordered._input.alphabets import INVALID, MISSING, state_table
from nj_ordered._input.calls import Calls
from nj_ordered._util.arrays import Array, Floats, Ints
from nj_ordered._util.errors import InputError


class Spread(NamedTuple):
    """For each column, if a site takes several: the site, and what the column adds to counts."""

    site: Ints
    compared: Floats
    differing: Floats


class Columns(NamedTuple):
    cells: Array  # [taxon, column]
    table: Array  # from a cell to its state, or MISSING
    spread: Spread | None = None


def require_alphabet(letters: Letters, alphabet: str, tally: Ints) -> None:
    table = state_table(alphabet)
    if tally[table == INVALID].any():
        for index, row in enumerate(letters.rows):
            if len(faulty := np.flatnonzero(table[row] == INVALID)):
                column = faulty[0]
                raise InputError(
                    f"{letters.bad_letter(index, column)}: it is not a {alphabet} code. Correct "
                    "it, or name the alphabet with --alphabet."
                )


def _counted_from_one(cells: Array, spread: Spread | None = None) -> Columns:
    return Columns(
        cells, np.arange(int(cells.max(initial=0)) + 1, dtype=np.int32) + MISSING, spread
    )


def of_homozygous(calls: Calls) -> Columns:
    """One column for each site, in which a heterozygote is missing, as an ambiguity code is."""
    first = calls.rows[:, :, 0]
    last = calls.rows[:, :, -1]
    return _counted_from_one(np.where(first == last, first, 0).astype(first.dtype))


def of_doses(calls: Calls) -> Columns:
    """Columns whose differences add up to the share of alleles that two genotypes do not share.

    An allele has two columns: is there one copy or more, and are there two? Each copy that is not
    shared changes two of a site's columns, so each counts a quarter. With only two alleles, the
    first mirrors the second, so the second's columns alone count a half each.
    """
    if calls.rows.shape[2] == 1:
        return of_homozygous(calls)
    first, second = calls.rows[:, :, 0], calls.rows[:, :, 1]
    most = np.maximum(calls.rows.max(axis=0).max(axis=1), 2)
    parts = []
    sites = []
    compared = []
    differing = []
    for allele in range(1, int(most.max()) + 1):
        at = np.flatnonzero(most > 2 if allele == 1 else most >= allele)
        a, b = first[:, at], second[:, at]
        for copies, has in enumerate(
            [(a == allele) | (b == allele), (a == allele) & (b == allele)]
        ):
            parts.append(np.where(a == 0, np.uint8(0), has + np.uint8(1)))
            sites.append(at)
            compared.append(np.full(len(at), float(allele == 2 and copies == 0)))
            differing.append(np.where(most[at] > 2, 0.25, 0.5))
    spread = Spread(*map(np.concatenate, (sites, compared, differing)))
    return _counted_from_one(np.concatenate(parts, axis=1), spread)


def of_genotypes(calls: Calls) -> Columns:
    """One column for each site, in which each genotype is a state, whatever its phase."""
    first = calls.rows[:, :, 0]
    last = calls.rows[:, :, -1]
    most = int(calls.rows.max())
    wide = np.min_scalar_type(most * (most + 1))
    low = np.minimum(first, last).astype(wide)
    high = np.maximum(first, last).astype(wide)
    return _counted_from_one((high * high - high) // 2 + low)
