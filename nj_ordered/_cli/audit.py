"""`nj-ordered audit`."""

from __future__ import annotations

import os
from collections.abc import Callable
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import (
    announce_compiling,
    check_outputs,
    emit,
    emit_json,
    note,
    progress_bar,
)
from nj_ordered._cli.loading import connected, load, load_tip_colors
from nj_ordered._util.errors import counted

if TYPE_CHECKING:
    from nj_ordered import Audit, Distances
    from nj_ordered._audit.questions.asked import Asked
    from nj_ordered.draw._tips import TipColors

_MOST_TOPOLOGIES = 10_000
_REPLICATES = 100
_PATIENCE_SECONDS = 60  # for a bootstrap that was not asked for
_SEARCH = ("tie_break", "seed", "tolerance", "budget", "runs", "n_jobs")
_EXTRAS = ("bootstrap", "sites", "subsets", "subset_size")
_LOOK = ("root", "outgroup", "min_support", "metadata", "color_tips", "day_first")
_QUESTIONS = ("group", "groups_by", "against")
_FILES = ("table", "taxa", "html", "consensus", "support", "trusted", "witnesses", "topologies")


def _file_option(name: str, what: str) -> options.Decorator:
    return click.option(f"--{name}", metavar="PATH", help=f"Also write {what}.")


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@options.output
@options.as_json
@click.option("-v", "--verbose", is_flag=True, help="Add the cone, the margins and the tie rules.")
@options.taxa("--group", "group", "Ask whether this taxon and the others named are a group.")
@click.option(
    "--groups-by",
    metavar="COLUMN",
    multiple=True,
    help="Ask that of every value in this column of --metadata. Repeat it for more columns.",
)
@click.option("--against", metavar="TREE", help="Compare with this tree, on the taxa in both.")
@_file_option("table", "one row for each group, with its members and evidence, as TSV")
@_file_option("taxa", "one row for each taxon, with its missing calls and changes, as TSV")
@_file_option("trusted", "the trusted groups alone, as a tree with no lengths")
@_file_option("html", "a report in one self-contained page")
@_file_option("consensus", "the tree with its dependent splits collapsed")
@_file_option("witnesses", "NJ trees that between them lack every dependent split")
@_file_option("topologies", f"the distinct NJ topologies, up to {_MOST_TOPOLOGIES:,}")
@_file_option("support", "the tree with its bootstrap support")
@click.option("--fail-on-ties", is_flag=True, help="Exit 1 if a tie decided a non-zero split.")
@click.option(
    "--min-length",
    type=click.FloatRange(min=0),
    metavar="UNITS",
    help="Let --fail-on-ties pass over splits shorter than this many substitutions, alleles or "
    "last digits. For a matrix at full precision it is a plain length.",
)
@click.option(
    "--bootstrap",
    type=int,
    metavar="N",
    help=f"Resample the sites N times.  [default: {_REPLICATES}, unless the data are large]",
)
@click.option("--sites", is_flag=True, help="Find the sites whose removal alone loses a group.")
@click.option(
    "--subsets", type=int, default=0, metavar="N", help="Compare N subsets with the cone volumes."
)
@click.option("--subset-size", type=int, default=6, show_default=True, help="From 5 to 8 taxa.")
@options.rooting
@options.metadata
@options.budget
@click.option("--runs", type=int, help="Random tie-breaks to sample if the budget runs out.")
@options.tie_break
@click.option("--seed", type=int, default=0, show_default=True, help="For all random choices.")
@options.tolerance
@options.workers
@options.reading
def audit(
    files: tuple[str, ...],
    output: str | None,
    as_json: bool,
    verbose: bool,
    fail_on_ties: bool,
    min_length: float | None,
    scheduler: str | None,
    **reading: Any,
) -> None:
    """Tell which groups of FILE's NJ tree to trust, and which rest on a tie or on rounding.

    Given several files or a folder, print one row for each file, and the commonest trees.
    """
    from nj_ordered._audit import run
    from nj_ordered._audit.batch import audit_files, files_in
    from nj_ordered._audit.report.stored import longest_dependent
    from nj_ordered._cli.questions import Questions

    search, extras, paths, asking = (
        {k: reading.pop(k) for k in keys} for keys in (_SEARCH, _EXTRAS, _FILES, _QUESTIONS)
    )
    shaping = options.shaping(reading)
    metadata, color_tips, day_first = map(reading.pop, ("metadata", "color_tips", "day_first"))
    many = len(files) > 1 or os.path.isdir(files[0])
    for_one_file = (*_EXTRAS, *_FILES, *_LOOK, *_QUESTIONS, "verbose")
    for name in filter(options.was_given, for_one_file if many else ()):
        if name != "html":
            raise click.UsageError(f"--{name.replace('_', '-')} takes one file at a time.")
    supported = [name for name in ("support", "trusted") if paths[name]]
    if supported and extras["bootstrap"] == 0:
        raise click.UsageError(f"--{supported[0]} needs --bootstrap.")
    if min_length is not None and not fail_on_ties:
        raise click.UsageError("--min-length needs --fail-on-ties.")
    if asking["groups_by"] and not metadata:
        raise click.UsageError("--groups-by names a column of --metadata FILE: add that.")
    is_colored = color_tips or (metadata and not asking["groups_by"])
    if is_colored and not paths["html"]:
        raise click.UsageError(
            "--metadata and --color-tips colour the report: add --html FILE. "
            "To ask which values of a column are groups, use --groups-by COLUMN."
        )
    inputs = [*files_in(files), *filter(None, [metadata, asking["against"]])]
    check_outputs([output or "-", *paths.values()], inputs)

    if many:
        announce_compiling()
        with connected(scheduler), progress_bar("Auditing") as progress:
            batch = audit_files(files, progress=progress, **search, **reading)
        if as_json:
            emit_json(batch.to_dict(), output)
        else:
            emit(str(batch), output)
        if paths["html"]:
            emit(batch.to_html(), paths["html"])
        if failed := sum(file.error is not None for file in batch.files):
            note(f"Error: {failed:,} of {len(batch.files):,} files could not be audited.")
            raise click.exceptions.Exit(2)
        longest = [file.summary["longest_dependent"] for file in batch.files if file.summary]
        exhaustive = all(file.summary and file.summary["exhaustive"] for file in batch.files)
    else:
        distances = load(files[0], reading)
        colors = None
        if is_colored:
            from nj_ordered.draw._tips import coloring_of

            colors = load_tip_colors(coloring_of(metadata, color_tips, day_first), distances.names)
        questions = Questions(distances.names, metadata, **asking)
        if extras["bootstrap"] is None:
            needed = bool(supported) or "min_support" in shaping
            extras["bootstrap"] = _default_replicates(distances, needed)
        with connected(scheduler), progress_bar("Auditing") as progress:
            found = run.audit(distances, progress=progress, **search, **extras)
        asked = questions.answered(found)
        _report(found, asked, output, as_json=as_json, verbose=verbose)
        title = f"NJ audit of {os.path.basename(files[0])}"
        _write_files(found, asked, paths, title, shaping, colors)
        longest, exhaustive = [longest_dependent(found)], found.exhaustive
    if fail_on_ties and any(x is not None and x >= (min_length or 0) for x in longest):
        raise click.exceptions.Exit(1)
    if fail_on_ties and not exhaustive:
        note("No split that counts was contradicted, but some tie-breaks were only sampled.")


