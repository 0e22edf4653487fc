"""What the sites say of each edge and each taxon, by the number of changes that trees need.

A site is for an edge if it needs more changes in both other trees around that edge, and against it
if it needs fewer in one of them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nj_ordered._audit.evidence.fitch import (
    Block,
    FitchSets,
    any_of,
    bit_counts,
    disjoint,
    merged,
    planes_of,
    sites_in,
)
from nj_ordered._audit.evidence.rivals import Rivals, find_rivals
from nj_ordered._input.alphabets import MISSING
from nj_ordered._input.measure import Measure, Sites
from nj_ordered._input.variation import Variation
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._util.arrays import Array, Ints, Progress


class Changes(NamedTuple):
    """For each taxon, in the tree's order."""

    missing: Ints  # how many sites it lacks
    private: Ints  # at how many it has a state that no other taxon has
    repeated: list[Ints]  # those at which its own branch changes to a state that another has too


class SiteEvidence(NamedTuple):
    sites_for: list[Sites]  # by step
    sites_against: list[Sites]
    rivals: list[Rivals]
    changes: Changes
    #: The fewest changes that any tree needs, over those that this one needs: 1 if no site changes
    #: to the same state twice. States that only one taxon has do not count.
    consistency: float


class _Survey(NamedTuple):
    telling: Ints  # the used sites with two shared states or more
    fewest_changes: int  # that any tree needs between those states
    missing: Ints  # for each distinct row
    private: Ints


def _survey(variation: Variation, is_used: Array) -> _Survey:
    never_called = np.count_nonzero(~variation.varies & (variation.top == MISSING))
    missing = np.full(len(variation.taxa), never_called + len(variation.varying))
    private = np.zeros_like(missing)
    shared_states = np.zeros(len(is_used), np.int64)
    for planes in planes_of(variation, variation.varying):
        for plane in planes.is_shared:
            shared_states[sites_in(planes.sites, plane)] += 1
        missing -= bit_counts(any_of(planes.has))
        private += bit_counts(any_of(planes.has & ~planes.is_shared) & planes.has_two_states)
    telling = np.flatnonzero((shared_states > 1) & is_used)
    return _Survey(telling, int((shared_states[telling] - 1).sum()), missing, private)


def _cost(a: Ints, b: Ints, c: Ints, d: Ints) -> Ints:
    """The sites at which the tree ab|cd needs at least one change, two, and three."""
    left, x = merged(a, b)
    right, y = merged(c, d)
    z = disjoint(left, right)
    return np.stack([x | y | z, (x & y) | (z & (x | y)), x & y & z])


def _pairs(block: Block, owners: Ints, words: Ints, bits: Ints) -> Ints:
    """An (owner, site) for each set bit, of words that are given by owner and place."""
    is_set = np.unpackbits(bits[bits != 0].view(np.uint8)).reshape(-1, 64)
    index, bit = np.nonzero(is_set)
    at = np.flatnonzero(bits)[index]
    return np.column_stack([owners[at], block.sites[64 * words[at] + bit]])


def _by_owner(pairs: list[Ints], first: int, stop: int) -> list[Ints]:
    """The sites of each owner from `first` up to `stop`."""
    owners, sites = np.concatenate([np.empty((0, 2), np.int64), *pairs]).T
    order = np.argsort(owners, kind="stable")
    return np.split(sites[order], np.searchsorted(owners[order], np.arange(first + 1, stop)))


def _for_and_against(fitch: FitchSets) -> Iterator[tuple[Ints, Ints]]:
    """Pairs of an inner node and a site: some that are for its edge, and some against it."""
    for block in fitch.blocks:
        for nodes in block.chunks(np.arange(fitch.taxa, fitch.nodes)):
            around = (*fitch.parts_of(nodes, block), *fitch.parts_of(fitch.nodes + nodes, block))
            # Where all four sides share a state, none of the three trees needs a change.
            edges, words = np.nonzero(disjoint(around[0] & around[1], around[2] & around[3]))
            a, b, c, d = (sets[:, edges, words] for sets in around)
            own = _cost(a, b, c, d)
            others = (_cost(a, c, b, d), _cost(a, d, b, c))
            dearer = [any_of(other & ~own) for other in others]
            cheaper = [any_of(own & ~other) for other in others]
            yield (
                _pairs(block, nodes[edges], words, dearer[0] & dearer[1]),
                _pairs(block, nodes[edges], words, cheaper[0] | cheaper[1]),
            )


def _changes_by_node(fitch: FitchSets) -> list[Ints]:
    """For each node, the sites that must change on the branch above it."""
    pairs = []
    for block in fitch.blocks:
        for nodes in block.chunks(np.arange(fitch.nodes)):
            changes = disjoint(block.sets[:, nodes], block.sets[:, fitch.nodes + nodes])
            rows, words = np.nonzero(changes)
            pairs.append(_pairs(block, nodes[rows], words, changes[rows, words]))
    return _by_owner(pairs, 0, fitch.nodes)


def _changes_at_joints(fitch: FitchSets, center: int) -> int:
    """The changes that the tree needs, but for those on the branch of one node of its center."""
    count = 0
    joints = np.append(np.arange(fitch.taxa, fitch.nodes), fitch.nodes + center)
    for block in fitch.blocks:
        for sides in block.chunks(joints):
            count += int(bit_counts(disjoint(*fitch.parts_of(sides, block))).sum())
    return count


def site_evidence(measure: Measure, order: JoinOrder, progress: Progress) -> SiteEvidence:
    """Weigh every edge and every taxon of a tree against the characters."""
    variation = measure.site_states
    rows = dict(zip(measure.characters.names, variation.row_of.tolist(), strict=True))
    row_of = np.array([rows[name] for name in order.names])
    survey = _survey(variation, measure.is_used)
    missing = survey.missing[row_of]
    private = survey.private[row_of]
    if not order.pairs:
        repeated = [np.empty(0, np.int64)] * len(row_of)
        return SiteEvidence([], [], [], Changes(missing, private, repeated), 1.0)

    fitch = FitchSets(variation, survey.telling, order, row_of)
    changes = _changes_by_node(fitch)

    def lacking(taxon: int, node: int) -> Sites:
        if not (missing[taxon] and len(changes[node])):
            return ()
        states = variation.states(variation.taxa[row_of[[taxon]]], changes[node])[0]
        return measure.labelled([changes[node][states == MISSING]])

    def by_step(pairs: list[Ints]) -> list[Sites]:
        found = _by_owner(pairs, fitch.taxa, fitch.nodes)
        return [measure.labelled([sites]) if len(sites) else () for sites in found]

    verdicts = list(_for_and_against(fitch))
    length = _changes_at_joints(fitch, order.center[0]) + len(changes[order.center[0]])
    return SiteEvidence(
        by_step([in_favour for in_favour, _ in verdicts]),
        by_step([against for _, against in verdicts]),
        find_rivals(fitch, order, missing, lacking, progress),
        Changes(missing, private, changes[: fitch.taxa]),
        survey.fewest_changes / length if length else 1.0,
    )
