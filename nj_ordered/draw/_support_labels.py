"""Support: a percentage beside each group. With no room and no verdict, good groups get a dot."""

import math
from collections.abc import Iterator, Mapping, Sequence

from nj_ordered._util.plain_text import percent
from nj_ordered.draw import _branches, _legend
from nj_ordered.draw._layout import Layout, Rectangular
from nj_ordered.draw._scene import (
    BLACK,
    GREY,
    INK,
    MOST_LABELLED_TIPS,
    WHITE,
    Dot,
    Line,
    Room,
    Scene,
    Text,
    toward,
)

_GOOD_SUPPORT = 0.7
_MOST_WITHOUT_ROOM = 0.2  # of the labels
_LEADERS = (8, 13, 19, 26, 34)  # in pixels


def _beside(layout: Layout, index: int, label: Text, gap: float) -> list[Text]:
    """The label at each place that is near enough to its branch to need no leader."""
    if isinstance(layout, Rectangular):
        x, y = layout.point(index)
        above, below = ((x - gap, y + dy * label.size) for dy in (-0.72, 0.76))
        before = [label._replace(at=spot, align="right") for spot in (above, below)]
        return [*before, label._replace(at=(x + gap + 0.5, y))]
    heading = layout.heading(index)
    away = label.size * (0.8 + abs(math.sin(heading)))  # A label is about twice as wide as high.
    spots = (toward(layout.middle(index), heading + turn * math.pi / 2, away) for turn in (-1, 1))
    return [label._replace(at=spot, align="center") for spot in spots]


def _with_leaders(
    layout: Layout, index: int, label: Text, gap: float
) -> Iterator[tuple[Text, Line]]:
    node = layout.point(index)
    for length in _LEADERS:
        for heading in map(math.radians, (215, 145, 325, 35, 245, 115, 295, 65, 190, 170, 10, 350)):
            start, end = (toward(node, heading, gap - 2 + x) for x in (1, length))
            if math.cos(heading) < 0:
                text = label._replace(at=(end[0] - 1, end[1]), align="right")
            else:
                text = label._replace(at=(end[0] + 1, end[1]))
            yield text, Line([start, end], GREY, 0.4)


def _labels(
    layout: Layout, drawn: Scene, edges: Sequence[int], radii: Mapping[int, float]
) -> Scene | None:
    """Place the percentages where no line crosses them. None if too few have room."""
    size = min(9.0, 0.56 * layout.row)
    if size < 6 or layout.at.tips > MOST_LABELLED_TIPS:
        return None
    room = Room(drawn)
    scene = Scene()
    crowded = []
    gaps = {index: 2 + radii.get(index, 0) for index in edges}
    for index in sorted(edges, key=lambda x: -(layout.nodes[x].support or 0)):
        words = percent(layout.nodes[index].support or 0)
        label = Text(layout.point(index), words, size, color=INK)
        if placed := room.take_first(_beside(layout, index, label, gaps[index])):
            scene.texts.append(placed)
        else:
            crowded.append((index, label))
    for index, label in crowded:
        for text, leader in _with_leaders(layout, index, label, gaps[index]):
            if not room.crosses_text(*leader.points) and room.take_first([text]):
                room.take_line(leader)
                scene.add(Scene([leader], texts=[text]))
                break
    return scene if len(scene.texts) >= (1 - _MOST_WITHOUT_ROOM) * len(edges) else None


def add_support(
    scene: Scene, layout: Layout, edges: Sequence[int], radii: Mapping[int, float]
) -> _legend.Block:
    """Add the support of these edges to the scene, and return its part of the legend."""
    edges = [index for index in edges if layout.nodes[index].support is not None]
    if not edges:
        return []
    if labels := _labels(layout, scene, edges, radii):
        scene.add(labels)
        where = "" if len(labels.texts) == len(edges) else ", where there is room"
        return [_legend.words(f"Percentages are support{where}.")]
    if _branches.knows_trust(layout.nodes):
        # A dot for good support would contradict the dashes.
        return [_legend.words("Percentages of support do not fit.")]
    dot = Dot((0, 0), min(3.0, max(2.3, layout.row / 3)), BLACK, WHITE, 0.4)
    good = [index for index in edges if (layout.nodes[index].support or 0) >= _GOOD_SUPPORT]
    scene.dots += [dot._replace(center=layout.middle(index)) for index in good]
    return [_legend.keyed(dot._replace(radius=2.5), f"support of {_GOOD_SUPPORT:.0%} or more")]
