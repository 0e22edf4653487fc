"""Paint a scene as a matplotlib figure."""

import math
from typing import Any

from nj_ordered._util.toolkits import load
from nj_ordered.draw._scene import DPI, FONT, Dot, Line, Scene

_POINTS = 72 / DPI  # to a pixel


def new_figure(width: float, height: float, **options: Any) -> Any:
    """A figure of this many pixels that belongs to no window, and so needs no display."""
    figure = load("matplotlib.figure", extra="draw").Figure(
        (width / DPI, height / DPI), DPI, **options
    )
    load("matplotlib.backends.backend_agg").FigureCanvasAgg(figure)
    return figure


def _patch(dot: Dot) -> Any:
    patches = load("matplotlib.patches")
    (x, y) = dot.center
    r = dot.radius
    style = {"fc": dot.fill, "ec": dot.ring or "none", "lw": dot.ring_width * _POINTS}
    if dot.square:
        return patches.Rectangle((x - r, y - r), 2 * r, 2 * r, **style)
    return patches.Circle((x, y), r, **style)


def _lines(lines: list[Line], ends: str) -> Any:
    styles = [(0, [x / line.width for x in line.dashes]) if line.dashed else "-" for line in lines]
    return load("matplotlib.collections").LineCollection(
        [line.points for line in lines],
        colors=[line.color for line in lines],
        linewidths=[line.width * _POINTS for line in lines],
        linestyles=styles or "-",
        capstyle=ends,
        joinstyle="miter",
        zorder=1,
    )


def to_figure(scene: Scene) -> Any:
    left, top, width, height = scene.bounds()
    figure = new_figure(width, height)
    collections = load("matplotlib.collections")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(left, left + width), ylim=(top + height, top))
    axes.set_axis_off()
    axes.add_collection(_lines([line for line in scene.lines if line.dashed], "butt"))
    axes.add_collection(_lines([line for line in scene.lines if not line.dashed], "projecting"))
    if scene.dots:
        dots = [*map(_patch, scene.dots)]
        axes.add_collection(collections.PatchCollection(dots, match_original=True, zorder=2))
    for text in scene.texts:
        turn = math.radians(text.angle)
        axes.text(
            text.at[0] - text.drop * math.sin(turn),
            text.at[1] + text.drop * math.cos(turn),
            text.text,
            family=FONT,
            size=text.size * _POINTS,
            color=text.color,
            ha=text.align,
            rotation=-text.angle,
            rotation_mode="anchor",
            parse_math=False,
        )
    return figure
