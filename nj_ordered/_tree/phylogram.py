"""`Phylogram`: a tree made for reading."""

from __future__ import annotations

import os
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from nj_ordered._export import newick
from nj_ordered._formats.trees.support import settle_support
from nj_ordered._nodes import reshaping, rooting
from nj_ordered._nodes.outline import (
    ROOTED,
    STEP,
    TIE,
    TIED_PAIRS,
    TRUSTED,
    Annotations,
    Node,
    Outline,
    clades,
    has_support,
    leaf_names,
)
from nj_ordered._tree.center import Center, find_center, with_steps_on_edges
from nj_ordered._tree.exports import Exports, outline_of
from nj_ordered._tree.reading import read_outline
from nj_ordered._tree.splits import Split, SplitTable
from nj_ordered._util.errors import InputError, counted
from nj_ordered._util.names import require_known
from nj_ordered._util.notes import caller_level, how, warn_of_doubts

#: "midpoint", or an outgroup of one name or several.
Root = str | Iterable[str] | None


class Context(NamedTuple):
    """What a picture can use beyond the tree: its unit, its center and its identical taxa."""

    length_title: str = ""
    identical: Sequence[Sequence[str]] | None = None
    unit_size: float | None = None  # the length of one substitution, allele or last digit
    unit_noun: str = ""
    center: Center = ()
    whole_size: int = 0  # for a clade, the number of taxa in the tree that it was taken from


class Phylogram(Exports):
    """A tree that may be rooted and have polytomies, with steps, support and ties on its edges.

    Get one from `OrderedTree.phylogram`, `Audit.phylogram` or `Phylogram.read`. It never changes.
    The two edges at a root are halves of one, so both carry its step and its support.
    """

    _nodes: Outline
    _names: tuple[str, ...]
    _context: Context

    def __init__(self, *_: object) -> None:
        raise TypeError("Get a Phylogram from tree.phylogram() or from Phylogram.read().")

    @staticmethod
    def read(tree: str | os.PathLike[str] | object) -> Phylogram:
        """Read a path, a tree file's text, or a Biopython, DendroPy, ETE or scikit-bio tree.

        Inner labels that are numbers are support. If their scale or their field is a guess, a
        warning says which was taken. The tree is rooted if its root has two children. Steps that
        a toolkit's rerooting displaced are put back.

        Raises:
            InputError: If it is not exactly one tree, with a name of its own on each leaf.
        """
        if isinstance(tree, Phylogram):
            return tree
        if isinstance(tree, Exports):
            return phylogram_of(outline_of(tree), tree.names)
        return from_foreign(read_outline(tree))

    @property
    def names(self) -> tuple[str, ...]:
        """The taxa."""
        return self._names

    @property
    def rooted(self) -> bool:
        """Whether the top node is a root, and not only where the tree is held."""
        return self._rooted

    def _by_split(self) -> dict[Split, int]:
        table = SplitTable(self._names, ())
        sides = map(table.side, clades(self._nodes, table.bits))
        inner = {x: i for i, x in enumerate(sides) if 1 < x.bit_count() < len(self._names) - 1}
        return {table.names_in(side): index for side, index in inner.items()}

    def splits(self) -> dict[Split, float | None]:
        """The length of each internal edge, by its split, as in `OrderedTree.splits`."""
        lengths = reshaping.whole_lengths(self._nodes)
        return {split: lengths[index] for split, index in self._by_split().items()}

    def support(self) -> dict[Split, float | None]:
        """The support of each internal edge, from 0 to 1, or None where it has none."""
        return {split: self._nodes[index].support for split, index in self._by_split().items()}

    def phylogram(
        self,
        *,
        root: Root = None,
        ladderize: bool = True,
        collapse_ties: bool = False,
        min_support: float | None = None,
        min_length: float | None = None,
        collapse_zero: bool = False,
    ) -> Phylogram:
        """This tree, rooted and then collapsed. A collapsed edge's length goes with it.

        Args:
            root: `"midpoint"`, or the name or names of an outgroup. None keeps the root.
            ladderize: Put smaller clades first.
            collapse_ties: Collapse the edges that an audit found to depend on a tie.
            min_support: Collapse the edges with less support than this, from 0 to 1. It warns if
                that moves any two taxa by a substitution, an allele or a last digit.
            min_length: Collapse the internal edges that are shorter than this, or negative.
            collapse_zero: Collapse the internal edges of zero length.

        Raises:
            InputError: If the outgroup is not a clade, or there is no support to collapse by.
        """
        nodes = self._nodes
        if isinstance(root, str) and root == "midpoint":
            nodes = rooting.at_midpoint(nodes)
        elif root is not None:
            nodes = rooting.on_outgroup(nodes, set(require_known(root, self._names)))
        hidden = reshaping.zero_edges(nodes) if collapse_zero else set()
        if collapse_ties:
            hidden |= {
                i for i, node in enumerate(nodes) if node.annotations.get(TIE) == "dependent"
            }
        if min_support is not None:
            weak = _weak_edges(nodes, min_support)
            _warn_of_lost_length(reshaping.longest_stretch(nodes, weak), nodes, self._context)
            hidden |= weak
        if min_length is not None:
            lengths = enumerate(reshaping.whole_lengths(nodes))
            hidden |= {i for i, length in lengths if length is not None and length < min_length}
        nodes = reshaping.collapsed(nodes, hidden - reshaping.pendant_half(nodes))
        nodes = reshaping.ladderized(nodes) if ladderize else nodes
        return phylogram_of(nodes, self._names, self._rooted or root is not None, context_of(self))

    def clade(self, names: str | Iterable[str]) -> Phylogram:
        """The smallest clade that holds these taxa, as a rooted tree of its own.

        In an unrooted tree, either side of any edge is a clade.

        Raises:
            InputError: If a name is unknown, or there is none.
        """
        if not (wanted := set(require_known(names, self._names))):
            raise InputError("A clade needs at least one name.")
        nodes = reshaping.smallest_clade(self._nodes, wanted, rooted=self._rooted)
        if len(nodes) == len(self._nodes):
            return self
        context = context_of(self)
        context = context._replace(whole_size=context.whole_size or len(self._names))
        return phylogram_of(nodes, leaf_names(nodes), True, context)

    def _outline(self, clamp_negative: bool = False, collapse_zero: bool = False) -> Outline:
        nodes = self._nodes
        if clamp_negative:
            nodes = [replace(x, length=x.length and max(0.0, x.length)) for x in nodes]
        return (
            reshaping.without_zero_edges(nodes) if collapse_zero else reshaping.collapsed(nodes, ())
        )

    def to_newick(
        self,
        *,
        annotations: bool = False,
        step_labels: bool = False,
        clamp_negative: bool = False,
        collapse_zero: bool = False,
        quote_names: bool = False,
    ) -> str:
        """Plain Newick that any program reads, with support in percent as inner labels.

        The options are those of `OrderedTree.to_newick`. Step labels take the place of support,
        which is then among the annotations.
        """
        nodes = self._exported(clamp_negative, collapse_zero)
        return newick.write(nodes, nhx=annotations, step_labels=step_labels, quote_all=quote_names)

    def __repr__(self) -> str:
        return f"<Phylogram of {len(self._names):,} taxa, {'' if self._rooted else 'un'}rooted>"


