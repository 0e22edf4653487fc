"""From a tree to its scene. This is the one layout, which every backend paints."""

import math
from collections.abc import Collection, Iterable
from functools import cached_property

from nj_ordered._export.outline import STEP, TIE, Outline
from nj_ordered._support.plain_text import printable
from nj_ordered._tree import reshaping
from nj_ordered._tree.exports import nodes_of
from nj_ordered._tree.phylogram import Phylogram, as_phylogram, context_of
from nj_ordered.draw import _legend, _marks
from nj_ordered.draw._geometry import Projection, place
from nj_ordered.draw._marks import DEPENDENT_COLOR, Look
from nj_ordered.draw._room import Room
from nj_ordered.draw._scene import FAINT, INK, Dot, Line, Point, Scene, Text, text_width
from nj_ordered.draw._svg import to_svg
from nj_ordered.draw._tips import TipColors, at_no_distance

# In pixels. With margins, this fits both A4 and US Letter.
_PAGE_WIDTH, _PAGE_HEIGHT = 660, 940
_LEGEND_HEIGHT = 100
_NAME_SIZE, _LEAST_NAME_SIZE = 12.0, 4.3
_ROW, _ROW_FOR_CIRCLES = 17.0, 34.0
_LEADING = 1.08  # rows to a name's size, at the least
_MOST_LABELLED_TIPS = 1500
_GOOD_SUPPORT = 0.7


