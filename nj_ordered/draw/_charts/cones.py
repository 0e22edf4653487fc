"""Small pictures of cones, to stand in a table or on a card."""

import math
from collections.abc import Sequence

from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._util.plain_text import printable
from nj_ordered.draw._marks import DEPENDENT_COLOR
from nj_ordered.draw._scene import FAINT, INK, Dot, Line, Point, Scene, Text

_ROW = 17
_LEVEL = 22
_BADGE = 7.5
_LONGEST_NAME = 28
_STEP_FILL, _LAST_FILL, _INSIDE = "#BFE3F7", "#FFFFFF", "#0072B2"
_STRIP, _WALL = 210, -34  # the axis's width, and where the wall stands


def _shortened(name: str) -> str:
    """Cut the middle out of a long name, since names tend to differ at their ends."""
    if len(name) <= _LONGEST_NAME:
        return printable(name)
    half = _LONGEST_NAME // 2
    return printable(f"{name[: half - 1]}…{name[-half:]}")


def _half(
    pairs: Sequence[Sequence[int]], top: int, names: Sequence[str], named: bool, outward: int
) -> Scene:
    """The subtree below `top`, which is drawn at (0, 0). `outward` is -1 for left, 1 for right."""
    taxa = len(names)
    scene = Scene()
    nodes = []
    stack = [top]
    while stack:
        nodes.append(node := stack.pop())
        if node >= taxa:
            stack += reversed(pairs[node - taxa])
    leaves = [node for node in nodes if node < taxa]
    at: dict[int, Point] = {leaf: (0.0, row * _ROW) for row, leaf in enumerate(leaves)}
    for node in reversed(nodes):
        if node < taxa:
            continue
        a, b = (at[child] for child in pairs[node - taxa])
        x = -outward * (max(abs(a[0]), abs(b[0])) + _LEVEL)
        at[node] = x, (a[1] + b[1]) / 2
        scene.lines.append(Line([a, (x, a[1]), (x, b[1]), b]))
        step = min(node - taxa + 1, taxa - 3)
        fill = _LAST_FILL if node == top else _STEP_FILL
        scene.dots.append(Dot(at[node], _BADGE, fill, INK, 0.8))
        scene.texts.append(Text(at[node], str(step), 10 if step < 10 else 9, "center"))
    for leaf in leaves:
        if named:
            beside = 4.0 * outward, at[leaf][1]
            name = _shortened(names[leaf])
            scene.texts.append(Text(beside, name, 11, "left" if outward > 0 else "right"))
        else:
            scene.dots.append(Dot(at[leaf], 2.5, INK))
    centered = Scene()
    centered.add(scene, (-at[top][0], -at[top][1]))
    return centered


def cone_scene(tree: OrderedTree, *, named: bool = True) -> Scene:
    """The joins work inward from both sides, to the two equal choices of the last step.

    The tree has four taxa or more. Cones with one topology keep their leaves in a like order.
    """
    first = list(tree.names)
    pairs = []
    for pair in (*order_of(tree).pairs, tree.center[1:]):
        pairs.append(sorted(pair, key=first.__getitem__))
        first.append(first[pairs[-1][0]])
    tops = sorted((len(first) - 2, len(first) - 1), key=first.__getitem__)
    scene = Scene(lines=[Line([(-_LEVEL * 0.7, 0), (_LEVEL * 0.7, 0)])])
    for top, outward in zip(tops, (-1, 1), strict=True):
        scene.add(_half(pairs, top, tree.names, named, outward), (outward * _LEVEL * 0.7, 0))
    return scene


def decades(radii: Sequence[float]) -> range:
    """The powers of ten of an axis that holds all radii above 0. Empty if there are none."""
    logs = [math.log10(radius) for radius in radii if radius > 0]
    return range(math.floor(min(logs)), math.floor(max(logs)) + 2) if logs else range(0)


def radius_scene(radii: Sequence[float], powers: range) -> Scene:
    """A dot for each radius, on a logarithmic axis. Those of 0 stand apart, on the wall."""

    def x_of(power: float) -> float:
        return _STRIP * (power - powers[0]) / (len(powers) - 1)

    scene = Scene()
    scene.lines.append(Line([(_WALL, -12), (_WALL, 12)], DEPENDENT_COLOR))
    scene.texts.append(Text((_WALL, 21), "wall", 10, "center", INK))
    for power in powers[:: 1 + len(powers) // 6]:
        scene.lines.append(Line([(x_of(power), -12), (x_of(power), 12)], FAINT))
        scene.texts.append(Text((x_of(power), 21), f"{10.0**power:g}", 10, "center", INK))
    for index, radius in enumerate(radii):
        y = 18 * ((index * 0.618 + 0.5) % 1 - 0.5)  # spread evenly, so that equal radii show
        if radius > 0:
            scene.dots.append(Dot((x_of(math.log10(radius)), y), 2.5, _INSIDE))
        else:
            scene.dots.append(Dot((_WALL, y), 2.5, DEPENDENT_COLOR, square=True))
    return scene
