"""Collapse, prune and ladderize an outline. Each returns a new one, in preorder."""

from collections.abc import Callable, Collection, Container
from dataclasses import replace

from nj_ordered._nodes.outline import Node, Outline, add_node, flatten, leaf_names, sizes


def _copy(node: Node, parent: int | None) -> Node:
    return replace(node, parent=parent, annotations=dict(node.annotations), children=[])


def rearranged(nodes: Outline, children: Callable[[int], list[int]], root: int = 0) -> Outline:
    result: Outline = []
    for place in flatten(root, children):
        add_node(result, _copy(nodes[place.source], place.parent))
    return result


def collapsed(nodes: Outline, hidden: Container[int]) -> Outline:
    """Collapse the edges above the `hidden` inner nodes. Their children keep their lengths."""
    result = [_copy(nodes[0], None)]
    homes = [0]
    for index, node in enumerate(nodes[1:], 1):
        above = homes[node.parent or 0]
        is_hidden = bool(node.children) and index in hidden
        homes.append(above if is_hidden else add_node(result, _copy(node, above)))
    return result


def longest_stretch(nodes: Outline, edges: Container[int]) -> float:
    """The most that collapsing these edges changes the length of a path between two leaves."""
    most = 0.0
    for sign in (1, -1):  # Lengths may be negative.
        reach = [0.0] * len(nodes)  # the most on a path from the top of each edge down to a leaf
        for index, node in reversed(list(enumerate(nodes))):
            if node.children:
                below = sorted((reach[child] for child in node.children), reverse=True)
                most = max(most, sum(below[:2]))
                reach[index] = below[0] + (sign * (node.length or 0.0) if index in edges else 0.0)
    return most


def added(a: float | None, b: float | None) -> float | None:
    return None if a is None and b is None else (a or 0.0) + (b or 0.0)


def without_bends(nodes: Outline) -> Outline:
    """Suppress the nodes with one child. A merged edge has the support of its longest part."""
    nodes = rearranged(nodes, lambda index: nodes[index].children)
    root = 0
    while len(nodes[root].children) == 1:
        root = nodes[root].children[0]
    for index, node in enumerate(nodes):
        if index > root and len(node.children) == 1:
            child = nodes[node.children[0]]
            siblings = nodes[node.parent or 0].children
            if child.children and abs(node.length or 0) > abs(child.length or 0):
                child.annotations = node.annotations
                child.support = node.support
            child.length = added(child.length, node.length)
            child.parent = node.parent
            siblings[siblings.index(index)] = node.children[0]
    if root:
        nodes[root] = replace(nodes[root], length=None, annotations={}, support=None)
    return rearranged(nodes, lambda index: nodes[index].children, root)


def hung_from(nodes: Outline, top: int, without: int | None = None) -> Outline:
    """Reroot at the node `top`, and leave out the subtree of its neighbour `without`.

    Lengths, support and annotations stay on their edges. The old root may keep only one child.
    """

    def onward(step: tuple[int, int | None]) -> list[tuple[int, int | None]]:
        index, origin = step
        around = [*nodes[index].children, nodes[index].parent]
        return [(other, index) for other in around if other is not None and other != origin]

    result = [Node(None, nodes[top].name)]
    for place in flatten((top, without), onward)[1:]:
        index, origin = place.source
        edge = nodes[index if nodes[index].parent == origin else origin]
        name = nodes[index].name
        annotations = dict(edge.annotations)
        add_node(result, Node(place.parent, name, edge.length, annotations, support=edge.support))
    return result


def held_at(nodes: Outline, top: int) -> Outline:
    return without_bends(hung_from(nodes, top))


def counts_below(nodes: Outline, names: Container[str]) -> list[int]:
    """For each node, how many of these taxa are below it."""
    counts = [1 if not node.children and node.name in names else 0 for node in nodes]
    for index in range(len(nodes) - 1, 0, -1):
        counts[nodes[index].parent or 0] += counts[index]
    return counts


def pruned(nodes: Outline, gone: Container[str]) -> Outline:
    kept = counts_below(nodes, {name for name in leaf_names(nodes) if name not in gone})
    return without_bends(rearranged(nodes, lambda i: [x for x in nodes[i].children if kept[x]]))


def ladderized(nodes: Outline) -> Outline:
    """Sort each node's children: smaller clades first, and then by their first names."""
    counts = sizes(nodes)
    firsts = [str(node.name) for node in nodes]
    for index in reversed(range(len(nodes))):
        firsts[index] = min((firsts[x] for x in nodes[index].children), default=firsts[index])
    return rearranged(
        nodes, lambda i: sorted(nodes[i].children, key=lambda x: (counts[x], firsts[x]))
    )


def whole_lengths(nodes: Outline) -> list[float | None]:
    """Each node's edge length. A root lies within one edge, so both its halves get the sum."""
    lengths = [node.length for node in nodes]
    if len(nodes[0].children) == 2:
        a, b = nodes[0].children
        lengths[a] = lengths[b] = added(lengths[a], lengths[b])
    return lengths


def rounding_noise(nodes: Outline) -> float:
    """The largest length that counts as zero: rounding error, judged against the tree's height."""
    depths = [0.0]
    for node in nodes[1:]:
        depths.append(depths[node.parent or 0] + abs(node.length or 0.0))
    return 1e-13 * max(depths)


def zero_edges(nodes: Outline) -> set[int]:
    noise = rounding_noise(nodes)
    lengths = whole_lengths(nodes)
    return {i for i, length in enumerate(lengths) if length is not None and abs(length) <= noise}


def pendant_half(nodes: Outline) -> set[int]:
    """The root's two children if it lies on a leaf's edge, where neither half is internal."""
    top = nodes[0].children
    return set(top) if len(top) == 2 and not all(nodes[x].children for x in top) else set()


def without_zero_edges(nodes: Outline) -> Outline:
    return collapsed(nodes, zero_edges(nodes) - pendant_half(nodes))


def smallest_clade(nodes: Outline, names: Collection[str], *, rooted: bool) -> Outline:
    """The smallest side of an edge that has all these leaves, and at least two.

    With a root, that is a side below an edge. With none, it may as well be the side above one.
    """
    held = counts_below(nodes, names)
    counts = sizes(nodes)
    # Each side as its size, its node at the edge, and the node across that edge.
    sides = [(counts[i], i, node.parent) for i, node in enumerate(nodes) if held[i] == len(names)]
    if not rooted:
        empty = [index for index in range(len(nodes)) if not held[index]]
        sides += [(counts[0] - counts[i], nodes[i].parent or 0, i) for i in empty]
    inner = [side for side in sides if side[0] > 1]
    _, top, across = min(inner, key=lambda side: side[0], default=sides[0])
    return without_bends(hung_from(nodes, top, across))
