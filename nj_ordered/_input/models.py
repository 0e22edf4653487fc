"""`distances()`: from an alignment to `Distances`."""

from typing import Any

import numpy as np

from nj_ordered._input.alignment import MISSING, Letters, as_letters, encode, guess_alphabet
from nj_ordered._input.biopython_models import calculator_matrix
from nj_ordered._input.formulas import MODEL_ALPHABETS, model_matrix
from nj_ordered._input.matrix import Distances, Origin, adopt, as_numbers
from nj_ordered._input.undefined import fewest_to_drop, undefined_error
from nj_ordered._support.arrays import Floats
from nj_ordered._support.errors import InputError, require_choice
from nj_ordered._support.options import DELETIONS, MODELS


class Measure:
    """An alignment under a model, ready to give a matrix for any site weights."""

    def __init__(self, letters: Letters, model: str, alphabet: str | None, deletion: str) -> None:
        require_choice("deletion", deletion, DELETIONS)
        self.letters, self.model, self.deletion = letters, model, deletion
        self.sites = letters.rows.shape[1]
        self.alphabet = alphabet or guess_alphabet(letters)
        if not self.sites:
            raise InputError("The sequences are empty.")
        if model in MODELS:
            if MODEL_ALPHABETS.get(model, self.alphabet) != self.alphabet:
                raise InputError(
                    f"The model {model} is for {MODEL_ALPHABETS[model]}, and these sequences "
                    f"are {self.alphabet}. Choose another --model, or set --alphabet."
                )
            self.codes = encode(letters, self.alphabet)
            return
        from Bio.Phylo.TreeConstruction import DistanceCalculator

        require_choice("model", model, dict.fromkeys([*MODELS, *DistanceCalculator.models]))
        if deletion != "pairwise":
            raise InputError(f"Biopython's model {model} has no {deletion} deletion.")
        self.calculator = DistanceCalculator(model)

    def renamed(self, names: tuple[str, ...]) -> "Measure":
        return Measure(Letters(names, self.letters.rows), self.model, self.alphabet, self.deletion)

    def matrix(self, weights: Floats) -> Floats:
        """The distances, which are not finite where they are undefined."""
        if self.model in MODELS:
            return model_matrix(self.codes, weights, self.model, self.deletion)
        return calculator_matrix(self.letters, self.calculator, weights)


def _site_weights(weights: Any, sites: int) -> Floats:
    if weights is None:
        return np.ones(sites)
    values = as_numbers(weights).astype(np.float64)
    if values.shape != (sites,):
        raise InputError(f"Expected one weight for each of {sites:,} sites, not {values.shape}.")
    if not (np.isfinite(values).all() and values.min() >= 0 and values.any()):
        raise InputError("Site weights must be finite, not negative and not all zero.")
    return values


def distances(
    alignment: Any,
    model: str = "p",
    *,
    alphabet: str | None = None,
    deletion: str = "pairwise",
    weights: Any = None,
    drop_undefined: bool = False,
) -> Distances:
    """Compute the distances between aligned sequences.

    Args:
        alignment: A Biopython `MultipleSeqAlignment` or `Alignment`, a list of `SeqRecord`s,
            or a dict from names to sequences.
        model: `p`, `snp`, `jc69`, `k80`, `tn93`, `poisson`, or one of Biopython's models.
        alphabet: `"dna"` (which covers RNA) or `"protein"`. By default the letters tell.
        deletion: `"pairwise"` skips a site for the pairs in which it is missing, and
            `"complete"` for all pairs.
        weights: How many times each site counts.
        drop_undefined: Leave out as few taxa as it takes for every distance to be defined.
            They are listed in the result's `origin.dropped`.

    Raises:
        InputError: For unaligned sequences, bad letters, and pairs that have no comparable
            site or a saturated distance.
    """
    measure = Measure(as_letters(alignment), model, alphabet, deletion)
    site_weights = _site_weights(weights, measure.sites)
    dropped: list[str] = []
    # Dropping a taxon can change base frequencies and complete columns, hence the loop.
    while not np.isfinite((matrix := measure.matrix(site_weights)).max()):
        names = measure.letters.names
        if not drop_undefined:
            raise undefined_error(matrix, names, model)
        dropped += fewest_to_drop(matrix, names, (measure.codes != MISSING).sum(axis=1))
        measure = Measure(measure.letters.without(dropped), model, measure.alphabet, deletion)
    origin = Origin(
        alphabet=measure.alphabet,
        model=model,
        deletion=deletion if model in MODELS else None,
        dropped=tuple(dropped),
    )
    result = adopt(matrix, measure.letters.names, origin)
    result._measure = measure if weights is None else None
    return result
