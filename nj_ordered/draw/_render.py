"""`render()`: one call from a tree to a picture file, through any backend."""

import os
import pickle
import subprocess
import sys
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from nj_ordered._tree.phylogram import Phylogram, context_of
from nj_ordered._util.atomic import replacing, require_writable, write_text
from nj_ordered._util.errors import InputError, require_choice
from nj_ordered._util.notes import warn_of_doubts
from nj_ordered._util.options import BACKENDS
from nj_ordered._util.toolkits import MissingExtraError, load
from nj_ordered.draw._figure import to_figure
from nj_ordered.draw._look import Look
from nj_ordered.draw._picture import picture_of
from nj_ordered.draw._scene import DPI, Scene
from nj_ordered.draw._svg import to_svg
from nj_ordered.draw._tips import Coloring, Labelling, tip_colors, tip_labels, tip_options

_LONGEST_SIDE = 32_000  # Qt paints no further.
_MOST_PIXELS = 1.5e8


def require_picture_path(path: str | os.PathLike[str]) -> None:
    if require_writable(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"Cannot write {path}: a picture's name ends in .png, .svg or .pdf.")


def png_zoom(width: float, height: float) -> float:
    """The factor by which to enlarge a PNG: to near 300 dots an inch, if that fits."""
    zoom: float = min(3, _LONGEST_SIDE / max(width, height), (_MOST_PIXELS / width / height) ** 0.5)
    if zoom < 0.8:
        raise InputError("This tree is too large for a legible PNG. Write .svg or .pdf instead.")
    return zoom


def save_figure(figure: Any, path: str | os.PathLike[str]) -> None:
    require_picture_path(path)
    format = Path(path).suffix.lower()[1:]
    zoom = png_zoom(*figure.get_size_inches() * DPI) if format == "png" else 1
    editable_text = {"svg.fonttype": "none", "pdf.fonttype": 42}
    with replacing(path) as draft, load("matplotlib").rc_context(editable_text):
        figure.savefig(draft, format=format, dpi=DPI * zoom)


def _save_with_ete(scene: Scene, path: str | os.PathLike[str], package: str) -> None:
    zoom = png_zoom(*scene.bounds()[2:]) if Path(path).suffix.lower() == ".png" else 1
    with replacing(path) as draft:
        search_path = os.pathsep.join(map(os.path.abspath, sys.path))
        finished = subprocess.run(
            [sys.executable, "-X", "utf8", "-m", "nj_ordered.draw._qt"],
            input=pickle.dumps((scene, draft.name, package, zoom)),
            env={**os.environ, "QT_QPA_PLATFORM": "offscreen", "PYTHONPATH": search_path},
            cwd=draft.parent,  # `-m` imports from the working folder first.
            capture_output=True,
        )
        if finished.stdout:
            raise pickle.loads(finished.stdout)
        if finished.returncode or not draft.exists():
            cause = finished.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise InputError(f"ETE could not draw the tree ({cause}). Try the matplotlib backend.")


def save_scene(scene: Scene, path: str | os.PathLike[str], backend: str) -> None:
    """Paint a scene to a file. Without Qt, matplotlib stands in for ete3. SVG needs neither."""
    if backend != "matplotlib":
        try:
            return _save_with_ete(scene, path, backend)
        except MissingExtraError:
            if backend != "ete3":
                raise
    try:
        save_figure(to_figure(scene), path)
    except MissingExtraError:
        if Path(path).suffix.lower() != ".svg":
            raise
        write_text(os.fspath(path), to_svg(scene))


def scene_of(
    tree: object,
    look: Look,
    coloring: Coloring | None,
    labelling: Labelling | None,
    notes: list[str],
) -> Scene:
    """Lay out any tree, for `render`, `tree_figure` and the command alike."""
    phylogram = Phylogram.read(tree)
    is_part = context_of(phylogram).whole_size > 0
    colors = tip_colors(coloring, phylogram.names, notes, is_part=is_part)
    labels = tip_labels(labelling, phylogram.names, notes, is_part=is_part)
    shown = phylogram if isinstance(tree, Phylogram) else phylogram.phylogram()
    return picture_of(shown, look, colors, notes, labels)