class Picture:
    """`groups` holds the taxa of each tip that stands for several."""

    def __init__(
        self,
        nodes: Outline,
        steps: int,
        look: Look,
        colors: TipColors | None = None,
        groups: dict[str, list[str]] | None = None,
    ) -> None:
        self.nodes, self.steps, self.look = nodes, steps, look
        self.colors, self.groups = colors, groups or {}
        self.at = place(nodes, look.ignore_lengths)
        self.leaves = [index for index, node in enumerate(nodes) if not node.children]
        halves = nodes[0].children if len(nodes[0].children) == 2 else []
        repeated = min(halves, key=lambda x: nodes[x].length or 0, default=None)
        #: The inner edges that get marks. The longer half at a root speaks for both.
        self.inner = [i for i, x in enumerate(nodes) if x.children and i not in (0, repeated)]
        wanted = colors is None if look.show_order is None else look.show_order
        self.shows_order = wanted and any(STEP in nodes[i].notes for i in self.inner)
        self.has_center = _marks.is_center(nodes)
        self._fit(_ROW_FOR_CIRCLES)
        self.has_circles = self.shows_order and self._circles_fit()
        if not self.has_circles:
            self._fit(_ROW)

    def _label(self, leaf: int) -> str:
        name = str(self.nodes[leaf].name)
        return printable(name) + (f" ×{len(self.groups[name])}" if name in self.groups else "")

    def _fills(self, leaf: int) -> list[str]:
        if not self.colors:
            return []
        name = str(self.nodes[leaf].name)
        found = {self.colors.of[taxon] for taxon in self.groups.get(name, [name])}
        return [color for color in self.colors.key if color in found]

    @cached_property
    def _widths(self) -> list[float]:
        """Of each tip's dots and name, in units of the name's size."""
        return [text_width(self._label(x), 1) + len(self._fills(x)) + 0.4 for x in self.leaves]

    def _fit(self, widest_row: float) -> None:
        """Set the projection, the size of the names, and whether they are shown at all."""
        tips, height, fit = self.at.tips, self.at.height or 1.0, self.look.fit_page
        self.size = min(_NAME_SIZE, 0.45 * _PAGE_WIDTH / max(self._widths)) if fit else _NAME_SIZE
        if self.look.layout == "circular":
            turn = 2 * math.pi / (tips + max(0.5, tips / 60))
            if fit:  # The names and the tree share the radius.
                self.size = min(self.size, _PAGE_WIDTH / 2 / (_LEADING / turn + max(self._widths)))
                self.size = min(self.size, 0.22 * _PAGE_WIDTH / max(self._widths))
            self.has_names = self.size >= _LEAST_NAME_SIZE
            radius = _PAGE_WIDTH / 2 - (self.size * max(self._widths) if self.has_names else 20)
            radius = radius if fit else max(240, _LEADING * self.size / turn)
            self.to = Projection(radius / height, radius * turn, turn)
            return
        row = min(widest_row, (_PAGE_HEIGHT - _LEGEND_HEIGHT) / tips) if fit else widest_row
        self.has_names = row / _LEADING >= _LEAST_NAME_SIZE
        self.size = min(self.size, row / _LEADING)
        reach = [self.size * width if self.has_names else 20 for width in self._widths]
        ends = [(self.at.depths[x], beyond) for x, beyond in zip(self.leaves, reach, strict=True)]
        scales = (max(300, _PAGE_WIDTH - 24 - beyond) / depth for depth, beyond in ends if depth)
        self.to = Projection(min(scales, default=1.0), row)

    def _point(self, index: int) -> Point:
        return self.to(self.at.depths[index], self.at.rows[index])

    def _middle(self, index: int) -> Point:
        depths = self.at.depths
        return self.to(
            (depths[index] + depths[self.nodes[index].parent or 0]) / 2, self.at.rows[index]
        )

    @property
    def _pen(self) -> float:
        return min(1.0, max(0.45, self.to.row / 7))

    @property
    def circled(self) -> list[int]:
        return [0] * self.has_center + [i for i in self.inner if STEP in self.nodes[i].notes]

    def _circles_fit(self) -> bool:
        radius = _marks.circle_radius(self.steps)
        if self.to.row < radius or self.at.tips > _MOST_LABELLED_TIPS:
            return False
        scene = self._edges(by_color=False)
        scene.add(self._tips())
        room = Room(scene)
        return all(room.take_disc(self._point(i), radius - 0.5) for i in self.circled)

    def _tips(self) -> Scene:
        scene, at, to = Scene(), self.at, self.to
        radius = max(1.6, 0.42 * self.size)
        for leaf in self.leaves:
            row, depth = at.rows[leaf], at.height if to.turn else at.depths[leaf]
            if to.turn:
                scene.lines.append(Line([self._point(leaf), to(depth, row)], FAINT, self._pen / 2))
            beyond = 0.35 * self.size
            for fill in self._fills(leaf):
                ring = ("#777777", 0.4 * self._pen) if fill == "#FFFFFF" else ("", 0.0)
                scene.dots.append(Dot(to(depth, row, beyond + radius), radius, fill, *ring))
                beyond += 2.35 * radius
            if self.has_names:
                angle = math.degrees(row * to.turn)
                text = Text(to(depth, row, beyond), self._label(leaf), self.size, angle=angle)
                flipped = text._replace(align="right", angle=angle - 180)
                scene.texts.append(flipped if 90 < angle < 270 else text)
        return scene

    def _edges(self, *, by_color: bool) -> Scene:
        plain, marked, at = list[Line](), list[Line](), self.at
        for index, node in enumerate(self.nodes):
            color, width = "#777777" if by_color else INK, self._pen
            if by_color and node.children and STEP in node.notes:
                color, width = _marks.step_color(node.notes[STEP], self.steps), 1.7 * width
            if node.children:
                first, last = at.rows[node.children[0]], at.rows[node.children[-1]]
                plain.append(Line(self.to.across(at.depths[index], first, last), color, width))
            if node.parent is not None:
                points = [self.to(at.depths[node.parent], at.rows[index]), self._point(index)]
                if node.notes.get(TIE) == "dependent":
                    marked.append(Line(points, DEPENDENT_COLOR, 2 * self._pen))
                else:
                    plain.append(Line(points, color, width))
        lines = sorted(plain, key=lambda line: line.width) + marked
        return Scene([line for line in lines if line.points[0] != line.points[-1]])

    def _add_ties(self, scene: Scene) -> _legend.Block:
        dependent = [i for i in self.inner if self.nodes[i].notes.get(TIE) == "dependent"]
        for index in dependent:
            x, y = self._middle(index)
            radius = _marks.circle_radius(self.steps)
            if self.has_circles and math.dist((x, y), self._point(index)) < radius + 2:
                x, y = self.to(self.at.depths[index], self.at.rows[index], -radius - 1.5)
            scene.dots.append(_marks.tie_mark((x, y), min(2.5, max(1.0, self.to.row / 4))))
        return [_legend.dependent()] if dependent else []

    def _support_labels(self, scene: Scene, shown: list[int]) -> list[Text] | None:
        """None if they cannot all be read."""
        size = min(9.0, 0.56 * self.to.row)
        if size < 6 or self.at.tips > _MOST_LABELLED_TIPS:
            return None
        room, labels = Room(scene), []
        gap = 2 + (_marks.circle_radius(self.steps) if self.has_circles else 0)
        for index in shown:
            node, (x, y) = self.nodes[index], self._point(index)
            words = f"{int(100 * (node.support or 0) + 1e-9)}%"
            above, below = (
                Text((x - gap, y + dy * size), words, size, "right", INK) for dy in (-0.66, 0.72)
            )
            right = Text((x + gap + 0.5, y), words, size, "left", INK)
            if (label := room.take_best([above, below, right])) is None:
                return None
            labels.append(label)
        return labels

    def _add_support(self, scene: Scene) -> _legend.Block:
        shown = [i for i in self.inner if self.nodes[i].support is not None]
        if not shown:
            return []
        if not self.to.turn and (labels := self._support_labels(scene, shown)):
            scene.texts += labels
            return [_legend.words("Percentages are support.")]
        dot = Dot((0, 0), min(3.0, max(2.3, self.to.row / 3)), "#000000", "#FFFFFF", 0.4)
        good = [i for i in shown if (self.nodes[i].support or 0) >= _GOOD_SUPPORT]
        scene.dots += [dot._replace(center=self._middle(index)) for index in good]
        return [_legend.keyed(dot._replace(radius=2.5), f"support of {_GOOD_SUPPORT:.0%} or more")]

    def order_key(self) -> _legend.Block:
        if not self.has_circles:
            return _legend.ramp(self.steps) if self.shows_order else []
        tied = any(_marks.is_tied(node.notes, self.steps) for node in self.nodes)
        return _legend.circles(self.steps, self.look.color_by, tied=tied, center=self.has_center)

    def _remarks(self) -> _legend.Block:
        dots = ", with a dot for each of their colours" if self.colors else ""
        merged = (
            "×n stands for n identical taxa" if self.has_names else "Identical taxa share a tip"
        )
        remarks = [f"{merged}{dots}."] if self.groups else []
        if not self.has_names:
            remarks.append(f"The {self.at.tips:,} names do not fit on a page.")
        if not self.at.to_scale:
            remarks.append("Branches are not to scale.")
        elif not self.at.height:
            remarks.append("No branch has any length.")
        elif any((node.length or 0) * self.to.scale < -0.5 for node in self.nodes):
            remarks.append("Negative lengths are drawn as 0.")
        return [*map(_legend.words, remarks)]

    def scene(self, length_title: str = "") -> Scene:
        scene = self._edges(by_color=self.shows_order and not self.has_circles)
        scene.add(self._tips())
        for index in self.circled if self.has_circles else ():
            notes = self.nodes[index].notes
            _marks.add_step(scene, self._point(index), notes, self.steps, self.look.color_by)
        bar = [_legend.scale_bar(x, x * self.to.scale, length_title) for x in [self.at.bar] if x]
        marks = self._add_ties(scene) + self._add_support(scene)
        key = []
        if self.colors:
            key = [_legend.words(f"{printable(self.colors.title)}:")] if self.colors.title else []
            for fill, words in self.colors.key.items():
                key.append(_legend.keyed(Dot((0, 0), 4, fill, "#777777", 0.4), printable(words)))
        left, top, _, height = scene.bounds(0)
        blocks = [bar + marks, key, self.order_key(), self._remarks()]
        scene.add(_legend.lay_out(blocks, left + 2, top + height + 10, _PAGE_WIDTH - 10))
        return scene


