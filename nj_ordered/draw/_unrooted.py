"""The equal-angle layout: every tip gets the same share of the circle (Felsenstein 2004)."""

import math

import numpy as np

from nj_ordered._nodes.outline import sizes
from nj_ordered.draw._layout import (
    DOTS_ALONE,
    LEADING,
    LEAST_NAME_SIZE,
    PAGE_HEIGHT,
    PAGE_WIDTH,
    Layout,
)
from nj_ordered.draw._room import MOST_LABELLED_TIPS, Room
from nj_ordered.draw._scene import Line, Point, Scene, Text, text_width, toward

_SHRINKINGS, _PUSH = 8, 5.0


class Unrooted(Layout):
    def _fit(self, widest_row: float) -> None:
        self._turn, widest = 2 * math.pi / self.at.tips, max(self.widths.values())
        self._spread()
        if self.fit_page:
            side_by_side = 0.4 * PAGE_WIDTH / (LEADING / self._turn + widest)
            self.name_size = min(self.name_size, side_by_side, 0.2 * PAGE_WIDTH / widest)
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
        """Each node's branch halves the wedge that its leaves share."""
        counts, depths = sizes(self.nodes), self.at.depths
        self._headings, self._points = [0.0] * len(counts), [(0.0, 0.0)] * len(counts)
        for index, node in enumerate(self.nodes):
            start = self._headings[index] - counts[index] * self._turn / 2
            for child in node.children:
                self._headings[child] = heading = start + counts[child] * self._turn / 2
                length = depths[child] - depths[index]
                self._points[child] = toward(self._points[index], heading, length)
                start += counts[child] * self._turn

    def _name_starts(self) -> dict[int, Point]:
        """A name moves outward until it touches nothing. Far enough out, its wedge is its own."""
        enough = LEADING * self.name_size / self._turn
        furthest = {leaf: max(0.0, enough - self.length(leaf)) for leaf in self.widths}
        starts = {leaf: self.before(leaf, -push) for leaf, push in furthest.items()}
        if not self.fit_page and self.at.tips > MOST_LABELLED_TIPS / 5:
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

    def spots_for_circle(self, index: int, radius: float) -> list[Point]:
        """Nodes crowd where branches fan out, so a circle may move while it touches its own."""
        node, turns = self.point(index), (4, 3, 5, 2, 6, 1, 7, 0)
        headings = [self.heading(index) + turn * math.pi / 4 for turn in turns]
        return [node, *(toward(node, x, away) for away in (radius / 2, radius) for x in headings)]

    def across(self, depth: float, first: float, last: float) -> list[Point]:
        return []

    def name_start(self, leaf: int) -> Point:
        return self._starts.get(leaf, self.point(leaf))
