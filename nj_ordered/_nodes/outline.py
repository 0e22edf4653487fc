"""A tree as a flat list of nodes, parents first: what every writer and reader works on.

Being flat, it is walked without recursion.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from nj_ordered._util.errors import InputError
from nj_ordered._util.names import match_names, unique_names

KEYS = "nj_step", "nj_kind", "nj_tied_pairs", "nj_digest", "nj_tie", "nj_trusted"
STEP, KIND, TIED_PAIRS, DIGEST, TIE, TRUSTED = KEYS  # TRUSTED is "yes" or "no", after an audit.
ROOTED = "rooted"  # A reader's annotation of the top node, where the source says that it is a root.

Annotations = dict[str, Any]


@dataclass(slots=True)
class Node:
    """A node of a tree. Its length, annotations and support are those of the edge above it."""

    parent: int | None
    name: str | None = None
    length: float | None = None
    annotations: Annotations = field(default_factory=dict)
    children: list[int] = field(default_factory=list)
    source: Any = None  # the node id, or the toolkit's node, that this stands for
    support: float | None = None  # from 0 to 1

    @property
    def percent(self) -> float | None:
        return None if self.support is None else float(f"{100 * self.support:.4g}")

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """Load a pickle. Those of releases before 0.4 call the annotations `notes`."""
        for key, value in state[1].items():
            setattr(self, "annotations" if key == "notes" else key, value)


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
    """Walk depth first, yielding each node's index on the way in (True) and out (False)."""
    stack = [(0, True)]
    while stack:
        index, entering = stack.pop()
        yield index, entering
        if entering:
            stack.append((index, False))
            stack += [(child, True) for child in reversed(nodes[index].children)]


def path_to_top(nodes: Outline, index: int) -> list[int]:
    path = [index]
    while (parent := nodes[path[-1]].parent) is not None:
        path.append(parent)
    return path


def leaf_names(nodes: Outline) -> tuple[str, ...]:
    leaves = [node for node in nodes if not node.children]
    if any(leaf.name is None for leaf in leaves):
        raise InputError("A leaf of the tree has no name.")
    return unique_names(leaf.name for leaf in leaves)


def clades(nodes: Outline, bits: dict[str, int]) -> list[int]:
    """For each node, the bit mask of the leaves below it."""
    masks = [0 if node.children else bits[str(node.name)] for node in nodes]
    for index in range(len(nodes) - 1, 0, -1):
        masks[nodes[index].parent or 0] |= masks[index]
    return masks


def sizes(nodes: Outline) -> list[int]:
    """For each node, the number of leaves below it."""
    counts = [0 if node.children else 1 for node in nodes]
    for index in range(len(nodes) - 1, 0, -1):
        counts[nodes[index].parent or 0] += counts[index]
    return counts


def with_scale_shown(nodes: Outline) -> Outline:
    """Give the root 100% support, if a reader could take the others for shares or for steps."""
    supported = [node for node in nodes if node.support is not None]
    values = {node.percent or 0.0 for node in supported}
    if any(values) and (
        max(values) <= 1
        or values == set(range(1, len(values) + 1))
        or all(node.percent == node.annotations.get(STEP) for node in supported)
    ):
        nodes[0].support = 1.0
    return nodes


def has_support(nodes: Outline) -> bool:
    return any(node.support is not None for node in nodes)


def with_names_matched(nodes: Outline, names: Collection[str]) -> Outline:
    """Rename each leaf, in place, to the one of these names that it matches."""
    leaves = [node for node in nodes if not node.children and node.name]
    matches = match_names((leaf.name or "" for leaf in leaves), names)
    for leaf in leaves:
        leaf.name = matches.get(leaf.name or "", leaf.name)
    return nodes
