"""Render one picture with ETE. Qt aborts on errors and allows one version to a process."""

import importlib.util
import pickle
import sys
from pathlib import Path

from nj_ordered._support.errors import InputError
from nj_ordered._support.toolkits import MissingExtraError, load
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered.draw._ete import Painter, ete_tree_style
from nj_ordered.draw._marks import Look
from nj_ordered.draw._render import png_zoom


def _start_qt(package: str) -> None:
    painter = Painter(package)
    drawer = load(f"{package}.treeview.drawer")
    drawer._QApp = painter.widgets.QApplication(["nj-ordered"])  # noqa: SLF001
    # On a machine with no fonts, Qt would leave out all text and say nothing.
    if found := importlib.util.find_spec("matplotlib"):
        font = Path(str(found.origin)).with_name("mpl-data") / "fonts/ttf/DejaVuSans.ttf"
        painter.gui.QFontDatabase.addApplicationFont(str(font))


def _render(
    ordered: OrderedTree, path: str, package: str, look: Look, dependent: list[frozenset[str]]
) -> None:
    _start_qt(package)
    nodes = order_of(ordered).outline(collapse_zero=look.collapse_zero)
    for node in nodes:
        node.length = max(node.length or 0.0, 0.0)  # ETE would take an unknown length for 1.
    tree = load(f"nj_ordered._export.{package}").build(nodes)
    drawer = load(f"{package}.treeview.drawer")
    style = ete_tree_style(
        tree,
        layout=look.layout,
        color_by=look.color_by,
        ignore_lengths=look.ignore_lengths,
        dependent_splits=dependent,
    )
    scene, style = drawer.init_scene(tree, None, style)
    # These are the steps of ETE's own render(), which does not tell the picture's size.
    item, items, faces = drawer.render(tree, style)
    scene.init_values(tree, style, items, faces)
    item.setParentItem(scene.master_item)
    scene.addItem(scene.master_item)
    width, height = scene.sceneRect().width(), scene.sceneRect().height()
    zoom = png_zoom(width, height) if path.lower().endswith(".png") else 1
    drawer.save(scene, path, w=width * zoom, dpi=96)


if __name__ == "__main__":
    report, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        _render(*pickle.load(sys.stdin.buffer))
    except (InputError, MissingExtraError) as error:
        pickle.dump(error, report)
