"""Read a command's input and build its tree, saying what was done."""

from __future__ import annotations

import io
import sys
from typing import TYPE_CHECKING, Any

from nj_ordered._cli.console import announce_compiling, note, progress_bar
from nj_ordered._support.errors import counted
from nj_ordered._support.options import RANDOM_RULES

if TYPE_CHECKING:
    from nj_ordered._formats.sources import Source
    from nj_ordered._input.matrix import Distances
    from nj_ordered._tree.ordered_tree import OrderedTree


def source(file: Source) -> Source:
    return sys.stdin.buffer if file == "-" else file


def stored_tree(content: io.BytesIO) -> OrderedTree | None:
    """The tree in a file of Newick or JSON, or None for a file of another kind."""
    from nj_ordered._formats.sources import naming
    from nj_ordered._formats.text import decode
    from nj_ordered._tree.ordered_tree import OrderedTree

    ends = content.getvalue().strip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
    if ends[:1] + ends[-1:] not in (b"()", b"(;", b"{}"):
        return None
    with naming(content):
        text = decode(content.getvalue(), None, [])
        return OrderedTree.from_json(text) if ends[:1] == b"{" else OrderedTree.from_newick(text)


def load(file: Source, reading: dict[str, Any]) -> Distances:
    from nj_ordered._formats.files import read_file
    from nj_ordered._formats.options import ReadOptions
    from nj_ordered._input.matrix import contents_of

    announce_compiling()
    distances = read_file(source(file), ReadOptions(**reading))
    origin, taxa = distances.origin, counted(len(distances), "taxon", "taxa")
    measure = contents_of(distances).measure
    if measure is None:
        note(f"Read {taxa} from a {origin.format} distance matrix.")
    else:
        deletion = f", {origin.deletion} deletion" if origin.deletion else ""
        if origin.alphabet == "allele":
            what = f"allele profiles of {counted(measure.sites, 'locus', 'loci')}"
        elif origin.alphabet == "genotype":
            what = f"a VCF of {counted(measure.sites, 'record')}"
        else:
            what = f"a {origin.format} alignment of {measure.sites:,} {origin.alphabet} sites"
        note(f"Read {taxa} from {what}. Model {origin.model}{deletion}.")
    for text in origin.notes:
        note(text)
    if origin.dropped:
        dropped = counted(len(origin.dropped), "taxon", "taxa")
        note(f"Dropped {dropped} with undefined distances: {', '.join(map(repr, origin.dropped))}.")
    return distances


def build(distances: Distances, tie_break: str, seed: int | None, tolerance: float) -> OrderedTree:
    from nj_ordered._support.seeds import concrete_seed
    from nj_ordered._tree.build import nj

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
