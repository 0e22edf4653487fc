"""A tree's lines, dashed where a group is not trusted and marked where it depends on a tie."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from nj_ordered._nodes.outline import STEP, TIE, TRUSTED, Node, Outline
from nj_ordered.draw import _marks
from nj_ordered.draw._layout import Layout
from nj_ordered.draw._scene import GREY, INK, Dot, Line


def is_dependent(node: Node) -> bool:
    return node.annotations.get(TIE) == "dependent"


def is_untrusted(node: Node) -> bool:
    return node.annotations.get(TRUSTED) == "no"


def knows_trust(nodes: Outline) -> bool:
    return any(TRUSTED in node.annotations for node in nodes)


def root_halves(nodes: Outline) -> list[int]:
    """The root's two children, if their edges are halves of one. At a clade's top they are not."""
    top = [nodes[child] for child in nodes[0].children]
    is_one_edge = len(top) == 2 and len({(x.annotations.get(STEP), x.support) for x in top}) == 1
    return nodes[0].children if is_one_edge else []


def inner_edges(nodes: Outline) -> list[int]:
    """The inner edges that get marks. Of the two halves at a root, only the longer does."""
    repeated = min(root_halves(nodes), key=lambda x: nodes[x].length or 0, default=None)
    return [i for i, node in enumerate(nodes) if node.children and i not in (0, repeated)]


def style(node: Node, color: str | None, pen: float, *, among_colors: bool) -> Line:
    """The colour, width and dashes of this node's lines, as a `Line` with no points."""
    dashed = is_untrusted(node)
    if color:
        return Line([], color, 1.7 * pen, dashed)
    # A branch can be shorter than one dash, so an untrusted one is paler too.
    return Line([], GREY if dashed or among_colors else INK, pen, dashed)


def _joined(spans: list[tuple[float, float]]) -> list[tuple[float, float]]:
    joined: list[tuple[float, float]] = []
    for first, last in sorted(spans):
        if joined and first <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(last, joined[-1][1])
        else:
            joined.append((first, last))
    return joined


def lines(layout: Layout, colors: Mapping[int, str]) -> list[Line]:
    """Draw every branch and bracket. `colors` has the nodes whose branches show the order."""
    at = layout.at
    nodes = layout.nodes
    found = []
    styles = [
        style(node, colors.get(index), layout.pen, among_colors=bool(colors))
        for index, node in enumerate(nodes)
    ]

    def span(index: int) -> tuple[float, float]:
        return at.rows[nodes[index].children[0]], at.rows[nodes[index].children[-1]]

    # Dashed brackets that lie on each other would fill each other's gaps, so they are joined.
    dashed = defaultdict[tuple[int, str], list[int]](list)
    for index, (node, line) in enumerate(zip(nodes, styles, strict=True)):
        if node.children and line.dashed:
            dashed[round(at.depths[index] * layout.scale * 4), line.color].append(index)
        elif node.children:
            found.append(line._replace(points=layout.across(at.depths[index], *span(index))))
        if is_dependent(node):
            line = line._replace(color=_marks.DEPENDENT_COLOR, width=2 * layout.pen)
        ends = [layout.before(index, layout.length(index)), layout.point(index)]
        found.append(line._replace(points=ends))
    for alike in dashed.values():
        line = styles[alike[0]]
        depth = at.depths[alike[0]]
        for rows in _joined([*map(span, alike)]):
            found.append(line._replace(points=layout.across(depth, *rows)))
    visible = [line for line in found if line.points and line.points[0] != line.points[-1]]
    return sorted(visible, key=lambda line: (line.width, not line.dashed))


def tie_marks(layout: Layout, edges: Sequence[int], radii: Mapping[int, float]) -> list[Dot]:
    """Mark each dependent edge at its middle, or just before a circle that would hide that."""
    marks = []
    for index in edges:
        if is_dependent(layout.nodes[index]):
            spot = layout.middle(index)
            radius = radii.get(index)
            if radius and math.dist(spot, layout.point(index)) < radius + 2:
                spot = layout.before(index, radius + 1.5)
            marks.append(_marks.tie_mark(spot, min(2.5, max(1.0, layout.row / 4))))
    return marks
