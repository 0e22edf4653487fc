"""`nj-ordered count`."""

from decimal import Decimal

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import check_outputs, emit
from nj_ordered._util.errors import InputError
from nj_ordered._util.plain_text import columns

# Either takes up to about a minute, and the time grows faster than the cube of N.
_MOST_IN_TABLE = 500
_MOST_ALONE = 3000


@click.command()
@click.argument("n", type=click.IntRange(min=4))
@click.option("--only", is_flag=True, help="Print the row of N alone.")
@options.output
def count(n: int, only: bool, output: str | None) -> None:
    """Count trees, cones and paths for 4 to N taxa: the paper's Table 1.

    N is at most 500, or 3000 with --only.
    """
    if n > (_MOST_ALONE if only else _MOST_IN_TABLE):
        raise InputError(
            f"count goes up to {_MOST_IN_TABLE} taxa, or {_MOST_ALONE} with --only. In Python, "
            "nj_ordered.combinatorics has each count alone, with no limit."
        )
    check_outputs([output])
    from nj_ordered import combinatorics

    counts = {
        "taxa": int,
        "tree shapes": combinatorics.count_tree_shapes,
        "labelled trees": combinatorics.count_labelled_trees,
        "cones": combinatorics.count_cones,
        "ordered trees": combinatorics.count_ordered_trees,
        "NJ paths": combinatorics.count_nj_paths,
        "cone types": combinatorics.count_cone_types,
    }
    sizes = range(n if only else 4, n + 1)
    # Python refuses to print an int of over 4,300 digits, but not a Decimal.
    rows = [[f"{Decimal(of(taxa)):,}" for of in counts.values()] for taxa in sizes]  # type: ignore[operator]
    emit(columns([list(counts), *rows]), output)
