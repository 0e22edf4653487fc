"""Fitch's (1971) sets of states for both sides of every branch, which parsimony works from.

Sites are bits, with one plane of words for each state, so one operation works on 64 sites. A
missing call may be any state. So may a state that only one taxon has, which costs the same change
in every tree.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from nj_ordered._input.variation import Variation
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._util.arrays import Array, Ints
from nj_ordered._util.jit import popcount

_LEAST_BLOCK_BYTES = 1 << 22
_BLOCKS = 4  # for larger data, so that memory follows the size of the varying columns
_CHUNK_BYTES = 1 << 17  # of sets at a time, which then stay in the processor's cache


class Planes(NamedTuple):
    """Some sites of the distinct rows. The last axis of each array holds their bits."""

    sites: Ints
    has: Ints  # [state, row, word]
    is_shared: Ints  # [state, 1, word]: whether two taxa or more have it
    has_two_states: Ints  # [word]


class Block(NamedTuple):
    """Some sites, and every side's sets of states at them."""

    sites: Ints
    sets: Ints  # [state, side, word]

    def chunks(self, items: Ints) -> Iterator[Ints]:
        """These items, a few at a time."""
        size = max(1, _CHUNK_BYTES // self.sets[:, 0].nbytes)
        return (items[first : first + size] for first in range(0, len(items), size))


def sites_in(sites: Ints, words: Ints) -> Ints:
    """Those of the sites whose bits are set."""
    return sites.compress(np.unpackbits(words.view(np.uint8), count=len(sites)).view(bool))


def any_of(words: Ints) -> Ints:
    """The bits that are set anywhere along the first axis."""
    found: Ints = np.bitwise_or.reduce(words)
    return found


def _twice(words: Ints) -> Ints:
    """The bits that are set at two places or more along the first axis."""
    return any_of(np.bitwise_or.accumulate(words[:-1]) & words[1:])


def bit_counts(words: Ints) -> Ints:
    counts: Ints = popcount(words).sum(axis=-1, dtype=np.int64)
    return counts


def disjoint(a: Ints, b: Ints) -> Ints:
    """The sites at which two sets have no state in common, and so need a change."""
    return ~any_of(a & b)


def merged(a: Ints, b: Ints) -> tuple[Ints, Ints]:
    """Fitch's set for the node that joins two, and the sites at which that costs a change."""
    common = a & b
    change = ~any_of(common)
    return common | (change & (a | b)), change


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
            yield _planes(variation, chosen[first : first + size])


def _planes(variation: Variation, sites: Ints) -> Planes:
    states: Array = variation.states(variation.taxa, sites)
    count = max(0, int(states.max())) + 1
    used = -(-len(sites) // 8)
    packed = np.zeros((count, len(states), 8 * -(-used // 8)), np.uint8)
    for state in range(count):
        packed[state, :, :used] = np.packbits(states == state, axis=1)
    has = packed.view(np.int64)
    by_row = np.ascontiguousarray(has.swapaxes(0, 1))
    is_shared = _twice(by_row) | any_of(by_row[variation.copies > 1])
    return Planes(sites, has, is_shared[:, None], _twice(any_of(by_row)))


def _leaf_sets(planes: Planes) -> Ints:
    """Each distinct row's states, as [state, row, word]."""
    shared: Ints = (planes.has & planes.is_shared)[planes.is_shared.any(axis=(1, 2))]
    return shared | ~any_of(shared)


def _recipes(order: JoinOrder) -> dict[int, Sequence[int]]:
    """The two parts of each side that is no leaf. Parts come before what they make."""
    taxa = len(order.names)
    nodes = taxa + len(order.pairs)
    recipes: dict[int, Sequence[int]] = dict(enumerate(order.pairs, taxa))
    for node in order.center:
        recipes[nodes + node] = [other for other in order.center if other != node]
    for node in reversed(range(taxa, nodes)):
        a, b = recipes[node]
        recipes[nodes + a] = (b, nodes + node)
        recipes[nodes + b] = (a, nodes + node)
    return recipes


def _rounds(recipes: dict[int, Sequence[int]], sides: int) -> list[Ints]:
    """The sides in rounds, each of which needs only earlier rounds."""
    ranks = [0] * sides
    for side, (a, b) in recipes.items():
        ranks[side] = 1 + max(ranks[a], ranks[b])
    by_rank = np.argsort(ranks, kind="stable")
    return np.split(by_rank, np.cumsum(np.bincount(ranks))[:-1])[1:]


class FitchSets:
    """The sets of a tree of four taxa or more, at sites that have two shared states.

    Side v is the tree below node v, and side `nodes` + v is the rest of the tree.

    Attributes:
        parts: For each side, the two that it is merged from. A leaf has none.
        rows: For each side, all its planes of words, block after block.
        blocks: Views of `rows`.
    """

    def __init__(self, variation: Variation, sites: Ints, order: JoinOrder, row_of: Ints) -> None:
        self.taxa = len(order.names)
        self.nodes = self.taxa + len(order.pairs)
        sides = 2 * self.nodes
        recipes = _recipes(order)
        self.parts = np.array([recipes.get(side, (0, 0)) for side in range(sides)], np.int64)
        leaves = [(planes.sites, _leaf_sets(planes)) for planes in planes_of(variation, sites)]
        self.rows = np.empty((sides, sum(sets[:, 0].size for _, sets in leaves)), np.int64)
        self.blocks: list[Block] = []
        rounds = _rounds(recipes, sides)
        start = 0
        for block_sites, leaf_sets in leaves:
            states, _, words = leaf_sets.shape
            own = self.rows[:, start : start + states * words]
            start += states * words
            block = Block(block_sites, own.reshape(sides, states, words).swapaxes(0, 1))
            for chunk in block.chunks(np.arange(self.taxa)):
                block.sets[:, chunk] = leaf_sets[:, row_of[chunk]]
            for each_round in rounds:
                for chunk in block.chunks(each_round):
                    block.sets[:, chunk] = merged(*self.parts_of(chunk, block))[0]
            self.blocks.append(block)

    def parts_of(self, sides: Ints, block: Block) -> tuple[Ints, Ints]:
        """The sets of the two parts of each of these sides."""
        return block.sets[:, self.parts[sides, 0]], block.sets[:, self.parts[sides, 1]]
