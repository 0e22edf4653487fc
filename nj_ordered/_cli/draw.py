"""`nj-ordered draw`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import check_outputs, note, noting, progress_bar
from nj_ordered._cli.loading import build, load, load_tree, mention_undefined, source
from nj_ordered._cli.options import Shaping, Ties, Tips, Workers
from nj_ordered._formats.options import ReadOptions
from nj_ordered._util.errors import counted, quoted
from nj_ordered._util.names import require_known, to_exclude
from nj_ordered._util.options import BACKENDS, COLORINGS, LAYOUTS

if TYPE_CHECKING:
    from nj_ordered import Distances, Phylogram
    from nj_ordered._formats.sources import Copy
    from nj_ordered.draw._look import Look

_AUDIT_FLAGS = ("--bootstrap", "--mark-dependent")
_FLAGS_FOR_TREES = (
    *("--layout", "--color-by", "--ignore-lengths", "--collapse-zero", "--order"),
    *("--merge-identical", "--fit-page", *_AUDIT_FLAGS),
    *(*options.SHAPING_FLAGS, *options.TIP_FLAGS, "--label-tips"),
)


@dataclass(frozen=True)
class _Auditing:
    """What a picture can show only after an audit."""

    bootstrap: int
    mark_dependent: bool

    @property
    def is_asked(self) -> bool:
        return bool(self.bootstrap or self.mark_dependent)


def _look(
    layout: str,
    color_by: str,
    ignore_lengths: bool,
    collapse_zero: bool,
    show_order: bool | None,
    merge_identical: bool | None,
    fit_page: bool,
) -> Look:
    from nj_ordered.draw._look import Look  # `--help` must not wait for the package.

    return Look(
        layout=layout,
        color_by=color_by,
        ignore_lengths=ignore_lengths,
        collapse_zero=collapse_zero,
        show_order=show_order,
        merge_identical=merge_identical,
        fit_page=fit_page,
    )


def _one_of(flag: str, values: tuple[str, ...], help: str) -> options.Decorator:
    return click.option(
        flag, type=click.Choice(values), default=values[0], show_default=True, help=help
    )


@click.command()
@click.argument("file")
@click.option("-o", "--output", metavar="PATH", required=True, help="A .png, .svg or .pdf file.")
@_one_of("--backend", BACKENDS, "What paints the picture.")
@options.group(
    "look",
    _look,
    _one_of("--layout", LAYOUTS, "The shape of the tree."),
    _one_of("--color-by", COLORINGS, "What the colours of the steps' circles show."),
    click.option("--ignore-lengths", is_flag=True, help="Draw all edges alike."),
    click.option("--collapse-zero", is_flag=True, help="Leave out internal edges of zero length."),
    click.option(
        "--order/--no-order",
        "show_order",
        default=None,
        help="Show the order of joining.  [default: unless there is support or tips are coloured]",
    ),
    click.option(
        "--merge-identical/--no-merge-identical",
        default=None,
        help="Draw identical taxa as one tip with a count.  [default: if the names would not fit]",
    ),
    click.option(
        "--fit-page/--no-fit-page",
        default=True,
        help="Fit one page, or give every name its full size and length.",
    ),
)
@click.option("--paths", is_flag=True, help="Draw the NJ path and the Motzkin path, not the tree.")
@click.option(
    "--quartets", is_flag=True, help="Draw where quartets fall among the cones, not the tree."
)
@options.taxa(
    "--clade", "clade", "Draw only the smallest clade with this taxon and the others named."
)
@options.shaping
@options.group(
    "auditing",
    _Auditing,
    options.bootstrap,
    click.option(
        "--mark-dependent",
        is_flag=True,
        help="Audit, mark the splits that a tie decided, and dash the untrusted.",
    ),
)
@options.workers
@options.tips
@click.option(
    "--label-tips", metavar="COLUMN", help="Label the tips from this column of the metadata."
)
@options.ties
@options.reading
def draw(
    file: str,
    output: str,
    backend: str,
    look: Look,
    paths: bool,
    quartets: bool,
    clade: tuple[str, ...],
    shaping: Shaping,
    auditing: _Auditing,
    workers: Workers,
    tips: Tips,
    label_tips: str | None,
    ties: Ties,
    reading: ReadOptions,
) -> None:
    """Draw the NJ tree of FILE to scale, on one page.

    FILE is an alignment, a distance matrix, or any program's tree in Newick, NEXUS or phyloXML.
    """
    from nj_ordered._formats.sources import rereadable
    from nj_ordered._tree.reading import holds_tree
    from nj_ordered.draw._render import require_picture_path, save_scene, scene_of
    from nj_ordered.draw._tips import Labelling

    check_outputs([output], [file, tips.metadata])
    require_picture_path(output)
    if label_tips is not None and not tips.metadata:
        raise click.UsageError("--label-tips names a column of --metadata FILE: add that.")
    if clade and (paths or quartets):
        raise click.UsageError("--clade is for a tree, not for --paths or --quartets.")
    if paths or quartets or not auditing.bootstrap:
        options.warn_if_given(*options.WORKER_FLAGS, reason="no bootstrap is run")
    content = rereadable(source(file))
    if quartets:
        _draw_quartets(content, output, backend, ties, reading)
        return
    is_tree = holds_tree(content.getvalue())
    _check_source(is_tree, shaping, auditing, ties, is_chart=paths)
    if paths:
        _draw_paths(content, is_tree, output, auditing, ties, reading)
        return
    if tips.metadata and not tips.color_tips and label_tips is None:
        raise click.UsageError(
            "Give both the metadata (--metadata) and its column (--color-tips or --label-tips)."
        )
    sheet = tips.read(reading.encoding)
    coloring = tips.coloring(sheet)
    labelling = None if sheet is None or label_tips is None else Labelling(sheet, label_tips)

    # Names and columns are checked before a bootstrap, which may take minutes.
    data = _pruned_tree(content, reading) if is_tree else load(content, reading)
    shaping = shaping.among(data.names)
    members = require_known(clade, data.names)
    for use in (coloring, labelling):
        if use:
            use.metadata.column(use.column, data.names, [])

    tree = _tree_of(data, auditing, ties, workers)
    shown = tree.phylogram(root=shaping.root, min_support=shaping.min_support)
    if members:
        shown = shown.clade(members).phylogram()
        note(f"Their smallest clade has {len(shown.names):,} of the {len(tree.names):,} taxa.")
    look = replace(look, show_ties=auditing.mark_dependent or not auditing.bootstrap)
    with noting() as notes:
        save_scene(scene_of(shown, look, coloring, labelling, notes), output, backend)


def _check_source(
    is_tree: bool, shaping: Shaping, auditing: _Auditing, ties: Ties, *, is_chart: bool
) -> None:
    """Refuse or warn of the options that a tree, or else data, cannot use."""
    if is_tree and auditing.is_asked:
        flag = "--bootstrap" if auditing.bootstrap else "--mark-dependent"
        raise click.UsageError(f"{flag} needs the data that the tree came from, not a tree.")
    if is_tree:
        flags = (*options.FLAGS_FOR_DATA, "--tie-break", "--seed", "--tolerance")
        options.warn_if_given(*flags, reason="the file holds a tree already")
        return
    if shaping.min_support is not None and not auditing.bootstrap and not is_chart:
        raise click.UsageError("--min-support needs --bootstrap.")
    if not ties.is_random and (is_chart or not auditing.is_asked):
        options.warn_if_given("--seed", reason="nothing is drawn at random")


def _draw_quartets(
    content: Copy, output: str, backend: str, ties: Ties, reading: ReadOptions
) -> None:
    from nj_ordered.draw._charts.quartets import quartet_scene
    from nj_ordered.draw._render import save_scene

    flags = (*_FLAGS_FOR_TREES, "--paths", "--tie-break")
    options.warn_if_given(*flags, reason="--quartets draws no tree")
    scene = quartet_scene(load(content, reading), seed=ties.seed or 0, tolerance=ties.tolerance)
    save_scene(scene, output, backend)


def _draw_paths(
    content: Copy, is_tree: bool, output: str, auditing: _Auditing, ties: Ties, reading: ReadOptions
) -> None:
    from nj_ordered._tree.ordered_tree import OrderedTree
    from nj_ordered.draw import path_figure
    from nj_ordered.draw._render import save_figure

    options.warn_if_given(*_FLAGS_FOR_TREES, "--backend", reason="--paths draws a chart")
    if is_tree:
        options.warn_if_given("--exclude", reason="only the whole tree has a path")
        tree = OrderedTree.from_tree(load_tree(content, reading))
    else:
        if auditing.is_asked:  # The path is that of the tree which the audit would have.
            ties = replace(ties, seed=ties.seed or 0)
        tree = build(load(content, reading), ties.seeded())
    save_figure(path_figure(tree), output)


def _pruned_tree(content: Copy, reading: ReadOptions) -> Phylogram:
    from nj_ordered._tree.phylogram import without_taxa

    tree = load_tree(content, reading)
    if not (excluded := to_exclude(reading.exclude, tree.names)):
        return tree
    note(f"Pruned {counted(len(excluded), 'taxon', 'taxa')}: {quoted(excluded)}.")
    return without_taxa(tree, excluded)


def _tree_of(
    data: Distances | Phylogram, auditing: _Auditing, ties: Ties, workers: Workers
) -> Phylogram:
    from nj_ordered._audit.evidence.units import picture_context
    from nj_ordered._tree.build import identical_groups
    from nj_ordered._tree.phylogram import Phylogram, with_evidence

    if isinstance(data, Phylogram):
        return data
    if auditing.is_asked:
        return _audited(data, auditing.bootstrap, ties, workers)
    context = picture_context(data, identical_groups(data))
    return with_evidence(build(data, ties.seeded()), {}, {}, context)


def _audited(distances: Distances, bootstrap: int, ties: Ties, workers: Workers) -> Phylogram:
    """Audit the data, to learn which groups are trusted and which depend on a tie."""
    from nj_ordered._audit.options import AuditOptions
    from nj_ordered._audit.result import cautions_of
    from nj_ordered._audit.run import run_audit
    from nj_ordered._input.matrix import contents_of

    settings = AuditOptions(
        tie_break=ties.tie_break, seed=ties.seed or 0, tolerance=ties.tolerance, bootstrap=bootstrap
    )
    with workers.connected(), progress_bar("Auditing") as progress:
        found = run_audit(distances, settings, workers.n_jobs, progress)
    on_trust, on_ties, *_ = found.verdict.splitlines()
    if contents_of(distances).measure and found.tree.joins:  # Then there is a verdict.
        note(on_trust)
    for text in (on_ties, *cautions_of(found)):
        note(text)
    mention_undefined(found.bootstrap)
    return found.phylogram()
