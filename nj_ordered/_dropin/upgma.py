"""Biopython's `upgma`, which is WPGMA, with the same choices and the same arithmetic."""

import numpy as np
from Bio.Phylo import BaseTree

from nj_ordered._util.arrays import Floats


def _last_least(values: Floats) -> int:
    return len(values) - 1 - int(values[::-1].argmin())


def _closest_pair(d: Floats, bounds: Floats) -> tuple[int, int]:
    """Find the closest pair. Of equals Biopython takes the last, going through i and then j < i."""
    while True:
        i = _last_least(bounds)
        j = _last_least(d[i, :i])
        if d[i, j] == bounds[i]:
            return i, j
        bounds[i] = d[i, j]


def upgma(names: list[str], d: Floats) -> BaseTree.Tree:
    """Build the tree of a finite square matrix, which is overwritten.

    A merged cluster takes the row of its earlier part.
    """
    taxa = len(names)
    clades = [BaseTree.Clade(None, name) for name in names]
    heights = [0.0] * taxa
    # No cell left of the diagonal is below its row's bound. Those of spent rows are infinite.
    bounds = np.array([d[i, :i].min(initial=np.inf) for i in range(taxa)])
    for number in range(1, taxa):
        i, j = _closest_pair(d, bounds)
        for part in (i, j):
            clades[part].branch_length = d.item(i, j) / 2 - heights[part]
        heights[j] = max(heights[part] + clades[part].branch_length for part in (i, j))
        clades[j] = BaseTree.Clade(None, f"Inner{number}", [clades[i], clades[j]])
        d[j] = d[:, j] = (d[i] + d[j]) / 2
        d[i] = d[:, i] = np.inf
        np.minimum(bounds[j + 1 :], d[j, j + 1 :], out=bounds[j + 1 :])
        bounds[i] = np.inf
        bounds[j] = d[j, :j].min(initial=np.inf)
    clades[0].branch_length = 0
    return BaseTree.Tree(clades[0])
