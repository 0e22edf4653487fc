"""Many small ordered trees as one array: [tree, step, (lower id, higher id)]."""

from typing import NamedTuple

import numpy as np

from nj_ordered._util.arrays import Array, Ints

MOST_TAXA = 60  # A split must fit in a 64-bit integer.


class Tally(NamedTuple):
    """Distinct trees, and how often each was seen."""

    pairs: Array
    counts: Ints


def group_rows(keys: Array) -> tuple[Ints, Ints]:
    """One row from each group of equal rows, in sorted order, and the group of every row."""
    code = np.zeros(len(keys), np.int64)
    span = 1
    for column in keys.reshape(len(keys), -1).T:
        if column.max() > len(keys):
            column = np.unique(column, return_inverse=True)[1]
        if span * (base := int(column.max()) + 1) >= 1 << 62:
            code = np.unique(code, return_inverse=True)[1]
            span = len(keys)
        code = code * base + column
        span = span * base
    distinct, group = np.unique(code, return_inverse=True)
    examples = np.empty(len(distinct), np.int64)
    examples[group] = np.arange(len(keys))
    return examples, group


def tally(pairs: Array, counts: Ints | None = None, keys: Array | None = None) -> Tally:
    """Add up the trees that have the same keys. By default, that is the same joins."""
    examples, group = group_rows(pairs if keys is None else keys)
    return Tally(pairs[examples], np.bincount(group, counts).astype(np.int64))


def merged(tallies: list[Tally]) -> Tally:
    return tally(*(np.concatenate(column) for column in zip(*tallies, strict=True)))


def partner_pairs(pairs: Array) -> Array:
    """For each tree, the two subtrees that its last step leaves out, and its partner joins."""
    unjoined = np.ones((len(pairs), 2 * pairs.shape[1] + 2), bool)
    np.put_along_axis(unjoined, pairs.reshape(len(pairs), -1), False, axis=1)
    return np.nonzero(unjoined)[1].reshape(-1, 2).astype(pairs.dtype)


def with_last_step(pairs: Array, others: Array, swap: Array) -> Array:
    result = pairs.copy()
    result[swap, -1] = others[swap]
    return result


def lexicographic(pairs: Array) -> Array:
    others = partner_pairs(pairs)
    return with_last_step(pairs, others, others[:, 0] < pairs[:, -1, 0])


def summed_upwards(pairs: Array, leaves: Ints) -> Ints:
    """For each tree and node, the sum of a value over the leaves below."""
    sums = np.zeros((len(pairs), 2 * len(leaves) - 3), np.int64)
    sums[:, : len(leaves)] = leaves
    for step in range(pairs.shape[1]):
        sums[:, len(leaves) + step] = np.take_along_axis(sums, pairs[:, step], 1).sum(axis=1)
    return sums


def type_keys(pairs: Array) -> Array:
    taxa = pairs.shape[1] + 3
    others = partner_pairs(pairs)
    newest_last = with_last_step(pairs, others, others[:, 1] > pairs[:, -1, 1])
    return np.where(newest_last < taxa, 0, newest_last)


def topology_keys(pairs: Array) -> Ints:
    taxa = pairs.shape[1] + 3
    clades = summed_upwards(pairs, 1 << np.arange(taxa))[:, taxa:]
    return np.sort(np.where(clades & 1, clades ^ ((1 << taxa) - 1), clades), axis=1)


def path_keys(pairs: Array) -> Array:
    bouquets: Array = (pairs >= pairs.shape[1] + 3).sum(axis=2)
    return bouquets
