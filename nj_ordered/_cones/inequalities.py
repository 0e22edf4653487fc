"""A cone's inequalities, found by running NJ on linear forms in place of numbers."""

from math import comb

import numpy as np

from nj_ordered._support.arrays import Floats
from nj_ordered._support.errors import InputError
from nj_ordered._tree.ordered_tree import OrderedTree, order_of

_MOST_TAXA = 60


def inequalities(tree: OrderedTree) -> Floats:
    taxa = len(tree.names)
    if taxa > _MOST_TAXA:
        raise InputError(
            f"Inequalities are listed for up to {_MOST_TAXA} taxa, not {taxa:,}. "
            "Cone.contains() works at any size."
        )
    forms = np.zeros((taxa, taxa, comb(taxa, 2)))
    low, high = np.triu_indices(taxa, 1)
    forms[low, high] = forms[high, low] = np.eye(len(low))
    rows = np.empty((sum(comb(k, 2) - 1 if k > 4 else 2 for k in range(4, taxa + 1)), len(low)))
    boughs, filled = list(range(taxa)), 0
    for node, pair in enumerate(order_of(tree).pairs, taxa):
        a, b = sorted(map(boughs.index, pair))
        k, sums = len(boughs), forms.sum(axis=1)
        i, j = np.triu_indices(k, 1)
        # With four boughs, the pairs that hold `a` stand for their complements too.
        rivals = ((i != a) | (j != b)) & ((k > 4) | (i == a) | (j == a))
        i, j = i[rivals], j[rivals]
        q = (k - 2) * (forms[i, j] - forms[a, b]) - sums[i] - sums[j] + sums[a] + sums[b]
        rows[filled : (filled := filled + len(q))] = q
        forms[a] = forms[:, a] = (forms[a] + forms[b] - forms[a, b]) / 2
        forms[a, a] = 0
        forms = np.delete(np.delete(forms, b, 0), b, 1)
        boughs[a] = node
        del boughs[b]
    return rows
