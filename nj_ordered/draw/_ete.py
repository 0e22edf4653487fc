"""A layout function and a tree style, for your own calls of ete3 and ete4.

ETE keeps to scale only while inner nodes have no size and no face beside the branch. So every
mark is a floating face that claims no room.
"""

import math
from collections.abc import Collection, Iterable
from functools import cache
from typing import Any

from nj_ordered._export import toolkits
from nj_ordered._formats.trees.support import settle_support
from nj_ordered._nodes.outline import STEP, TIE, Annotations, Outline
from nj_ordered._tree.center import find_center, with_steps_on_edges
from nj_ordered._tree.phylogram import Context
from nj_ordered._util.errors import InputError
from nj_ordered._util.notes import warn_of_doubts
from nj_ordered._util.plain_text import percent, printable
from nj_ordered._util.toolkits import comes_from
from nj_ordered.draw import _branches, _legend, _marks
from nj_ordered.draw._layout import Circular
from nj_ordered.draw._look import Look
from nj_ordered.draw._marks import DEPENDENT_COLOR
from nj_ordered.draw._names import Names
from nj_ordered.draw._order import Order
from nj_ordered.draw._picture import Picture
from nj_ordered.draw._qt import BINDINGS, Qt
from nj_ordered.draw._scene import FAINT, FONT, INK, Line, Scene, Text

_NAME_HEIGHT = 15  # of ETE's face, in pixels
_SOLID = 0
_DASHED = 1


def _qt_for(node: object) -> Qt:
    for package in BINDINGS:
        if comes_from(node, package):
            return Qt(package)
    raise InputError(f"Expected an ETE tree, not {type(node).__name__}. Use to_ete3() first.")


@cache
def _upright(base: Any) -> Any:
    """Make a Qt class that stays upright. ETE turns faces with their branches, and 6 reads as 9."""

    class Upright(base):  # type: ignore[misc]
        def paint(self, *_: object) -> None:
            turn = self.sceneTransform()
            for child in self.childItems():
                child.setRotation(-math.degrees(math.atan2(turn.m12(), turn.m11())))

    return Upright


def _floating(qt: Qt, scene: Scene, along: float) -> Any:
    def make(_: object) -> Any:
        frame = _upright(qt.widgets.QGraphicsRectItem)(0, 0, 0, 0)
        marks = qt.item(scene)
        marks.setParentItem(frame)
        marks.setX(along)
        return frame

    face = qt.view.faces.DynamicItemFace(make)
    face.rotable = False  # ETE would turn it around on the left of a circle.
    return face


def _set_line(style: Any, which: str, line: Line) -> None:
    style[f"{which}_line_color"] = line.color
    style[f"{which}_line_width"] = round(line.width)
    style[f"{which}_line_type"] = _DASHED if line.dashed else _SOLID


class _Painter:
    """Styles the nodes of one ETE tree, from a `Picture` that is worked out once."""

    def __init__(self, tree: Any, look: Look) -> None:
        self.qt = _qt_for(tree)
        nodes: Outline = toolkits.bridge_for(tree).outline_of(tree)
        guesses: list[str] = []
        settle_support(nodes, guesses)
        warn_of_doubts(guesses)
        _marks.mark_dependent(nodes, look.dependent_splits)
        for node in nodes:
            node.annotations |= {
                key: int(node.annotations[key]) for key in node.annotations.keys() & {STEP}
            }
        nodes = with_steps_on_edges(nodes)
        order = Order(nodes, len(tree) - 3, look.color_by, find_center(nodes))
        self.picture = Picture(nodes, Names(nodes, None, {}, {}, look), order, look)
        self.is_circular = isinstance(self.picture.layout, Circular)
        self.places = {id(node.source): index for index, node in enumerate(nodes)}

    def _mark(self, index: int, annotations: Annotations, support: float | None) -> Scene:
        picture = self.picture
        radius = picture.radii.get(index, 0)
        scene = Scene()
        if index in picture.circles:
            x, y = picture.layout.point(index)
            scene.add(picture.circle(index), (-x, -y))
        if picture.branch_colors and index == picture.order.center:
            scene = _marks.center_mark()
        if annotations.get(TIE) == "dependent":
            scene.dots.append(_marks.tie_mark((-radius - 1.5 if radius else 0, 0), 2.5))
        if support is not None and index in picture.inner and not self.is_circular:
            scene.texts.append(Text((-radius - 2, -6), percent(support), 8, "right", INK))
        return scene

    def paint(self, node: Any) -> None:
        index = self.places[id(node)]
        picture = self.picture
        style = node.img_style
        own = picture.nodes[index]
        colors = picture.branch_colors
        line = _branches.style(own, colors.get(index), 1, among_colors=bool(colors))
        style["size"] = 0
        _set_line(style, "vt", line)
        if _branches.is_dependent(own):
            line = line._replace(color=DEPENDENT_COLOR, width=2)
        _set_line(style, "hz", line)
        # In a circular layout, ETE floats a face at the start of the branch.
        along = picture.layout.length(index) if self.is_circular else 0
        if own.children and (scene := self._mark(index, own.annotations, own.support)) != Scene():
            self.qt.view.faces.add_face_to_node(
                _floating(self.qt, scene, along), node, 0, position="float"
            )


