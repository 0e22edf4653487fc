"""A picture as a list of shapes, in pixels with y pointing down. Every backend paints these."""

import math
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from nj_ordered._util.arrays import Array

BLACK, INK, GREY, FAINT, WHITE = "#000000", "#333333", "#777777", "#D5D5D5", "#FFFFFF"
FONT = "DejaVu Sans"
DPI = 96
MARGIN = 10

Point = tuple[float, float]

# Widths in DejaVu Sans, which is wider than the fonts that may stand in for it.
_WIDTHS = {
    letter: width
    for letters, width in (("ijlIJ.,:;|'! ", 0.32), ("ftr()-[]/", 0.42), ("mwMW@%×", 0.98))
    for letter in letters
}

MOST_LABELLED_TIPS = 1500  # The grid grows with the picture.
_GUIDE = 1  # the faint line from a tip to its name
_LINE = 2
_TAKEN = 3


def text_width(text: str, size: float) -> float:
    def width(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF":
            return 1.0
        return _WIDTHS.get(letter, 0.74 if letter.isupper() else 0.64)

    return size * sum(map(width, text))


def toward(start: Point, heading: float, distance: float) -> Point:
    """The point at this distance from `start`. Headings are radians, clockwise from the right."""
    return start[0] + distance * math.cos(heading), start[1] + distance * math.sin(heading)


class Line(NamedTuple):
    points: list[Point]
    color: str = INK
    width: float = 1.0
    dashed: bool = False

    @property
    def dashes(self) -> tuple[float, float]:
        """The length of a dash and of a gap. Dashes have flat ends."""
        return 1.5 + 2 * self.width, 1 + 1.5 * self.width


class Dot(NamedTuple):
    center: Point
    radius: float
    fill: str
    ring: str = ""
    ring_width: float = 0.0
    square: bool = False


class Text(NamedTuple):
    """A line of text. `at` is halfway up the letters, and `angle` is in degrees, clockwise."""

    at: Point
    text: str
    size: float
    align: Literal["left", "center", "right"] = "left"
    color: str = BLACK
    angle: float = 0.0

    def ends(self) -> tuple[Point, Point]:
        width = text_width(self.text, self.size)
        turn = math.radians(self.angle)
        start = -width * {"left": 0, "center": 0.5, "right": 1}[self.align]
        return toward(self.at, turn, start), toward(self.at, turn, start + width)

    @property
    def drop(self) -> float:
        """The distance from `at` down to the baseline."""
        return 0.36 * self.size


@dataclass
class Scene:
    """The shapes of a picture. Lines are painted first, then dots, then text."""

    lines: list[Line] = field(default_factory=list)
    dots: list[Dot] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def add(self, other: "Scene", shift: Point = (0.0, 0.0)) -> None:
        def moved(point: Point) -> Point:
            return point[0] + shift[0], point[1] + shift[1]

        self.lines += [line._replace(points=[*map(moved, line.points)]) for line in other.lines]
        self.dots += [dot._replace(center=moved(dot.center)) for dot in other.dots]
        self.texts += [text._replace(at=moved(text.at)) for text in other.texts]

    def bounds(self, margin: float = MARGIN) -> tuple[float, float, float, float]:
        """The left, the top, the width and the height."""
        spots = [(point, 0.0) for line in self.lines for point in line.points]
        spots += [(dot.center, dot.radius) for dot in self.dots]
        spots += [(end, text.size / 2) for text in self.texts for end in text.ends()]
        spots = spots or [((0.0, 0.0), 0.0)]  # A tree may have no length, and no room for names.
        left, top = (min(point[axis] - reach for point, reach in spots) - margin for axis in (0, 1))
        right, bottom = (
            max(point[axis] + reach for point, reach in spots) + margin for axis in (0, 1)
        )
        return left, top, right - left, bottom - top


class Room:
    """A grid of a picture's pixels, to find where a label or a circle touches nothing."""

    def __init__(self, scene: Scene, margin: float = 80) -> None:
        self._left, self._top, width, height = scene.bounds(margin)
        self._grid = np.zeros((math.ceil(height) + 1, math.ceil(width) + 1), np.int8)
        for line in scene.lines:
            self.take_line(line)
        for dot in scene.dots:
            self.take_disc(dot.center, dot.radius)
        for text in scene.texts:
            self.take(text)

    def _cells(self, x: Array, y: Array) -> tuple[Array, Array]:
        height, width = self._grid.shape
        rows = np.rint(y - self._top).astype(int)
        columns = np.rint(x - self._left).astype(int)
        return rows.clip(0, height - 1), columns.clip(0, width - 1)

    def _band(self, a: Point, b: Point, reach: float) -> tuple[Array, Array]:
        length = math.dist(a, b) or 1.0
        along = np.linspace(0, 1, 2 + int(1.5 * length))[:, None]
        aside = np.linspace(-reach, reach, 1 + math.ceil(3 * reach)) / length
        dx, dy = b[0] - a[0], b[1] - a[1]
        return self._cells(a[0] + along * dx - aside * dy, a[1] + along * dy + aside * dx)

    def _disc(self, center: Point, radius: float) -> tuple[Array, Array]:
        x, y = np.mgrid[-radius:radius:0.7, -radius:radius:0.7]
        inside = np.hypot(x, y) <= radius
        return self._cells(center[0] + x[inside], center[1] + y[inside])

    def _under(self, text: Text) -> tuple[Array, Array]:
        return self._band(*text.ends(), 0.42 * text.size)

    def take_line(self, line: Line) -> None:
        ink = _GUIDE if line.color == FAINT else _LINE
        for a, b in pairwise(line.points):
            cells = self._band(a, b, 0.5)
            self._grid[cells] = np.maximum(self._grid[cells], ink)

    def take(self, text: Text) -> None:
        self._grid[self._under(text)] = _TAKEN

    def take_disc(self, center: Point, radius: float) -> None:
        self._grid[self._disc(center, radius)] = _TAKEN

    def fits_disc(self, center: Point, radius: float, *, over_lines: bool) -> bool:
        """Whether a disc there would cover no text, no other disc and, if asked, no line."""
        return bool(
            self._grid[self._disc(center, radius)].max() < (_TAKEN if over_lines else _LINE)
        )

    def take_first(self, choices: Iterable[Text]) -> Text | None:
        """Place the first of these texts that touches nothing, and return it, if there is one."""
        for text in choices:
            if not self._grid[self._under(text)].any():
                self.take(text)
                return text
        return None

    def crosses_text(self, a: Point, b: Point) -> bool:
        return bool((self._grid[self._band(a, b, 0)] == _TAKEN).any())
