"""`nj-ordered check`."""

from typing import Any

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import check_outputs, emit
from nj_ordered._cli.loading import load, source
from nj_ordered._support.plain_text import printable


@click.command()
@click.argument("file")
@click.argument("tree")
@options.output
@options.tolerance
@options.budget
@options.reading
def check(
    file: str, tree: str, output: str | None, tolerance: float, budget: int, **reading: Any
) -> None:
    """Tell whether the Newick file TREE is an NJ tree of FILE under some tie-break.

    Exits 0 for yes, and 1 for no or undecided.
    """
    from nj_ordered._export import newick_reader
    from nj_ordered._formats.sources import naming, read_whole
    from nj_ordered._formats.text import decode
    from nj_ordered._report.section import listed
    from nj_ordered._ties.check import check

    check_outputs([output], [file, tree])
    with naming(source(tree)):
        text = decode(read_whole(source(tree)), reading["encoding"], [])
        newick_reader.read(text)
    found = check(load(file, reading), text, tolerance=tolerance, budget=budget)
    if found.tree:
        lines = ["Yes: NJ can build this tree, in this order.", found.tree.ordered_newick()]
    else:
        pairs = [f"  ({listed(a)}) with ({listed(b)})" for a, b in found.required]
        start = (
            "No: every order fails"
            if found.answer == "no"
            else "Undecided: the budget ran out. Every order tried fails"
        )
        lines = [
            f"{start} by step {found.step}.",
            "There NJ must make one of these joins, which the tree lacks:",
            *map(printable, pairs),
            "Check that the tree came from the same distances. If it was computed in float32 or "
            "from rounded distances, raise --tolerance.",
        ]
    emit("\n".join(lines), output)
    raise click.exceptions.Exit(0 if found else 1)
