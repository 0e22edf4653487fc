"""`OrderedTree`: an immutable join table, the source of every other view of a tree."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from nj_ordered._export import newick
from nj_ordered._export.toolkits import bridge_for
from nj_ordered._formats.trees.newick import read_steps
from nj_ordered._nodes.outline import Outline, clades, leaf_names
from nj_ordered._tree import recover, tables
from nj_ordered._tree.exports import Exports, outline_of
from nj_ordered._tree.join import Join
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._tree.phylogram import Phylogram, Root, phylogram_of
from nj_ordered._tree.splits import Split
from nj_ordered._util.names import require_same_taxa
from nj_ordered._util.options import data_tie
from nj_ordered._util.toolkits import load

if TYPE_CHECKING:
    from nj_ordered._cones.cone import Cone

T = TypeVar("T")

_PICKLED = ("names", "pairs", "lengths", "tied_pairs")


class OrderedTree(Exports):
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
        self._joins = JoinOrder(names, pairs, lengths, tied_pairs)

    @property
    def names(self) -> tuple[str, ...]:
        """The taxa, by node id."""
        return self._joins.names

    @property
    def joins(self) -> tuple[Join, ...]:
        """The n-3 steps, in order."""
        return self._joins.joins

    @property
    def center(self) -> tuple[int, ...]:
        """The center's children: bouquets newest first, then stems. Three, given three taxa."""
        return self._joins.center

    @property
    def lengths(self) -> tuple[float | None, ...]:
        """For each node id, the length of its branch towards the center, if known."""
        return self._joins.lengths

    @property
    def tied_steps(self) -> tuple[int, ...]:
        """The steps at which the data tie. The two equal pairs of every last step do not count."""
        last = len(self._joins.pairs)
        counts = enumerate(self._joins.tied_pairs, 1)
        return tuple(step for step, count in counts if data_tie(count or 0, step == last))

    def splits(self) -> dict[Split, float | None]:
        """The length of each internal edge, in the order of the steps that made them.

        A split is the set of names on the side without the first name in sorted order.
        """
        table = self._joins.split_table
        taxa = len(self._joins.names)
        return {
            table.names_in(mask): self._joins.lengths[taxa + index]
            for index, mask in enumerate(table.masks)
        }

    def join_of(self, names: Iterable[str]) -> Join | None:
        """The join that made the edge with these names on one side, or None if there is none."""
        step = self._joins.split_table.steps.get(self._joins.split_table.mask_of(names))
        return None if step is None else self.joins[step - 1]

    def partner(self) -> OrderedTree:
        """The tree that makes the other choice at the last step. Below four taxa, this tree."""
        if not self._joins.pairs:
            return self
        pairs = [*self._joins.pairs[:-1], self._joins.center[1:]]
        return OrderedTree(
            self._joins.names, pairs, lengths=self._joins.lengths, tied_pairs=self._joins.tied_pairs
        )

    @cached_property
    def cone(self) -> Cone:
        """The matrices that give this tree or its partner."""
        from nj_ordered._cones.cone import Cone

        return Cone(self)

    def ordered_newick(self) -> str:
        """The paper's notation, such as `(③(c,①(a,b)),②(e,f),d)`. Step 51 is `⑤①`."""
        return newick.write_ordered(self.names, self._joins.pairs, self.center)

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
        nodes = self._outline(clamp_negative, collapse_zero)
        return newick.write(nodes, nhx=annotations, step_labels=step_labels, quote_all=quote_names)

    def to_tsv(self) -> str:
        """The joins, one to a row, safe to open in a spreadsheet."""
        return tables.write_tsv(self._joins)

    def to_json(self) -> str:
        """The whole tree with a format version, for `from_json`."""
        return tables.write_json(self._joins)

    def to_dataframe(self) -> Any:
        """The joins as a pandas data frame, with the columns of `to_tsv`."""
        header, *rows = tables.rows_of(self._joins)
        return load("pandas", package="pandas").DataFrame(rows, columns=header)

    def phylogram(
        self,
        *,
        root: Root = None,
        ladderize: bool = True,
        min_length: float | None = None,
        collapse_zero: bool = False,
    ) -> Phylogram:
        """The tree, made for reading. The options are those of `Phylogram.phylogram`."""
        return phylogram_of(self._joins.outline(), self.names).phylogram(
            root=root, ladderize=ladderize, min_length=min_length, collapse_zero=collapse_zero
        )

    def _outline(self, clamp_negative: bool = False, collapse_zero: bool = False) -> Outline:
        return self._joins.outline(clamp_negative=clamp_negative, collapse_zero=collapse_zero)

    def annotate(self, tree: T) -> T:
        """Annotate a rerooted Biopython, DendroPy or ETE tree in place, and return it.

        Each node gets the step that made the edge above it, or none if this tree lacks that edge.

        Raises:
            InputError: If the two trees have different taxa.
        """
        _annotate(self._joins, tree)
        return tree

    @staticmethod
    def from_newick(text: str) -> OrderedTree:
        """Read what `to_newick` or `ordered_newick` wrote.

        Raises:
            InputError: If the text is not Newick, or its steps are not an agglomeration order.
        """
        return tree_of(recover.join_order(read_steps(text)))

    @staticmethod
    def from_json(text: str) -> OrderedTree:
        """Read what `to_json` wrote, or the tree in an audit's JSON."""
        return tree_of(tables.read_json(text))

    @staticmethod
    def from_tree(tree: object) -> OrderedTree:
        """Recover the order from an annotated Biopython, DendroPy or ETE tree, or from a file.

        The file, or its text, may be Newick, NEXUS, phyloXML or JSON.

        Raises:
            InputError: If it has no annotations, or rerooting or pruning made them untrue.
        """
        return tree_of(recover.join_order(outline_of(tree)))

    def _key(self) -> object:
        order = self._joins
        leaves = frozenset(zip(order.names, order.lengths, strict=False))
        return leaves, order.named_pairs, order.lengths[len(order.names) :], order.tied_pairs

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, OrderedTree) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError("An OrderedTree is immutable.")
        super().__setattr__(name, value)

    def __getstate__(self) -> dict[str, Any]:
        """Pickles hold these four keys in every release, whatever the attributes are."""
        return {f"_{key}": getattr(self._joins, key) for key in _PICKLED}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._joins = JoinOrder(*(state[f"_{key}"] for key in _PICKLED))

    def __deepcopy__(self, memo: object) -> OrderedTree:
        return self

    def __repr__(self) -> str:
        small = len(self._joins.names) <= 10
        shown = self.ordered_newick() if small else f"of {len(self.names):,} taxa"
        return f"<OrderedTree {shown}>"


def order_of(tree: OrderedTree) -> JoinOrder:
    """The join table inside a tree, for the package's own use."""
    return tree._joins


def tree_of(order: JoinOrder) -> OrderedTree:
    tree = OrderedTree.__new__(OrderedTree)
    tree._joins = order
    return tree


def bough_label(tree: OrderedTree, node: int) -> str:
    """A taxon's name, or the step that made the node."""
    taxa = len(tree.names)
    return tree.names[node] if node < taxa else f"[step {node - taxa + 1}]"


def _annotate(order: JoinOrder, tree: object) -> None:
    bridge = bridge_for(tree)
    table = order.split_table
    nodes = bridge.outline_of(tree)
    require_same_taxa(leaf_names(nodes), order.names)
    for node, clade in zip(nodes, clades(nodes, table.bits), strict=True):
        step = table.steps.get(table.side(clade))
        bridge.set_annotations(node.source, order.annotations_of(step) if step else {})
