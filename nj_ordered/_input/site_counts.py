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
from nj_ordered._input.variation import Variation, states_of
from nj_ordered._util.arrays import Array, Floats, Ints, mirror_lower
from nj_ordered._util.jit import inner, kernel, popcount, unsigned
from nj_ordered._util.spool import release
from nj_ordered._util.threads import in_order, map_rows

_VOTERS = 15  # the sequences that the typical one is drawn from
_BLOCK_WORDS = 256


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


def _fill_in_numpy(
    cells: Array, table: Array, taxa: Ints, columns: Ints, scratch: Ints, words: Ints, first: int
) -> None:
    states = states_of(cells, table, taxa, columns)
    stop = first + len(taxa)
    known = np.packbits((states != MISSING) & (columns >= 0), axis=1, bitorder="little").view("<i8")
    words[:, 0, first:stop] = known.T
    for bit in range(words.shape[1] - 1):
        plane = np.packbits(states & (1 << bit), axis=1, bitorder="little").view("<i8")
        words[:, bit + 1, first:stop] = (plane & known).T


@kernel(python=_fill_in_numpy)
def _fill(
    cells: Array, table: Array, taxa: Ints, columns: Ints, scratch: Ints, words: Ints, first: int
) -> None:
    """Write the words of these taxa, from the sequence `first` on. `scratch` holds 64 states."""
    for index in range(len(taxa)):
        row = cells[taxa[index]]
        for word in range(len(words)):
            for place in range(64):
                column = columns[unsigned(64 * word + place)]
                scratch[place] = table[row[unsigned(column)]] if column >= 0 else MISSING
            known = np.int64(0)
            for place in range(64):
                known |= np.int64(scratch[place] != MISSING) << place
            words[word, 0, first + index] = known
            for bit in range(words.shape[1] - 1):
                plane = np.int64(0)
                for place in range(64):
                    plane |= (scratch[place] >> bit & 1) << place
                words[word, bit + 1, first + index] = plane & known


