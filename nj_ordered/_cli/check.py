"""`nj-ordered check`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import check_outputs, emit
from nj_ordered._cli.loading import load, load_tree
from nj_ordered._formats.options import ReadOptions
from nj_ordered._util.errors import require_count
from nj_ordered._util.options import check_options
from nj_ordered._util.plain_text import printable

if TYPE_CHECKING:
    from nj_ordered import Check


@click.command()
@click.argument("file")
@click.argument("tree")
@options.output
@options.tolerance
@options.budget
@options.reading
def check(
    file: str, tree: str, output: str | None, tolerance: float, budget: int, reading: ReadOptions
) -> int:
    """Tell whether TREE is an NJ tree of FILE under some tie-break.

    TREE is Newick, NEXUS, phyloXML or our JSON. Exits 0 for yes, and 1 for no or undecided.
    """
    from nj_ordered._audit.ties.check import check, failure
    from nj_ordered._util.plain_text import listed

    check_options("name", tolerance)
    require_count("budget", budget, 0)
    check_outputs([output], [file, tree])
    target = load_tree(tree, reading)
    found = check(load(file, reading), target, tolerance=tolerance, budget=budget)
    if found.tree:
        lines = ["Yes: NJ can build this tree, in this order.", found.tree.ordered_newick()]
    else:
        pairs = [f"  ({listed(a)}) with ({listed(b)})" for a, b in found.required]
        lines = [
            failure(found),
            "There NJ must make one of these joins, which the tree lacks:",
            *map(printable, pairs),
            *_advice(found, reading),
        ]
    emit("\n".join(lines), output)
    return 0 if found else 1


def _advice(found: Check, reading: ReadOptions) -> list[str]:
    lines = []
    if found.passing_model:
        flags = f"--model {found.passing_model}"
        if (needed := found.passing_deletion or "pairwise") != reading.deletion:
            flags += f" --deletion {needed}"
        if reading.gamma:
            flags += " and no --gamma"
        lines.append(f"It passes with {flags}, so it may have been built from those distances.")
    if found.passing_tolerance:
        lines.append(
            f"It passes with --tolerance {found.passing_tolerance:g}, so the other program's "
            "rounding, or that of the distances, explains the difference."
        )
    return lines or ["Check that the tree came from the same distances."]
