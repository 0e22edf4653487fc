"""A subclass of Biopython's `DistanceTreeConstructor` that returns the same trees, faster."""

from __future__ import annotations

import copy
import numbers
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np
from Bio.Phylo import BaseTree, TreeConstruction
from Bio.Phylo.TreeConstruction import DistanceMatrix

from nj_ordered._dropin.calculators import (
    CalculatorMeasure,
    fast_distances,
    is_biopython_alignment,
    is_stock,
    runs_own_code,
)
from nj_ordered._dropin.calculators import DistanceCalculator as DistanceCalculator  # for pickles
from nj_ordered._dropin.resampling import AnyAlignment
from nj_ordered._dropin.upgma import upgma
from nj_ordered._engine.run import JoinTable
from nj_ordered._export.biopython import set_annotations
from nj_ordered._formats.objects import as_distances, from_lower_rows, refuse_tree
from nj_ordered._input.matrix import Distances
from nj_ordered._input.models import measured
from nj_ordered._tree.build import TieBreak, run_nj
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._util.errors import InputError
from nj_ordered._util.notes import warn_of_doubts
from nj_ordered._util.options import RANDOM_RULES, check_options
from nj_ordered._util.seeds import Seed, generator

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit

_LARGEST_SAFE = 1e300  # Sums of larger distances can overflow.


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
    _seed: Seed = None
    _trees_built = 0

    def __init__(
        self,
        distance_calculator: TreeConstruction.DistanceCalculator | None = None,
        method: str = "nj",
        *,
        tie_break: TieBreak = "biopython",
        seed: Seed = None,
    ) -> None:
        super().__init__(distance_calculator, method)
        check_options(tie_break)
        # One stream, so that bootstrap replicates do not all break their ties alike.
        self._random = None if seed is None else generator(seed)
        self._tie_break = tie_break
        self._seed = seed

    def build_tree(self, msa: AnyAlignment) -> BaseTree.Tree:
        """Compute the distances of an alignment, and build its tree."""
        calculator = self.distance_calculator
        if not calculator or not is_stock(calculator, "get_distance"):
            return super().build_tree(msa)
        matrix = fast_distances(calculator, msa)
        return self.upgma(matrix) if self.method == "upgma" else self.nj(matrix)

    def nj(self, distance_matrix: DistanceMatrix) -> BaseTree.Tree:
        """Build the NJ tree of a `DistanceMatrix`.

        Raises:
            ValueError: If a distance is NaN or infinite.
        """
        if not isinstance(distance_matrix, DistanceMatrix):
            raise TypeError("Must provide a DistanceMatrix object.")
        ordered, table = run_nj(as_distances(distance_matrix), self._tie_break, self._random)
        self._trees_built += 1
        if table is None:
            tree = super().nj(distance_matrix)
            for clade in (tree.root, *tree.root.clades):
                set_annotations(clade, {})
        else:
            tree = _in_biopython_order(ordered, table)
        tree.ordered_tree = ordered
        return tree

    def upgma(self, distance_matrix: DistanceMatrix) -> BaseTree.Tree:
        """Build Biopython's UPGMA tree, which weighs both parts of a cluster alike, as in WPGMA."""
        if isinstance(distance_matrix, DistanceMatrix) and len(distance_matrix) > 1:
            matrix = from_lower_rows(distance_matrix.matrix)
            if np.abs(matrix).max() < _LARGEST_SAFE:
                return upgma(distance_matrix.names, matrix)
        return super().upgma(distance_matrix)  # for its errors, and for what it makes of NaN

    def audit(self, data: AnyAlignment | DistanceMatrix, **options: Any) -> Audit:
        """Audit the tree that this constructor builds, under its calculator and its tie rule.

        Under a random rule, that is the first tree that a constructor with this seed builds.

        Args:
            data: The alignment that `build_tree` takes, or the `DistanceMatrix` that `nj` takes.
            **options: Those of `nj_ordered.audit`, but for `names`, `tie_break` and `tolerance`.

        Raises:
            InputError: If the method is `upgma`, or the tree could not be built again.
        """
        from nj_ordered._audit.run import audit  # Building a tree needs none of this.

        if self.method != "nj":
            raise InputError(
                f"Only NJ trees can be audited, and this constructor's method is {self.method!r}. "
                'Use DistanceTreeConstructor(calculator, "nj").'
            )
        if given := sorted(options.keys() & {"names", "tie_break", "tolerance"}):
            raise InputError(
                f"With {given[0]}, the audit could be of another tree than this constructor's. "
                "Leave it out, or call nj_ordered.audit."
            )
        if self._tie_break in RANDOM_RULES:
            options["seed"] = self._seed_of_first_tree(options.get("seed", self._seed))
        notes: list[str] = []
        distances = self._distances(data, notes)
        self._require_same_tree(data, distances)
        warn_of_doubts(notes)
        return audit(distances, tie_break=self._tie_break, **options)

    def _seed_of_first_tree(self, asked: Seed) -> int:
        if not isinstance(self._seed, numbers.Integral) or asked != self._seed:
            raise InputError(
                f"The rule {self._tie_break!r} is random, so the audit must repeat the tree from "
                "its seed. Give the constructor a whole number, as in seed=1, and the audit none."
            )
        if self._trees_built > 1:
            warnings.warn(
                f"This constructor has built {self._trees_built:,} trees under a random rule. "
                "The audit breaks ties as the first of them did.",
                stacklevel=3,
            )
        return int(self._seed)

    def _distances(self, data: AnyAlignment | DistanceMatrix, notes: list[str]) -> Distances:
        if isinstance(data, DistanceMatrix):
            return as_distances(data)
        refuse_tree(data)
        if not is_biopython_alignment(data):
            raise InputError(
                f"Expected a Biopython alignment or a DistanceMatrix, not {type(data).__name__}. "
                "Read a file with Bio.AlignIO.read, or pass it to nj_ordered.audit."
            )
        if not (calculator := self.distance_calculator):
            raise InputError(
                "This constructor has no calculator. Pass the DistanceMatrix that nj() was given, "
                "or use DistanceTreeConstructor(calculator), which allows a bootstrap too."
            )
        return measured(
            CalculatorMeasure(data, calculator, has_own_code=runs_own_code(calculator)), notes
        )

    def _require_same_tree(self, data: AnyAlignment | DistanceMatrix, distances: Distances) -> None:
        """Refuse a subclass that changes the alignment or the distances on its way to a tree."""
        own = type(self)
        base = DistanceTreeConstructor
        if own.build_tree is base.build_tree and own.nj is base.nj:
            return
        twin = copy.copy(self)
        twin._random = self._seed  # noqa: SLF001  (This constructor's series must not advance.)
        tree = twin.nj(data) if isinstance(data, DistanceMatrix) else twin.build_tree(data)
        if getattr(tree, "ordered_tree", None) != run_nj(distances, self._tie_break, self._seed)[0]:
            raise InputError(
                f"{own.__name__} builds another tree than NJ does from this data. Audit the "
                "alignment or matrix that it really joins, with a plain DistanceTreeConstructor."
            )


def _in_biopython_order(ordered: OrderedTree, table: JoinTable) -> BaseTree.Tree:
    clades = [BaseTree.Clade(None, name) for name in ordered.names]
    for clade in clades:
        set_annotations(clade, {})
    for step, children in enumerate([*table.pairs, table.center], 1):
        for child in children:
            clades[child].branch_length = table.lengths[child]
        clade = BaseTree.Clade(None, f"Inner{step}", [clades[child] for child in children])
        set_annotations(clade, order_of(ordered).annotations_of(step) if len(children) == 2 else {})
        clades.append(clade)
    clades[-1].branch_length = 0
    return BaseTree.Tree(clades[-1], rooted=False)
