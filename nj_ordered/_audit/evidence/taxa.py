"""One row for each taxon, and which of them are suspects."""

import math
from dataclasses import dataclass, replace

import numpy as np

from nj_ordered._audit.evidence.parsimony import Changes
from nj_ordered._audit.evidence.units import Unit, in_units
from nj_ordered._input.measure import Measure
from nj_ordered._input.strands import Misfit
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._util.arrays import Array, Floats

_THIN_BY = 0.15  # of the sites, beyond what the median taxon lacks
_FEWEST_REPEATED = 3
_PRIVATE_AT_MOST = 0.2  # times the usual share of private changes
_BY_CHANCE_AT_MOST = 0.005


@dataclass(frozen=True, kw_only=True)
class Taxon:
    """One taxon of an audited tree. None means not measured, as for a matrix.

    Attributes:
        name: Its name.
        length: That of its own branch.
        units: The same in the units of `Edge.units`.
        missing: The share of the sites at which it has no call, before any filling.
        repeated: The changes on its own branch to a state that another taxon has too.
        private: The sites at which it has a state that no other taxon has.
        thin: Whether it lacks far more calls than the rest.
        maybe_mixed: Whether its branch has far too many repeated changes for its private ones,
            as that of a mixture of two isolates has.
        suspect: Whether it is `thin`, `maybe_mixed` or a `misfit`.
        misfit: `reversed` for a sequence on the other strand, `unrelated` for one that is about
            as far from most others as chance, and otherwise None.
    """

    name: str
    length: float
    units: float | None
    missing: float | None = None
    repeated: int | None = None
    private: int | None = None
    thin: bool | None = None
    maybe_mixed: bool | None = None
    suspect: bool | None = None
    misfit: Misfit | None = None


def _are_thin(missing: Floats) -> Array:
    """Find the taxa whose share of missing calls is beyond Tukey's outer fence.

    Many thin taxa push that fence out, so having under half the median's calls counts too.
    """
    low, median, high = np.quantile(missing, [0.25, 0.5, 0.75])
    fence = max(median + _THIN_BY, high + 3 * (high - low))
    thin: Array = missing > min(fence, (1 + median) / 2)
    return thin


def _looks_mixed(changes: int, private: int, usual: float) -> bool:
    """Tell whether a branch has too few private changes to be a lineage of its own.

    A lineage gains them at the `usual` share, and a mixture gains none.
    """
    if changes - private < _FEWEST_REPEATED or private > _PRIVATE_AT_MOST * usual * changes:
        return False
    term, terms = changes * math.log1p(-usual), []  # the logarithms of the binomial's lower tail
    for count in range(private + 1):
        terms.append(term)
        term += math.log((changes - count) / (count + 1) * usual / (1 - usual))
    return sum(map(math.exp, terms)) < _BY_CHANCE_AT_MOST


def _maybe_mixed(found: Changes, names: tuple[str, ...]) -> set[int]:
    changes = found.private + [len(sites) for sites in found.repeated]
    shares = found.private / np.maximum(changes, 1)
    # The mean of the other taxa. Half a taxon of each kind keeps it off 0 and 1.
    usual = (math.fsum(shares) - shares + 0.5) / max(1, int(np.count_nonzero(changes)))
    mixed, explained = set[int](), set[int]()
    for taxon in sorted(range(len(names)), key=lambda x: (shares[x], -changes[x], names[x])):
        # A mixture makes the private changes of its sources look repeated too.
        own = {*found.repeated[taxon].tolist()} - explained
        if _looks_mixed(int(changes[taxon]), int(changes[taxon]) - len(own), usual[taxon]):
            mixed.add(taxon)
            explained |= own
    return mixed


def taxon_rows(
    order: JoinOrder, unit: Unit | None, changes: Changes | None, measure: Measure | None
) -> tuple[Taxon, ...]:
    """Make a row for each taxon, sorted by name."""
    rows = [
        Taxon(name=name, length=length or 0.0, units=in_units(length or 0.0, unit))
        for name, length in zip(order.names, order.lengths, strict=False)
    ]
    if changes and measure:
        sites = measure.sites
        thin = _are_thin(changes.missing / sites)
        mixed = _maybe_mixed(changes, order.names)
        for index, row in enumerate(rows):
            rows[index] = replace(
                row,
                missing=int(changes.missing[index]) / sites,
                repeated=len(changes.repeated[index]),
                private=int(changes.private[index]),
                thin=bool(thin[index]),
                maybe_mixed=index in mixed,
                suspect=bool(thin[index]) or index in mixed or row.name in measure.misfits,
                misfit=measure.misfits.get(row.name),
            )
    return tuple(sorted(rows, key=lambda row: row.name))
