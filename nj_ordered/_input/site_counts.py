"""Count, for pairs of sequences, the sites compared and the sites that differ.

Sequences are packed 64 sites to a word, one plane of words for each bit of the state's code.
All sites in a word have the same weight, so weights cost one multiplication a word.

Where sums of the weights are exact, their order is free, which saves nearly all the work on
close relatives. Constant columns are only counted. And a sequence starts from the counts of a
typical one, and mends them in the few words where it differs, as in a run of missing data.
"""

import math
from typing import NamedTuple

import numpy as np

from nj_ordered._input.alphabets import MISSING
from nj_ordered._input.variation import Variation
from nj_ordered._support.arrays import Array, Floats, Ints
from nj_ordered._support.jit import inner, kernel, popcount
from nj_ordered._support.threads import map_rows

_VOTERS = 15  # the sequences that the typical one is drawn from


class SiteCounts(NamedTuple):
    compared: Floats
    differing: Floats
    purine_transitions: Floats
    pyrimidine_transitions: Floats


def _lay_out(columns: Ints, weights: Floats) -> tuple[Ints, Floats]:
    """The columns in words of one weight, padded with -1, and the words' weights."""
    laid_out: list[Ints] = [np.empty(0, np.int64)]
    word_weights: list[Floats] = []
    order = np.lexsort(weights.T)
    for places in np.split(order, np.flatnonzero(np.diff(weights[order], axis=0).any(axis=1)) + 1):
        if len(places) and weights[places[0]].any():
            laid_out += [columns[places], np.full(-len(places) % 64, -1)]
            word_weights += [weights[places[0]]] * math.ceil(len(places) / 64)
    return np.concatenate(laid_out), np.array(word_weights, np.float64).reshape(-1, 2)


