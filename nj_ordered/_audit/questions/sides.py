"""How some taxa stand among an audited tree's groups."""

from collections.abc import Collection, Iterable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from nj_ordered._audit.evidence.edges import Evidence, is_doubted
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._tree.ranges import Counts, Ranges, flags_of
from nj_ordered._tree.splits import is_group
from nj_ordered._util.arrays import Array, Ints


class Standing(NamedTuple):
    """How some taxa stand in the tree. If no tree could lack their split, both are None."""

    own: Evidence | None  # the edge that parts them from the rest
    obstacle: Evidence | None  # or else the strongest that no tree can have beside their split


def _strength(edge: Evidence) -> tuple[float, ...]:
    return (
        not is_doubted(edge),
        edge.tie != "dependent",
        edge.support or edge.rounding_support or 0,
        edge.lead or 0,
        len(edge.sites_for or ()),
        edge.length,
        -edge.step,
    )


def ranks(edges: Sequence[Evidence]) -> Ints:
    """Rank the groups by their evidence, from 0 for the weakest. The result is by step."""
    return np.argsort([edge.step for edge in sorted(edges, key=_strength)])


class Sides:
    """A tree's groups, cut down to the taxa that are `kept`. Bit i of a mask is `names[i]`."""

    def __init__(self, order: JoinOrder, edges: Sequence[Evidence], kept: Collection[str]) -> None:
        self._ranges = Ranges(order, kept)
        self._starts = self._ranges.starts
        self._sizes = self._ranges.sizes
        self.names = self._ranges.names
        self.bits = {name: 1 << place for name, place in self._ranges.places.items()}
        self.everyone = (1 << len(self.names)) - 1
        self.edges = edges
        self._ranks = ranks(edges)
        self._first = self.bits[min(self.names)] if self.names else 0

    def mask_of(self, names: Iterable[str]) -> int:
        return sum(self.bits[name] for name in names)

    def names_in(self, mask: int) -> tuple[str, ...]:
        return tuple(sorted(compress(self.names, flags_of(mask, len(self.names)).tolist())))

    def below(self, step: int) -> int:
        return ((1 << int(self._sizes[step - 1])) - 1) << int(self._starts[step - 1])

    def smaller(self, mask: int) -> int:
        """The side of this split that a reader calls the group."""
        if is_group(mask.bit_count(), len(self.names), has_first_name=bool(mask & self._first)):
            return mask
        return mask ^ self.everyone

    def is_trivial(self, mask: int) -> bool:
        """Whether every tree has this split."""
        return not 1 < mask.bit_count() < len(self.names) - 1

    def rank_of(self, edge: Evidence | None) -> int:
        return int(self._ranks[edge.step - 1]) if edge else -1

    def _counts(self, mask: int) -> Counts:
        return self._ranges.counts(flags_of(mask, len(self.names)))

    def _strongest(self, is_chosen: Array) -> Evidence | None:
        if not is_chosen.any():
            return None
        return self.edges[int(np.where(is_chosen, self._ranks, -1).argmax())]

    def conflicts(self, mask: int) -> Array:
        """By step, whether both sides of the edge have some of these taxa and some others."""
        return self._counts(mask).conflicts

    def standing(self, mask: int) -> Standing:
        if self.is_trivial(mask):
            return Standing(None, None)
        if obstacle := self._strongest(self.conflicts(mask)):
            return Standing(None, obstacle)
        below, above, others_below, others_above = self._counts(mask)
        is_own = (above + others_below == 0) | (below + others_above == 0)
        return Standing(self._strongest(is_own), None)

    def smallest_holding(self, mask: int) -> int:
        """Find the smallest side of an edge that holds these taxa, or else all taxa."""
        if mask.bit_count() == 1:
            return mask
        below, above, _, _ = self._counts(mask)
        taxa = len(self.names)
        sizes = np.select([above == 0, below == 0], [self._sizes, taxa - self._sizes], taxa)
        if sizes.min(initial=taxa) >= taxa - 1:
            return self.everyone
        index = int(sizes.argmin())
        side = self.below(index + 1)
        return side if above[index] == 0 else side ^ self.everyone
