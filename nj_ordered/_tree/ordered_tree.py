"""`OrderedTree`: an immutable join table, the source of every other view of a tree."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from nj_ordered._support.errors import InputError
from nj_ordered._support.names import unique_names
from nj_ordered._tree.join import Join, Pair, data_tie, kind_of
from nj_ordered._tree.splits import Split, SplitTable

if TYPE_CHECKING:
    from nj_ordered._cones.cone import Cone

T = TypeVar("T")
NamePair = tuple[str, str]


class OrderedTree:
    """An unrooted binary tree with the order in which NJ joined its boughs.

    Two trees are equal if they make the same joins of the same names in the same order, with
    the same lengths and tied pairs. The order of `names` does not matter.

    Args:
        names: The taxa. Their places are the node ids 0 to n-1.
        pairs: The two node ids that each of the n-3 steps joins. Step s makes node n+s-1.
        lengths: For each node id, the length of its branch towards the center.
        tied_pairs: For each step, the number of tied pairs.

    Raises:
        InputError: If the pairs are not an agglomeration order.
    """

    def __init__(
        self,
        names: Iterable[object],
        pairs: Iterable[Sequence[int]],
        *,
        lengths: Iterable[float | None] | None = None,
        tied_pairs: Iterable[int | None] | None = None,
    ) -> None:
        self._names = unique_names(names)
        self._pairs, self._center = _checked_order(pairs, len(self._names))
        nodes, steps = len(self._names) + len(self._pairs), len(self._pairs)
        self._lengths = _column(lengths, nodes, float, "lengths")
        self._tied_pairs = _column(tied_pairs, steps, operator.index, "tied_pairs")
        if not all(math.isfinite(length) for length in self._lengths if length):
            raise InputError(
                "A branch length is not finite. If the distances are huge, scale them."
            )
        if any(count is not None and count < 1 for count in self._tied_pairs):
            raise InputError("A step has at least one tied pair: the pair that it joins.")

    @property
    def names(self) -> tuple[str, ...]:
        """The taxa, by node id."""
        return self._names

    @cached_property
    def joins(self) -> tuple[Join, ...]:
        """The n-3 steps, in order."""
        taxa, lengths = len(self._names), self._lengths
        return tuple(
            Join(step, a, b, kind_of(a, b, taxa), tied, lengths[a], lengths[b])
            for step, ((a, b), tied) in enumerate(
                zip(self._pairs, self._tied_pairs, strict=True), 1
            )
        )

    @property
    def center(self) -> tuple[int, ...]:
        """The center's children: bouquets newest first, then stems. Three, given three taxa."""
        return self._center

    @property
    def lengths(self) -> tuple[float | None, ...]:
        """For each node id, the length of its branch towards the center, if known."""
        return self._lengths

    @property
    def tied_steps(self) -> tuple[int, ...]:
        """The steps at which the data tie. The two equal pairs of every last step do not count."""
        last = len(self._pairs)
        counts = enumerate(self._tied_pairs, 1)
        return tuple(step for step, count in counts if data_tie(count or 0, step == last))

    def splits(self) -> dict[Split, float | None]:
        """The length of each internal edge, in the order of the steps that made them.

        A split is the set of names on the side without the first name in sorted order.
        """
        table, taxa = self._split_table, len(self._names)
        return {
            table.names_in(mask): self._lengths[taxa + index]
            for index, mask in enumerate(table.masks)
        }

    def join_of(self, names: Iterable[str]) -> Join | None:
        """The join that made the edge with these names on one side, or None if there is none."""
        step = self._split_table.steps.get(self._split_table.mask_of(names))
        return None if step is None else self.joins[step - 1]

    def partner(self) -> OrderedTree:
        """The tree that makes the other choice at the last step. Below four taxa, this tree."""
        if not self._pairs:
            return self
        pairs = [*self._pairs[:-1], self._center[1:]]
        return OrderedTree(self._names, pairs, lengths=self._lengths, tied_pairs=self._tied_pairs)

    @cached_property
    def cone(self) -> Cone:
        """The matrices that give this tree or its partner."""
        from nj_ordered._cones.cone import Cone

        return Cone(self)

    # Exports import their module when called: they depend on this one, and on other toolkits.

    def ordered_newick(self) -> str:
        """The paper's notation, such as `(③(c,①(a,b)),②(e,f),d)`. Step 51 is `⑤①`."""
        from nj_ordered._export import newick

        return newick.write_ordered(self)

    def to_newick(
        self,
        *,
        annotations: bool = True,
        step_labels: bool = False,
        clamp_negative: bool = False,
        collapse_zero: bool = False,
        quote_names: bool = False,
    ) -> str:
        """Standard Newick, with lengths that read back exactly.

        Args:
            annotations: Write each step, kind and number of tied pairs as NHX.
            step_labels: Write steps as internal labels too. Most readers take those for support.
            clamp_negative: Write negative lengths as 0.
            collapse_zero: Leave out internal edges of zero length. `from_newick` cannot read
                the result back, since steps are missing.
            quote_names: Quote every name, for readers that turn a bare `_` into a space.
        """
        from nj_ordered._export import newick

        nodes = self._outline(clamp_negative, collapse_zero)
        return newick.write(nodes, nhx=annotations, step_labels=step_labels, quote_all=quote_names)

    def to_nexus(self, *, clamp_negative: bool = False, collapse_zero: bool = False) -> str:
        """NEXUS with node attributes that FigTree can colour by. Options are as in `to_newick`."""
        from nj_ordered._export import nexus

        return nexus.write(self._outline(clamp_negative, collapse_zero), self._names)

    def to_phyloxml(self, *, clamp_negative: bool = False, collapse_zero: bool = False) -> str:
        """PhyloXML with the properties `nj:step`, `nj:kind` and `nj:tied_pairs`."""
        from nj_ordered._export import phyloxml

        return phyloxml.write(self._outline(clamp_negative, collapse_zero))

    def to_tsv(self) -> str:
        """The joins, one to a row, safe to open in a spreadsheet."""
        from nj_ordered._export import tables

        return tables.write_tsv(self)

    def to_json(self) -> str:
        """The whole tree with a format version, for `from_json`."""
        from nj_ordered._export import tables

        return tables.write_json(self)

    def to_biopython(self) -> Any:
        """A `Bio.Phylo` tree whose clades have `nj_step`, `nj_kind` and `nj_tied_pairs`."""
        from nj_ordered._export import biopython

        return biopython.build(self._outline())

    def to_dendropy(self, *, taxon_namespace: Any = None) -> Any:
        """A DendroPy tree with node annotations, using or adding to `taxon_namespace` if given."""
        from nj_ordered._export import dendropy

        return dendropy.build(self._outline(), self._names, taxon_namespace)

    def to_ete3(self) -> Any:
        """An ete3 tree with the annotations as features."""
        from nj_ordered._export import ete3

        return ete3.build(self._outline())

    def to_ete4(self) -> Any:
        """An ete4 tree with the annotations as props. Needs the `ete4` extra."""
        from nj_ordered._export import ete4

        return ete4.build(self._outline())

    def annotate(self, tree: T) -> T:
        """Annotate a rerooted Biopython, DendroPy or ETE tree in place, and return it.

        Each node gets the step that made the edge above it, or none if this tree lacks that edge.

        Raises:
            InputError: If the two trees have different taxa.
        """
        from nj_ordered._export import toolkits

        toolkits.annotate(self, tree)
        return tree

    @staticmethod
    def from_newick(text: str) -> OrderedTree:
        """Read what `to_newick` or `ordered_newick` wrote.

        Raises:
            InputError: If the text is not Newick, or its steps are not an agglomeration order.
        """
        from nj_ordered._export import newick_reader, recover

        return recover.ordered_tree(newick_reader.read_steps(text))

    @staticmethod
    def from_json(text: str) -> OrderedTree:
        """Read what `to_json` wrote, or the tree in an audit's JSON."""
        from nj_ordered._export import tables

        return tables.read_json(text)

    @staticmethod
    def from_tree(tree: Any) -> OrderedTree:
        """Recover the order from an annotated Biopython, DendroPy or ETE tree.

        Raises:
            InputError: If it has no annotations, or rerooting or pruning made them untrue.
        """
        from nj_ordered._export import recover, toolkits

        return recover.ordered_tree(toolkits.outline_of(tree))

    def _outline(self, clamp_negative: bool = False, collapse_zero: bool = False) -> Any:
        from nj_ordered._export.outline import outline

        hidden = self._zero_steps(clamp_negative) if collapse_zero else ()
        return outline(self, clamp_negative=clamp_negative, hidden_steps=hidden)

    def _zero_steps(self, clamp_negative: bool = False) -> frozenset[int]:
        """The steps whose edges are zero but for rounding, judged against the tree's height."""
        taxa = len(self._names)
        heights = [abs(length or 0.0) for length in self._lengths]
        for node, (a, b) in enumerate(self._pairs, taxa):
            heights[node] += max(heights[a], heights[b])
        rounding = 1e-13 * max(heights)
        return frozenset(
            step
            for step, length in enumerate(self._lengths[taxa:], 1)
            if length is not None and (length if clamp_negative else abs(length)) <= rounding
        )

    @cached_property
    def _split_table(self) -> SplitTable:
        return SplitTable(self._names, self._pairs)

    @cached_property
    def _order(self) -> tuple[NamePair, ...]:
        """The joins, with each bough called by its first name: the same for any row order."""
        first = list(self._names)
        order = []
        for a, b in self._pairs:
            low, high = sorted((first[a], first[b]))
            order.append((low, high))
            first.append(low)
        return tuple(order)

    def _key(self) -> object:
        leaves = frozenset(zip(self._names, self._lengths, strict=False))
        return leaves, self._order, self._lengths[len(self._names) :], self._tied_pairs

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, OrderedTree) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError("An OrderedTree is immutable.")
        super().__setattr__(name, value)

    def __deepcopy__(self, memo: object) -> OrderedTree:
        return self

    def __repr__(self) -> str:
        small = len(self._names) <= 10
        return (
            f"<OrderedTree {self.ordered_newick() if small else f'of {len(self._names):,} taxa'}>"
        )


def _checked_order(
    pairs: Iterable[Sequence[int]], taxa: int
) -> tuple[tuple[Pair, ...], tuple[int, ...]]:
    boughs, order = set(range(taxa)), []
    for node, pair in enumerate(pairs, taxa):
        try:
            a, b = map(operator.index, pair)
            boughs.remove(a)
            boughs.remove(b)
        except (KeyError, TypeError, ValueError):
            raise InputError(
                f"Step {node - taxa + 1} joins {pair!r}, which are not two boughs at that step."
            ) from None
        boughs.add(node)
        order.append((a, b) if a < b else (b, a))
    if len(order) != max(taxa - 3, 0):
        raise InputError(f"{taxa} taxa take {max(taxa - 3, 0)} steps, not {len(order)}.")
    return tuple(order), tuple(sorted(boughs, key=lambda node: -node if node >= taxa else node))


def _column(values: Iterable[Any] | None, size: int, convert: Any, title: str) -> tuple[Any, ...]:
    if values is None:
        return (None,) * size
    try:
        column = tuple(None if value is None else convert(value) for value in values)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"Bad {title}: {error}.") from None
    if len(column) != size:
        raise InputError(f"Expected {size} {title}, not {len(column)}.")
    return column
