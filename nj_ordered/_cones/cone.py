"""`Cone`: the matrices that give one ordered tree or its partner."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from nj_ordered._cones.types import type_label
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._util.names import numbered_names
from nj_ordered._util.options import TOLERANCE

if TYPE_CHECKING:
    from nj_ordered._input.matrix import Distances
    from nj_ordered._util.arrays import Floats


class Cone:
    """The matrices that give an ordered tree or its partner. Get one from `OrderedTree.cone`.

    Cones are hashable. They are equal if their trees make the same joins of the same names.
    """

    def __init__(self, tree: OrderedTree) -> None:
        numbered = numbered_names(len(tree.names))
        names = numbered if set(numbered) == set(tree.names) else sorted(tree.names)
        place = {name: index for index, name in enumerate(names)}
        ids = [*(place[name] for name in tree.names), *range(len(names), 2 * len(names))]
        bare = OrderedTree(names, [(ids[a], ids[b]) for a, b in order_of(tree).pairs])
        self._tree = min(bare, bare.partner(), key=lambda candidate: order_of(candidate).pairs)

    @property
    def names(self) -> tuple[str, ...]:
        """The taxa, sorted. Taxa that were not named stay in row order."""
        return self._tree.names

    @property
    def trees(self) -> tuple[OrderedTree, OrderedTree]:
        """The cone's two ordered trees, without lengths. The lexicographic choice comes first."""
        return self._tree, self._tree.partner()

    @cached_property
    def type(self) -> str:
        """The cone up to relabelling, as its last four boughs: `(•,①(•,•))|(•,②(•,•))`."""
        return type_label(self._tree)

    def inequalities(self) -> Floats:
        """A matrix A such that the cone is {d : A @ d >= 0}.

        d is condensed as in SciPy, over `names`. A row is a rival's Q minus the joined pair's Q.
        A has about n³/6 rows and n²/2 columns, so it is limited to 60 taxa (half a gigabyte).
        """
        from nj_ordered._cones.inequalities import inequalities

        return inequalities(self._tree)

    def to_text(self) -> str:
        """The inequalities in whole numbers, with the taxa's names, for up to 20 taxa."""
        from nj_ordered._cones.inequalities import as_text

        return as_text(self._tree)

    def contains(
        self,
        data: Any,
        names: Iterable[object] | None = None,
        *,
        strict: bool = False,
        tolerance: float = TOLERANCE,
    ) -> bool:
        """Whether a matrix is in the cone, at any size. Taxa are matched by name.

        Args:
            data: As in `nj`.
            names: As in `nj`.
            strict: Do not count the walls.
            tolerance: As in `nj`.
        """
        from nj_ordered._cones.inequalities import contains

        return contains(self._tree, data, names, strict, tolerance)

    def inner_point(self) -> Distances:
        """A tree metric of whole numbers that lies strictly inside the cone."""
        from nj_ordered._cones.inner_point import inner_point

        return inner_point(self._tree)

    def __eq__(self, other: object) -> bool:
        return self._tree == other._tree if isinstance(other, Cone) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._tree)

    def __repr__(self) -> str:
        return repr(self._tree).replace("OrderedTree", "Cone", 1)
