"""The order of joining: numbered circles, or in a large tree, colours on the branches."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nj_ordered._nodes.outline import STEP, Annotations, Outline, path_to_top
from nj_ordered._tree.center import Center, center_node
from nj_ordered.draw import _branches, _legend, _marks
from nj_ordered.draw._layout import PAGE_WIDTH, Gap, Layout
from nj_ordered.draw._scene import MOST_LABELLED_TIPS, Line, Point, Room, Scene, toward

MOST_NUMBERED_TIPS = 70  # Up to here every step has a circle, however crowded its node.
_CLEARANCE = 1.0  # in pixels, around a circle
_SHORTEST_LEADER = 12


def _made(nodes: Outline, center: int | None) -> dict[int, Annotations]:
    """For each node that a step made, the annotations of that step.

    A step belongs to an edge, and made the node at the end of it that is further from the center.
    Between the center and a new root, that is the upper end.
    """
    if center is None:
        return {
            i: nodes[i].annotations
            for i in _branches.inner_edges(nodes)
            if STEP in nodes[i].annotations
        }
    path = path_to_top(nodes, center)
    is_on_an_edge = bool(_branches.root_halves(nodes))
    made = {i: node.annotations for i, node in enumerate(nodes) if node.children and i not in path}
    for below, above in pairwise(path[:-1] if is_on_an_edge else path):
        made[above] = nodes[below].annotations
    return {index: annotations for index, annotations in made.items() if STEP in annotations}


class Circle(NamedTuple):
    """Where a step's circle is. One that is not on its node has a leader from there."""

    center: Point
    leader: Line | None = None


def _crowded(layout: Layout, room: Room, circled: list[int], radius: float) -> list[int]:
    """The nodes on which a circle would cover a name or another circle."""
    points = np.array([layout.point(index) for index in circled])
    return [
        index
        for index, point in zip(circled, points, strict=True)
        if not room.fits_disc(point, radius, over_lines=True)
        or (np.linalg.norm(points - point, axis=1) < 2 * radius + _CLEARANCE).sum() > 1
    ]


def _gaps(layout: Layout, crowded: list[int], circled: list[int], radius: float) -> dict[int, Gap]:
    """The gaps of the crowded nodes, and of those whose circles would cover such a gap."""
    gaps = {index: layout.gap(index) for index in crowded}
    waiting = [*gaps.values()]
    while waiting:
        gap = waiting.pop()
        for index in circled:
            if index not in gaps and gap.distance_to(layout.point(index)) < radius + _CLEARANCE:
                gaps[index] = layout.gap(index)
                waiting.append(gaps[index])
    return gaps


def _set_aside(gap: Gap, others: list[Gap], room: Room, radius: float) -> Circle:
    """Move a circle out along its gap, until it touches nothing and leaves the others open."""
    reach = radius + _CLEARANCE
    first = round(max(gap.least - radius, _SHORTEST_LEADER))
    for length in range(first, first + PAGE_WIDTH, 2):
        center = toward(gap.start, gap.heading, length + radius)
        is_free = room.fits_disc(center, reach, over_lines=False)
        if is_free and all(other.distance_to(center) > reach for other in others):
            break
    end = toward(gap.start, gap.heading, length)
    return Circle(center, _marks.leader(gap.start, end))


class Order:
    """The steps of one tree: the nodes that they made, and their circles, colours and legend."""

    def __init__(self, nodes: Outline, steps: int, color_by: str, center: Center) -> None:
        self._nodes = nodes
        self.steps = steps
        self._color_by = color_by
        self.radius = _marks.circle_radius(steps)
        self.center = center_node(nodes, center)
        self.made = _made(nodes, self.center)
        self._circled = [*self.made] if self.center is None else [self.center, *self.made]

    def circle(self, index: int) -> Scene:
        """The numbered circle of this node, around the origin."""
        if index == self.center:
            return _marks.center_mark(self.radius)
        return _marks.step_circle(self.made[index], self.steps, self._color_by)

    def fits_on_nodes(self, layout: Layout, drawn: Scene) -> bool:
        """Whether every circle has room on its own node."""
        if layout.row < self.radius or layout.at.tips > MOST_LABELLED_TIPS:
            return False
        return not _crowded(layout, Room(drawn), self._circled, self.radius)

    def circles(self, layout: Layout, drawn: Scene) -> dict[int, Circle]:
        """Put each circle on its node, or where that is crowded, at the end of a leader."""
        room = Room(drawn, margin=200)
        crowded = _crowded(layout, room, self._circled, self.radius)
        gaps = _gaps(layout, crowded, self._circled, self.radius)
        circles = {x: Circle(layout.point(x)) for x in self._circled if x not in gaps}
        for circle in circles.values():
            room.take_disc(circle.center, self.radius)
        for index, gap in gaps.items():
            others = [gaps[other] for other in gaps if other != index]
            circles[index] = _set_aside(gap, others, room, self.radius)
            room.take_disc(circles[index].center, self.radius)
        return circles

    def colors(self) -> dict[int, str]:
        return {
            index: _marks.step_color(node.annotations[STEP], self.steps)
            for index, node in enumerate(self._nodes)
            if node.children and STEP in node.annotations
        }

    def key(self, circles: dict[int, Circle]) -> list[_legend.Block]:
        center = [] if self.center is None else _legend.center()
        if not circles:
            return [_legend.ramp(self.steps), center]
        tied = any(_marks.is_tied(annotations, self.steps) for annotations in self.made.values())
        aside = _legend.set_aside() if any(circle.leader for circle in circles.values()) else []
        return [_legend.circles(self.steps, self._color_by, tied=tied), center + aside]
