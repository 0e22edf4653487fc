"""Where a tree's nodes, branches and names lie on the page, and how large the names can be."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from nj_ordered._nodes.outline import Outline, sizes
from nj_ordered.draw._geometry import place
from nj_ordered.draw._look import Look
from nj_ordered.draw._scene import (
    MOST_LABELLED_TIPS,
    Line,
    Point,
    Room,
    Scene,
    Text,
    text_width,
    toward,
)

# In pixels. With the legend and margins, this fits both A4 and US Letter.
PAGE_WIDTH, PAGE_HEIGHT = 660, 840
ROW = 17.0
ROW_FOR_CIRCLES = 34.0
NAME_SIZE = 12.0
LEAST_NAME_SIZE = 4.3
LEADING = 1.08  # rows to a name's size, at the least
DOTS_ALONE = 20  # the room beyond a tip that has no name

_SHRINKINGS = 8
_PUSH = 5.0
_ROOM_FOR_CIRCLES = 26.0  # that are set aside


class Gap(NamedTuple):
    """A ray from an inner node, between its first two children. It crosses no branch or name."""

    start: Point
    heading: float
    least: float = 0.0  # how far out a circle on it should be

    def distance_to(self, point: Point) -> float:
        x, y = point[0] - self.start[0], point[1] - self.start[1]
        along = x * math.cos(self.heading) + y * math.sin(self.heading)
        return math.dist(point, toward(self.start, self.heading, max(0.0, along)))


class Layout(ABC):
    """The place of every node and name of a tree on the page.

    `widths` has each leaf's dots and name, in units of the name's size. With `open_gaps`, names
    keep out of the gaps between branches, where circles are to be set aside.
    """

    scale: float  # pixels to a unit of length
    row: float  # pixels between two names
    has_names: bool

    def __init__(
        self,
        nodes: Outline,
        widths: Mapping[int, float],
        look: Look,
        widest_row: float,
        *,
        open_gaps: bool = False,
    ) -> None:
        self.nodes = nodes
        self.widths = widths
        self.fit_page = look.fit_page
        self._open_gaps = open_gaps
        self._opening = look.opening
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

    @abstractmethod
    def gap(self, index: int) -> Gap:
        """The way out from this inner node. No two nodes' gaps cross."""

    def _gap_row(self, index: int) -> float:
        last = self.nodes[index].children[0]
        while self.nodes[last].children:
            last = self.nodes[last].children[-1]
        return self.at.rows[last] + 0.5

    def length(self, index: int) -> float:
        """The length of the branch to this node, in pixels."""
        return (self.at.depths[index] - self.at.depths[self.nodes[index].parent or 0]) * self.scale

    def before(self, index: int, pixels: float) -> Point:
        """The point that lies so many pixels before this node, along its branch."""
        return toward(self.point(index), self.heading(index), -pixels)

    def middle(self, index: int) -> Point:
        return self.before(index, self.length(index) / 2)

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

    def gap(self, index: int) -> Gap:
        return Gap((self.point(index)[0], self._gap_row(index) * self.row), 0.0)


class Circular(Layout):
    def _fit(self, widest_row: float) -> None:
        widest = max(self.widths.values())
        empty_rows = max(0.5, self.at.tips / 60) if self._opening else 0
        self._turn = 2 * math.pi / (self.at.tips + empty_rows)  # between two rows
        if self.fit_page:  # The names and the tree share the radius.
            side_by_side = PAGE_WIDTH / 2 / (LEADING / self._turn + widest)
            beside_tree = max(LEAST_NAME_SIZE, 0.22 * PAGE_WIDTH / widest)
            self.name_size = min(self.name_size, side_by_side, beside_tree)
        self.has_names = self.name_size >= LEAST_NAME_SIZE
        if self.fit_page:
            radius = PAGE_WIDTH / 2 - (self.name_size * widest if self.has_names else DOTS_ALONE)
        else:
            radius = max(240, LEADING * self.name_size / self._turn)
        self.scale = radius / (self.at.height or 1.0)
        self.row = radius * self._turn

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

    def gap(self, index: int) -> Gap:
        row = self._gap_row(index)
        depth = self.at.depths[index]
        # Circles form a ring where the gaps are wide enough, or else just inside the names.
        ring = min(_ROOM_FOR_CIRCLES / self._turn, (self.at.height or 1.0) * self.scale - 10)
        return Gap(self._at(depth, row), row * self._turn, ring - depth * self.scale)


