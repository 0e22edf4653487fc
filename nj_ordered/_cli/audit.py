"""`nj-ordered audit`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import click

from nj_ordered._audit.options import AuditOptions
from nj_ordered._cli import options
from nj_ordered._cli.audit_outputs import Outputs, output_options
from nj_ordered._cli.console import announce_compiling, check_outputs, note, noting, progress_bar
from nj_ordered._cli.loading import load, load_tree
from nj_ordered._cli.options import Shaping, Tips, Workers
from nj_ordered._formats.options import ReadOptions
from nj_ordered._util.errors import counted
from nj_ordered._util.names import require_known

if TYPE_CHECKING:
    from nj_ordered import Distances

_REPLICATES = 100
_PATIENCE_SECONDS = 60  # for a bootstrap that was not asked for
_FLAGS_FOR_ONE_FILE = (
    *("--bootstrap", "--sites", "--subsets", "--subset-size", "--table", "--taxa", "--consensus"),
    *("--support", "--trusted", "--witnesses", "--topologies", "--group", "--groups-by"),
    *("--against", "--verbose", *options.SHAPING_FLAGS, *options.TIP_FLAGS),
)


@dataclass(frozen=True)
class _Questions:
    group: tuple[str, ...]
    groups_by: tuple[str, ...]
    against: str | None


@dataclass(frozen=True)
class _Gate:
    """The check of ties that decides the exit code."""

    fail_on_ties: bool
    min_length: float | None

    def __post_init__(self) -> None:
        if self.min_length is not None and not self.fail_on_ties:
            raise click.UsageError("--min-length needs --fail-on-ties.")

    def exit_code(self, longest: Sequence[float | None], *, exhaustive: bool) -> int:
        """Choose the exit code, from the length of each file's longest dependent split."""
        if not self.fail_on_ties:
            return 0
        if any(length is not None and length >= (self.min_length or 0) for length in longest):
            return 1
        if not exhaustive:
            note("No split that counts was contradicted, but some tie-breaks were only sampled.")
        return 0


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@output_options
@options.group(
    "questions",
    _Questions,
    options.taxa("--group", "group", "Ask whether this taxon and the others named are a group."),
    click.option(
        "--groups-by",
        metavar="COLUMN",
        multiple=True,
        help="Ask that of every value in this column of --metadata. Repeat it for more columns.",
    ),
    click.option("--against", metavar="TREE", help="Compare with this tree, on the taxa in both."),
)
@options.group(
    "gate",
    _Gate,
    click.option("--fail-on-ties", is_flag=True, help="Exit 1 if a tie decided a non-zero split."),
    click.option(
        "--min-length",
        type=click.FloatRange(min=0),
        metavar="UNITS",
        help="Let --fail-on-ties pass over splits shorter than this many substitutions, alleles or "
        "last digits. For a matrix at full precision it is a plain length.",
    ),
)
@click.option(
    "--bootstrap",
    "replicates",
    type=click.IntRange(min=0),
    metavar="N",
    help=f"Resample the sites N times.  [default: {_REPLICATES}, unless the data are large]",
)
@options.group(
    "settings",
    AuditOptions,
    click.option("--sites", is_flag=True, help="Find the sites whose removal alone loses a group."),
    click.option(
        "--subsets",
        type=int,
        default=0,
        metavar="N",
        help="Compare N subsets with the cone volumes.",
    ),
    click.option("--subset-size", type=int, default=6, show_default=True, help="From 5 to 8 taxa."),
    options.budget,
    click.option("--runs", type=int, help="Random tie-breaks to sample if the budget runs out."),
    options.tie_break,
    click.option("--seed", type=int, default=0, show_default=True, help="For all random choices."),
    options.tolerance,
)
@options.shaping
@options.tips
@options.workers
@options.reading
def audit(
    files: tuple[str, ...],
    outputs: Outputs,
    questions: _Questions,
    gate: _Gate,
    replicates: int | None,
    settings: AuditOptions,
    shaping: Shaping,
    tips: Tips,
    workers: Workers,
    reading: ReadOptions,
) -> int:
    """Tell which groups of FILE's NJ tree to trust, and which rest on a tie or on rounding.

    Given several files or a folder, print one row for each file, and the commonest trees.
    """
    from nj_ordered._audit.batch import files_in
    from nj_ordered._audit.evidence.bootstrap import require_sites
    from nj_ordered._audit.questions.answer import ask, clades_under
    from nj_ordered._audit.questions.asked import Asked
    from nj_ordered._audit.questions.by_value import ask_by
    from nj_ordered._audit.questions.comparison import TreeComparison, other_tree
    from nj_ordered._audit.report.stored import longest_dependent
    from nj_ordered._audit.run import run_audit

    if len(files) > 1 or os.path.isdir(files[0]):
        return _audit_many(files_in(files), outputs, gate, settings, workers, reading)
    _check_usage(outputs, questions, replicates, settings, shaping, tips)
    check_outputs(outputs.paths, [files[0], tips.metadata, questions.against])

    # Whatever names a taxon or a column is read before the audit, so that a slip costs no time.
    sheet = tips.read(reading.encoding)
    coloring = tips.coloring(sheet)
    distances = load(files[0], reading)
    taxa = distances.names
    shaping = shaping.among(taxa)
    group = require_known(questions.group, taxa)
    other = other_tree(load_tree(questions.against, reading), taxa) if questions.against else None
    colors = None
    columns = {}
    with noting() as notes:
        if coloring:
            from nj_ordered.draw._tips import tip_colors

            colors = tip_colors(coloring, taxa, notes)
        if sheet:
            columns = {title: sheet.column(title, taxa, notes) for title in questions.groups_by}

    if outputs.trusted:
        require_sites(distances, "--trusted")
    if replicates is None:
        is_needed = bool(outputs.support) or outputs.collapses(shaping)
        replicates = _REPLICATES if is_needed else _default_replicates(distances)
    if not (replicates or settings.sites):
        options.warn_if_given(*options.WORKER_FLAGS, reason="there is no bootstrap and no --sites")
    settings = replace(settings, bootstrap=replicates)
    with workers.connected(), progress_bar("Auditing") as progress:
        found = run_audit(distances, settings, workers.n_jobs, progress)

    clades = clades_under(found, shaping.root) if group or columns else None
    asked = Asked(
        ask(found, group, clades) if group else None,
        {title: ask_by(found, column.values, clades) for title, column in columns.items()},
        TreeComparison(found, other) if other else None,
    )
    outputs.write(found, asked, f"NJ audit of {os.path.basename(files[0])}", shaping, colors)
    return gate.exit_code([longest_dependent(found)], exhaustive=found.exhaustive)