def _scene(
    tree: object, look: Look, coloring: Coloring | None, labelling: Labelling | None
) -> Scene:
    notes: list[str] = []
    scene = scene_of(tree, look, coloring, labelling, notes)
    warn_of_doubts(notes)
    return scene


def render(
    tree: object,
    path: str | os.PathLike[str],
    *,
    layout: str = "rectangular",
    color_by: str = "kind",
    ignore_lengths: bool = False,
    collapse_zero: bool = False,
    dependent_splits: Iterable[Collection[str]] = (),
    metadata: object = None,
    color_tips: str | None = None,
    label_tips: str | None = None,
    day_first: bool | None = None,
    show_order: bool | None = None,
    merge_identical: bool | None = None,
    fit_page: bool = True,
    backend: str = "ete3",
) -> None:
    """Draw the tree to scale, with its order, support and ties. No display is needed.

    Args:
        tree: One of ours, or anything that `Phylogram.read` takes, such as a Biopython,
            DendroPy, ETE or scikit-bio tree.
        path: A `.png`, `.svg` or `.pdf` file.
        layout: `rectangular`, `circular` or `unrooted`.
        color_by: `kind` or `step`, for the numbered circles. A crowded tree of over 70 tips
            shows the order by colour along the edges instead.
        ignore_lengths: Draw all edges alike.
        collapse_zero: Leave out zero-length edges and their steps.
        dependent_splits: Edges to mark, such as an audit's `dependent_splits`.
        metadata: A CSV or TSV file, a data frame, or a dict from taxa to values. Names that do
            not match give a warning.
        color_tips: The column of `metadata` to colour the tips by. Dates get ordered ranges.
        label_tips: The column of `metadata` to show in place of the names. A taxon with no value
            keeps its name. A dict is a single column, so with one any title will do.
        day_first: Whether 03/04/2021 is in April. Needed only if the column cannot tell.
        show_order: By default the order is shown unless there is support or tips are coloured.
        merge_identical: Draw identical taxa as one tip with a count. By default this is done only
            if the names would not fit otherwise.
        fit_page: If False, the figure grows to give every name its full size, and very long
            names are not shortened.
        backend: `ete3`, `ete4` or `matplotlib`. All paint the same picture. ETE runs in a process
            of its own, and without Qt matplotlib stands in for ete3.

    Raises:
        InputError: For a missing folder, an unknown extension or a bad option.
        ImportError: If the backend's extra is not installed.
    """
    require_choice("backend", backend, BACKENDS)
    require_picture_path(path)
    look = Look(
        layout=layout,
        color_by=color_by,
        ignore_lengths=ignore_lengths,
        collapse_zero=collapse_zero,
        dependent_splits=dependent_splits,
        show_order=show_order,
        merge_identical=merge_identical,
        fit_page=fit_page,
    )
    coloring, labelling = tip_options(metadata, color_tips, label_tips, day_first)
    save_scene(_scene(tree, look, coloring, labelling), path, backend)


def tree_figure(
    tree: object,
    *,
    layout: str = "rectangular",
    color_by: str = "kind",
    ignore_lengths: bool = False,
    collapse_zero: bool = False,
    dependent_splits: Iterable[Collection[str]] = (),
    metadata: object = None,
    color_tips: str | None = None,
    label_tips: str | None = None,
    day_first: bool | None = None,
    show_order: bool | None = None,
    merge_identical: bool | None = None,
    fit_page: bool = True,
) -> Any:
    """A matplotlib `Figure` of the tree, sized to fit it. The options are those of `render`."""
    look = Look(
        layout=layout,
        color_by=color_by,
        ignore_lengths=ignore_lengths,
        collapse_zero=collapse_zero,
        dependent_splits=dependent_splits,
        show_order=show_order,
        merge_identical=merge_identical,
        fit_page=fit_page,
    )
    coloring, labelling = tip_options(metadata, color_tips, label_tips, day_first)
    return to_figure(_scene(tree, look, coloring, labelling))