class Unrooted(Layout):
    """The equal-angle layout: every tip gets the same share of the circle (Felsenstein 2004)."""

    def _fit(self, widest_row: float) -> None:
        self._turn = 2 * math.pi / self.at.tips
        widest = max(self.widths.values())
        self._spread()
        if self.fit_page:
            side_by_side = 0.4 * PAGE_WIDTH / (LEADING / self._turn + widest)
            beside_tree = max(LEAST_NAME_SIZE, 0.2 * PAGE_WIDTH / widest)
            self.name_size = min(self.name_size, side_by_side, beside_tree)
        self.has_names = self.name_size >= LEAST_NAME_SIZE
        self.row = min(widest_row, 0.4 * PAGE_WIDTH * self._turn) if self.fit_page else widest_row
        width, height = (max(x) - min(x) or 1e-300 for x in zip(*self._points, strict=True))
        beyond = self.name_size * widest / 2 if self.has_names else DOTS_ALONE
        room = min((PAGE_WIDTH - 2 * beyond) / width, (PAGE_HEIGHT - 2 * beyond) / height)
        self.scale = room if self.at.height else 1.0
        if not self.fit_page:
            self.scale *= max(1.0, self.at.tips / 60)
        for _ in range(_SHRINKINGS):
            self._starts = self._name_starts() if self.has_names else {}
            if not (self.fit_page and self._starts) or self._fits_page():
                break
            self.scale *= 0.88
        else:
            self._starts = self._name_starts()

    def _spread(self) -> None:
        """Give each node a heading and a point. Its branch halves the wedge of its leaves."""
        counts = sizes(self.nodes)
        depths = self.at.depths
        self._headings = [0.0] * len(counts)
        self._points = [(0.0, 0.0)] * len(counts)
        for index, node in enumerate(self.nodes):
            start = self._headings[index] - counts[index] * self._turn / 2
            for child in node.children:
                self._headings[child] = heading = start + counts[child] * self._turn / 2
                length = depths[child] - depths[index]
                self._points[child] = toward(self._points[index], heading, length)
                start += counts[child] * self._turn

    def _name_starts(self) -> dict[int, Point]:
        """Move each name outward until it touches nothing, or else fits its own wedge."""
        enough = LEADING * self.name_size / self._turn
        if self._open_gaps:
            enough += _ROOM_FOR_CIRCLES
        furthest = {leaf: max(0.0, enough - self.length(leaf)) for leaf in self.widths}
        starts = {leaf: self.before(leaf, -push) for leaf, push in furthest.items()}
        if self._open_gaps or (not self.fit_page and self.at.tips > MOST_LABELLED_TIPS / 5):
            return starts
        ends = ([self.before(x, self.length(x)), self.point(x)] for x in range(len(self.nodes)))
        reach = enough + self.name_size * (max(self.widths.values()) + 4)
        room = Room(Scene([*map(Line, ends)]), reach)
        for leaf in sorted(self.widths, key=self.length, reverse=True):
            # Any text of the name's width will do. It starts clear of its own branch.
            filler = "0" * math.ceil(self.widths[leaf] / text_width("0", 1))
            name = Text((0, 0), filler, self.name_size, angle=math.degrees(self.heading(leaf)))
            least = max(0.0, enough / 2 - self.length(leaf))  # to clear its neighbours' lines
            for push in [*np.arange(least, furthest[leaf], _PUSH).tolist(), furthest[leaf]]:
                name = name._replace(at=self.before(leaf, -push - 3))
                if room.take_first([name]):
                    break
            room.take(name)
            starts[leaf] = self.before(leaf, -push)
            room.take_line(Line([self.point(leaf), starts[leaf]]))
        return starts

    def _fits_page(self) -> bool:
        ends = [
            toward(start, self.heading(leaf), self.name_size * self.widths[leaf])
            for leaf, start in self._starts.items()
        ]
        width, height = (max(x) - min(x) for x in zip(*ends, strict=True))
        return bool(width <= PAGE_WIDTH and height <= PAGE_HEIGHT)

    def point(self, index: int) -> Point:
        x, y = self._points[index]
        return x * self.scale, y * self.scale

    def heading(self, index: int) -> float:
        return self._headings[index]

    def across(self, depth: float, first: float, last: float) -> list[Point]:
        return []

    def name_start(self, leaf: int) -> Point:
        return self._starts.get(leaf, self.point(leaf))

    def gap(self, index: int) -> Gap:
        first_leaf = min(self.widths)
        return Gap(self.point(index), self.heading(first_leaf) + self._gap_row(index) * self._turn)
