"""Build a tree metric on which NJ makes given joins, with no tie.

NJ joins only cherries of a tree metric. With k boughs left, a cherry's Q is a constant minus
twice its *lead*: the sum, over the edges between it and the center, of length × (k - 2 × boughs
below the edge). An edge has no effect after its own step, so lengths are chosen from the last
step back, each just long enough to put its cherry in the lead.
"""

import numpy as np

from nj_ordered._input.matrix import Distances, adopt
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._util.errors import InputError
from nj_ordered._util.memory import require_memory
from nj_ordered._util.options import TOLERANCE


def _edge_lengths(tree: OrderedTree) -> list[int]:
    taxa = len(tree.names)
    center = len(tree.names) + len(order_of(tree).pairs)
    parent = [center] * center
    for node, (a, b) in enumerate(order_of(tree).pairs, taxa):
        parent[a] = parent[b] = node
    lengths = [1] * center
    below = [1] * (center + 1)
    lead = [0] * (center + 1)
    for node in range(center - 1, taxa - 1, -1):
        boughs = 2 * taxa - node
        ancestor = node
        while ancestor != center:
            below[ancestor] += 1
            ancestor = parent[ancestor]
        best = 0
        for later in range(center - 1, node, -1):
            lead[later] = lead[parent[later]] + lengths[later] * (boughs - 2 * below[later])
            if below[later] == 2:
                best = max(best, lead[later])
        if boughs > 4:
            lengths[node] = max(1, (best - lead[parent[node]]) // (boughs - 4) + 2)
    return lengths


def inner_point(tree: OrderedTree) -> Distances:
    taxa = len(tree.names)
    require_memory(taxa)
    lengths = _edge_lengths(tree)
    if max(lengths) * taxa > 0.1 / TOLERANCE:
        raise InputError("This cone is too thin for a point that floats can tell from its walls.")
    matrix = np.zeros((taxa, taxa))
    depth = np.ones(taxa)
    leaves = {leaf: [leaf] for leaf in range(taxa)}

    def meet(nodes: tuple[int, ...]) -> list[int]:
        met: list[int] = []
        for new in map(leaves.pop, nodes):
            matrix[np.ix_(met, new)] = depth[met, None] + depth[new]
            met += new
        return met

    for node, pair in enumerate(order_of(tree).pairs, taxa):
        leaves[node] = meet(pair)
        depth[leaves[node]] += lengths[node]
    meet(tree.center)
    return adopt(matrix + matrix.T, tree.names)
