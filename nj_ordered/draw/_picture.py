"""From a tree to its scene, which every backend paints."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from nj_ordered._nodes import reshaping
from nj_ordered._nodes.outline import STEP, TIE, Outline, has_support
from nj_ordered._tree.center import steps_are_stale
from nj_ordered._tree.exports import outline_of
from nj_ordered._tree.phylogram import Context, Phylogram, context_of
from nj_ordered._util.errors import counted
from nj_ordered._util.notes import Doubt, how, no_effect
from nj_ordered.draw import _branches, _legend, _marks
from nj_ordered.draw._layout import (
    PAGE_WIDTH,
    ROW,
    ROW_FOR_CIRCLES,
    Circular,
    Layout,
    Rectangular,
    Unrooted,
)
from nj_ordered.draw._look import Look
from nj_ordered.draw._names import Merged, Names
from nj_ordered.draw._order import MOST_NUMBERED_TIPS, Circle, Order
from nj_ordered.draw._scene import Scene
from nj_ordered.draw._support_labels import add_support
from nj_ordered.draw._svg import to_svg
from nj_ordered.draw._tips import TipColors, at_no_distance

_LAYOUTS: dict[str, type[Layout]] = {
    "rectangular": Rectangular,
    "circular": Circular,
    "unrooted": Unrooted,
}


class Picture:
    """Decides what is shown and where, for `scene` and for ETE's own layout."""

    def __init__(self, nodes: Outline, names: Names, order: Order, look: Look) -> None:
        self.nodes = nodes
        self.names = names
        self.order = order
        self.inner = _branches.inner_edges(nodes)
        self.shows_order = bool(look.show_order and order.made)
        self.circles: dict[int, Circle] = {}
        lay_out = partial(_LAYOUTS[look.layout], nodes, names.widths, look)
        if self.shows_order:
            self.layout = lay_out(ROW_FOR_CIRCLES)
            if order.fits_on_nodes(self.layout, self._tree({})):
                self.circles = order.circles(self.layout, self._tree({}))
            elif look.set_aside and self.layout.at.tips <= MOST_NUMBERED_TIPS:
                self.layout = lay_out(ROW_FOR_CIRCLES, open_gaps=True)
                self.circles = order.circles(self.layout, self._tree({}))
        if not self.circles:
            self.layout = lay_out(ROW)
        #: The radius of each circle that sits on its node. Other marks keep clear of it.
        self.radii = {x: order.radius for x, circle in self.circles.items() if not circle.leader}
        self.branch_colors = order.colors() if self.shows_order and not self.circles else {}

    def _tree(self, colors: dict[int, str]) -> Scene:
        scene = Scene(_branches.lines(self.layout, colors))
        scene.add(self.names.scene(self.layout))
        return scene

    def circle(self, index: int) -> Scene:
        """This node's circle in its place, with its leader if it is set aside."""
        center, leader = self.circles[index]
        scene = _marks.with_pin(leader) if leader else Scene()
        scene.add(self.order.circle(index), center)
        return scene

    def _remarks(self) -> list[str]:
        at = self.layout.at
        scale = self.layout.scale
        if not at.to_scale:
            return ["Branches are not to scale."]
        if not at.height:
            return ["No branch has any length."]
        if any((node.length or 0) * scale < -0.5 for node in self.nodes):
            return ["Negative lengths are drawn as 0."]
        return []

    def branch_key(self, context: Context) -> _legend.Block:
        key = []
        if bar := self.layout.at.bar(context):
            key.append(_legend.scale_bar(bar.number, bar.length * self.layout.scale, bar.title))
        if any(map(_branches.is_untrusted, self.nodes)):
            key.append(_legend.untrusted())
        elif _branches.knows_trust(self.nodes):
            key.append(_legend.words("Every group is trusted."))
        if any(_branches.is_dependent(self.nodes[index]) for index in self.inner):
            key.append(_legend.dependent())
        return key

    def order_key(self) -> list[_legend.Block]:
        return self.order.key(self.circles) if self.shows_order else []

    def scene(self, context: Context) -> Scene:
        scene = Scene()
        for index in self.circles:
            scene.add(self.circle(index))
        scene.add(self._tree(self.branch_colors))  # Branches are painted over leaders.
        if self.branch_colors and self.order.center is not None:
            scene.add(_marks.center_mark(), self.layout.point(self.order.center))
        scene.dots += _branches.tie_marks(self.layout, self.inner, self.radii)
        support_key = add_support(scene, self.layout, self.inner, self.radii)
        remarks = self.names.remarks(self.layout) + self._remarks()
        if context.whole_size:
            remarks.append(f"One clade of a tree of {context.whole_size:,} taxa.")
        blocks = [
            self.branch_key(context) + support_key,
            self.names.key(),
            *self.order_key(),
            [*map(_legend.words, remarks)],
        ]
        left, top, _, height = scene.bounds(0)
        scene.add(_legend.lay_out(blocks, left + 2, top + height + 10, PAGE_WIDTH - 10))
        return scene


