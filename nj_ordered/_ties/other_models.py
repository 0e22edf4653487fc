"""The distances from which another program may have built its tree."""

from collections.abc import Iterator
from dataclasses import replace

from nj_ordered._input.matrix import Distances
from nj_ordered._input.measure import MODELS_OF_CALLS, Measure
from nj_ordered._input.models import measured
from nj_ordered._util.errors import InputError
from nj_ordered._util.options import DELETIONS, MODELS

# The likeliest first. Biopython's users often put blosum62 to DNA.
_COUNTING = {
    "dna": ("p", "identity", "k80", "jc69", "tn93", "snp", "allele-sharing"),
    "protein": ("p", "identity", "poisson", "snp"),
    "standard": ("p", "identity", "snp"),
}
_SCORING = {"dna": ("blastn", "trans", "blosum62"), "protein": ("blosum62", "pam250")}
_MOST_SCORED = 2_000_000_000  # taxa² × sites, which take a scoring matrix some seconds


def _likely(measure: Measure) -> list[tuple[str, str]]:
    """Models with their deletions. All are tried under the user's own deletion first."""
    models = _COUNTING.get(measure.alphabet, MODELS_OF_CALLS)
    if len(measure.characters.names) ** 2 * measure.sites <= _MOST_SCORED:
        models += _SCORING.get(measure.alphabet, ())
    (other,) = set(DELETIONS) - {measure.deletion}
    likely = [(model, measure.deletion if model in MODELS else "pairwise") for model in models]
    likely += [(model, other) for model in models if model in MODELS]
    return [each for each in likely if measure.gamma or each != (measure.model, measure.deletion)]


def under_other_models(measure: Measure) -> Iterator[Distances]:
    """One at a time. A model that refuses the data, or leaves a distance undefined, is skipped."""
    for model, deletion in _likely(measure):
        method = replace(measure.method, model=model, deletion=deletion, gamma=None)
        try:
            distances = measured(Measure(measure.characters, method), [])
        except InputError:
            continue
        yield distances