_latest: list[_Painter] = []


def ete_layout(node: Any) -> None:
    """An ETE layout function that shows each step. It combines with your own."""
    if node.up is None or not _latest or id(node) not in _latest[0].places:
        top = node
        while top.up is not None:
            top = top.up
        # The user's style sets the scale and the rows, so no leader could find its way.
        _latest[:] = [_Painter(top, Look(show_order=True, fit_page=False, set_aside=False))]
    _latest[0].paint(node)


def ete_tree_style(
    tree: Any,
    *,
    layout: str = "rectangular",
    color_by: str = "kind",
    ignore_lengths: bool = False,
    dependent_splits: Iterable[Collection[str]] = (),
) -> Any:
    """A `TreeStyle`, with legend and scale bar, for this ETE tree's `render()` or `show()`.

    The options are those of `render`. It gives every name its full size, whatever the page.
    ETE draws negative lengths backwards. Support is shown in the rectangular layout.
    """
    if layout == "unrooted":
        raise InputError(
            'ETE has no unrooted layout. Use draw.render(tree, path, layout="unrooted").'
        )
    look = Look(
        layout=layout,
        color_by=color_by,
        ignore_lengths=ignore_lengths,
        dependent_splits=dependent_splits,
        show_order=True,
        fit_page=False,
        opening=False,  # Leaders need ETE's rows to be ours, and with a gap ete4 misplaces names.
    )
    painter = _Painter(tree, look)
    circular = layout == "circular"
    qt = painter.qt
    picture = painter.picture

    def paint(node: Any) -> None:
        painter.paint(node)
        if not node.children:
            name = qt.view.TextFace(printable(node.name), ftype=FONT, fsize=9)
            name.margin_left = 4
            position = "aligned" if circular else "branch-right"
            qt.view.faces.add_face_to_node(name, node, 1, position=position)

    style = qt.view.TreeStyle()
    style.layout_fn = paint
    style.show_leaf_name = False
    style.show_scale = False
    style.mode = layout[0]
    style.draw_guiding_lines = circular
    style.allow_face_overlap = True
    style.guiding_lines_type = 0
    style.guiding_lines_color = FAINT
    style.complete_branch_lines_when_necessary = circular  # which ETE cannot draw without them
    style.extra_branch_line_type = 0
    style.extra_branch_line_color = "transparent"
    style.force_topology = not picture.layout.at.to_scale
    style.scale = picture.layout.scale
    style.root_opening_factor = 0
    style.arc_span = 360
    style.branch_vertical_margin = 0 if circular else picture.layout.row - _NAME_HEIGHT
    style.margin_left = style.margin_right = style.margin_top = style.margin_bottom = 24
    key = _legend.lay_out([picture.branch_key(Context()), *picture.order_key()], 24, 8, 640)
    if key != Scene():
        left, top, width, height = key.bounds(4)
        face = qt.view.faces.DynamicItemFace(lambda _: qt.item(key, left + width, top + height))
        style.legend.add_face(face, column=0)
        style.legend_position = 3
    return style