def _pack(variation: Variation, columns: Ints) -> Ints:
    """Words as [word, plane, sequence]. Plane 0 marks known sites. The last sequence is typical."""
    rows, bits = len(variation.taxa), max(2, int(variation.columns.table.max()).bit_length())
    words = np.zeros((len(columns) // 64, bits + 1, rows + 1), np.int64)
    is_real = np.packbits(columns >= 0).view(np.int64)

    def pack(first: int, stop: int) -> None:
        states = variation.states(variation.taxa[first:stop], columns)
        known = np.packbits(states != MISSING, axis=1).view(np.int64) & is_real
        words[:, 0, first:stop] = known.T
        for bit in range(bits):
            plane = np.packbits(states & (1 << bit), axis=1).view(np.int64)
            words[:, bit + 1, first:stop] = (plane & known).T

    if len(columns):
        map_rows(pack, rows, len(columns), least=8 if rows > 500 else 1)
    voters = np.sort(words[:, :, : rows : -(-rows // _VOTERS)], axis=2)
    words[:, :, rows] = voters[:, :, voters.shape[2] // 2]
    used = next((plane for plane in range(bits, 2, -1) if words[:, plane].any()), 2)
    return np.ascontiguousarray(words[:, : used + 1])


def _count_in_numpy(
    words: Ints, weights: Floats, rows: Ints, typical: Floats, differs: Ints, counts: Floats
) -> None:
    owns, others = words[:, :, rows, None], words[:, :, None, : len(differs)]
    for own, other, (as_compared, weight) in zip(owns, others, weights, strict=True):
        both = own[0] & other[0]
        changed = both & np.bitwise_or.reduce(own[1:] ^ other[1:])
        counts[0] += as_compared * popcount(both)
        counts[1] += weight * popcount(changed)
        if len(counts) > 2:
            counts[2] += weight * popcount(changed & ~(own[2] | other[2]))
            counts[3] += weight * popcount(changed & own[2] & other[2])


@inner
def _add_word(
    word: Ints, i: int, as_compared: float, weight: float, differs: Ints, counts: Floats, row: int
) -> None:
    known, low, high = word[0], word[1], word[2]
    own_known, own_low, own_high = known[i], low[i], high[i]
    for j in range(len(differs)):
        differs[j] = (low[j] ^ own_low) | (high[j] ^ own_high)
    for plane in range(3, len(word)):
        bits = word[plane]
        own = bits[i]
        for j in range(len(differs)):
            differs[j] |= bits[j] ^ own
    compared, differing = counts[0, row], counts[1, row]
    for j in range(len(differs)):
        both = known[j] & own_known
        compared[j] += as_compared * popcount(both)
        differing[j] += weight * popcount(both & differs[j])
    if len(counts) > 2:
        purine, pyrimidine = counts[2, row], counts[3, row]
        for j in range(len(differs)):
            changed = known[j] & own_known & differs[j]
            purine[j] += weight * popcount(changed & ~(high[j] | own_high))
            pyrimidine[j] += weight * popcount(changed & high[j] & own_high)


@inner
def _is_unusual(word: Ints, i: int) -> bool:
    changes = 0
    for plane in range(len(word)):
        changes |= word[plane, i] ^ word[plane, word.shape[1] - 1]
    return changes != 0


@kernel(2.5, python=_count_in_numpy)
def _count(
    words: Ints, weights: Floats, rows: Ints, typical: Floats, differs: Ints, counts: Floats
) -> None:
    """`typical` holds the counts of the typical sequence, or is empty if they are of no use."""
    for row in range(len(rows)):
        i, unusual = rows[row], 0
        for at in range(len(weights)):
            unusual += _is_unusual(words[at], i)
        mends = len(typical) > 0 and 2 * unusual < len(weights)
        for kind in range(len(counts) if mends else 0):
            target, source = counts[kind, row], typical[kind]
            for j in range(len(differs)):
                target[j] = source[j]
        for at in range(len(weights)):
            word, as_compared, weight = words[at], weights[at, 0], weights[at, 1]
            if not mends or _is_unusual(word, i):
                _add_word(word, i, as_compared, weight, differs, counts, row)
                if mends:
                    _add_word(word, word.shape[1] - 1, -as_compared, -weight, differs, counts, row)


class SiteCounter:
    """The distinct rows of `variation`, packed for one set of weights, one for each column."""

    def __init__(self, variation: Variation, weights: Floats, *, transitions: bool) -> None:
        spread = variation.columns.spread
        is_exact = bool(weights.sum() < 2.0**50 and (weights == np.rint(weights)).all())
        columns = variation.varying if is_exact else np.arange(len(weights))
        shares = (spread.compared[columns], spread.differing[columns]) if spread else (1.0, 1.0)
        both = np.stack([weights[columns] * share for share in shares], axis=1)
        laid_out, self._weights = _lay_out(columns, both)
        self._words = _pack(variation, laid_out)
        self._kinds, rows = 4 if transitions else 2, len(variation.taxa)
        self._constant, self._typical = 0.0, np.empty((0, 0))
        _count.expect(rows * rows * len(self._weights) * 3e-9 + len(self._weights) * 2e-5)
        if is_exact:
            if len(self._weights) > 4:
                self._typical = self._counted(np.array([rows]), rows)[:, 0].copy()
            compared = weights * spread.compared if spread else weights
            self._constant = float(
                compared.sum(where=~variation.varies & (variation.top != MISSING))
            )

    @property
    def pair_cost(self) -> int:
        return 16 + min(len(self._weights), 256) // 4

    @property
    def bytes(self) -> int:
        return self._words.nbytes

    def _counted(self, rows: Ints, stop: int) -> Array:
        counts, differs = np.zeros((self._kinds, len(rows), stop)), np.empty(stop, np.int64)
        _count(self._words, self._weights, np.array(rows), self._typical, differs, counts)
        return counts

    def counts(self, rows: Ints, stop: int) -> SiteCounts:
        """These rows against the first `stop`. Transitions that were not asked for are empty."""
        compared, differing, *transitions = self._counted(rows, stop)
        compared += self._constant
        return SiteCounts(compared, differing, *(transitions or [np.empty(0)] * 2))


def column_counts(states: Array, *, transitions: bool) -> SiteCounts:
    """What one column of weight 1 adds to the counts of every pair."""
    known = states != MISSING
    both = known[:, None] & known
    changed = both & (states[:, None] != states)
    if not transitions:
        return SiteCounts(both, changed, np.empty(0), np.empty(0))
    high = states > 1
    return SiteCounts(
        both, changed, changed & ~(high[:, None] | high), changed & high[:, None] & high
    )
