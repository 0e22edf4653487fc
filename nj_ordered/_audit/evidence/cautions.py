"""Signs in the distances that the choice of model is doing harm, each with its remedy."""

from typing import NamedTuple

import numpy as np

from nj_ordered._audit.evidence.units import Unit, unit_of
from nj_ordered._input.alphabets import MISSING
from nj_ordered._input.matrix import Distances, contents_of
from nj_ordered._input.measure import Measure
from nj_ordered._util.arrays import Ints
from nj_ordered._util.notes import how
from nj_ordered._util.options import MODELS

_SAMPLED_TAXA = 200
_SAMPLED_SITES = 5000
_MANY_BENT = 0.05  # of the taxa
_LARGE_DISTANCE = 0.15  # of the sites
_MANY_WITH_THREE_STATES = 0.2  # of the varying sites


class Cautions(NamedTuple):
    """One line on each cause, or an empty one."""

    missing_calls: str = ""
    saturation: str = ""
    # These are on the trusted groups, so only an audit has them.
    long_branches: str = ""
    single_sites: str = ""

    @property
    def lines(self) -> list[str]:
        return [line for line in self if line]


def _bent(distances: Distances, by_name: Ints, unit: Unit) -> tuple[int, int]:
    """Count the sampled taxa that look unlike their nearest neighbour from afar, and the sample.

    With complete calls, a third taxon's distances to two others differ by no more than those two
    do. This asks for twice that and a unit, on average, which leaves room for corrected models.
    """
    storage = contents_of(distances).storage
    rows = storage.row_of[by_name]
    sampled = range(0, len(rows), -(-len(rows) // _SAMPLED_TAXA))
    bent = 0
    for first in range(0, len(sampled), 16):
        taxa = np.array(sampled[first : first + 16])
        own = storage.take(rows[taxa]).take(rows, axis=1)
        to_others = np.where(taxa[:, None] == np.arange(len(rows)), np.inf, own)
        theirs = storage.take(rows[to_others.argmin(axis=1)]).take(rows, axis=1)
        unlike = np.abs(own - theirs).mean(axis=1)
        bent += int(np.count_nonzero(unlike >= 2 * to_others.min(axis=1) + unit.size))
    return bent, len(sampled)


def _on_missing_calls(distances: Distances, measure: Measure, by_name: Ints, unit: Unit) -> str:
    if measure.fill_missing:
        return ""
    bent, sampled = _bent(distances, by_name, unit)
    if bent < max(2, _MANY_BENT * sampled):
        return ""
    calls = measure.site_states.calls
    if not ((calls > 0) & (calls < len(distances)) & measure.is_used).any():
        return ""
    remedy = how("--fill-missing", "fill_missing=True")
    if measure.model == "snp":
        remedy += " or " + how("--model p", 'model="p"')
    return f"Missing calls distort the distances of {bent / sampled:.0%} of the taxa: use {remedy}."


def _changes_overlap(measure: Measure, by_name: Ints) -> bool:
    """Tell whether many of the varying sites have three states or more.

    An alignment of SNPs alone has large shares too, but hardly a site has changed twice.
    """
    variation = measure.site_states
    taxa = by_name[:: 1 + len(by_name) // _SAMPLED_TAXA]
    sites = variation.varying[:: 1 + len(variation.varying) // _SAMPLED_SITES]
    states = np.sort(variation.states(taxa, sites), axis=0)
    kinds = np.count_nonzero(np.diff(states, axis=0, prepend=MISSING), axis=0)
    return bool((kinds > 2).sum() >= max(20, _MANY_WITH_THREE_STATES * (kinds > 1).sum()))


def _by_name(distances: Distances) -> Ints:
    """The taxa in sorted order. Samples go by it, so that row order does not matter."""
    return np.argsort(np.array(distances.names, object))


def _largest_share(distances: Distances, measure: Measure) -> float:
    largest = contents_of(distances).storage.largest
    return largest / measure.used_sites() if measure.model == "snp" else largest


def is_divergent(distances: Distances, measure: Measure) -> bool:
    """Whether these are sequences in which many sites have changed more than once."""
    return (
        measure.alphabet in ("dna", "protein")
        and _largest_share(distances, measure) >= _LARGE_DISTANCE
        and _changes_overlap(measure, _by_name(distances))
    )


def _on_saturation(distances: Distances, measure: Measure) -> str:
    if measure.model not in ("p", "snp") or not is_divergent(distances, measure):
        return ""
    share = _largest_share(distances, measure)
    start = f"Up to {share:.0%} of sites differ"
    if share >= (0.75 if measure.alphabet == "dna" else 0.95):
        return f"{start}, as between unrelated sequences: check the alignment."
    # tn93 has no value for a pair sooner than jc69 has.
    model = "poisson" if measure.alphabet == "protein" else "tn93" if share < 0.5 else "jc69"
    remedy = how(f"--model {model}", f'model="{model}"')
    return f"{start}, so {measure.model} misses many changes: use {remedy}."


def cautions(distances: Distances) -> Cautions:
    """Look for harm from missing calls and from large uncorrected distances."""
    measure = contents_of(distances).measure
    if not measure or measure.model not in MODELS or len(distances) < 4:
        return Cautions()
    unit = unit_of(distances)
    assert unit
    return Cautions(
        _on_missing_calls(distances, measure, _by_name(distances), unit),
        _on_saturation(distances, measure),
    )
