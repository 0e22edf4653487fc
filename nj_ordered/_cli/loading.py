"""Read a command's input and build its tree, saying what was done."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from nj_ordered._cli.console import announce_compiling, note, progress_bar
from nj_ordered._util import toolkits
from nj_ordered._util.errors import InputError, counted, quoted
from nj_ordered._util.options import RANDOM_RULES

if TYPE_CHECKING:
    from nj_ordered._formats.sources import Source
    from nj_ordered._input.matrix import Distances
    from nj_ordered._tree.ordered_tree import OrderedTree
    from nj_ordered._tree.phylogram import Phylogram
    from nj_ordered.draw._tips import Coloring, TipColors


def source(file: Source) -> Source:
    return sys.stdin.buffer if file == "-" else file


def load(file: Source, reading: dict[str, Any]) -> Distances:
    from nj_ordered._formats.files import read_file
    from nj_ordered._formats.options import ReadOptions
    from nj_ordered._input.matrix import contents_of

    announce_compiling()
    with progress_bar("Reading") as progress:
        distances = read_file(source(file), ReadOptions(**reading), progress=progress)
    origin, taxa = distances.origin, counted(len(distances), "taxon", "taxa")
    measure = contents_of(distances).measure
    if measure is None:
        note(f"Read {taxa} from a {origin.format} distance matrix.")
    else:
        deletion = f", {origin.deletion} deletion" if origin.deletion else ""
        gamma = f", gamma {origin.gamma:g}" if origin.gamma else ""
        if origin.alphabet == "allele":
            what = f"allele profiles of {counted(measure.sites, 'locus', 'loci')}"
        elif origin.alphabet == "genotype":
            what = f"a VCF of {counted(measure.sites, 'site')}"
        elif origin.format == "characters":
            what = f"a table of {counted(measure.sites, 'character')}"
        else:
            what = f"a {origin.format} alignment of {measure.sites:,} {origin.alphabet} sites"
        note(f"Read {taxa} from {what}. Model {origin.model}{gamma}{deletion}.")
    for text in origin.notes:
        note(text)
    if origin.excluded:
        note(
            f"Excluded {counted(len(origin.excluded), 'taxon', 'taxa')}: {quoted(origin.excluded)}."
        )
    if origin.dropped:
        dropped = counted(len(origin.dropped), "taxon", "taxa")
        note(f"Dropped {dropped} with undefined distances: {', '.join(map(repr, origin.dropped))}.")
    return distances


def build(distances: Distances, tie_break: str, seed: int | None, tolerance: float) -> OrderedTree:
    from nj_ordered._audit.evidence.cautions import cautions
    from nj_ordered._tree.build import nj
    from nj_ordered._util.seeds import concrete_seed

    for text in cautions(distances).lines:
        note(text)
    rule = f"the rule '{tie_break}'"
    if tie_break in RANDOM_RULES:
        seed = concrete_seed(seed)
        rule += f" with seed {seed}"
    with progress_bar("Joining") as progress:
        tree = nj(distances, tie_break=tie_break, seed=seed, tolerance=tolerance, progress=progress)
    tied = f"{len(tree.tied_steps):,} of {counted(len(tree.joins), 'step')} tied"
    if tree.tied_steps:
        note(f"{tied}, settled by {rule}. `nj-ordered audit` shows which splits depend on that.")
    else:
        note(f"{tied}, so {rule} decided no split.")
    return tree


def mention_negative_branches(distances: Distances, tree: OrderedTree) -> None:
    from nj_ordered._audit.evidence.units import negative_branches, unit_of
    from nj_ordered._tree.ordered_tree import order_of

    is_negative = any(length and length < 0 for length in order_of(tree).lengths)
    unit = unit_of(distances) if is_negative else None  # It takes a pass over the sites.
    if unit and (text := negative_branches(tree, unit, beyond_a_unit=True)):
        note(text)


def with_support(
    distances: Distances,
    tree: OrderedTree,
    replicates: int,
    seed: int | None,
    tolerance: float,
    n_jobs: int | None = None,
) -> Phylogram:
    """With the audit's own replicates, so that the commands agree."""
    from nj_ordered._audit.evidence.bootstrap import bootstrap, require_sites
    from nj_ordered._audit.evidence.units import picture_context
    from nj_ordered._tree.phylogram import with_evidence

    support = {}
    if replicates:
        measure = require_sites(distances, "A bootstrap")
        with progress_bar("Bootstrap") as progress:
            found, shares = bootstrap(
                measure, tree, tolerance, replicates, seed or 0, n_jobs, progress
            )
        if found.undefined:
            note(
                f"{found.undefined:,} of the replicates had an undefined distance, and so no tree."
            )
        support = dict(enumerate(shares, 1))
    context = picture_context(distances, None)
    return with_evidence(tree, support, {}, context)


def load_tip_colors(
    coloring: Coloring, taxa: Sequence[str], *, is_part: bool = False
) -> TipColors | None:
    from nj_ordered.draw._tips import tip_colors

    notes: list[str] = []
    colors = tip_colors(coloring, taxa, notes, is_part=is_part)
    for text in notes:
        note(text)
    return colors


@contextmanager
def connected(scheduler: str | None) -> Iterator[None]:
    if scheduler is None:
        yield
        return
    import joblib

    try:
        client = toolkits.load("distributed", extra="dask").Client(scheduler)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client, joblib.parallel_config("dask", n_jobs=-1):
        yield
