"""`Measure`: characters under a model."""

import math
import numbers
import string
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from nj_ordered._input import columns
from nj_ordered._input.alignment import Letters
from nj_ordered._input.alphabets import MISSING, guess_alphabet, state_table
from nj_ordered._input.biopython_models import identity_comparison, note_on_alphabet, scored_matrix
from nj_ordered._input.calls import (
    Calls,
    Characters,
    as_calls,
    note_on_heterozygotes,
    note_on_two_base_codes,
    without_taxa,
)
from nj_ordered._input.comparison import Comparison
from nj_ordered._input.filling import filled
from nj_ordered._input.formulas import CORRECTED_MODELS, MODEL_ALPHABETS, usual_name
from nj_ordered._input.storage import Square, Storage
from nj_ordered._input.strands import Misfit, find_misfits
from nj_ordered._input.variation import Variation
from nj_ordered._util.arrays import Array, Floats, Ints, Progress
from nj_ordered._util.errors import InputError, counted, require_choice
from nj_ordered._util.notes import Doubt
from nj_ordered._util.options import ALPHABETS, DELETIONS, MODELS

_DEFAULT_MODELS = {"allele": "snp", "standard": "snp", "genotype": "allele-sharing"}
MODELS_OF_CALLS = ("p", "snp", "allele-sharing")

#: Sites as the user's file numbers or names them, in its order.
Sites = tuple[int, ...] | tuple[str, ...]


def default_model(alphabet: str | None) -> str:
    """Choose the default model for calls in this alphabet. An alignment's is always p."""
    return _DEFAULT_MODELS.get(alphabet or "", "p")


@dataclass(frozen=True, kw_only=True)
class Method:
    """How characters become distances. The fields are the options of `distances`."""

    model: str | None = None
    alphabet: str | None = None
    deletion: str = "pairwise"
    gamma: float | None = None
    fill_missing: bool = False

    def __post_init__(self) -> None:
        require_choice("deletion", self.deletion, DELETIONS)
        if self.gamma is not None and not (
            isinstance(self.gamma, numbers.Real) and 0 < self.gamma < math.inf
        ):
            raise InputError(f"The gamma shape must be a number above 0, not {self.gamma!r}.")
        if self.alphabet:
            require_choice("alphabet", self.alphabet, ALPHABETS)

    def require_known_model(self) -> None:
        if self.model and usual_name(self.model) not in MODELS:
            from Bio.Phylo.TreeConstruction import DistanceCalculator  # It is slow to import.

            models = dict.fromkeys([*MODELS, *DistanceCalculator.models])
            require_choice("model", usual_name(self.model), models)


