"""`nj-ordered tree`."""

from pathlib import Path
from typing import Any

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import check_outputs, emit
from nj_ordered._cli.loading import build, load

_SHAPING = ("clamp_negative", "collapse_zero")
_NEWICK_ONLY = ("step_labels", "no_annotations", "quote_names")
_FLAGS_BY_FORMAT = {
    "newick": _SHAPING + _NEWICK_ONLY,
    "ordered": (),
    "nexus": _SHAPING,
    "phyloxml": _SHAPING,
    "tsv": (),
    "json": (),
}
_FORMAT_BY_EXTENSION = {
    ".nex": "nexus",
    ".nexus": "nexus",
    ".xml": "phyloxml",
    ".phyloxml": "phyloxml",
    ".tsv": "tsv",
    ".json": "json",
}


@click.command()
@click.argument("file")
@options.output
@click.option(
    "--to",
    type=click.Choice(list(_FLAGS_BY_FORMAT)),
    help="The output format. 'ordered' is the paper's notation.  [default: by the extension of "
    "--output, or else newick]",
)
@options.ties
@click.option("--clamp-negative", is_flag=True, help="Write negative branch lengths as 0.")
@click.option("--collapse-zero", is_flag=True, help="Leave out internal edges of zero length.")
@click.option("--step-labels", is_flag=True, help="Write steps as internal Newick labels.")
@click.option("--no-annotations", is_flag=True, help="Write Newick without NHX comments.")
@click.option("--quote-names", is_flag=True, help="Quote every name in Newick.")
@options.reading
def tree(
    file: str,
    output: str | None,
    to: str | None,
    tie_break: str,
    seed: int | None,
    tolerance: float,
    **reading: Any,
) -> None:
    """Build the ordered NJ tree of FILE.

    FILE is an alignment or a distance matrix, compressed or not. - is standard input.
    """
    to = to or _FORMAT_BY_EXTENSION.get(Path(output or "").suffix.lower(), "newick")
    flags = {flag: True for flag in _SHAPING + _NEWICK_ONLY if reading.pop(flag)}
    for flag in flags:
        if flag not in _FLAGS_BY_FORMAT[to]:
            raise click.UsageError(f"--{flag.replace('_', '-')} does not apply to {to} output.")
    if flags.pop("no_annotations", False):
        flags["annotations"] = False
    check_outputs([output], [file])
    result = build(load(file, reading), tie_break, seed, tolerance)
    emit(
        result.ordered_newick() if to == "ordered" else getattr(result, f"to_{to}")(**flags), output
    )
