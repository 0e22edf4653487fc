"""`nj-ordered tree`."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import check_outputs, emit, progress_bar
from nj_ordered._cli.loading import build, load, mention_negative_branches, mention_undefined
from nj_ordered._cli.options import Shaping, Ties, Workers
from nj_ordered._formats.options import ReadOptions

if TYPE_CHECKING:
    from nj_ordered import Distances, OrderedTree, Phylogram

_ON_LENGTHS = ("--clamp-negative", "--collapse-zero")
_FLAGS_BY_FORMAT = {
    "newick": (*_ON_LENGTHS, "--step-labels", "--no-annotations", "--quote-names"),
    "ordered": (),
    "nexus": (*_ON_LENGTHS, "--quote-names"),
    "phyloxml": _ON_LENGTHS,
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


@dataclass(frozen=True)
class _Style:
    """How a tree is written as Newick, NEXUS or phyloXML."""

    clamp_negative: bool
    collapse_zero: bool
    step_labels: bool
    no_annotations: bool
    quote_names: bool

    def write(self, tree: OrderedTree | Phylogram, to: str, *, annotations: bool) -> str:
        on_lengths = {"clamp_negative": self.clamp_negative, "collapse_zero": self.collapse_zero}
        if to == "phyloxml":
            return tree.to_phyloxml(**on_lengths)
        if to == "nexus":
            return tree.to_nexus(**on_lengths, quote_names=self.quote_names)
        return tree.to_newick(
            **on_lengths,
            annotations=annotations and not self.no_annotations,
            step_labels=self.step_labels,
            quote_names=self.quote_names,
        )


@click.command()
@click.argument("file")
@options.output
@click.option(
    "--to",
    type=click.Choice(list(_FLAGS_BY_FORMAT)),
    help="The output format. 'ordered' is the paper's notation.  [default: by the extension of "
    "--output, or else newick]",
)
@options.shaping
@options.bootstrap
@options.workers
@options.ties
@options.group(
    "style",
    _Style,
    click.option("--clamp-negative", is_flag=True, help="Write negative branch lengths as 0."),
    click.option("--collapse-zero", is_flag=True, help="Leave out internal edges of zero length."),
    click.option("--step-labels", is_flag=True, help="Write steps as internal Newick labels."),
    click.option(
        "--no-annotations", is_flag=True, help="Write plain Newick, which any program reads."
    ),
    click.option("--quote-names", is_flag=True, help="Quote every name."),
)
@options.reading
def tree(
    file: str,
    output: str | None,
    to: str | None,
    shaping: Shaping,
    bootstrap: int,
    workers: Workers,
    ties: Ties,
    style: _Style,
    reading: ReadOptions,
) -> None:
    """Build the ordered NJ tree of FILE.

    FILE is an alignment or a distance matrix, compressed or not. - is standard input.

    The default Newick holds the order of joining in comments, which FigTree, IQ-TREE, FastTree and
    RAxML refuse. For those, use --no-annotations, --root, --outgroup or --bootstrap.
    """
    to = to or _FORMAT_BY_EXTENSION.get(Path(output or "").suffix.lower(), "newick")
    _check_usage(to, shaping, bootstrap, ties, style)
    check_outputs([output], [file])

    distances = load(file, reading)
    shaping = shaping.among(distances.names)
    ties = ties.seeded()
    built = build(distances, ties)
    mention_negative_branches(distances, built)
    if to == "ordered":
        text = built.ordered_newick()
    elif to == "tsv":
        text = built.to_tsv()
    elif to == "json":
        text = built.to_json()
    elif shaping.is_asked or bootstrap:
        supported = _with_support(distances, built, bootstrap, ties, workers)
        shaped = supported.phylogram(root=shaping.root, min_support=shaping.min_support)
        text = style.write(shaped, to, annotations=False)
    else:
        text = style.write(built, to, annotations=True)
    emit(text, output)


def _check_usage(to: str, shaping: Shaping, bootstrap: int, ties: Ties, style: _Style) -> None:
    for flag in options.given_flags(*_FLAGS_BY_FORMAT["newick"]):
        if flag not in _FLAGS_BY_FORMAT[to]:
            raise click.UsageError(f"{flag} does not apply to {to} output.")
    if (shaping.is_asked or bootstrap) and not _FLAGS_BY_FORMAT[to]:
        raise click.UsageError(
            f"{to} output has no root or support. Use newick, nexus or phyloxml."
        )
    if bootstrap and style.step_labels:
        raise click.UsageError(
            "--step-labels and --bootstrap both need the labels. Use --to nexus."
        )
    if bootstrap:
        return
    if shaping.min_support is not None:
        raise click.UsageError("--min-support needs --bootstrap.")
    options.warn_if_given(*options.WORKER_FLAGS, reason="there is no --bootstrap")
    if not ties.is_random:
        options.warn_if_given("--seed", reason="there is no --bootstrap and no random --tie-break")


def _with_support(
    distances: Distances, tree: OrderedTree, replicates: int, ties: Ties, workers: Workers
) -> Phylogram:
    """Add support from the replicates that an audit would draw, so that the commands agree."""
    from nj_ordered._audit.evidence.bootstrap import bootstrap, require_sites
    from nj_ordered._audit.evidence.units import picture_context
    from nj_ordered._tree.phylogram import with_evidence

    shares: list[float] = []
    if replicates:
        measure = require_sites(distances, "A bootstrap")
        with workers.connected(), progress_bar("Bootstrap") as progress:
            found, shares = bootstrap(
                measure, tree, ties.tolerance, replicates, ties.seed or 0, workers.n_jobs, progress
            )
        mention_undefined(found)
    return with_evidence(tree, dict(enumerate(shares, 1)), {}, picture_context(distances, None))
