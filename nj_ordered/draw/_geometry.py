"""Where nodes go, in pixels. A circle takes room of its own, so circles never overlap."""

import math
from typing import NamedTuple

from nj_ordered._export.outline import Outline
from nj_ordered.draw._marks import Look, diameter


class Scale(NamedTuple):
    lengths: list[float]  # none negative, and all 1 if they are ignored
    pixels: float  # to a unit of length
    bar: float | None  # a round length, unless lengths are ignored


def scale_of(nodes: Outline, look: Look) -> Scale:
    ignore = look.ignore_lengths or not any((node.length or 0) > 0 for node in nodes[1:])
    lengths = [0.0, *(1.0 if ignore else max(node.length or 0.0, 0.0) for node in nodes[1:])]
    depths = [0.0]
    for node, length in zip(nodes[1:], lengths[1:], strict=True):
        depths.append(depths[node.parent or 0] + length)
    height = max(depths) or 1.0
    room = min(80 + len(nodes), 420) if look.layout == "circular" else 420
    if ignore:
        return Scale(lengths, max(12, room / 3 / height), None)
    power = 10.0 ** math.floor(math.log10(height / 3))
    bar = max(m * power for m in (1, 2, 5) if m == 1 or m * power <= height / 3)
    return Scale(lengths, room / height, bar)


class Geometry(NamedTuple):
    """A node's edge runs from `start` to `end`, and its circle from there to its children."""

    start: list[float]
    end: list[float]
    y: list[float]
    leaves: list[int]  # how many are below each node
    circle: int
    row: int
    bar: tuple[float, float] | None  # the scale bar's length, and its pixels


def place(nodes: Outline, look: Look) -> Geometry:
    """`nodes` are in preorder."""
    lengths, scale, bar = scale_of(nodes, look)
    circle = diameter(sum(not node.children for node in nodes) - 3)
    start, end, y, rows = [0.0], [0.0], [0.0] * len(nodes), 0
    for index, node in enumerate(nodes[1:], 1):
        start.append(end[node.parent or 0] + circle + 2)
        end.append(start[-1] + lengths[index] * scale)
        if not node.children:
            y[index], rows = rows * (circle + 1), rows + 1
    leaves = [1] * len(nodes)
    for index in range(len(nodes) - 1, -1, -1):
        if children := nodes[index].children:
            y[index] = (y[children[0]] + y[children[-1]]) / 2
            leaves[index] = sum(leaves[child] for child in children)
    return Geometry(start, end, y, leaves, circle, circle + 1, (bar, bar * scale) if bar else None)