def _pack(variation: Variation, columns: Ints) -> Ints:
    """Pack the columns into words, as [word, plane, sequence].

    Plane 0 marks known sites. The last sequence is a typical one.
    """
    cells, table, _ = variation.columns
    rows = len(variation.taxa)
    bits = max(2, int(table.max()).bit_length())
    words = np.zeros((len(columns) // 64, bits + 1, rows + 1), np.int64)

    def fill(first: int, stop: int) -> None:
        _fill(
            cells, table, variation.taxa[first:stop], columns, np.empty(64, np.int64), words, first
        )
        release(cells)

    if len(columns):
        map_rows(fill, rows, max(len(columns), cells.shape[1] // 8), least=8 if rows > 500 else 1)
    voters = np.sort(words[:, :, : rows : -(-rows // _VOTERS)], axis=2)
    words[:, :, rows] = voters[:, :, voters.shape[2] // 2]
    used = next((plane for plane in range(bits, 2, -1) if words[:, plane].any()), 2)
    return np.ascontiguousarray(words[:, : used + 1])


def _count_in_numpy(
    words: Ints, weights: Floats, rows: Ints, typical: Floats, differs: Ints, counts: Floats
) -> None:
    owns = words[:, :, rows, None]
    others = words[:, :, None, : len(differs)]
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
    known = word[0]
    low = word[1]
    high = word[2]
    own_known = known[i]
    own_low = low[i]
    own_high = high[i]
    for j in range(len(differs)):
        differs[j] = (low[j] ^ own_low) | (high[j] ^ own_high)
    for plane in range(3, len(word)):
        bits = word[plane]
        own = bits[i]
        for j in range(len(differs)):
            differs[j] |= bits[j] ^ own
    compared, differing = counts[0, row], counts[1, row]
    if as_compared:
        for j in range(len(differs)):
            both = known[j] & own_known
            compared[j] += as_compared * popcount(both)
            differing[j] += weight * popcount(both & differs[j])
    else:
        for j in range(len(differs)):
            differing[j] += weight * popcount(known[j] & own_known & differs[j])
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
    """Count the compared and differing sites between these rows and the first ones.

    `typical` holds the counts of the typical sequence, or is empty if they are of no use.
    """
    for row in range(len(rows)):
        i = rows[row]
        unusual = 0
        for at in range(len(weights)):
            if _is_unusual(words[at], i):
                unusual += 1
        mends = len(typical) > 0 and 2 * unusual < len(weights)
        if mends:
            for kind in range(len(counts)):
                target = counts[kind, row]
                source = typical[kind]
                for j in range(len(differs)):
                    target[j] = source[j]
        for at in range(len(weights)):
            word = words[at]
            as_compared = weights[at, 0]
            weight = weights[at, 1]
            if not mends:
                _add_word(word, i, as_compared, weight, differs, counts, row)
            elif _is_unusual(word, i):
                last = word.shape[1] - 1
                if word[0, i] == word[0, last]:  # Then the two are compared at the same sites.
                    as_compared = 0.0
                if word[0, i]:
                    _add_word(word, i, as_compared, weight, differs, counts, row)
                _add_word(word, last, -as_compared, -weight, differs, counts, row)


def _counted(
    words: Ints, weights: Floats, typical: Floats, kinds: int, rows: Ints, stop: int
) -> Floats:
    counts = np.zeros((kinds, len(rows), stop))
    differs = np.empty(stop, np.int64)
    _count(words, weights, np.array(rows), typical, differs, counts)
    return counts


def _typical_counts(words: Ints, weights: Floats, kinds: int) -> Floats:
    """Count the typical sequence against all. Empty if the words are too few to gain by it."""
    none = np.empty((0, 0))
    rows = words.shape[2] - 1
    if len(words) <= 4:
        return none
    return _counted(words, weights, none, kinds, np.array([rows]), rows)[:, 0].copy()


class SiteCounter:
    """The distinct rows of `variation`, packed for one set of weights, one for each column."""

    def __init__(self, variation: Variation, weights: Floats, *, transitions: bool) -> None:
        spread = variation.columns.spread
        is_exact = bool(weights.sum() < 2.0**50 and (weights == np.rint(weights)).all())
        columns = variation.varying if is_exact else np.arange(len(weights))
        shares = (spread.compared[columns], spread.differing[columns]) if spread else (1.0, 1.0)
        both = np.stack([weights[columns] * share for share in shares], axis=1)
        laid_out, self._weights = _lay_out(columns, both)
        self._kinds = 4 if transitions else 2
        rows = len(variation.taxa)
        self._constant = 0.0
        self._typical = np.empty((0, 0))
        _fill.expect(rows * len(laid_out) * 4e-9)
        _count.expect(rows * rows * len(self._weights) * 3e-9 + len(self._weights) * 2e-5)
        self._whole: Floats | None = None
        if is_exact and len(self._weights) > max(_BLOCK_WORDS, 8 * rows):
            self._whole = self._counted_in_blocks(variation, laid_out)
        else:
            self._words = _pack(variation, laid_out)
            if is_exact:
                self._typical = _typical_counts(self._words, self._weights, self._kinds)
        if is_exact:
            compared = weights * spread.compared if spread else weights
            self._constant = float(
                compared.sum(where=~variation.varies & (variation.top != MISSING))
            )

    def _counted_in_blocks(self, variation: Variation, columns: Ints) -> Floats:
        """Count all pairs of a few long rows, a block of words at a time.

        A block stays in the cache, and is then thrown away.
        """
        size = len(variation.taxa)

        def count_block(first: int) -> Floats:
            weights = self._weights[first : first + _BLOCK_WORDS].copy()
            words = _pack(variation, columns[64 * first : 64 * (first + _BLOCK_WORDS)])
            is_complete = (words[:, 0] == -1).all(axis=1)  # Every pair compares all 64 sites.
            compared_by_all = 64 * weights[is_complete, 0].sum()
            weights[is_complete, 0] = 0
            typical = _typical_counts(words, weights, self._kinds)
            counts = np.zeros((self._kinds, size, size))
            for rows in np.array_split(np.arange(size), 1 + size // 16):
                stop = int(rows[-1]) + 1
                counts[:, rows, :stop] = _counted(words, weights, typical, self._kinds, rows, stop)
            counts[0] += compared_by_all
            return counts

        whole = np.zeros((self._kinds, size, size))
        for counts in in_order(count_block, range(0, len(self._weights), _BLOCK_WORDS)):
            whole += counts
        for counts in whole:
            mirror_lower(counts)
        return whole

    @property
    def pair_cost(self) -> int:
        return 16 + min(len(self._weights), 256) // 4

    @property
    def bytes(self) -> int:
        return (self._words if self._whole is None else self._whole).nbytes

    def counts(self, rows: Ints, stop: int) -> SiteCounts:
        """Count these rows against the first `stop`. Transitions are empty unless asked for."""
        if self._whole is None:
            found = _counted(self._words, self._weights, self._typical, self._kinds, rows, stop)
        else:
            found = self._whole[:, rows, :stop]
        compared, differing, *transitions = found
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
