"""Where a tree's nodes, branches and names lie on the page, and how large the names can be."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping

from nj_ordered._nodes.outline import Outline
from nj_ordered.draw._geometry import place
from nj_ordered.draw._look import Look
from nj_ordered.draw._scene import Point, toward

# In pixels. With the legend and margins, this fits both A4 and US Letter.
PAGE_WIDTH, PAGE_HEIGHT = 660, 840
ROW, ROW_FOR_CIRCLES = 17.0, 34.0
NAME_SIZE, LEAST_NAME_SIZE = 12.0, 4.3
LEADING = 1.08  # rows to a name's size, at the least
DOTS_ALONE = 20  # the room beyond a tip that has no name


class Layout(ABC):
    """`widths` has each leaf's dots and name, in units of the name's size."""

    scale: float  # pixels to a unit of length
    row: float  # pixels between two names
    has_names: bool

    def __init__(
        self, nodes: Outline, widths: Mapping[int, float], look: Look, widest_row: float
    ) -> None:
        self.nodes, self.widths, self.fit_page = nodes, widths, look.fit_page
        self.at = place(nodes, look.ignore_lengths)
        self.name_size = NAME_SIZE
        if look.fit_page:
            self.name_size = min(NAME_SIZE, 0.45 * PAGE_WIDTH / max(widths.values()))
        self._fit(widest_row)

    @abstractmethod
    def _fit(self, widest_row: float) -> None:
        """Set the scale and the row, and shrink the names or leave them out."""

    @abstractmethod
    def point(self, index: int) -> Point: ...

    @abstractmethod
    def heading(self, index: int) -> float:
        """The way that the branch to this node runs, in radians."""

    @abstractmethod
    def across(self, depth: float, first: float, last: float) -> list[Point]:
        """The line that ties the branches of these rows together."""

    @abstractmethod
    def name_start(self, leaf: int) -> Point: ...

    def length(self, index: int) -> float:
        """Of the branch to this node, in pixels."""
        return (self.at.depths[index] - self.at.depths[self.nodes[index].parent or 0]) * self.scale

    def before(self, index: int, pixels: float) -> Point:
        """So far back along the branch to this node."""
        return toward(self.point(index), self.heading(index), -pixels)

    def middle(self, index: int) -> Point:
        return self.before(index, self.length(index) / 2)

    def spots_for_circle(self, index: int, radius: float) -> list[Point]:
        return [self.point(index)]

    @property
    def pen(self) -> float:
        return min(1.0, max(0.45, self.row / 7))


class Rectangular(Layout):
    def _fit(self, widest_row: float) -> None:
        self.row = min(widest_row, PAGE_HEIGHT / self.at.tips) if self.fit_page else widest_row
        self.has_names = self.row / LEADING >= LEAST_NAME_SIZE
        self.name_size = min(self.name_size, self.row / LEADING)
        scales = []
        for leaf, width in self.widths.items():
            beyond = self.name_size * width if self.has_names else DOTS_ALONE
            if depth := self.at.depths[leaf]:
                scales.append(max(300, PAGE_WIDTH - 24 - beyond) / depth)
        self.scale = min(scales, default=1.0)

    def point(self, index: int) -> Point:
        return self.at.depths[index] * self.scale, self.at.rows[index] * self.row

    def heading(self, index: int) -> float:
        return 0.0

    def across(self, depth: float, first: float, last: float) -> list[Point]:
        return [(depth * self.scale, row * self.row) for row in (first, last)]

    def name_start(self, leaf: int) -> Point:
        return self.point(leaf)


class Circular(Layout):
    def _fit(self, widest_row: float) -> None:
        widest = max(self.widths.values())
        self._turn = 2 * math.pi / (self.at.tips + max(0.5, self.at.tips / 60))  # between two rows
        if self.fit_page:  # The names and the tree share the radius.
            side_by_side = PAGE_WIDTH / 2 / (LEADING / self._turn + widest)
            self.name_size = min(self.name_size, side_by_side, 0.22 * PAGE_WIDTH / widest)
        self.has_names = self.name_size >= LEAST_NAME_SIZE
        if self.fit_page:
            radius = PAGE_WIDTH / 2 - (self.name_size * widest if self.has_names else DOTS_ALONE)
        else:
            radius = max(240, LEADING * self.name_size / self._turn)
        self.scale, self.row = radius / (self.at.height or 1.0), radius * self._turn

    def _at(self, depth: float, row: float) -> Point:
        return toward((0.0, 0.0), row * self._turn, depth * self.scale)

    def point(self, index: int) -> Point:
        return self._at(self.at.depths[index], self.at.rows[index])

    def heading(self, index: int) -> float:
        return self.at.rows[index] * self._turn

    def across(self, depth: float, first: float, last: float) -> list[Point]:
        pieces = 1 + int((last - first) * self._turn * 40)
        return [self._at(depth, first + (last - first) * i / pieces) for i in range(pieces + 1)]

    def name_start(self, leaf: int) -> Point:
        return self._at(self.at.height or 1.0, self.at.rows[leaf])