def _check_usage(
    outputs: Outputs,
    questions: _Questions,
    replicates: int | None,
    settings: AuditOptions,
    shaping: Shaping,
    tips: Tips,
) -> None:
    if replicates == 0 and outputs.support:
        raise click.UsageError("--support needs --bootstrap.")
    if replicates == 0 and outputs.collapses(shaping):
        raise click.UsageError("--min-support needs --bootstrap.")
    if questions.groups_by and not tips.metadata:
        raise click.UsageError("--groups-by names a column of --metadata FILE: add that.")
    is_colored = tips.color_tips or (tips.metadata and not questions.groups_by)
    if is_colored and not outputs.html:
        raise click.UsageError(
            "--metadata and --color-tips colour the report: add --html FILE. "
            "To ask which values of a column are groups, use --groups-by COLUMN."
        )
    if is_colored and not tips.color_tips:
        raise click.UsageError("Give both the metadata (--metadata) and its column (--color-tips).")
    if not settings.subsets:
        options.warn_if_given("--subset-size", reason="there are no --subsets")
    if outputs.as_json:
        options.warn_if_given("--verbose", reason="the JSON has everything")
    if not outputs.collapses(shaping):
        reason = "it collapses only the trees of --support and --consensus"
        options.warn_if_given("--min-support", reason=reason)
    trees = (outputs.html, outputs.consensus, outputs.support, outputs.trusted)
    if not (any(trees) or questions.group or questions.groups_by):
        reason = "it roots only the trees that are written, --group and --groups-by"
        options.warn_if_given("--root", "--outgroup", reason=reason)


def _default_replicates(distances: Distances) -> int:
    from nj_ordered._audit.evidence.bootstrap import replicate_seconds
    from nj_ordered._input.matrix import contents_of

    if not (measure := contents_of(distances).measure):
        return 0
    seconds = _REPLICATES * replicate_seconds(measure)
    if seconds <= _PATIENCE_SECONDS:
        return _REPLICATES
    note(
        "The data are large, so the verdict is without a bootstrap. Ask for one with "
        f"--bootstrap {_REPLICATES}: it takes about {counted(round(seconds / 60), 'minute')}."
    )
    return 0


def _audit_many(
    files: Sequence[str],
    outputs: Outputs,
    gate: _Gate,
    settings: AuditOptions,
    workers: Workers,
    reading: ReadOptions,
) -> int:
    from nj_ordered._audit.batch import run_batch

    if flags := options.given_flags(*_FLAGS_FOR_ONE_FILE):
        raise click.UsageError(f"{flags[0]} takes one file at a time.")
    check_outputs(outputs.paths, files)
    announce_compiling()
    with workers.connected(), progress_bar("Auditing") as progress:
        batch = run_batch(files, reading, settings, workers.n_jobs, progress)
    outputs.write_batch(batch)
    summaries = [file.summary for file in batch.files if file.summary]
    if failed := len(files) - len(summaries):
        # The report is kept: it has the other files' results, and the cause of each failure.
        note(f"Error: {failed:,} of {len(files):,} files could not be audited.")
        return 2
    return gate.exit_code(
        [summary["longest_dependent"] for summary in summaries],
        exhaustive=all(summary["exhaustive"] for summary in summaries),
    )
