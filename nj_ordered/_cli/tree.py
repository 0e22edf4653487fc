"""`nj-ordered tree`."""

from pathlib import Path
from typing import Any

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import check_outputs, emit
from nj_ordered._cli.loading import build, connected, load, mention_negative_branches, with_support

_SHAPING = ("clamp_negative", "collapse_zero")
_NEWICK_ONLY = ("step_labels", "no_annotations", "quote_names")
_FLAGS_BY_FORMAT = {
    "newick": _SHAPING + _NEWICK_ONLY,
    "ordered": (),
    "nexus": (*_SHAPING, "quote_names"),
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
@options.rooting
@options.bootstrap
@options.workers
@options.ties
@click.option("--clamp-negative", is_flag=True, help="Write negative branch lengths as 0.")
@click.option("--collapse-zero", is_flag=True, help="Leave out internal edges of zero length.")
@click.option("--step-labels", is_flag=True, help="Write steps as internal Newick labels.")
@click.option("--no-annotations", is_flag=True, help="Write plain Newick, which any program reads.")
@click.option("--quote-names", is_flag=True, help="Quote every name.")
@options.reading
def tree(
    file: str,
    output: str | None,
    to: str | None,
    tie_break: str,
    seed: int | None,
    tolerance: float,
    bootstrap: int,
    n_jobs: int | None,
    scheduler: str | None,
    **reading: Any,
) -> None:
    """Build the ordered NJ tree of FILE.

    FILE is an alignment or a distance matrix, compressed or not. - is standard input.

    The default Newick holds the order of joining in comments, which FigTree, IQ-TREE, FastTree and
    RAxML refuse. For those, use --no-annotations, --root, --outgroup or --bootstrap.
    """
    to = to or _FORMAT_BY_EXTENSION.get(Path(output or "").suffix.lower(), "newick")
    flags = {flag: True for flag in _SHAPING + _NEWICK_ONLY if reading.pop(flag)}
    for flag in flags:
        if flag not in _FLAGS_BY_FORMAT[to]:
            raise click.UsageError(f"--{flag.replace('_', '-')} does not apply to {to} output.")
    if flags.pop("no_annotations", False):
        flags["annotations"] = False
    shaping = options.shaping(reading)
    if (shaping or bootstrap) and not _FLAGS_BY_FORMAT[to]:
        raise click.UsageError(
            f"{to} output has no root or support. Use newick, nexus or phyloxml."
        )
    if bootstrap and flags.get("step_labels"):
        raise click.UsageError(
            "--step-labels and --bootstrap both need the labels. Use --to nexus."
        )
    if "min_support" in shaping and not bootstrap:
        raise click.UsageError("--min-support needs --bootstrap.")
    check_outputs([output], [file])
    distances = load(file, reading)
    built = build(distances, tie_break, seed, tolerance)
    mention_negative_branches(distances, built)
    if to == "ordered":
        text = built.ordered_newick()
    elif shaping or bootstrap:
        with connected(scheduler):
            supported = with_support(distances, built, bootstrap, seed, tolerance, n_jobs)
        text = getattr(supported.phylogram(**shaping), f"to_{to}")(**flags)
    else:
        text = getattr(built, f"to_{to}")(**flags)
    emit(text, output)
