"""Root an outline at its midpoint or on an outgroup. What belongs to an edge stays on that edge."""

from collections.abc import Collection
from dataclasses import replace

from nj_ordered._nodes.outline import Node, Outline, leaf_names, sizes
from nj_ordered._nodes.reshaping import added, counts_below, held_at, rearranged, without_bends
from nj_ordered._util.errors import InputError, quoted


def _unrooted(nodes: Outline) -> Outline:
    """Unroot the tree: remove a root with two children, and merge its two edges."""
    nodes = without_bends(nodes)
    if len(nodes[0].children) != 2 or len(nodes) == 3:
        return nodes
    top, other = sorted(nodes[0].children, key=lambda index: not nodes[index].children)
    nodes[other].length = added(nodes[other].length, nodes[top].length)
    if nodes[other].children and nodes[other].support is None:
        nodes[other].support = nodes[top].support
    if nodes[other].children:
        nodes[other].annotations = nodes[other].annotations or nodes[top].annotations
    nodes[top] = Node(None, nodes[top].name, children=[*nodes[top].children, other])
    return rearranged(nodes, lambda index: nodes[index].children, top)


def _rooted_on_edge(nodes: Outline, below: int, share: float) -> Outline:
    """Put the root above the node `below`, at this share of its edge's length."""
    edge = nodes[below]
    above = nodes[below].parent or 0
    root = len(nodes)
    near = None if edge.length is None else edge.length * share
    far = None if edge.length is None or near is None else edge.length - near
    split = [*nodes, replace(edge, length=far, name=None, children=[below])]
    split[below] = replace(edge, parent=root, length=near)
    siblings = [root if child == below else child for child in nodes[above].children]
    split[above] = replace(nodes[above], children=siblings)
    return held_at(split, root)


def _longest_path(nodes: Outline, lengths: list[float]) -> tuple[float, list[int], list[int]]:
    """Find the longest path between two leaves: its length, and the nodes up from each leaf."""
    # For each node, its farthest leaf below. Names settle ties, so that the order of nodes cannot.
    farthest = [(0.0, node.name or "", index) for index, node in enumerate(nodes)]
    paths = []
    for index in reversed(range(len(nodes))):
        ways = sorted(
            (farthest[x][0] + lengths[x], *farthest[x][1:]) for x in nodes[index].children
        )[::-1]
        if ways:
            farthest[index] = ways[0]
            ends = sorted(way[1:] for way in ways[:2])
            paths.append((ways[0][0] + ways[1][0], ends[::-1], index))
    total, ends, turn = max(paths)
    sides: list[list[int]] = [[], []]
    for side, (_, index) in zip(sides, ends, strict=True):
        while index != turn:
            side.append(index)
            index = nodes[index].parent or 0
    return total, sides[0], sides[1]


def at_midpoint(nodes: Outline) -> Outline:
    """Root halfway along the longest path between two leaves. With no lengths, edges count 1."""
    nodes = _unrooted(nodes)
    if len(nodes) == 1:
        return nodes
    lengths = [node.length or 0.0 for node in nodes]
    if _longest_path(nodes, lengths)[0] <= 0:
        lengths = [1.0] * len(nodes)
    total, up, down = _longest_path(nodes, lengths)
    left = total / 2
    path = [*up, *reversed(down)]
    for index in path:
        if left <= lengths[index]:
            break
        left -= lengths[index]
    share = min(1.0, left / lengths[index]) if lengths[index] else 0.5
    return _rooted_on_edge(nodes, index, share if index in up else 1 - share)


def on_outgroup(nodes: Outline, outgroup: Collection[str]) -> Outline:
    """Root in the middle of the edge that separates the outgroup from the rest."""
    names = leaf_names(nodes)
    nodes = _unrooted(nodes)
    if not 0 < len(outgroup) < len(names):
        raise InputError("An outgroup needs at least one taxon, and must leave at least one out.")
    counts = sizes(nodes)
    inside = counts_below(nodes, outgroup)
    # For each edge with the whole outgroup on one side: that side's size.
    holders = [
        (counts[index] if inside[index] else len(names) - counts[index], index)
        for index in range(1, len(nodes))
        if inside[index] in (0, len(outgroup))
    ]
    size, index = min(holders)
    rooted = _rooted_on_edge(nodes, index, 0.5)
    if size == len(outgroup):
        return rooted
    side = rooted[0].children[0 if inside[index] else 1]
    return _gathered(rooted, side, outgroup)


def _gathered(nodes: Outline, top: int, outgroup: Collection[str]) -> Outline:
    """Root on an outgroup that is made of some children of the polytomy `top`, or refuse it."""
    counts = sizes(nodes)
    parts = {
        child: [
            x.name for x in rearranged(nodes, lambda i: nodes[i].children, child) if not x.children
        ]
        for child in nodes[top].children
    }
    wanted = [child for child, part in parts.items() if any(name in outgroup for name in part)]
    if sum(counts[child] for child in wanted) > len(outgroup):
        others = sorted(str(x) for child in wanted for x in parts[child] if x not in outgroup)
        raise InputError(
            "The outgroup is not a clade of this tree: the smallest group that holds it also has "
            f"{quoted(others)}. Add those, or root on fewer taxa."
        )
    length = None if nodes[top].length is None else 0.0
    rest = [child for child in nodes[top].children if child not in wanted]
    nodes[top] = replace(nodes[top], children=[*rest, len(nodes)])
    nodes.append(Node(top, None, length, children=wanted))
    return on_outgroup(rearranged(nodes, lambda index: nodes[index].children), outgroup)
