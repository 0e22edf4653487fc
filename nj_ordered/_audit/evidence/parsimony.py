"""What each site says of each edge, from one pass down and one pass up of Fitch's sets.

A site is for an edge if it needs more changes in both other trees around that edge, and against it
if it needs fewer in one of them. A missing call may be any state. So may a state that only one
taxon has, which costs the same change in every tree.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from nj_ordered._audit.evidence.planes import Planes, any_of, bit_counts, planes_of, twice
from nj_ordered._input.alphabets import MISSING
from nj_ordered._input.measure import Measure, Sites
from nj_ordered._input.variation import Variation
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._util.arrays import Ints, Progress

_CHUNK_BYTES = 1 << 17  # of sets at a time, which then stay in the processor's cache


class Changes(NamedTuple):
    """For each taxon, in the tree's order."""

    missing: Ints  # how many sites it lacks
    private: Ints  # at how many it has a state that no other taxon has
    repeated: list[Ints]  # those at which its own branch changes to a state that another has too


class SiteEvidence(NamedTuple):
    sites_for: list[Sites]  # by step
    sites_against: list[Sites]
    changes: Changes


def _disjoint(a: Ints, b: Ints) -> Ints:
    """The sites at which two sets have no state in common, and so need a change."""
    return ~any_of(a & b)


def _merged(a: Ints, b: Ints) -> tuple[Ints, Ints]:
    """Fitch's set for the node that joins two, and the sites at which that costs a change."""
    common = a & b
    change = ~any_of(common)
    return common | (change & (a | b)), change


def _cost(a: Ints, b: Ints, c: Ints, d: Ints) -> Ints:
    """The sites at which the tree ab|cd needs at least one change, two, and three."""
    (left, x), (right, y) = _merged(a, b), _merged(c, d)
    z = _disjoint(left, right)
    return np.stack([x | y | z, (x & y) | (z & (x | y)), x & y & z])


def _chunks(items: Ints, sets: Ints) -> Iterator[Ints]:
    size = max(1, _CHUNK_BYTES // sets[:, 0].nbytes)
    return (items[first : first + size] for first in range(0, len(items), size))


class _Walk:
    """Set v is that of the tree below node v, and set `nodes` + v that of the rest of the tree."""

    def __init__(self, order: JoinOrder) -> None:
        self.taxa = len(order.names)
        self.nodes = nodes = self.taxa + len(order.pairs)
        recipe: dict[int, Sequence[int]] = dict(enumerate(order.pairs, self.taxa))
        for node in order.center:
            recipe[nodes + node] = [other for other in order.center if other != node]
        for node in reversed(range(self.taxa, nodes)):
            a, b = recipe[node]
            recipe[nodes + a] = (b, nodes + node)
            recipe[nodes + b] = (a, nodes + node)
        #: The two sets that each set is merged from.
        self.parts = np.array([recipe.get(index, (0, 0)) for index in range(2 * nodes)])
        ranks = [0] * (2 * nodes)
        for index, (a, b) in recipe.items():
            ranks[index] = 1 + max(ranks[a], ranks[b])
        by_rank = np.argsort(ranks, kind="stable")
        #: The sets of one round need only those of earlier rounds.
        self.rounds = np.split(by_rank, np.cumsum(np.bincount(ranks))[:-1])[1:]

    def _parts_of(self, indices: Ints, sets: Ints) -> list[Ints]:
        return [sets.take(self.parts[indices, side], axis=1) for side in (0, 1)]

    def sets(self, planes: Planes, row_of: Ints) -> Ints:
        """As [state, set, word]."""
        shared = (planes.has & planes.is_shared)[planes.is_shared.any(axis=(1, 2))]
        shared |= ~any_of(shared)
        sets = np.empty((len(shared), 2 * self.nodes, shared.shape[2]), np.int64)
        sets[:, : self.taxa] = shared.take(row_of, axis=1)
        for indices in self.rounds:
            for chunk in _chunks(indices, sets):
                sets[:, chunk] = _merged(*self._parts_of(chunk, sets))[0]
        return sets

    def verdicts(self, sets: Ints) -> Iterator[tuple[Ints, Ints]]:
        """For each step, the bits of the sites for it and of those against it."""
        for chunk in _chunks(np.arange(self.taxa, self.nodes), sets):
            (a, b) = self._parts_of(chunk, sets)
            (c, d) = self._parts_of(self.nodes + chunk, sets)
            own, *others = _cost(a, b, c, d), _cost(a, c, b, d), _cost(a, d, b, c)
            dearer = [any_of(other & ~own) for other in others]
            cheaper = [any_of(own & ~other) for other in others]
            yield from zip(dearer[0] & dearer[1], cheaper[0] | cheaper[1], strict=True)

    def repeated(self, sets: Ints) -> Ints:
        """For each taxon, the bits of the sites that change on its own branch."""
        leaves = sets[:, : self.taxa]
        others = sets[:, self.nodes : self.nodes + self.taxa]
        return _disjoint(leaves, others)


def _survey(variation: Variation, progress: Progress) -> tuple[Ints, Ints, Ints]:
    """The sites with two shared states, and each distinct row's missing and private calls."""
    never_called = np.count_nonzero(~variation.varies & (variation.top == MISSING))
    missing = np.full(len(variation.taxa), never_called + len(variation.varying))
    private = np.zeros_like(missing)
    telling = [np.empty(0, np.int64)]
    done = 0
    for planes in planes_of(variation, variation.varying):
        telling.append(planes.sites_in(twice(planes.is_shared)))
        missing -= bit_counts(any_of(planes.has))
        private += bit_counts(any_of(planes.has & ~planes.is_shared) & planes.has_two_states)
        done += len(planes.sites)
        progress(done, 2 * len(variation.varying))
    return np.concatenate(telling), missing, private


def site_evidence(measure: Measure, order: JoinOrder, progress: Progress) -> SiteEvidence:
    variation = measure.site_states
    rows = dict(zip(measure.characters.names, variation.row_of.tolist(), strict=True))
    row_of = np.array([rows[name] for name in order.names])
    telling, missing, private = _survey(variation, progress)
    telling = telling[measure.is_used[telling]]
    in_favour: list[list[Ints]] = [[] for _ in order.pairs]
    against: list[list[Ints]] = [[] for _ in order.pairs]
    repeated = [np.empty(0, np.int64)] * len(row_of)
    done = 0
    if len(telling):  # It takes four taxa.
        walk = _Walk(order)
        for planes in planes_of(variation, telling):
            sets = walk.sets(planes, row_of)
            changes = walk.repeated(sets)
            for taxon in np.flatnonzero(changes.any(axis=1)).tolist():
                repeated[taxon] = np.append(repeated[taxon], planes.sites_in(changes[taxon]))
            for step, (pro, contra) in enumerate(walk.verdicts(sets)):
                for found, words in ((in_favour, pro), (against, contra)):
                    if np.count_nonzero(words):
                        found[step].append(planes.sites_in(words))
            done += len(planes.sites)
            progress(len(telling) + done, 2 * len(telling))
    return SiteEvidence(
        [*map(measure.labelled, in_favour)],
        [*map(measure.labelled, against)],
        Changes(missing[row_of], private[row_of], repeated),
    )