def picture_of(
    tree: object,
    look: Look,
    colors: TipColors | None = None,
    dependent_splits: Iterable[Collection[str]] = (),
    notes: list[str] | None = None,
) -> Scene:
    phylogram = as_phylogram(tree)
    nodes, context = nodes_of(phylogram), context_of(phylogram)
    _marks.mark_dependent(nodes, dependent_splits)
    steps = max(len(phylogram.names) - 3, *(node.notes.get(STEP, 0) for node in nodes))

    def picture(nodes: Outline, groups: dict[str, list[str]]) -> Picture:
        nodes = reshaping.without_zero_edges(nodes) if look.collapse_zero else nodes
        is_arranged = isinstance(tree, Phylogram) and not groups
        return Picture(
            nodes if is_arranged else reshaping.ladderized(nodes), steps, look, colors, groups
        )

    found = picture(nodes, {})
    if look.merge_identical or (look.merge_identical is None and not found.has_names):
        identical = at_no_distance(nodes) if context.identical is None else context.identical
        if groups := {group[0]: [*group] for group in identical}:
            gone = {name for group in identical for name in group[1:]}
            found = picture(reshaping.pruned(nodes, gone), groups)
    if notes is not None and not found.has_names:
        notes.append("The names do not fit on a page. Use --no-fit-page to draw them all.")
    return found.scene(context.length_title)


def inline_svg(tree: object) -> str:
    return to_svg(picture_of(tree, Look()))
