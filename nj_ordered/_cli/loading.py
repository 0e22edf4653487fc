"""Read a command's input and build its tree, saying what was done."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from nj_ordered._cli.console import announce_compiling, note, progress_bar
from nj_ordered._util.errors import counted, quoted

if TYPE_CHECKING:
    from nj_ordered._audit.evidence.bootstrap import Bootstrap
    from nj_ordered._cli.options import Ties
    from nj_ordered._formats.options import ReadOptions
    from nj_ordered._formats.sources import Source
    from nj_ordered._input.matrix import Distances
    from nj_ordered._tree.ordered_tree import OrderedTree
    from nj_ordered._tree.phylogram import Phylogram


def source(file: Source) -> Source:
    return sys.stdin.buffer if file == "-" else file


def load(file: Source, reading: ReadOptions) -> Distances:
    from nj_ordered._formats.files import read_file

    announce_compiling()
    with progress_bar("Reading") as progress:
        distances = read_file(source(file), reading, progress=progress)
    _say_what_was_read(distances)
    return distances


def load_tree(file: Source, reading: ReadOptions) -> Phylogram:
    from nj_ordered._tree.phylogram import from_foreign
    from nj_ordered._tree.reading import read_file

    return from_foreign(read_file(source(file), reading.encoding))


def _say_what_was_read(distances: Distances) -> None:
    from nj_ordered._input.matrix import contents_of

    origin = distances.origin
    taxa = counted(len(distances), "taxon", "taxa")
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


def mention_cautions(distances: Distances) -> None:
    from nj_ordered._audit.evidence.cautions import cautions

    for text in cautions(distances).lines:
        note(text)


def build(distances: Distances, ties: Ties) -> OrderedTree:
    """Build the tree, and say how many steps tied. A random rule must have its seed."""
    from nj_ordered._tree.build import nj

    mention_cautions(distances)
    rule = f"the rule '{ties.tie_break}'"
    if ties.is_random:
        rule += f" with seed {ties.seed}"
    with progress_bar("Joining") as progress:
        tree = nj(
            distances,
            tie_break=ties.tie_break,
            seed=ties.seed,
            tolerance=ties.tolerance,
            progress=progress,
        )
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


def mention_undefined(found: Bootstrap | None) -> None:
    if found and found.undefined:
        note(f"{found.undefined:,} of the replicates had an undefined distance, and so no tree.")
