"""The distances of any Biopython calculator, with the sites behind them, as an audit needs."""

from __future__ import annotations

from typing import Any

import numpy as np
from Bio.Align import Alignment, MultipleSeqAlignment
from Bio.Phylo.TreeConstruction import DistanceCalculator

from nj_ordered._dropin.resampling import AnyAlignment, with_columns
from nj_ordered._formats.objects import from_lower_rows
from nj_ordered._input.alignment import as_letters
from nj_ordered._input.biopython_models import identity_comparison, scored_matrix
from nj_ordered._input.measure import Measure, Method
from nj_ordered._input.storage import Square, Storage
from nj_ordered._util.arrays import Floats, Progress
from nj_ordered._util.errors import InputError


def is_stock(calculator: DistanceCalculator, method: str) -> bool:
    """Whether neither a subclass nor the instance has replaced Biopython's method."""
    own = getattr(getattr(calculator, method), "__func__", None)
    return own is getattr(DistanceCalculator, method)


def is_biopython_alignment(data: object) -> bool:
    return isinstance(data, Alignment | MultipleSeqAlignment)


def _stock_model(calculator: DistanceCalculator) -> str | None:
    """The model that has this scoring matrix. A calculator does not keep its name."""
    scores = calculator.scoring_matrix
    if scores is None:
        return "identity"
    for model in (*DistanceCalculator.dna_models, *DistanceCalculator.protein_models):
        stock = DistanceCalculator(model).scoring_matrix
        if stock.alphabet == getattr(scores, "alphabet", None) and np.array_equal(stock, scores):
            return str(model)
    return None


def _title(calculator: DistanceCalculator, model: str | None) -> str:
    """A bare model's name only if `distances` gives the same under that name."""
    if model is None:
        return "custom scoring matrix"
    if set(calculator.skip_letters) == set(DistanceCalculator(model).skip_letters):
        return model
    return f"{model} (skip_letters={calculator.skip_letters!r})"


class CalculatorMeasure(Measure):
    """An alignment under a calculator. A user's own code is called for every matrix."""

    def __init__(
        self, alignment: AnyAlignment, calculator: DistanceCalculator, *, has_own_code: bool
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
