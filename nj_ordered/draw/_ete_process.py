"""Paint one scene on ETE's Qt canvas. Qt aborts on errors and allows one version to a process."""

import importlib.util
import pickle
import sys
from pathlib import Path
from typing import Any

from nj_ordered._util.errors import InputError
from nj_ordered._util.toolkits import MissingExtraError, load
from nj_ordered.draw._qt import Qt
from nj_ordered.draw._scene import DPI, Scene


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
    report, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        _render(*pickle.load(sys.stdin.buffer))
    except (InputError, MissingExtraError) as error:
        pickle.dump(error, report)
