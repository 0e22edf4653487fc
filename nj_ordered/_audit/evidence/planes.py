"""Sites as bits, one plane for each state, so that one operation works on 64 sites."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nj_ordered._input.variation import Variation
from nj_ordered._util.arrays import Array, Ints
from nj_ordered._util.jit import popcount

_LEAST_BLOCK_BYTES = 1 << 22
_BLOCKS = 4  # for larger data, so that memory follows the size of the varying columns


class Planes(NamedTuple):
    """Some sites of the distinct rows. The last axis of each array holds their bits."""

    sites: Ints
    has: Ints  # [state, row, word]
    is_shared: Ints  # [state, 1, word]: whether two taxa or more have it
    has_two_states: Ints  # [word]

    def sites_in(self, words: Ints) -> Ints:
        is_set = np.unpackbits(words.view(np.uint8), count=len(self.sites)).view(bool)
        return self.sites.compress(is_set)


def any_of(words: Ints) -> Ints:
    """The bits that are set anywhere along the first axis."""
    found: Ints = np.bitwise_or.reduce(words)
    return found


def twice(words: Ints) -> Ints:
    """The bits that are set at two places or more along the first axis."""
    return any_of(np.bitwise_or.accumulate(words[:-1]) & words[1:])


def bit_counts(words: Ints) -> Ints:
    counts: Ints = popcount(words).sum(axis=-1, dtype=np.int64)
    return counts


def planes_of(variation: Variation, sites: Ints) -> Iterator[Planes]:
    """These sites in blocks, those with about as many states together."""
    cells = variation.columns.cells
    table = variation.columns.table
    most_states = np.maximum.accumulate(table)[cells.max(axis=0)[sites]].astype(np.int64) + 1
    classes = np.ceil(np.log2(np.maximum(most_states, 4)))
    allowed = max(_LEAST_BLOCK_BYTES, len(cells) * len(variation.varying) // _BLOCKS)
    for kind in np.unique(classes):
        alike = classes == kind
        # A walk of the tree holds four sets of states for each taxon.
        site_bytes = len(cells) * (1 + int(most_states[alike].max()) // 2)
        size = 64 * max(1, allowed // site_bytes // 64)
        chosen = sites[alike]
        for first in range(0, len(chosen), size):
            yield _block(variation, chosen[first : first + size])


def _block(variation: Variation, sites: Ints) -> Planes:
    states: Array = variation.states(variation.taxa, sites)
    count = max(0, int(states.max())) + 1
    used = -(-len(sites) // 8)
    packed = np.zeros((count, len(states), 8 * -(-used // 8)), np.uint8)
    for state in range(count):
        packed[state, :, :used] = np.packbits(states == state, axis=1)
    has = packed.view(np.int64)
    by_row = np.ascontiguousarray(has.swapaxes(0, 1))
    is_shared = twice(by_row) | any_of(by_row[variation.copies > 1])
    return Planes(sites, has, is_shared[:, None], twice(any_of(by_row)))
