"""Paint a scene as Qt items, for either ETE.

Run as a program, this paints one scene to a file. That takes a process of its own, since Qt aborts
on errors and allows one version to a process.
"""

import importlib.util
import os
import pickle
import sys
from pathlib import Path
from typing import Any

from nj_ordered._util.errors import InputError
from nj_ordered._util.toolkits import MissingExtraError, load
from nj_ordered.draw._scene import DPI, FONT, Scene, Text

BINDINGS = {"ete3": ("PyQt5", "draw"), "ete4": ("PyQt6", "ete4")}

_FONT_PIXELS = 48  # Qt takes whole sizes only, so text is set large and then scaled.

# With no display Qt aborts the process, and ETE starts Qt before it calls a layout function.
if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


class Qt:
    """The drawing classes of one ETE."""

    def __init__(self, package: str) -> None:
        qt, extra = BINDINGS[package]
        self.gui, self.widgets = load(f"{qt}.QtGui", extra), load(f"{qt}.QtWidgets", extra)
        self.core, self.view = load(f"{qt}.QtCore", extra), load(f"{package}.treeview", extra)

    def _pen(self, color: str, width: float) -> Any:
        return self.gui.QPen(self.gui.QColor(color or "transparent"), width)

    def _add_text(self, text: Text, frame: Any) -> None:
        font = self.gui.QFont(FONT)
        item = self.widgets.QGraphicsSimpleTextItem(text.text, frame)
        font.setPixelSize(_FONT_PIXELS)
        item.setFont(font)
        item.setBrush(self.gui.QColor(text.color))
        metrics = self.gui.QFontMetricsF(font)
        scale = text.size / _FONT_PIXELS
        before = metrics.horizontalAdvance(text.text) * ("left", "center", "right").index(
            text.align
        )
        place = self.gui.QTransform().translate(*text.at).rotate(text.angle).scale(scale, scale)
        item.setTransform(place.translate(-before / 2, text.drop / scale - metrics.ascent()))

    def item(self, scene: Scene, width: float = 0, height: float = 0) -> Any:
        """One item that claims this much room, whatever its shapes cover."""
        frame = self.widgets.QGraphicsRectItem(0, 0, width, height)
        # Even an unseen pen would write an empty path into a PDF, which readers complain of.
        frame.setPen(self.gui.QPen(self.core.Qt.PenStyle.NoPen))
        for line in scene.lines:
            path = self.gui.QPainterPath()
            path.moveTo(*line.points[0])
            for point in line.points[1:]:
                path.lineTo(*point)
            pen = self._pen(line.color, line.width)
            if line.dashed:
                pen.setDashPattern([length / line.width for length in line.dashes])
                pen.setCapStyle(self.core.Qt.PenCapStyle.FlatCap)
            self.widgets.QGraphicsPathItem(path, frame).setPen(pen)
        for (x, y), r, fill, ring, ring_width, square in scene.dots:
            kind = self.widgets.QGraphicsRectItem if square else self.widgets.QGraphicsEllipseItem
            shape = kind(x - r, y - r, 2 * r, 2 * r, frame)
            shape.setBrush(self.gui.QColor(fill))
            shape.setPen(self._pen(ring, ring_width))
        for text in scene.texts:
            self._add_text(text, frame)
        return frame


def _start(qt: Qt) -> Any:
    application = qt.widgets.QApplication(["nj-ordered"])
    # On a machine with no fonts, Qt would leave out all text and say nothing.
    if found := importlib.util.find_spec("matplotlib"):
        font = Path(str(found.origin)).with_name("mpl-data") / "fonts/ttf/DejaVuSans.ttf"
        qt.gui.QFontDatabase.addApplicationFont(str(font))
    return application


def _render(scene: Scene, path: str, package: str, zoom: float) -> None:
    qt = Qt(package)
    _application = _start(qt)
    canvas = qt.widgets.QGraphicsScene()
    canvas.addItem(qt.item(scene))
    canvas.setSceneRect(*scene.bounds())
    load(f"{package}.treeview.main").save(canvas, path, w=scene.bounds()[2] * zoom, dpi=DPI)


if __name__ == "__main__":
    report = sys.stdout.buffer
    sys.stdout = sys.stderr
    try:
        _render(*pickle.load(sys.stdin.buffer))
    except (InputError, MissingExtraError) as error:
        pickle.dump(error, report)
