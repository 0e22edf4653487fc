"""`Cone`: the matrices that give one ordered tree or its partner."""

from nj_ordered._tree.ordered_tree import OrderedTree


class Cone:
    """The matrices that give an ordered tree or its partner. Get one from `OrderedTree.cone`."""

    def __init__(self, tree: OrderedTree) -> None:
        both = (OrderedTree(t.names, t._pairs) for t in (tree, tree.partner()))
        self._tree = min(both, key=lambda candidate: candidate._order)

    def __eq__(self, other: object) -> bool:
        return self._tree == other._tree if isinstance(other, Cone) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._tree)
