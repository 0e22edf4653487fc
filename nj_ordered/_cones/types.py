"""Cone types: cones up to relabelling."""

from math import factorial

from nj_ordered._export.newick import circled, ordered_text
from nj_ordered._tree.ordered_tree import OrderedTree, order_of


def type_label(tree: OrderedTree) -> str:
    taxa = len(tree.names)
    stems = ["•"] * taxa
    if taxa < 4:
        return ordered_text(stems, (), tree.center)
    sides = sorted((sorted(pair) for pair in (order_of(tree).pairs[-1], tree.center[1:])), key=max)
    return "|".join(ordered_text(stems, order_of(tree).pairs, side) for side in sides)


def tree_of_type(label: str) -> OrderedTree:
    """One tree of this type, on four numbered taxa or more."""
    taxa = label.count("•")
    joined, others = label.replace("•", "{}").format(*range(taxa)).split("|")
    return OrderedTree.from_newick(f"({circled(taxa - 3)}{joined},{others[1:]}")


def cones_of_type(tree: OrderedTree) -> int:
    """Count the cones of this tree's type: n! labellings, divided by the swaps within cherries."""
    taxa = len(tree.names)
    cherries = sum(max(pair) < taxa for pair in (*order_of(tree).pairs, tree.center[1:]))
    swaps = cherries + 1 if taxa == 4 else cherries  # Two cherries can change places too.
    return factorial(taxa) // (1 << swaps)
