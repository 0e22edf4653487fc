"""The distance models. NaN means no comparable site, and infinity a saturated distance."""

import numpy as np

from nj_ordered._input.site_counts import SiteCounts
from nj_ordered._support.arrays import Floats

TRANSITION_MODELS = ("k80", "tn93")
MODEL_ALPHABETS = {
    "jc69": "dna",
    "k80": "dna",
    "tn93": "dna",
    "poisson": "protein",
    "allele-sharing": "dna",
}


def _correction(weight: float, fraction: Floats) -> Floats:
    """-weight * ln(1 - fraction). A fraction within rounding of 1 is saturated."""
    return np.where(fraction > 1 - 1e-14, np.inf, -weight * np.log1p(-fraction)) + 0.0


def _p(counts: SiteCounts) -> Floats:
    return counts.differing / counts.compared


def _snp(counts: SiteCounts) -> Floats:
    return np.where(counts.compared > 0, counts.differing, np.nan)


def _jc69(counts: SiteCounts) -> Floats:
    return _correction(3 / 4, 4 * _p(counts) / 3)


def _poisson(counts: SiteCounts) -> Floats:
    return _correction(1, _p(counts))


def _shares(counts: SiteCounts) -> tuple[Floats, Floats, Floats]:
    """The shares of A-G transitions, C-T transitions and transversions."""
    compared, differing, purine, pyrimidine = counts
    return purine / compared, pyrimidine / compared, (differing - purine - pyrimidine) / compared


def _k80(counts: SiteCounts) -> Floats:
    p1, p2, q = _shares(counts)
    return _correction(1 / 2, 2 * (p1 + p2) + q) + _correction(1 / 4, 2 * q)


def _tn93(counts: SiteCounts, frequencies: Floats) -> Floats:
    """Tamura and Nei (1993), with the base frequencies of the whole alignment."""
    a, g, c, t = frequencies
    r, y = a + g, c + t
    p1, p2, q = _shares(counts)
    total = 0 * q
    transversion_weight = 2 * r * y
    for p, product, own, other in ((p1, a * g, r, y), (p2, c * t, y, r)):
        if product > 0:  # The term vanishes when one of its bases never occurs.
            k = 2 * product / own
            total = total + _correction(k, p / k + q / (2 * own))
            transversion_weight -= k * other
    if r * y > 0:
        total = total + _correction(transversion_weight, q / (2 * r * y))
    return total


_FORMULAS = {
    "p": _p,
    "allele-sharing": _p,
    "snp": _snp,
    "jc69": _jc69,
    "k80": _k80,
    "poisson": _poisson,
}


def apply_model(model: str, counts: SiteCounts, base_totals: Floats, length: float) -> Floats:
    """Only tn93 uses the totals of the four bases, and only Biopython's identity the length."""
    with np.errstate(divide="ignore", invalid="ignore"):
        if model == "tn93":
            return _tn93(counts, base_totals / (base_totals.sum() or 1))
        if model == "identity":
            return 1 - (counts.compared - counts.differing) / (length or 1)
        return _FORMULAS[model](counts)
