"""The agglomeration orders of one unrooted binary tree: the paper's open problem.

With a given center, an order is a linear extension of a rooted tree, so the hook-length formula
counts them: (n-2)! over the product of the subtrees' numbers of internal nodes.
"""

from collections.abc import Iterator
from math import factorial, prod

from nj_ordered._nodes.topology import Topology
from nj_ordered._tree.exports import outline_of
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._util.errors import InputError


def _binary(tree: object) -> Topology:
    topology = Topology.of(outline_of(tree))
    if len(topology.names) < 3 or not topology.is_binary():
        raise InputError(
            "Orders are counted for binary trees of three taxa or more. Resolve any polytomies."
        )
    return topology


def count_orders(tree: object) -> int:
    """How many agglomeration orders a binary tree has.

    Args:
        tree: An `OrderedTree`, Newick text, or a Biopython, DendroPy or ETE tree. A root with
            two children is ignored.
    """
    topology = _binary(tree)
    taxa = len(topology.names)
    parents = topology.parents(taxa)
    hooks = {node: 1 for node in parents if node >= taxa}
    for node in reversed(hooks):
        if node != taxa:
            hooks[parents[node]] += hooks[node]
    total = 0
    stack = [(taxa, factorial(taxa - 2) // prod(hooks.values()))]
    while stack:
        center, count = stack.pop()
        total += count
        # Moving the center along an edge changes two hooks.
        stack += [
            (child, count * hooks[child] // (taxa - 2 - hooks[child]))
            for child in topology.neighbours[center]
            if child >= taxa and child != parents[center]
        ]
    return total


def orders(tree: object) -> Iterator[OrderedTree]:
    """Yield every `OrderedTree` with this topology. `tree` is as in `count_orders`."""
    topology = _binary(tree)
    centers = range(len(topology.names), len(topology.neighbours))
    return (ordered for center in centers for ordered in _orders_about(topology, center))


def _orders_about(topology: Topology, center: int) -> Iterator[OrderedTree]:
    taxa = len(topology.names)
    parents = topology.parents(center)
    children = {
        node: [other for other in topology.neighbours[node] if other != parents[node]]
        for node in parents
    }

    def bouquets_in(node: int) -> list[int]:
        return [child for child in children[node] if child >= taxa]

    # Steps are handed out from the last to the first. `choices` is an odometer over the frontier.
    choices = [0] * (taxa - 3)
    while True:
        frontier = bouquets_in(center)
        sequence = []
        widths = []
        for choice in choices:
            widths.append(len(frontier))
            sequence.append(frontier.pop(choice))
            frontier += bouquets_in(sequence[-1])
        ids = {node: new for new, node in enumerate(reversed(sequence), taxa)}
        yield OrderedTree(topology.names, [[ids.get(c, c) for c in children[x]] for x in ids])
        turning = [place for place, width in enumerate(widths) if choices[place] + 1 < width]
        if not turning:
            return
        last = turning[-1]
        choices[last:] = [choices[last] + 1] + [0] * (len(choices) - last - 1)
