"""`nj-ordered draw`."""

from typing import Any

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import check_outputs, note, progress_bar
from nj_ordered._cli.loading import build, load, source, stored_tree
from nj_ordered._support.options import BACKENDS, COLORINGS, LAYOUTS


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
@options.ties
@options.reading
def draw(
    file: str,
    output: str,
    mark_dependent: bool,
    paths: bool,
    tie_break: str,
    seed: int | None,
    tolerance: float,
    **reading: Any,
) -> None:
    """Draw the order in which NJ joins the taxa of FILE.

    FILE is an alignment, a distance matrix, or Newick or JSON that `nj-ordered tree` wrote.
    """
    from nj_ordered._formats.sources import rereadable
    from nj_ordered.draw import path_figure, render
    from nj_ordered.draw._render import require_picture_path, save_figure

    look = {
        key: reading.pop(key)
        for key in ("layout", "color_by", "backend", "ignore_lengths", "collapse_zero")
    }
    check_outputs([output], [file])
    require_picture_path(output)
    content = rereadable(source(file))
    tree = stored_tree(content)
    if mark_dependent and tree:
        raise click.UsageError("--mark-dependent needs the alignment or the matrix, not a tree.")
    if mark_dependent:
        from nj_ordered._audit.run import audit

        distances = load(content, reading)
        with progress_bar("Auditing") as progress:
            found = audit(
                distances,
                tie_break=tie_break,
                seed=seed or 0,
                tolerance=tolerance,
                progress=progress,
            )
        tree, look["dependent_splits"] = found.tree, found.dependent_splits
        note(found.verdict)
    tree = tree or build(load(content, reading), tie_break, seed, tolerance)
    if paths:
        save_figure(path_figure(tree), output)
    else:
        render(tree, output, **look)
