"""NJ on many small matrices, where the pruned search would cost more than it saves.

The arithmetic and the order of the boughs are Biopython's, so the last pair is the one that its
rounding picks. Other rules differ from it only there, on matrices with no other tie.
"""

import numpy as np

from nj_ordered._arrays import Array, Floats, Ints
from nj_ordered._jit import kernel


@kernel
def _join_all(condensed: Floats, d: Floats, u: Floats, lineup: Ints, pairs: Array) -> None:
    taxa = len(d)
    for sample in range(len(condensed)):
        cell = 0
        for i in range(taxa):
            lineup[i], d[i, i] = i, 0.0
            for j in range(i + 1, taxa):
                d[i, j] = d[j, i] = condensed[sample, cell]
                cell += 1
        for k in range(taxa, 3, -1):
            for i in range(k):
                total = 0.0
                for j in range(k):
                    total += d[i, j]
                u[i] = total / (k - 2)
            lowest, best = np.inf, 0
            for i in range(1, k):
                for j in range(i):
                    q = d[i, j] - u[i] - u[j]
                    best = (i << 8) + j if q < lowest else best
                    lowest = q if q < lowest else lowest
            later, earlier = best >> 8, best & 255
            a, b = lineup[later], lineup[earlier]
            pairs[sample, taxa - k, 0], pairs[sample, taxa - k, 1] = min(a, b), max(a, b)
            between = d[later, earlier]
            for j in range(k):
                d[earlier, j] = d[j, earlier] = (d[later, j] + d[earlier, j] - between) / 2
            d[earlier, earlier], lineup[earlier] = 0.0, 2 * taxa - k
            for i in range(k - 1):
                source = i + (i >= later)
                lineup[i] = lineup[source]
                for j in range(k - 1):
                    d[i, j] = d[source, j + (j >= later)]


def join_all(condensed: Floats, taxa: int) -> Array:
    """The joins of each row of `condensed`, as [sample, step, (lower id, higher id)]."""
    pairs = np.empty((len(condensed), taxa - 3, 2), np.uint8)
    _join_all(condensed, np.empty((taxa, taxa)), np.empty(taxa), np.empty(taxa, np.int64), pairs)
    return pairs
