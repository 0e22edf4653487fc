"""Count, for every pair of sequences, the sites compared and the sites that differ.

Sequences are packed 64 sites to a word, one plane of words for each bit of the state's code.
All sites in a word have the same weight, so weights cost one multiplication a word.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nj_ordered._input.alphabets import MISSING
from nj_ordered._input.columns import Spread
from nj_ordered._support.arrays import Array, Floats, Ints, mirror_lower
from nj_ordered._support.jit import kernel, popcount
from nj_ordered._support.memory import require_memory
from nj_ordered._support.threads import map_rows


class SiteCounts(NamedTuple):
    compared: Floats
    differing: Floats
    purine_transitions: Floats
    pyrimidine_transitions: Floats


def _pack(codes: Array, weights: Floats) -> tuple[Ints, Floats]:
    """Words as [word, plane, sequence], where plane 0 marks the known sites, and their weights.

    `weights` has a row for each column: what it adds if it is compared, and if it differs.
    """
    padding = codes.shape[1]
    columns: list[Ints] = [np.empty(0, np.int64)]
    word_weights: list[Floats] = []
    order = np.lexsort(weights.T)
    for sites in np.split(order, np.flatnonzero(np.diff(weights[order], axis=0).any(axis=1)) + 1):
        if len(sites) and weights[sites[0]].any():
            columns += [sites, np.full(-len(sites) % 64, padding)]
            word_weights += [weights[sites[0]]] * math.ceil(len(sites) / 64)
    padded = np.pad(codes, ((0, 0), (0, 1)), constant_values=MISSING)
    laid_out = padded.take(np.concatenate(columns), axis=1)
    known = laid_out != MISSING
    bits = max(2, int((laid_out * known).max(initial=0)).bit_length())
    words = np.empty((len(word_weights), bits + 1, len(codes)), np.int64)
    for plane in range(bits + 1):
        flags = laid_out & (1 << (plane - 1)) if plane else known
        words[:, plane] = np.packbits(flags, axis=1).view(np.int64).T
    return words, np.array(word_weights, np.float64).reshape(-1, 2)


def _count_in_numpy(
    words: Ints, weights: Floats, first: int, transitions: bool, differs: Ints, counts: Floats
) -> None:
    compared, differing, purine, pyrimidine = counts
    rows = words[:, :, first : first + len(compared), None]
    for own, other, (as_compared, weight) in zip(
        rows, words[:, :, None, : len(differs)], weights, strict=True
    ):
        both = own[0] & other[0]
        changed = both & np.bitwise_or.reduce(own[1:] ^ other[1:])
        compared += as_compared * popcount(both)
        differing += weight * popcount(changed)
        if transitions:
            purine += weight * popcount(changed & ~(own[2] | other[2]))
            pyrimidine += weight * popcount(changed & own[2] & other[2])


@kernel(python=_count_in_numpy)
def _count(
    words: Ints, weights: Floats, first: int, transitions: bool, differs: Ints, counts: Floats
) -> None:
    for row in range(counts.shape[1]):
        i = first + row
        compared, differing = counts[0, row], counts[1, row]
        purine, pyrimidine = counts[2, row], counts[3, row]
        for word in range(len(weights)):
            as_compared, weight = weights[word, 0], weights[word, 1]
            known, low, high = words[word, 0], words[word, 1], words[word, 2]
            own_known, own_low, own_high = known[i], low[i], high[i]
            for j in range(len(differs)):
                differs[j] = (low[j] ^ own_low) | (high[j] ^ own_high)
            for plane in range(3, words.shape[1]):
                bits = words[word, plane]
                own = bits[i]
                for j in range(len(differs)):
                    differs[j] |= bits[j] ^ own
            for j in range(len(differs)):
                both = known[j] & own_known
                compared[j] += as_compared * popcount(both)
                differing[j] += weight * popcount(both & differs[j])
            if transitions:
                for j in range(len(differs)):
                    changed = known[j] & own_known & differs[j]
                    purine[j] += weight * popcount(changed & ~(high[j] | own_high))
                    pyrimidine[j] += weight * popcount(changed & high[j] & own_high)


def pairwise(
    codes: Array,
    weights: Floats,
    formula: Callable[[SiteCounts], Floats],
    *,
    transitions: bool = False,
    spread: Spread | None = None,
) -> Floats:
    """Apply a formula to the counts of every pair, a few rows at a time."""
    taxa = len(codes)
    require_memory(taxa)
    shares = (spread.compared, spread.differing) if spread else (1.0, 1.0)
    words, word_weights = _pack(codes, np.stack([weights * share for share in shares], axis=1))
    matrix = np.empty((taxa, taxa))

    def fill(first: int, stop: int) -> None:
        counts = np.zeros((4, stop - first, stop))
        _count(words, word_weights, first, transitions, np.empty(stop, np.int64), counts)
        with np.errstate(divide="ignore", invalid="ignore"):
            matrix[first:stop, :stop] = formula(SiteCounts(*counts))

    map_rows(fill, taxa, taxa * (16 + len(word_weights) // 4))
    mirror_lower(matrix)
    np.fill_diagonal(matrix, 0)
    return matrix
