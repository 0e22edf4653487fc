"""The distance models. NaN means no comparable site, and infinity a saturated distance."""

import re

import numpy as np

from nj_ordered._input.site_counts import SiteCounts
from nj_ordered._util.arrays import Floats
from nj_ordered._util.errors import InputError

TRANSITION_MODELS = ("k80", "tn93")
CORRECTED_MODELS = ("jc69", "k80", "tn93", "poisson")
MODEL_ALPHABETS = {
    "jc69": "dna",
    "k80": "dna",
    "tn93": "dna",
    "poisson": "protein",
    "allele-sharing": "dna",
}

_ALIASES = {
    "p": ("pdistance", "pdist", "raw", "uncorrected"),
    "snp": ("snps",),
    "jc69": ("jc", "jukescantor"),
    "k80": ("k2p", "kimura2parameter"),
    "tn93": ("tn", "tamuranei"),
    "allele-sharing": ("allelesharing",),
}


def _correction(weight: float, fraction: Floats, gamma: float | None) -> Floats:
    """Correct for unseen changes: -weight * ln(1 - fraction), or infinity near a fraction of 1.

    With rates of the gamma shape a, it is weight * a * ((1 - fraction)^(-1/a) - 1).
    """
    changes = -np.log1p(-fraction)
    if gamma:
        changes = gamma * np.expm1(changes / gamma)
    return np.where(fraction > 1 - 1e-14, np.inf, weight * changes) + 0.0


def _p(counts: SiteCounts) -> Floats:
    return counts.differing / counts.compared


def _shares(counts: SiteCounts) -> tuple[Floats, Floats, Floats]:
    """The shares of A-G transitions, C-T transitions and transversions."""
    compared, differing, purine, pyrimidine = counts
    return purine / compared, pyrimidine / compared, (differing - purine - pyrimidine) / compared


def _k80(counts: SiteCounts, gamma: float | None) -> Floats:
    p1, p2, q = _shares(counts)
    return _correction(1 / 2, 2 * (p1 + p2) + q, gamma) + _correction(1 / 4, 2 * q, gamma)


def _tn93(counts: SiteCounts, frequencies: Floats, gamma: float | None) -> Floats:
    """Tamura and Nei (1993), with the base frequencies of the whole alignment."""
    a, g, c, t = frequencies
    r, y = a + g, c + t
    p1, p2, q = _shares(counts)
    total = 0 * q
    transversion_weight = 2 * r * y
    for p, product, own, other in ((p1, a * g, r, y), (p2, c * t, y, r)):
        if product > 0:  # The term vanishes when one of its bases never occurs.
            k = 2 * product / own
            total = total + _correction(k, p / k + q / (2 * own), gamma)
            transversion_weight -= k * other
    if r * y > 0:
        total = total + _correction(transversion_weight, q / (2 * r * y), gamma)
    return total


def apply_model(
    model: str, gamma: float | None, counts: SiteCounts, base_totals: Floats, length: float
) -> Floats:
    """Turn counts of sites into distances.

    Only tn93 uses the totals of the four bases, and only Biopython's identity the length.
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        match model:
            case "snp":
                return np.where(counts.compared > 0, counts.differing, np.nan)
            case "jc69":
                return _correction(3 / 4, 4 * _p(counts) / 3, gamma)
            case "poisson":
                return _correction(1, _p(counts), gamma)
            case "k80":
                return _k80(counts, gamma)
            case "tn93":
                return _tn93(counts, base_totals / (base_totals.sum() or 1), gamma)
            case "identity":
                return 1 - (counts.compared - counts.differing) / (length or 1)
        return _p(counts)


def usual_name(model: object) -> str:
    """Spell a model's name as we or Biopython do. An unknown one is only put in lower case."""
    if not isinstance(model, str):
        raise InputError(f"A model is given by its name, such as 'k80', and not as {model!r}.")
    bare = re.sub(r"[\W_]", "", model.casefold())
    return next((name for name, others in _ALIASES.items() if bare in others), model.lower())
