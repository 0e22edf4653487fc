"""NJ on many small matrices, where the pruned search would cost more than it saves.

The arithmetic and the order of the boughs are Biopython's, so the last pair is the one that its
rounding picks. Other rules differ from it only there, on matrices with no other tie.
"""

import numpy as np

from nj_ordered._util.arrays import Array, Floats, Ints
from nj_ordered._util.jit import kernel, unsigned


@kernel(2)
def _join_all(
    condensed: Floats, d: Floats, u: Floats, lineup: Array, node: Ints, pairs: Array
) -> None:
    """Run NJ on each matrix. `lineup` holds the rows of `d` in use, and `node` their nodes."""
    taxa = len(d)
    for sample in range(len(condensed)):
        cell = unsigned(0)
        for i in range(taxa):
            lineup[i] = i
            node[i] = i
            d[i, i] = 0.0
            for j in range(unsigned(i + 1), unsigned(taxa)):
                d[i, j] = d[j, i] = condensed[sample, cell]
                cell += unsigned(1)
        for step in range(taxa - 3):
            k = taxa - step
            lowest = np.inf
            best = 0
            for i in range(k):
                row = lineup[i]
                total = 0.0
                for j in range(k):
                    total += d[row, lineup[j]]
                own = u[i] = total / (k - 2)
                for j in range(i):
                    q = d[row, lineup[j]] - own - u[j]
                    best = (i << 8) + j if q < lowest else best
                    lowest = q if q < lowest else lowest
            a, b = lineup[best >> 8], lineup[best & 255]
            pairs[sample, step, 0] = min(node[a], node[b])
            pairs[sample, step, 1] = max(node[a], node[b])
            between = d[a, b]
            for j in range(k):
                other = lineup[j]
                d[b, other] = d[other, b] = (d[a, other] + d[b, other] - between) / 2
                lineup[j] = lineup[j + 1 if j >= best >> 8 else j]
            d[b, b] = 0.0
            node[b] = taxa + step


def join_all(condensed: Floats, taxa: int) -> Array:
    """The joins of each row of `condensed`, as [sample, step, (lower id, higher id)]."""
    pairs = np.empty((len(condensed), taxa - 3, 2), np.uint8)
    d = np.empty((taxa, taxa))
    lineup = np.zeros(taxa + 1, np.uint64)
    _join_all.expect(len(condensed) * taxa**3 * 1e-6)
    _join_all(condensed, d, np.empty(taxa), lineup, np.empty(taxa, np.int64), pairs)
    return pairs
