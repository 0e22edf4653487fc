"""The compiled `DistanceCalculator`, and what an audit needs of any Biopython calculator."""

from __future__ import annotations

from types import MethodType
from typing import Any

import numpy as np
from Bio.Align import Alignment, MultipleSeqAlignment
from Bio.Phylo import TreeConstruction
from Bio.Phylo.TreeConstruction import DistanceCalculator as StockCalculator
from Bio.Phylo.TreeConstruction import DistanceMatrix

from nj_ordered._dropin.resampling import AnyAlignment, with_columns
from nj_ordered._formats.objects import from_lower_rows
from nj_ordered._input.alignment import as_letters
from nj_ordered._input.biopython_models import calculator_matrix, identity_comparison, scored_matrix
from nj_ordered._input.measure import Measure, Method
from nj_ordered._input.storage import Square, Storage
from nj_ordered._util.arrays import Floats, Progress
from nj_ordered._util.errors import InputError


def _is_biopythons(function: object) -> bool:
    """Whether Biopython defined this function. Its class cannot tell, since it may be patched."""
    return getattr(function, "__globals__", None) is vars(TreeConstruction)


def _function_of(calculator: StockCalculator, method: str) -> object:
    """The function behind a method, or None if something else has been put in its place."""
    bound = getattr(calculator, method)
    return bound.__func__ if type(bound) is MethodType and bound.__self__ is calculator else None


def is_stock(calculator: StockCalculator, method: str) -> bool:
    """Whether no subclass, instance or patch has replaced Biopython's method."""
    return _is_biopythons(_function_of(calculator, method))


def _is_compilable(calculator: StockCalculator) -> bool:
    """Whether Biopython's `get_distance` would run only Biopython's code for this calculator."""
    return _is_biopythons(StockCalculator.get_distance) and is_stock(calculator, "_pairwise")


def runs_own_code(calculator: StockCalculator) -> bool:
    """Whether a user's code has a part in this calculator's distances."""
    known = (_OUR_GET_DISTANCE, StockCalculator.get_distance)
    return _function_of(calculator, "get_distance") not in known or not _is_compilable(calculator)


def is_biopython_alignment(data: object) -> bool:
    return isinstance(data, Alignment | MultipleSeqAlignment)


def fast_distances(calculator: StockCalculator, msa: AnyAlignment) -> DistanceMatrix:
    """What Biopython's `get_distance` returns for this calculator, compiled where it can be."""
    if not (is_biopython_alignment(msa) and len(msa) > 1 and _is_compilable(calculator)):
        return StockCalculator.get_distance(calculator, msa)
    later_first = isinstance(msa, Alignment)
    records = msa.sequences if later_first else msa
    result = DistanceMatrix([record.id for record in records])
    matrix = calculator_matrix(as_letters(msa), calculator, later_first=later_first)
    result.matrix = [[*row[:i].tolist(), 0] for i, row in enumerate(matrix)]
    return result


class DistanceCalculator(StockCalculator):  # type: ignore[misc]
    """Biopython's `DistanceCalculator`, compiled: the same arguments and the same distances."""

    _matrix_class = DistanceMatrix

    def get_distance(self, msa: AnyAlignment) -> DistanceMatrix:
        """Return the `DistanceMatrix` of an `Alignment` or a `MultipleSeqAlignment`.

        Raises:
            ValueError: For a letter that the model has no score for.
        """
        found = fast_distances(self, msa)
        if type(found) is not DistanceMatrix or self._matrix_class is DistanceMatrix:
            return found
        result = self._matrix_class(found.names)
        result.matrix = found.matrix
        return result


_OUR_GET_DISTANCE = DistanceCalculator.get_distance  # as it is before any patch


def _stock_model(calculator: StockCalculator) -> str | None:
    """Find the name of the model by its scoring matrix, since a calculator does not keep it."""
    scores = calculator.scoring_matrix
    if scores is None:
        return "identity"
    for model in (*StockCalculator.dna_models, *StockCalculator.protein_models):
        stock = StockCalculator(model).scoring_matrix
        if stock.alphabet == getattr(scores, "alphabet", None) and np.array_equal(stock, scores):
            return str(model)
    return None


def _title(calculator: StockCalculator, model: str | None) -> str:
    """Describe the model for a report. A bare name means that `distances` gives the same."""
    if model is None:
        return "custom scoring matrix"
    if set(calculator.skip_letters) == set(StockCalculator(model).skip_letters):
        return model
    return f"{model} (skip_letters={calculator.skip_letters!r})"


class CalculatorMeasure(Measure):
    """An alignment under a calculator. A user's own code is called for every matrix."""

    def __init__(
        self, alignment: AnyAlignment, calculator: StockCalculator, *, has_own_code: bool
    ) -> None:
        letters = as_letters(alignment)
        model = None if has_own_code else _stock_model(calculator)
        super().__init__(letters, Method(model=model or "identity"))
        self._alignment = alignment
        self._has_own_code = has_own_code
        self.calculator = calculator
        self.model = type(calculator).__name__ if has_own_code else _title(calculator, model)
        if model is None:
            self.comparison = None
            self.notes = []
        elif model == "identity":
            self.comparison = identity_comparison(letters, letters.tally(), calculator)
        self._letters = letters

    def storage(self, weights: Floats, progress: Progress | None = None) -> Storage:
        if self.comparison:
            return self.comparison.storage(weights, progress)
        if self._has_own_code:
            matrix = self._from_own_code(weights)
        else:
            later_first = isinstance(self._alignment, Alignment)
            matrix = scored_matrix(self._letters, self.calculator, weights, later_first=later_first)
        return Square(matrix, float(np.abs(matrix).max()))

    def _from_own_code(self, weights: Floats) -> Floats:
        if not runs_own_code(self.calculator):
            # Not an InputError, which a bootstrap would count as an undefined replicate.
            raise RuntimeError(
                f"These distances came from a patch of {self.model}, which is not in force in "
                "this process. Put the change in a subclass, or keep the patch and use n_jobs=1."
            )
        alignment = self._alignment
        if (weights != 1).any():
            columns = np.repeat(np.arange(self.sites), weights.astype(np.int64))
            alignment = with_columns(alignment, self._letters.rows, columns)
        found = self.calculator.get_distance(alignment)
        if tuple(map(str, found.names)) != self._letters.names:
            raise InputError(
                f"{self.model} renames, reorders or drops sequences, so its distances cannot be "
                "traced to the sites. Audit its matrix: "
                "constructor.audit(calculator.get_distance(alignment))."
            )
        return from_lower_rows(found.matrix)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "alignment": self._alignment,
            "calculator": self.calculator,
            "has_own_code": self._has_own_code,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        CalculatorMeasure.__init__(self, **state)
