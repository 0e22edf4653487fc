"""A layout function and a tree style for ete3 and ete4."""

import math
import os
import sys
from collections.abc import Collection, Iterable
from functools import cache
from typing import Any

from nj_ordered._export.outline import KEYS, STEP
from nj_ordered._support.errors import InputError
from nj_ordered._support.toolkits import comes_from, load
from nj_ordered._tree.ordered_tree import outline_of
from nj_ordered.draw import _marks
from nj_ordered.draw._geometry import scale_of
from nj_ordered.draw._marks import DEPENDENT_COLOR, FONT, LINE_COLOR, Circle, Look

_BINDINGS = {"ete3": ("PyQt5", "draw"), "ete4": ("PyQt6", "ete4")}

# With no display Qt aborts the process, and ETE starts Qt before it calls a layout function.
if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@cache
def _upright_text(base: Any) -> Any:
    """In a circular layout ETE turns each face with its branch, and a 6 would read as a 9."""

    class UprightText(base):  # type: ignore[misc]
        def paint(self, painter: Any, *rest: Any) -> None:
            turn, middle = self.sceneTransform(), self.boundingRect().center()
            painter.translate(middle)
            painter.rotate(-math.degrees(math.atan2(turn.m12(), turn.m11())))
            painter.translate(-middle)
            super().paint(painter, *rest)

    return UprightText


class Painter:
    """The drawing classes of one ETE, and the faces that are made from them."""

    def __init__(self, package: str) -> None:
        qt, extra = _BINDINGS[package]
        self.gui, self.widgets = load(f"{qt}.QtGui", extra), load(f"{qt}.QtWidgets", extra)
        self.view = load(f"{package}.treeview", extra)

    @staticmethod
    def of(node: Any) -> "Painter":
        for package in _BINDINGS:
            if comes_from(node, package):
                return Painter(package)
        raise InputError(f"Expected an ETE tree, not {type(node).__name__}. Use to_ete3() first.")

    def _circle_item(self, _: Any, circle: Circle, size: int) -> Any:
        gui, frame = self.gui, self.widgets.QGraphicsRectItem(0, 0, size + 1, size + 1)
        frame.setPen(gui.QPen(gui.QColor("transparent")))
        disc = self.widgets.QGraphicsEllipseItem(1.5, 1.5, size - 2, size - 2, frame)
        disc.setBrush(gui.QColor(circle.fill))
        ring, width = ("black", 2.2) if circle.tied else ("#777777", 0.5)
        disc.setPen(gui.QPen(gui.QColor(ring), width))
        text = _upright_text(self.widgets.QGraphicsSimpleTextItem)(circle.text, frame)
        text.setFont(gui.QFont(FONT, 7))
        text.setBrush(gui.QColor(circle.ink))
        text.setPos(frame.rect().center() - text.boundingRect().center())
        return frame

    def circle(self, circle: Circle, size: int) -> Any:
        return self.view.faces.DynamicItemFace(self._circle_item, circle, size)

    def text(self, text: str) -> Any:
        face = self.view.TextFace(text, ftype=FONT, fsize=9)
        face.margin_left, face.margin_right = 4, 8
        return face

    def paint(self, node: Any, circle: Circle | None, steps: int, dependent: bool) -> None:
        style = node.img_style
        style["shape"], style["fgcolor"], style["size"] = (
            "square",
            DEPENDENT_COLOR,
            5 if dependent else 0,
        )
        style["hz_line_color"] = DEPENDENT_COLOR if dependent else LINE_COLOR
        style["hz_line_width"] = 3 if dependent else 1
        style["vt_line_color"], style["vt_line_width"] = LINE_COLOR, 1
        if circle:
            face = self.circle(circle, _marks.diameter(steps))
            self.view.faces.add_face_to_node(face, node, 0, position="branch-right")


def _notes(node: Any) -> dict[str, Any]:
    stored = node.props if comes_from(node, "ete4") else vars(node)
    return {key: stored[key] for key in KEYS if key in stored}


def _is_center(node: Any) -> bool:
    """After rerooting, the root is some other node."""
    if node.up is not None or len(node.children) < 3 or _notes(node):
        return False
    nodes = outline_of(node)
    steps = [float(each.notes.get(STEP, "inf")) for each in nodes]
    inner = [(i, each.parent) for i, each in enumerate(nodes[1:], 1) if each.children]
    return all(steps[i] < steps[parent or 0] for i, parent in inner)


def _circle(node: Any, steps: int, color_by: str) -> Circle | None:
    return _marks.CENTER if _is_center(node) else _marks.circle_of(_notes(node), steps, color_by)


def ete_layout(node: Any) -> None:
    """An ETE layout function that puts each step in a circle. It combines with your own."""
    root = node
    while root.up is not None:
        root = root.up
    steps = len(root) - 3 if node.children else 0
    Painter.of(node).paint(node, _circle(node, steps, "kind"), steps, dependent=False)


def ete_tree_style(
    tree: Any,
    *,
    layout: str = "rectangular",
    color_by: str = "kind",
    ignore_lengths: bool = False,
    dependent_splits: Iterable[Collection[str]] = (),
) -> Any:
    """A `TreeStyle`, with legend and scale bar, for this ETE tree's `render()` or `show()`.

    The options are those of `render`. ETE draws negative lengths backwards.
    """
    look = Look(layout=layout, color_by=color_by, ignore_lengths=ignore_lengths)
    painter, nodes, circular = Painter.of(tree), outline_of(tree), layout == "circular"
    dependent = {nodes[index].source for index in _marks.dependent_nodes(nodes, dependent_splits)}
    steps, (_, pixels, bar) = len(tree) - 3, scale_of(nodes, look)

    def paint(node: Any) -> None:
        painter.paint(node, _circle(node, steps, color_by), steps, node in dependent)
        if not node.children:
            position = "aligned" if circular else "branch-right"
            painter.view.faces.add_face_to_node(painter.text(node.name), node, 1, position=position)

    style = painter.view.TreeStyle()
    style.layout_fn, style.show_leaf_name = paint, False
    style.mode, style.draw_guiding_lines = layout[0], circular
    style.guiding_lines_type, style.guiding_lines_color = 0, "#DDDDDD"
    style.extra_branch_line_type, style.extra_branch_line_color = 2, "#999999"
    style.force_topology, style.show_scale, style.scale_length = not bar, bool(bar), bar
    style.scale = pixels
    style.margin_left = style.margin_right = style.margin_top = style.margin_bottom = 12
    style.legend_position = 1
    for place, (circle, title) in enumerate(_marks.legend(steps, color_by, bool(dependent))):
        square = painter.view.RectFace(7, 7, DEPENDENT_COLOR, DEPENDENT_COLOR)
        symbol = painter.circle(circle, 17) if circle else square
        symbol.hz_align, symbol.margin_left = 1, 12
        for side, face in enumerate((symbol, painter.text(title))):
            face.margin_top = 0 if place % 2 else 10
            style.legend.add_face(face, column=place // 2 * 2 + side)
    return style
