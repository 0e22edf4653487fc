"""The exports that an `OrderedTree` and a `Phylogram` share.

Each imports its module when it is called, so that no toolkit loads before it is needed.
"""

from abc import ABC, abstractmethod
from typing import Any

from nj_ordered._nodes.outline import Outline, with_scale_shown
from nj_ordered._tree.reading import read_outline
from nj_ordered._util.arrays import Floats


class Exports(ABC):
    _rooted = False

    @property
    @abstractmethod
    def names(self) -> tuple[str, ...]: ...

    @abstractmethod
    def _outline(self, clamp_negative: bool = False, collapse_zero: bool = False) -> Outline:
        """Nodes that the caller may change."""

    def _exported(self, clamp_negative: bool = False, collapse_zero: bool = False) -> Outline:
        return with_scale_shown(self._outline(clamp_negative, collapse_zero))

    def to_nexus(
        self,
        *,
        clamp_negative: bool = False,
        collapse_zero: bool = False,
        quote_names: bool = False,
    ) -> str:
        """NEXUS with node attributes that FigTree can colour by. Options are as in `to_newick`."""
        from nj_ordered._export import nexus

        nodes = self._exported(clamp_negative, collapse_zero)
        return nexus.write(nodes, self.names, rooted=self._rooted, quote_all=quote_names)

    def to_phyloxml(self, *, clamp_negative: bool = False, collapse_zero: bool = False) -> str:
        """PhyloXML with the properties `nj:step`, `nj:kind` and `nj:tied_pairs`."""
        from nj_ordered._export import phyloxml

        return phyloxml.write(self._exported(clamp_negative, collapse_zero), self._rooted)

    def to_biopython(self) -> Any:
        """A `Bio.Phylo` tree whose clades have `nj_step`, `nj_kind` and `nj_tied_pairs`."""
        from nj_ordered._export import biopython

        return biopython.build(self._exported(), self._rooted)

    def to_dendropy(self, *, taxon_namespace: Any = None) -> Any:
        """A DendroPy tree with node annotations, using or adding to `taxon_namespace` if given."""
        from nj_ordered._export import dendropy

        return dendropy.build(self._exported(), self.names, taxon_namespace, self._rooted)

    def to_ete3(self) -> Any:
        """An ete3 tree with the annotations as features."""
        from nj_ordered._export import ete3

        return ete3.build(self._exported())

    def to_ete4(self) -> Any:
        """An ete4 tree with the annotations as props. Needs the `ete4` extra."""
        from nj_ordered._export import ete4

        return ete4.build(self._exported())

    def to_skbio(self) -> Any:
        """A scikit-bio `TreeNode` with the annotations as attributes."""
        from nj_ordered._export import skbio

        return skbio.build(self._exported())

    def to_linkage(self) -> Floats:
        """The n-1 joins as anjl lists them, for `anjl.plot`. Leaf i is `names[i]`.

        A row holds two node ids, their branch lengths and the number of leaves below.
        """
        from nj_ordered._export import linkage

        return linkage.build(self._outline(), self.names)

    def _repr_svg_(self) -> str:
        from nj_ordered.draw._picture import inline_svg

        return inline_svg(self)


def outline_of(tree: object) -> Outline:
    """Fresh nodes of one of our trees, of a file, of Newick or NEXUS, or of a toolkit's tree."""
    return tree._outline() if isinstance(tree, Exports) else read_outline(tree)
