"""`nj-ordered draw`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import check_outputs, note, progress_bar
from nj_ordered._cli.loading import build, load, load_tip_colors, source
from nj_ordered._util.options import BACKENDS, COLORINGS, LAYOUTS

if TYPE_CHECKING:
    from nj_ordered import Distances, Phylogram


def _one_of(flag: str, values: tuple[str, ...]) -> options.Decorator:
    return click.option(flag, type=click.Choice(values), default=values[0], show_default=True)


@click.command()
@click.argument("file")
@click.option("-o", "--output", metavar="PATH", required=True, help="A .png, .svg or .pdf file.")
@_one_of("--layout", LAYOUTS)
@_one_of("--color-by", COLORINGS)
@_one_of("--backend", BACKENDS)
@click.option("--ignore-lengths", is_flag=True, help="Draw all edges alike.")
@click.option("--collapse-zero", is_flag=True, help="Leave out internal edges of zero length.")
@click.option(
    "--mark-dependent", is_flag=True, help="Audit, and mark the splits that a tie decided."
)
@click.option("--paths", is_flag=True, help="Draw the NJ path and the Motzkin path, not the tree.")
@click.option(
    "--quartets", is_flag=True, help="Draw where quartets fall among the cones, not the tree."
)
@options.taxa(
    "--clade", "clade", "Draw only the smallest clade with this taxon and the others named."
)
@options.rooting
@options.bootstrap
@options.metadata
@click.option(
    "--order/--no-order",
    "show_order",
    default=None,
    help="Show the order of joining.  [default: unless there is support or tips are coloured]",
)
@click.option(
    "--merge-identical/--no-merge-identical",
    default=None,
    help="Draw identical taxa as one tip with a count.  [default: if the names would not fit]",
)
@click.option(
    "--fit-page/--no-fit-page", default=True, help="Fit one page, or give every name its full size."
)
@options.ties
@options.reading
def draw(
    file: str,
    output: str,
    layout: str,
    color_by: str,
    backend: str,
    ignore_lengths: bool,
    collapse_zero: bool,
    mark_dependent: bool,
    paths: bool,
    quartets: bool,
    clade: tuple[str, ...],
    bootstrap: int,
    metadata: str | None,
    color_tips: str | None,
    day_first: bool | None,
    show_order: bool | None,
    merge_identical: bool | None,
    fit_page: bool,
    **reading: Any,
) -> None:
    """Draw the NJ tree of FILE to scale, on one page.

    FILE is an alignment, a distance matrix, or any program's tree in Newick or NEXUS.
    """
    from nj_ordered._formats.sources import rereadable
    from nj_ordered._tree import reading as trees
    from nj_ordered._tree.ordered_tree import OrderedTree
    from nj_ordered._tree.phylogram import from_foreign
    from nj_ordered._util.names import require_known
    from nj_ordered.draw import path_figure
    from nj_ordered.draw._charts.quartets import quartet_scene
    from nj_ordered.draw._look import Look
    from nj_ordered.draw._picture import picture_of
    from nj_ordered.draw._render import require_picture_path, save_figure, save_scene
    from nj_ordered.draw._tips import coloring_of

    look = Look(
        layout=layout,
        color_by=color_by,
        ignore_lengths=ignore_lengths,
        collapse_zero=collapse_zero,
        show_order=show_order,
        merge_identical=merge_identical,
        fit_page=fit_page,
        show_ties=mark_dependent or not bootstrap,
    )
    shaping = options.shaping(reading)
    ties = {key: reading.pop(key) for key in ("tie_break", "seed", "tolerance")}
    check_outputs([output], [file, metadata or file])
    require_picture_path(output)
    if clade and (paths or quartets):
        raise click.UsageError("--clade is for a tree, not for --paths or --quartets.")
    content = rereadable(source(file))
    if quartets:
        scene = quartet_scene(
            load(content, reading), seed=ties["seed"] or 0, tolerance=ties["tolerance"]
        )
        save_scene(scene, output, backend)
        return
    if not trees.holds_tree(content.getvalue()):
        distances = load(content, reading)
        require_known(clade, distances.names)  # before a bootstrap that may take minutes
        tree = _from_data(distances, ties, bootstrap, mark_dependent)
    elif mark_dependent or bootstrap:
        flag = "--bootstrap" if bootstrap else "--mark-dependent"
        raise click.UsageError(f"{flag} needs the data that the tree came from, not a tree.")
    else:
        tree = from_foreign(trees.read_file(content, reading["encoding"]))
    if paths:
        save_figure(path_figure(OrderedTree.from_tree(tree)), output)
        return
    shown = tree.phylogram(**shaping)
    if clade:
        shown = shown.clade(clade).phylogram()
        note(f"Their smallest clade has {len(shown.names):,} of the {len(tree.names):,} taxa.")
    coloring = coloring_of(metadata, color_tips, day_first)
    colors = load_tip_colors(coloring, shown.names, is_part=bool(clade))
    notes: list[str] = []
    save_scene(picture_of(shown, look, colors, notes=notes), output, backend)
    for text in notes:
        note(text)


def _from_data(
    distances: Distances, ties: dict[str, Any], bootstrap: int, mark_dependent: bool
) -> Phylogram:
    from nj_ordered._audit.evidence.units import picture_context
    from nj_ordered._tree.build import identical_groups
    from nj_ordered._tree.phylogram import with_evidence

    if bootstrap or mark_dependent:
        return _audited(distances, ties, bootstrap)
    context = picture_context(distances, identical_groups(distances))
    return with_evidence(build(distances, **ties), {}, {}, context)


def _audited(distances: Distances, ties: dict[str, Any], bootstrap: int) -> Phylogram:
    """Only an audit knows which groups are trusted, and which depend on a tie."""
    from nj_ordered._audit.result import cautions_of
    from nj_ordered._audit.run import audit

    ties = ties | {"seed": ties["seed"] or 0}
    with progress_bar("Auditing") as progress:
        found = audit(distances, bootstrap=bootstrap, progress=progress, **ties)
    on_support, on_ties, *_ = found.verdict.splitlines()
    if found.bootstrap:
        note(on_support)
    for text in (on_ties, *cautions_of(found)):
        note(text)
    if found.bootstrap and (undefined := found.bootstrap.undefined):
        note(f"{undefined:,} of the replicates had an undefined distance, and so no tree.")
    return found.phylogram()