class Measure:
    """Characters under a model, ready to give a matrix for any site weights."""

    def __init__(
        self, characters: Characters, method: Method, progress: Progress | None = None
    ) -> None:
        default = default_model(characters.alphabet) if isinstance(characters, Calls) else "p"
        self.model = usual_name(method.model) if method.model else default
        if isinstance(characters, Letters) and characters.typed is not None:
            # Biopython's models compare letters, whatever they mean.
            rows = characters.rows if self.model in MODELS else characters.typed
            characters = replace(characters, rows=rows, typed=None)
        self.characters = characters
        self.deletion = method.deletion
        self.gamma = method.gamma and float(method.gamma)
        self.fill_missing = method.fill_missing
        self.sites: int = characters.rows.shape[1]
        self.notes: list[str] = []
        self.comparison: Comparison | None = None  # A scoring matrix has none.
        if not self.sites:
            raise InputError("The sequences are empty.")
        if isinstance(characters, Calls):
            self._check_calls(characters)
        else:
            self._check_letters(characters, method.alphabet)
        if self.gamma and self.model not in CORRECTED_MODELS:
            raise InputError(
                f"A gamma shape is for the models {', '.join(CORRECTED_MODELS)}, not {self.model}."
            )
        if self.model in MODELS:
            self._compare(progress)

    @property
    def method(self) -> Method:
        return Method(**{field.name: getattr(self, field.name) for field in fields(Method)})

    def _check_calls(self, calls: Calls) -> None:
        self.alphabet = calls.alphabet
        if self.model not in MODELS_OF_CALLS:
            raise InputError(
                f"The model {self.model} is for sequences, which these are not. "
                f"Choose one of: {', '.join(MODELS_OF_CALLS)}."
            )
        if self.model != "allele-sharing":
            self.notes += note_on_heterozygotes(calls)
        elif calls.rows.shape[2] == 1:
            self.notes.append(
                Doubt("Each cell was read as one allele, so allele-sharing equals p.")
            )

    def _check_letters(self, letters: Letters, alphabet: str | None) -> None:
        tally = letters.tally()
        guesses: list[str] = []
        self.alphabet = alphabet or letters.alphabet or guess_alphabet(tally, guesses)
        if self.model not in MODELS:
            self._use_calculator(letters, tally)
            return
        if MODEL_ALPHABETS.get(self.model, self.alphabet) != self.alphabet:
            raise InputError(
                f"The model {self.model} is for {MODEL_ALPHABETS[self.model]}, and these "
                f"sequences are {self.alphabet}. Choose another --model."
            )
        columns.require_alphabet(letters, self.alphabet, tally)
        self.notes += guesses
        if self.alphabet == "dna" and self.model != "allele-sharing":
            self.notes += note_on_two_base_codes(letters, tally)

    def _columns_of(self, characters: Characters) -> columns.Columns:
        if self.model == "allele-sharing":
            return columns.of_doses(as_calls(characters))
        if isinstance(characters, Calls):
            return columns.of_homozygous(characters)
        return columns.Columns(characters.rows, state_table(self.alphabet))

    def _compare(self, progress: Progress | None) -> None:
        characters = self.characters
        if self.fill_missing:
            characters, count = filled(characters, self.site_states, progress)
            self.notes.append(f"Filled {counted(count, 'missing call')} from the nearest taxa.")
        own = self._columns_of(characters)
        self.comparison = Comparison(own, self.model, self.deletion, gamma=self.gamma)

    def _use_calculator(self, letters: Letters, tally: Ints) -> None:
        from Bio.Phylo.TreeConstruction import DistanceCalculator

        Method(model=self.model).require_known_model()
        if self.deletion != "pairwise":
            raise InputError(f"Biopython's model {self.model} has no {self.deletion} deletion.")
        if self.fill_missing:
            raise InputError(
                f"Biopython's model {self.model} takes gaps and N as letters, so it has no missing "
                f"calls to fill. Choose one of: {', '.join(MODELS)}."
            )
        self.calculator = DistanceCalculator(self.model)
        self.notes += note_on_alphabet(self.calculator, tally)
        if self.calculator.scoring_matrix is None:
            self.comparison = identity_comparison(letters, tally, self.calculator)
        both = (tally[ord(x)] and tally[ord(x.lower())] for x in string.ascii_uppercase)
        if self.model == "identity" and any(both):
            note = "Upper and lower case are mixed. The model identity tells them apart, unlike p."
            self.notes.append(Doubt(note))

    def labelled(self, parts: Sequence[Ints]) -> Sites:
        """Give these sites the numbers or names that they have in the user's file."""
        labels: Sequence[Any] = self.characters.sites or range(1, self.sites + 1)
        return tuple(labels[i] for i in np.sort(np.concatenate(parts)).tolist()) if parts else ()

    @cached_property
    def site_states(self) -> Variation:
        """The calls as given: a column for each site, a state for each letter or genotype."""
        if self.model == "allele-sharing":
            return Variation(columns.of_genotypes(as_calls(self.characters)))
        if self.model not in MODELS:
            # Biopython's models take any letter, but a gap or an N is evidence of nothing.
            table = np.maximum(state_table(self.alphabet), MISSING)
            return Variation(columns.Columns(self.characters.rows, table))
        if self.comparison and not self.fill_missing:
            return self.comparison.variation
        return Variation(self._columns_of(self.characters))

    @cached_property
    def misfits(self) -> dict[str, Misfit]:
        """The sequences that are on the other strand, or unrelated to most others."""
        if isinstance(self.characters, Calls):
            return {}
        return find_misfits(self.characters, self.alphabet)

    @property
    def is_used(self) -> Array:
        """For each site, whether the deletion keeps it."""
        if self.deletion == "pairwise":
            return np.ones(self.sites, bool)
        states = self.site_states
        return states.calls > 0 if self.fill_missing else states.is_complete

    def renamed(self, names: tuple[str, ...]) -> "Measure":
        return Measure(replace(self.characters, names=names), self.method)

    def without(self, names: Collection[str]) -> "Measure":
        return Measure(without_taxa(self.characters, names), self.method)

    def known_sites(self) -> Ints:
        """For each taxon, how much of it is not missing."""
        cells, table, _ = self._columns_of(self.characters)
        return np.array([np.count_nonzero(table[row] != MISSING) for row in cells])

    def storage(self, weights: Floats, progress: Progress | None = None) -> Storage:
        """The distances, which are not finite where they are undefined."""
        if self.comparison:
            return self.comparison.storage(weights, progress)
        assert isinstance(self.characters, Letters)
        matrix = scored_matrix(self.characters, self.calculator, weights)
        return Square(matrix, float(np.abs(matrix).max()))

    def used_sites(self) -> int:
        """Count the sites at which some pair is compared. Biopython's identity uses them all."""
        if self.comparison and self.comparison.model == "identity":
            return self.sites
        least = 1 if self.fill_missing else 2
        return max(1, int(np.count_nonzero(self.is_used & self.site_states.has_calls(least))))

    @cached_property
    def has_heterozygotes(self) -> bool:
        """Whether the model compares genotypes that can differ by one allele of two."""
        if self.model != "allele-sharing":
            return False
        rows = as_calls(self.characters).rows
        return bool((rows[:, :, 0] != rows[:, :, -1]).any())

    def site_kinds(self) -> list[Ints]:
        """Group the sites whose removal would leave the same distances."""
        if self.comparison:
            return self.comparison.variation.site_kinds(symmetric=not self.comparison.transitions)
        letters = columns.Columns(self.characters.rows, np.arange(256))
        return Variation(letters).site_kinds(symmetric=False)

    def without_each(self, sites: Iterable[int]) -> Iterator[Storage]:
        """The distances with one site left out, for each of these."""
        if self.comparison:
            return self.comparison.without_each(sites, self.sites)
        return (self.storage(np.where(np.arange(self.sites) == site, 0.0, 1.0)) for site in sites)

    def __getstate__(self) -> dict[str, Any]:
        """Pickles hold these keys in every release. All else is worked out again."""
        return {"letters": self.characters, **asdict(self.method)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        method = Method(**{x.name: state[x.name] for x in fields(Method) if x.name in state})
        Measure.__init__(self, state["letters"], method)