def _weak_edges(nodes: Outline, least: float) -> set[int]:
    if not 0 <= least <= 1:
        raise InputError(f"min_support is a share from 0 to 1, such as 0.7, not {least!r}.")
    if not has_support(nodes) and sum(not x.children for x in nodes) > 3:
        raise InputError("The tree has no support values to collapse by. Run a bootstrap.")
    return {i for i, x in enumerate(nodes) if x.support is not None and x.support < least - 1e-12}


def _warn_of_lost_length(lost: float, nodes: Outline, context: Context) -> None:
    if context.unit_size:
        units = int(lost / context.unit_size + 1e-9)
        is_visible = units >= 1
        amount = counted(units, context.unit_noun)
    else:
        is_visible = lost > reshaping.rounding_noise(nodes)
        amount = f"{lost:.3g}"
    if is_visible:
        whole = how("Without --min-support", "Without min_support")
        groups = how("audit --trusted FILE", "Audit.trusted_newick()")
        warnings.warn(
            f"Collapsing drops branch lengths, which moves two taxa by {amount}: do not read "
            f"distances from this tree. {whole} it stays to scale, and {groups} writes the "
            "trusted groups alone.",
            stacklevel=caller_level(),
        )


def phylogram_of(
    nodes: Outline, names: Sequence[str], rooted: bool = False, context: Context | None = None
) -> Phylogram:
    result = Phylogram.__new__(Phylogram)
    result._nodes = nodes
    result._names = tuple(names)
    result._rooted = rooted
    result._context = context or Context()
    return result


def from_foreign(nodes: Outline) -> Phylogram:
    # Many programs call any tree rooted, so only a tree with our steps is taken at its word.
    is_rooted = bool(nodes[0].annotations.get(ROOTED)) and any(
        STEP in node.annotations for node in nodes
    )
    guesses: list[str] = []
    settle_support(nodes, guesses)
    warn_of_doubts(guesses)
    nodes = reshaping.without_bends(nodes)
    for node in nodes:
        node.source = None
        for key in node.annotations.keys() & {STEP, TIED_PAIRS}:
            if not (text := str(node.annotations[key]).removesuffix(".0")).isdecimal():
                raise InputError(f"The annotation {key}={text} is not a whole number.")
            node.annotations[key] = int(text)
    nodes = with_steps_on_edges(nodes)
    nodes[0] = Node(None, nodes[0].name, children=nodes[0].children)
    halves = [nodes[child] for child in nodes[0].children]
    if len(halves) == 2 and all(half.children for half in halves):
        known = [half.support for half in halves if half.support is not None]
        if len(known) == 1:
            halves[0].support = halves[1].support = known[0]
    return phylogram_of(nodes, leaf_names(nodes), is_rooted or len(halves) == 2)


def context_of(tree: Phylogram) -> Context:
    """Get a tree's context, with the center found before rooting and collapsing hide it."""
    context = tree._context
    if context.center or context.whole_size:
        return context
    return context._replace(center=find_center(tree._nodes))


def with_evidence(
    tree: Exports,
    support: Mapping[int, float],
    annotations: Mapping[int, Annotations],
    context: Context,
) -> Phylogram:
    """Put support and an audit's annotations on the edges of their steps."""
    nodes = outline_of(tree)
    for node in nodes:
        node.support = support.get(step := node.annotations.get(STEP, 0))
        node.annotations |= annotations.get(step, {})
    return phylogram_of(nodes, tree.names, context=context)


def without_taxa(tree: Phylogram, gone: Collection[str]) -> Phylogram:
    """Prune these taxa. The steps go too, since NJ would not have joined the rest in that order."""
    nodes = reshaping.pruned(outline_of(tree), gone)
    for node in nodes:
        node.annotations = {k: v for k, v in node.annotations.items() if k in (TIE, TRUSTED)}
    return phylogram_of(nodes, leaf_names(nodes), tree.rooted)
