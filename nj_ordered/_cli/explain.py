"""`nj-ordered explain`."""

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import check_outputs, emit, note
from nj_ordered._cli.loading import load
from nj_ordered._cli.options import Ties
from nj_ordered._formats.options import ReadOptions


@click.command()
@click.argument("file")
@options.output
@click.option("--inequalities", is_flag=True, help="Add the inequalities of the tree's cone.")
@options.ties
@options.reading
def explain(
    file: str,
    output: str | None,
    inequalities: bool,
    ties: Ties,
    reading: ReadOptions,
) -> None:
    """Show the arithmetic of each step of NJ on FILE, which has up to 20 taxa."""
    from nj_ordered._cones.explanation import explain

    check_outputs([output], [file])
    if not ties.is_random:
        options.warn_if_given("--seed", reason="there is no random --tie-break")
    elif ties.seed is None:
        ties = ties.seeded()
        note(f"Ties are broken with seed {ties.seed}.")
    distances = load(file, reading)
    found = explain(distances, tie_break=ties.tie_break, seed=ties.seed, tolerance=ties.tolerance)
    text = str(found)
    if inequalities:
        text += (
            f"\n\nNJ makes these joins for every matrix in this cone:\n{found.tree.cone.to_text()}"
        )
    emit(text, output)
