"""The order of joining: numbered circles, or where those would collide, colours on the branches."""

from itertools import pairwise

from nj_ordered._nodes.outline import STEP, Annotations, Outline, path_to_top
from nj_ordered._tree.center import Center, center_node
from nj_ordered.draw import _branches, _legend, _marks
from nj_ordered.draw._layout import Layout
from nj_ordered.draw._scene import MOST_LABELLED_TIPS, Point, Room, Scene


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


class Order:
    def __init__(self, nodes: Outline, steps: int, color_by: str, center: Center) -> None:
        self._nodes = nodes
        self.steps = steps
        self._color_by = color_by
        self.radius = _marks.circle_radius(steps)
        self.center = center_node(nodes, center)
        self.made = _made(nodes, self.center)

    def circle(self, index: int) -> Scene:
        """Around the origin."""
        if index == self.center:
            return _marks.center_mark(self.radius)
        return _marks.step_circle(self.made[index], self.steps, self._color_by)

    def circle_places(self, layout: Layout, drawn: Scene) -> dict[int, Point]:
        """Empty, unless all the circles fit among what is drawn."""
        if layout.row < self.radius or layout.at.tips > MOST_LABELLED_TIPS:
            return {}
        circled = [*self.made] if self.center is None else [self.center, *self.made]
        room = Room(drawn)
        places = {}
        for index in circled:
            spots = layout.spots_for_circle(index, self.radius)
            if (spot := room.take_disc(spots, self.radius - 0.5)) is None:
                return {}
            places[index] = spot
        return places

    def colors(self) -> dict[int, str]:
        return {
            index: _marks.step_color(node.annotations[STEP], self.steps)
            for index, node in enumerate(self._nodes)
            if node.children and STEP in node.annotations
        }

    def key(self, *, has_circles: bool) -> list[_legend.Block]:
        center = [] if self.center is None else _legend.center()
        if not has_circles:
            return [_legend.ramp(self.steps), center]
        tied = any(_marks.is_tied(annotations, self.steps) for annotations in self.made.values())
        return [_legend.circles(self.steps, self._color_by, tied=tied), center]