def _report(
    found: Audit, asked: Asked, output: str | None, *, as_json: bool, verbose: bool
) -> None:
    """Whoever asks a question gets its answer, and the whole audit only on request."""
    from nj_ordered._audit.result import cautions_of

    answers = "" if as_json else asked.to_text(found)
    shows_audit = not as_json and (verbose or not answers)
    if output or not shows_audit:
        for line in cautions_of(found):
            note(line)
    if as_json:
        emit_json(found.to_dict() | asked.to_dict(), output)
    else:
        parts = [found.to_text(verbose=verbose) if shows_audit else "", answers]
        emit("\n\n".join(filter(None, parts)), output)


def _default_replicates(distances: Distances, needed: bool) -> int:
    from nj_ordered._audit.evidence.bootstrap import replicate_seconds
    from nj_ordered._input.matrix import contents_of

    measure = contents_of(distances).measure
    if needed or not measure:
        return _REPLICATES if needed else 0
    seconds = _REPLICATES * replicate_seconds(measure)
    if seconds <= _PATIENCE_SECONDS:
        return _REPLICATES
    note(
        "The data are large, so no bootstrap was run. Ask with "
        f"--bootstrap {_REPLICATES}: it takes about {counted(round(seconds / 60), 'minute')}."
    )
    return 0


def _write_files(
    found: Audit,
    asked: Asked,
    paths: dict[str, str | None],
    title: str,
    shaping: dict[str, Any],
    colors: TipColors | None,
) -> None:
    from nj_ordered._audit.report import taxa
    from nj_ordered._audit.result import witnesses_of

    def page() -> str:
        from nj_ordered._audit.report import html

        return html.write(found, title, found.phylogram(root=shaping.get("root")), colors, asked)

    def shaped(collapse_ties: bool) -> str:
        return found.phylogram(**shaping, collapse_ties=collapse_ties).to_newick()

    witnesses = witnesses_of(found)
    writers: dict[str, Callable[[], str]] = {
        "table": found.to_tsv,
        "taxa": lambda: taxa.write_tsv(found),
        "trusted": lambda: found.trusted_newick(root=shaping.get("root")),
        "html": page,
        "witnesses": lambda: "\n".join(tree.to_newick() for tree in witnesses),
        "topologies": lambda: "\n".join(islice(found.topologies(), _MOST_TOPOLOGIES)),
        "consensus": lambda: shaped(True) if shaping else found.consensus_newick(),
        "support": lambda: shaped("min_support" in shaping) if shaping else found.support_newick(),
    }
    for name, write in writers.items():
        if paths[name]:
            emit(write(), paths[name])
    if paths["topologies"] and (found.topology_count or 0) > _MOST_TOPOLOGIES:
        note(f"Wrote only the first {_MOST_TOPOLOGIES:,} topologies.")
