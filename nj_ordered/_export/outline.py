"""A tree as a flat list of nodes, parents first: what every writer and reader works on.

Being flat, it is walked without recursion.
"""

import json
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from nj_ordered._tree.join import Join
from nj_ordered._tree.ordered_tree import OrderedTree

STEP, KIND, TIED_PAIRS, DIGEST = KEYS = "nj_step", "nj_kind", "nj_tied_pairs", "nj_digest"

Notes = dict[str, Any]


@dataclass(slots=True)
class Node:
    parent: int | None
    name: str | None = None
    length: float | None = None
    notes: Notes = field(default_factory=dict)
    children: list[int] = field(default_factory=list)
    source: Any = None  # the node id, or the toolkit's node, that this stands for


Outline = list[Node]


def add_node(nodes: Outline, node: Node) -> int:
    if node.parent is not None:
        nodes[node.parent].children.append(len(nodes))
    nodes.append(node)
    return len(nodes) - 1


def flatten(root: Any, children: Callable[[Any], Iterable[Any]]) -> Outline:
    nodes: Outline = []
    stack: list[tuple[Any, int | None]] = [(root, None)]
    while stack:
        source, parent = stack.pop()
        index = add_node(nodes, Node(parent, source=source))
        stack += [(child, index) for child in reversed(list(children(source)))]
    return nodes


def walk(nodes: Outline) -> Iterator[tuple[int, bool]]:
    """Each node's index on the way in (True) and again on the way out (False)."""
    stack = [(0, True)]
    while stack:
        index, entering = stack.pop()
        yield index, entering
        if entering:
            stack.append((index, False))
            stack += [(child, True) for child in reversed(nodes[index].children)]


def digest(tree: OrderedTree) -> str:
    """The number of taxa and checksums of the names and the order.

    It travels with step 1. Pruning or swapping subtrees can leave steps that still look like
    an order, and this shows that they are no longer the true one.
    """
    names, order = (zlib.crc32(json.dumps(x).encode()) for x in (sorted(tree.names), tree._order))
    return f"n{len(tree.names)}-{names:08x}-{order:08x}"


def notes_of(tree: OrderedTree, join: Join) -> Notes:
    notes: Notes = {STEP: join.step, KIND: join.kind}
    if join.tied_pairs is not None:
        notes[TIED_PAIRS] = join.tied_pairs
    if join.step == 1:
        notes[DIGEST] = digest(tree)
    return notes


def outline(
    tree: OrderedTree, *, clamp_negative: bool = False, hidden_steps: Collection[int] = ()
) -> Outline:
    """The tree from its center. The children of a hidden step move up to its parent."""
    taxa = len(tree.names)
    if taxa == 1:
        return [Node(None, tree.names[0], source=0)]
    nodes = [Node(None)]
    stack = [(child, 0) for child in reversed(tree.center)]
    while stack:
        source, parent = stack.pop()
        length = tree.lengths[source]
        if clamp_negative and length is not None:
            length = max(0.0, length)
        if source < taxa:
            add_node(nodes, Node(parent, tree.names[source], length, source=source))
            continue
        join = tree.joins[source - taxa]
        if join.step not in hidden_steps:
            parent = add_node(
                nodes, Node(parent, None, length, notes_of(tree, join), source=source)
            )
        stack += [(join.right, parent), (join.left, parent)]
    return nodes
