"""Count a set of taxa on both sides of every edge of a tree, in linear time.

With the taxa in the order of a walk round the tree, the leaves below each edge are one range. A
running total then gives every edge's count of the taxa that are asked about.
"""

from collections.abc import Container
from typing import NamedTuple

import numpy as np

from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._util.arrays import Array, Ints


class Counts(NamedTuple):
    """By step: how many of a set's taxa are below the edge and above it, and of the others."""

    below: Ints
    above: Ints
    others_below: Ints
    others_above: Ints

    @property
    def conflicts(self) -> Array:
        """Whether no tree has both the edge and the split of these taxa."""
        return np.asarray(np.minimum.reduce(self) > 0)


def flags_of(mask: int, bits: int) -> Array:
    packed = np.frombuffer(mask.to_bytes(bits // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=bits, bitorder="little")


class Ranges:
    """A tree's edges, cut down to the taxa that are `kept`, if those are given."""

    def __init__(self, order: JoinOrder, kept: Container[str] | None = None) -> None:
        taxa = len(order.names)
        sizes = [1 if kept is None or name in kept else 0 for name in order.names]
        for a, b in order.pairs:
            sizes.append(sizes[a] + sizes[b])
        starts = [0] * len(sizes)
        start = 0
        for node in order.center:
            starts[node] = start
            start += sizes[node]
        for node, (a, b) in reversed(list(enumerate(order.pairs, taxa))):
            starts[a], starts[b] = starts[node], starts[node] + sizes[a]
        self.places = {name: starts[leaf] for leaf, name in enumerate(order.names) if sizes[leaf]}
        self.names = sorted(self.places, key=self.places.__getitem__)
        self.starts, self.sizes = (np.array(x[taxa:], np.int64) for x in (starts, sizes))

    def counts(self, flags: Array) -> Counts:
        """Count a set of taxa at every edge. `flags` has a 1 for each of the `names` in the set."""
        totals = np.zeros(len(flags) + 1, np.int64)
        np.cumsum(flags, out=totals[1:])
        below = totals[self.starts + self.sizes] - totals[self.starts]
        above = totals[-1] - below
        return Counts(below, above, self.sizes - below, len(flags) - self.sizes - above)
