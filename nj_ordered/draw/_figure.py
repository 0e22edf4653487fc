"""The tree as a matplotlib figure."""

import math
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from nj_ordered._export.outline import Outline
from nj_ordered._support.toolkits import load
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered.draw import _marks
from nj_ordered.draw._geometry import Geometry, place
from nj_ordered.draw._marks import DEPENDENT_COLOR, LINE_COLOR, Circle, Look

DPI = 96
_NAME_POINTS, _STEP_POINTS = 9, 7
_MARGIN = 12

Point = tuple[float, float]


def new_figure(width: float, height: float, **options: Any) -> Any:
    """A figure of this many pixels that belongs to no window, and so needs no display."""
    figure = load("matplotlib.figure", extra="draw").Figure(
        (width / DPI, height / DPI), DPI, **options
    )
    load("matplotlib.backends.backend_agg").FigureCanvasAgg(figure)
    return figure


def _text_width(text: str) -> float:
    font = load("matplotlib.font_manager").FontProperties(size=_NAME_POINTS)
    measure = load("matplotlib.textpath").text_to_path.get_text_width_height_descent
    return float(measure(text, font, False)[0]) * DPI / 72


class _Projection:
    """From the rectangular geometry to the page, whose y points down."""

    def __init__(self, at: Geometry, circular: bool) -> None:
        self.turn = 2 * math.pi / (at.row * (at.leaves[0] + 0.5)) if circular else 0.0
        self.hole = 0.0
        if circular:  # Wide enough for each circle to fit within the angle of its own leaves.
            nodes = zip(at.leaves[1:], at.end[1:], strict=True)
            self.hole = max([0, *(1 / (self.turn * m) - x for m, x in nodes if m > 1)])

    def __call__(self, x: float, y: float) -> Point:
        if not self.turn:
            return x, y
        return (x + self.hole) * math.cos(y * self.turn), (x + self.hole) * math.sin(y * self.turn)

    def across(self, x: float, first: float, last: float) -> list[Point]:
        return [
            self(x, y) for y in np.linspace(first, last, 2 + int((last - first) * self.turn * 40))
        ]


def _circle(axes: Any, center: Point, size: int, circle: Circle) -> None:
    ring = {"ec": "black", "lw": 1.7} if circle.tied else {"ec": "#777777", "lw": 0.4}
    shape = load("matplotlib.patches").Circle(center, size / 2 - 1, fc=circle.fill, **ring)
    axes.add_artist(shape).set_zorder(3)
    axes.text(
        *center,
        circle.text,
        size=_STEP_POINTS,
        c=circle.ink,
        ha="center",
        va="center_baseline",
        zorder=4,
    )


def _square(axes: Any, point: Point) -> None:
    axes.plot(*point, "s", markersize=4.5, color=DEPENDENT_COLOR, zorder=5)


def _name(axes: Any, point: Point, text: str, angle: float = 0.0) -> None:
    flipped = math.cos(angle) < 0
    turned = {"rotation": (180 if flipped else 0) - math.degrees(angle), "rotation_mode": "anchor"}
    side = "right" if flipped else "left"
    axes.text(
        *point, text, size=_NAME_POINTS, ha=side, va="center_baseline", parse_math=False, **turned
    )


def _draw_nodes(
    axes: Any, nodes: Outline, at: Geometry, to: _Projection, look: Look, dependent: set[int]
) -> list[Point]:
    """Return the farthest points that were drawn on."""
    lines, marked, guides, reached = list[list[Point]](), list[list[Point]](), [], []
    ring = max(*at.end, 1 / to.turn * 0.7 - to.hole) if to.turn else 0
    for index, node in enumerate(nodes):
        x, y = at.end[index], at.y[index]
        (marked if index in dependent else lines).append([to(at.start[index], y), to(x, y)])
        if node.children:
            fork = at.start[node.children[0]]
            lines.append([to(x, y), to(fork, y)])
            lines.append(to.across(fork, at.y[node.children[0]], at.y[node.children[-1]]))
            circle = _marks.circle_of(node.notes, at.leaves[0] - 3, look.color_by) or _marks.CENTER
            _circle(axes, to(x + at.circle / 2 + 1, y), at.circle, circle)
        else:
            guides.append([to(x, y), to(x := max(x, ring), y)])
            _name(axes, to(x + 4, y), str(node.name), y * to.turn)
            x += 4 + _text_width(str(node.name))
        reached += [to(at.start[index], y), to(x, y)]
        if index in dependent:
            _square(axes, to(x, y))
    for paths, color, width in (
        (guides, "#DDDDDD", 0.5),
        (lines, LINE_COLOR, 0.8),
        (marked, DEPENDENT_COLOR, 2.2),
    ):
        axes.add_collection(
            load("matplotlib.collections").LineCollection(paths, colors=color, lw=width)
        )
    return reached


def _draw_key(axes: Any, corner: Point, at: Geometry, look: Look, dependent: bool) -> list[Point]:
    """The legend in two rows above `corner`, then the scale bar."""
    entries, (x, y) = _marks.legend(at.leaves[0] - 3, look.color_by, dependent), corner
    for first in range(0, len(entries), 2):
        column = entries[first : first + 2]
        for line, (circle, title) in enumerate(column):
            middle = (x + 8, y - 46 + 20 * line)
            if circle:
                _circle(axes, middle, 17, circle)
            else:
                _square(axes, middle)
            _name(axes, (x + 20, middle[1]), title)
        x += 34 + max(_text_width(title) for _, title in column)
    if at.bar:
        axes.plot([x, x + at.bar[1]], [y - 26] * 2, "|-", color=LINE_COLOR, lw=0.8)
        _name(axes, (x, y - 42), f"{at.bar[0]:g}")
        x += at.bar[1]
    return [(x, y - 50)]


def tree_figure(
    tree: OrderedTree,
    *,
    layout: str = "rectangular",
    color_by: str = "kind",
    ignore_lengths: bool = False,
    collapse_zero: bool = False,
    dependent_splits: Iterable[Collection[str]] = (),
) -> Any:
    """A matplotlib `Figure` of the tree, sized to fit it. The options are those of `render`."""
    look = Look(
        layout=layout, color_by=color_by, ignore_lengths=ignore_lengths, collapse_zero=collapse_zero
    )
    splits, figure = _marks.own_splits(tree, dependent_splits), new_figure(DPI, DPI)
    nodes = order_of(tree).outline(collapse_zero=collapse_zero)
    at, dependent = place(nodes, look), _marks.dependent_nodes(nodes, splits)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    reached = _draw_nodes(axes, nodes, at, _Projection(at, layout == "circular"), look, dependent)
    reached += _draw_key(axes, np.min(reached, axis=0), at, look, bool(dependent))
    (left, top), (right, bottom) = (
        np.min(reached, axis=0) - _MARGIN,
        np.max(reached, axis=0) + _MARGIN,
    )
    axes.set(xlim=(left, right), ylim=(bottom, top))
    figure.set_size_inches((right - left) / DPI, (bottom - top) / DPI)
    return figure
