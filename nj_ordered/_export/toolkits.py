"""Work on a tree from any supported toolkit."""

import importlib
from collections.abc import Collection
from typing import Any

from nj_ordered._export import newick_reader
from nj_ordered._export.outline import Outline, notes_of, outline
from nj_ordered._export.recover import leaf_names
from nj_ordered._support.errors import InputError, quoted
from nj_ordered._support.toolkits import comes_from
from nj_ordered._tree.ordered_tree import OrderedTree

_BRIDGES = {
    "Bio": ("biopython", "root"),
    "dendropy": ("dendropy", "seed_node"),
    "ete3": ("ete3", "children"),
    "ete4": ("ete4", "children"),
}


def _bridge(tree: Any) -> Any:
    for package, (module, attribute) in _BRIDGES.items():
        if comes_from(tree, package) and hasattr(tree, attribute):
            return importlib.import_module(f"nj_ordered._export.{module}")
    raise InputError(f"Expected a Biopython, DendroPy or ETE tree, not {type(tree).__name__}.")


def outline_of(tree: Any) -> Outline:
    """The nodes of a toolkit's tree, of an `OrderedTree` or of Newick text."""
    if isinstance(tree, str):
        return newick_reader.read(tree)
    if isinstance(tree, OrderedTree):
        return outline(tree)
    nodes: Outline = _bridge(tree).outline_of(tree)
    return nodes


def require_same_taxa(found: Collection[str], expected: Collection[str]) -> None:
    extra, lacking = sorted({*found} - {*expected}), sorted({*expected} - {*found})
    faults = [f"has the unknown {quoted(extra)}"] * bool(extra)
    faults += [f"lacks {quoted(lacking)}"] * bool(lacking)
    if faults:
        raise InputError(f"The taxa differ: the tree {' and '.join(faults)}.")


def clades(nodes: Outline, bits: dict[str, int]) -> list[int]:
    """For each node, the mask of the leaves below it."""
    masks = [0 if node.children else bits[str(node.name)] for node in nodes]
    for index in range(len(nodes) - 1, 0, -1):
        masks[nodes[index].parent or 0] |= masks[index]
    return masks


def annotate(ordered: OrderedTree, tree: Any) -> None:
    bridge, table = _bridge(tree), ordered._split_table
    nodes = bridge.outline_of(tree)
    require_same_taxa(leaf_names(nodes), ordered.names)
    for node, clade in zip(nodes, clades(nodes, table.bits), strict=True):
        step = table.steps.get(table.side(clade))
        bridge.set_notes(node.source, notes_of(ordered, ordered.joins[step - 1]) if step else {})
