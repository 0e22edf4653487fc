"""Subclasses of Biopython's distance classes that return the same results, faster."""

from typing import Any

import numpy as np
from Bio.Align import Alignment, MultipleSeqAlignment
from Bio.Phylo import BaseTree, TreeConstruction

from nj_ordered._dropin.upgma import upgma
from nj_ordered._engine.run import JoinTable
from nj_ordered._export.biopython import set_notes
from nj_ordered._formats.objects import as_distances, from_lower_rows
from nj_ordered._input.alignment import as_letters
from nj_ordered._input.biopython_models import calculator_matrix
from nj_ordered._support.seeds import Seed, generator
from nj_ordered._tree.build import TieBreak, check_options, run_nj
from nj_ordered._tree.ordered_tree import OrderedTree, order_of

_StockCalculator = TreeConstruction.DistanceCalculator
_LARGEST_SAFE = 1e300  # Sums of larger distances can overflow.


def _is_stock(calculator: Any, method: str) -> bool:
    """Whether neither a subclass nor the instance has replaced Biopython's method."""
    own = getattr(getattr(calculator, method), "__func__", None)
    return own is getattr(_StockCalculator, method)


def _get_distance(calculator: Any, msa: Any) -> Any:
    if not (
        isinstance(msa, Alignment | MultipleSeqAlignment)
        and len(msa) > 1
        and _is_stock(calculator, "_pairwise")
    ):
        return _StockCalculator.get_distance(calculator, msa)
    later_first = isinstance(msa, Alignment)
    records = msa.sequences if later_first else msa
    result = TreeConstruction.DistanceMatrix([record.id for record in records])
    matrix = calculator_matrix(as_letters(msa), calculator, later_first=later_first)
    result.matrix = [[*row[:i].tolist(), 0] for i, row in enumerate(matrix)]
    return result


class DistanceCalculator(TreeConstruction.DistanceCalculator):  # type: ignore[misc]
    """Biopython's `DistanceCalculator`, compiled: the same arguments and the same distances."""

    def get_distance(self, msa: Any) -> Any:
        """Return the `DistanceMatrix` of an `Alignment` or a `MultipleSeqAlignment`.

        Raises:
            ValueError: For a letter that the model has no score for.
        """
        return _get_distance(self, msa)


class DistanceTreeConstructor(TreeConstruction.DistanceTreeConstructor):  # type: ignore[misc]
    """Biopython's `DistanceTreeConstructor`, compiled, with the order of joining recorded.

    Every clade of an NJ tree has `nj_step`, `nj_kind` and `nj_tied_pairs`, which are None on
    leaves and on the center. The tree has `ordered_tree`.

    Args:
        distance_calculator: Ours, Biopython's, or a subclass of either.
        method: `"nj"` or `"upgma"`.
        tie_break: As in `nj`. The default gives Biopython's tree, to the bit.
        seed: Makes the series of trees from this constructor repeat, under a random rule.
    """

    # Defaults for subclasses whose __init__ does not call this one.
    _tie_break: TieBreak = "biopython"
    _random: Seed = None

    def __init__(
        self,
        distance_calculator: Any = None,
        method: str = "nj",
        *,
        tie_break: TieBreak = "biopython",
        seed: Seed = None,
    ) -> None:
        super().__init__(distance_calculator, method)
        check_options(tie_break)
        # One stream, so that bootstrap replicates do not all break their ties alike.
        self._tie_break, self._random = tie_break, None if seed is None else generator(seed)

    def build_tree(self, msa: Any) -> Any:
        """Compute the distances of an alignment, and build its tree."""
        calculator = self.distance_calculator
        if not calculator or not _is_stock(calculator, "get_distance"):
            return super().build_tree(msa)
        matrix = _get_distance(calculator, msa)
        return self.upgma(matrix) if self.method == "upgma" else self.nj(matrix)

    def nj(self, distance_matrix: Any) -> Any:
        """Build the NJ tree of a `DistanceMatrix`.

        Raises:
            ValueError: If a distance is NaN or infinite.
        """
        if not isinstance(distance_matrix, TreeConstruction.DistanceMatrix):
            raise TypeError("Must provide a DistanceMatrix object.")
        ordered, table = run_nj(as_distances(distance_matrix), self._tie_break, self._random)
        if table is None:
            tree = super().nj(distance_matrix)
            for clade in (tree.root, *tree.root.clades):
                set_notes(clade, {})
        else:
            tree = _in_biopython_order(ordered, table)
        tree.ordered_tree = ordered
        return tree

    def upgma(self, distance_matrix: Any) -> Any:
        """Build Biopython's UPGMA tree, which weighs both parts of a cluster alike, as in WPGMA."""
        if (
            isinstance(distance_matrix, TreeConstruction.DistanceMatrix)
            and len(distance_matrix) > 1
        ):
            matrix = from_lower_rows(distance_matrix.matrix)
            if np.abs(matrix).max() < _LARGEST_SAFE:
                return upgma(distance_matrix.names, matrix)
        return super().upgma(distance_matrix)  # for its errors, and for what it makes of NaN


def _in_biopython_order(ordered: OrderedTree, table: JoinTable) -> Any:
    clades = [BaseTree.Clade(None, name) for name in ordered.names]
    for clade in clades:
        set_notes(clade, {})
    families = [*table.children.tolist(), table.center]
    lengths = [*table.lengths.tolist(), table.center_lengths]
    for step, (children, branches) in enumerate(zip(families, lengths, strict=True), 1):
        for child, length in zip(children, branches, strict=True):
            clades[child].branch_length = length
        clade = BaseTree.Clade(None, f"Inner{step}", [clades[child] for child in children])
        set_notes(clade, order_of(ordered).notes_of(step) if len(children) == 2 else {})
        clades.append(clade)
    clades[-1].branch_length = 0
    return BaseTree.Tree(clades[-1], rooted=False)
