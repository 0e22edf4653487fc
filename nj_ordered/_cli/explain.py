"""`nj-ordered explain`."""

from typing import Any

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import check_outputs, emit
from nj_ordered._cli.loading import load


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
    tie_break: str,
    seed: int | None,
    tolerance: float,
    **reading: Any,
) -> None:
    """Show the arithmetic of each step of NJ on FILE, which has up to 20 taxa."""
    from nj_ordered._cones.explanation import explain

    check_outputs([output], [file])
    found = explain(load(file, reading), tie_break=tie_break, seed=seed, tolerance=tolerance)
    text = str(found)
    if inequalities:
        text += (
            f"\n\nNJ makes these joins for every matrix in this cone:\n{found.tree.cone.to_text()}"
        )
    emit(text, output)
