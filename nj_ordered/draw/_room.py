"""`Room`: what is already drawn where, so that a label can find a free spot."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from nj_ordered._util.arrays import Array
from nj_ordered.draw._scene import Line, Point, Scene, Text

MOST_LABELLED_TIPS = 1500  # The grid grows with the picture.
_LINE, _TAKEN = 1, 2


class Room:
    """A grid of pixels. A disc may cover a line, and text may cover nothing."""

    def __init__(self, scene: Scene, margin: float = 80) -> None:
        self._left, self._top, width, height = scene.bounds(margin)
        self._grid = np.zeros((math.ceil(height) + 1, math.ceil(width) + 1), np.int8)
        for line in scene.lines:
            self.take_line(line)
        for dot in scene.dots:
            self._grid[self._disc(dot.center, dot.radius)] = _TAKEN
        for text in scene.texts:
            self.take(text)

    def _cells(self, x: Array, y: Array) -> tuple[Array, Array]:
        return np.rint(y - self._top).astype(int), np.rint(x - self._left).astype(int)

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
        for a, b in pairwise(line.points):
            cells = self._band(a, b, 0.5)
            self._grid[cells] = np.maximum(self._grid[cells], _LINE)

    def take(self, text: Text) -> None:
        self._grid[self._under(text)] = _TAKEN

    def take_disc(self, centers: Iterable[Point], radius: float) -> Point | None:
        """The first of the centers at which it covers no text and no other disc."""
        for center in centers:
            if self._grid[cells := self._disc(center, radius)].max() < _TAKEN:
                self._grid[cells] = _TAKEN
                return center
        return None

    def take_first(self, choices: Iterable[Text]) -> Text | None:
        """The first of the texts that touches nothing, if there is one."""
        for text in choices:
            if not self._grid[self._under(text)].any():
                self.take(text)
                return text
        return None

    def crosses_text(self, a: Point, b: Point) -> bool:
        return bool((self._grid[self._band(a, b, 0)] == _TAKEN).any())
