"""`Measure`: characters under a model."""

from nj_ordered._input.alignment import Letters, encode, guess_alphabet
from nj_ordered._input.biopython_models import calculator_matrix
from nj_ordered._input.formulas import MODEL_ALPHABETS, model_matrix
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
