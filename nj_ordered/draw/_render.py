"""`render()`: one call from a tree to a picture file."""

import os
import pickle
import subprocess
import sys
from collections.abc import Collection, Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from nj_ordered._support.atomic import replacing, require_writable
from nj_ordered._support.errors import InputError, require_choice
from nj_ordered._support.options import BACKENDS
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered.draw._figure import DPI, tree_figure
from nj_ordered.draw._marks import Look, own_splits

_LONGEST_SIDE = 32_000  # Qt paints no further.
_MOST_PIXELS = 1.5e8


def require_picture_path(path: str | os.PathLike[str]) -> None:
    if require_writable(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"Cannot write {path}: a picture's name ends in .png, .svg or .pdf.")


def png_zoom(width: float, height: float) -> float:
    """Twice the screen's resolution, if that fits."""
    zoom: float = min(2, _LONGEST_SIDE / max(width, height), (_MOST_PIXELS / width / height) ** 0.5)
    if zoom < 0.8:
        raise InputError("This tree is too large for a legible PNG. Write .svg or .pdf instead.")
    return zoom


def save_figure(figure: Any, path: str | os.PathLike[str]) -> None:
    require_picture_path(path)
    format = Path(path).suffix.lower()[1:]
    zoom = png_zoom(*figure.get_size_inches() * DPI) if format == "png" else 1
    with replacing(path) as draft:
        figure.savefig(draft, format=format, dpi=DPI * zoom)


def render(
    tree: OrderedTree,
    path: str | os.PathLike[str],
    *,
    layout: str = "rectangular",
    color_by: str = "kind",
    ignore_lengths: bool = False,
    collapse_zero: bool = False,
    dependent_splits: Iterable[Collection[str]] = (),
    backend: str = "ete3",
) -> None:
    """Draw the tree with each step in a circle. No display is needed.

    Lines are to scale, and circles take room of their own. Negative lengths are drawn as 0.

    Args:
        tree: The tree.
        path: A `.png`, `.svg` or `.pdf` file.
        layout: `rectangular` or `circular`.
        color_by: `kind` or `step`.
        ignore_lengths: Draw all edges alike, which suits trees with many zero-length edges.
        collapse_zero: Leave out zero-length edges and their steps, for a compact outbreak tree.
        dependent_splits: Edges to mark, such as an audit's `dependent_splits`.
        backend: `ete3`, `ete4` or `matplotlib`. ETE runs in a process of its own.

    Raises:
        InputError: For a missing folder, an unknown extension or a bad option.
        ImportError: If the backend's extra is not installed.
    """
    look = Look(
        layout=layout, color_by=color_by, ignore_lengths=ignore_lengths, collapse_zero=collapse_zero
    )
    require_choice("backend", backend, BACKENDS)
    require_picture_path(path)
    dependent = own_splits(tree, dependent_splits)
    if backend == "matplotlib":
        save_figure(tree_figure(tree, **asdict(look), dependent_splits=dependent), path)
        return
    with replacing(path) as draft:
        search_path = os.pathsep.join(map(os.path.abspath, sys.path))
        finished = subprocess.run(
            [sys.executable, "-X", "utf8", "-m", "nj_ordered.draw._ete_process"],
            input=pickle.dumps((tree, draft.name, backend, look, dependent)),
            env={**os.environ, "QT_QPA_PLATFORM": "offscreen", "PYTHONPATH": search_path},
            cwd=draft.parent,  # `-m` imports from the working folder first.
            capture_output=True,
        )
        if finished.stdout:
            raise pickle.loads(finished.stdout)
        if finished.returncode or not draft.exists():
            cause = finished.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise InputError(f"ETE could not draw the tree ({cause}). Try the matplotlib backend.")