def _with_order_settled(
    look: Look, nodes: Outline, context: Context, colors: TipColors | None, notes: list[str]
) -> Look:
    if look.show_order is not False and not context.center and steps_are_stale(nodes):
        notes.append(Doubt("The order is not shown: the tree was changed since NJ built it."))
        return replace(look, show_order=False)
    if not any(STEP in node.annotations for node in nodes):
        if look.show_order:
            notes.append(no_effect(how("--order", "show_order"), "the tree has no steps"))
        return replace(look, show_order=False)
    if look.show_order is None:
        return replace(look, show_order=colors is None and not has_support(nodes))
    return look


def picture_of(
    tree: object,
    look: Look,
    colors: TipColors | None = None,
    notes: list[str] | None = None,
    labels: Mapping[str, str] | None = None,
) -> Scene:
    phylogram = Phylogram.read(tree)
    notes = [] if notes is None else notes
    nodes = outline_of(phylogram)
    context = context_of(phylogram)
    if not look.show_ties:
        for node in nodes:
            node.annotations.pop(TIE, None)
    _marks.mark_dependent(nodes, look.dependent_splits)
    taxa = context.whole_size or len(phylogram.names)
    steps = max(taxa - 3, *(node.annotations.get(STEP, 0) for node in nodes))
    look = _with_order_settled(look, nodes, context, colors, notes)
    if look.color_by != Look().color_by and not look.show_order:
        notes.append(no_effect(how("--color-by", "color_by"), "the order is not shown"))

    def picture(nodes: Outline, merged: Merged) -> Picture:
        if look.collapse_zero:
            nodes = reshaping.without_zero_edges(nodes)
        if merged or not isinstance(tree, Phylogram):
            nodes = reshaping.ladderized(nodes)
        tips = {name: tip for tip, group in merged.items() for name in group}
        center = tuple(dict.fromkeys(tips.get(name, name) for name in context.center))
        order = Order(nodes, steps, look.color_by, center)
        return Picture(nodes, Names(nodes, colors, merged, labels or {}, look), order, look)

    found = picture(nodes, {})
    if look.merge_identical or (look.merge_identical is None and not found.layout.has_names):
        identical = at_no_distance(nodes) if context.identical is None else context.identical
        present = {*phylogram.names}
        groups = ([name for name in group if name in present] for group in identical)
        if merged := {group[0]: group for group in groups if len(group) > 1}:
            gone = {name for group in merged.values() for name in group[1:]}
            found = picture(reshaping.pruned(nodes, gone), merged)
    whole = how("--no-fit-page", "fit_page=False")
    if not found.layout.has_names:
        part = how("--clade NAME", "Phylogram.clade")
        notes.append(
            f"The names do not fit on a page. Draw a part with {part}, or all with {whole}."
        )
    elif found.names.shortened:
        count = counted(found.names.shortened, "long name")
        notes.append(f"Shortened {count} to fit the page. {whole} keeps names whole.")
    return found.scene(context)


def inline_svg(tree: object) -> str:
    return to_svg(picture_of(tree, Look()))
