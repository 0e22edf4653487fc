"""Lengths in the smallest change that the data can show, in which a person can judge them."""

from collections.abc import Sequence
from typing import NamedTuple

from nj_ordered._input.matrix import Distances, contents_of
from nj_ordered._input.measure import Measure
from nj_ordered._input.rounding import Rounding, is_whole, rounding_of, sampled_rows
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._tree.phylogram import Context

_NOUNS = {"allele": "allele", "standard": "change"}


class Unit(NamedTuple):
    size: float
    noun: str
    rounding: Rounding | None = None


def in_units(length: float, unit: Unit | None) -> float | None:
    """Convert a length to units, rounded so that one substitution is not 0.9999999999999998."""
    return float(f"{length / unit.size:.12g}") if unit else None


def _of_characters(measure: Measure) -> Unit:
    if measure.has_heterozygotes:
        return Unit(0.5 / measure.used_sites(), "allele")
    noun = _NOUNS.get(measure.alphabet, "substitution")
    return Unit(1.0 if measure.model == "snp" else 1 / measure.used_sites(), noun)


def unit_of(distances: Distances) -> Unit | None:
    """Find the least change that the data can show.

    There is none for a matrix at full precision, or for weighted sites.
    """
    storage, _, measure = contents_of(distances)
    if distances.origin.model:
        return _of_characters(measure) if measure else None
    rounding = storage.rounding
    if rounding is None:
        rows = storage.take(sampled_rows(storage.size))
        if is_whole(rows):  # They are taken to be counts, which are exact.
            return Unit(1.0, "unit")
        rounding = rounding_of(rows, storage.largest)
    return Unit(rounding.widest, "last digit", rounding) if rounding else None


def length_title(distances: Distances) -> str:
    """What a branch length counts, for a scale bar. A matrix does not tell."""
    measure = contents_of(distances).measure
    if not measure or not measure.comparison:
        return ""
    if measure.has_heterozygotes:
        return "of the alleles differ"
    per = "locus" if measure.alphabet == "allele" else "site"
    return f"{_of_characters(measure).noun}s" + ("" if measure.model == "snp" else f" per {per}")


def picture_context(distances: Distances, identical: Sequence[Sequence[str]] | None) -> Context:
    if unit := unit_of(distances):
        return Context(length_title(distances), identical, unit.size, unit.noun)
    return Context(length_title(distances), identical)


def figure(value: float) -> str:
    """Write a number with two significant digits, or in full if it is 10 or more."""
    return f"{value:,.0f}" if 10 <= abs(value) < 1e9 else f"{value:.2g}"


def length_in_words(size: float, unit: Unit | None) -> str:
    number = figure(size)
    return f"{number} {unit.noun}{'' if number in ('1', '-1') else 's'}" if unit else number


def negative_branches(tree: OrderedTree, unit: Unit | None, *, beyond_a_unit: bool = False) -> str:
    """A sentence on the branches of negative length, or an empty string if there are none."""
    size = unit.size if unit else 1
    bound = -order_of(tree).noise - (size if beyond_a_unit else 0)
    if not (negative := [length for length in tree.lengths if length and length < bound]):
        return ""
    verb = "branch has" if len(negative) == 1 else "branches have"
    kind = (
        f"a negative length of over {length_in_words(1, unit)}"
        if beyond_a_unit
        else "a negative length"
    )
    return (
        f"{len(negative):,} {verb} {kind} (down to {length_in_words(min(negative) / size, unit)})."
    )


def counting_unit(unit: Unit | None) -> Unit | None:
    """Keep a unit that people count in. A matrix's last digit is not one."""
    return None if unit is None or unit.rounding else unit


def distance_in_words(distance: float, unit: Unit | None) -> str:
    units = in_units(distance, counting_unit(unit))
    return f"{distance:.4g}" if units is None else length_in_words(units, unit)
