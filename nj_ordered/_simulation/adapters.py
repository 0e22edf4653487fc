"""Recover the order of joining from other libraries' NJ."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from nj_ordered._util.arrays import Floats
from nj_ordered._util.toolkits import load

Implementation = Callable[[Floats], Iterable[Sequence[int]]]


def _biopython(matrix: Floats) -> list[list[int]]:
    """Biopython names its nodes Inner1, Inner2... as it makes them."""
    from Bio.Phylo.TreeConstruction import DistanceMatrix, DistanceTreeConstructor

    taxa = len(matrix)
    names = [*map(str, range(taxa)), *(f"Inner{step}" for step in range(1, taxa - 1))]
    lower = [row[: i + 1] for i, row in enumerate(matrix.tolist())]
    clades, children = [DistanceTreeConstructor().nj(DistanceMatrix(names[:taxa], lower)).root], {}
    for clade in clades:
        children[clade.name] = [names.index(child.name) for child in clade.clades]
        clades += clade.clades
    return [children[name] for name in names[taxa:]]


def _dendropy(matrix: Floats) -> list[list[int]]:
    """DendroPy asks the tree for each new node, so a subclass can note their order."""
    import dendropy

    made: list[Any] = []

    def node_factory(**options: Any) -> Any:
        made.append(dendropy.Node(**options))
        return made[-1]

    def tree_factory(**options: Any) -> Any:
        tree = dendropy.Tree(**options)
        tree.node_factory = node_factory
        return tree

    namespace = dendropy.TaxonNamespace(list(map(str, range(len(matrix)))))
    rows = (dict(zip(namespace, row, strict=True)) for row in matrix.tolist())
    distances = dendropy.PhylogeneticDistanceMatrix()
    distances.compile_from_dict(dict(zip(namespace, rows, strict=True)), namespace)
    distances.nj_tree(tree_factory=tree_factory)
    ids = {node: int(node.taxon.label) if node.taxon else i for i, node in enumerate(made)}
    return [[ids[child] for child in node.child_nodes()] for node in made[len(matrix) :]]


def _anjl(matrix: Floats) -> list[list[int]]:
    """anjl returns its joins in order."""
    table = load("anjl", extra="benchmark").canonical_nj(matrix.astype(np.float32), parallel=False)
    pairs: list[list[int]] = table[:, :2].astype(int).tolist()
    return pairs


ADAPTERS: dict[str, Implementation] = {
    "biopython": _biopython,
    "dendropy": _dendropy,
    "anjl": _anjl,
}
