"""An unrooted tree with no order, such as one from another program."""

from typing import NamedTuple

from nj_ordered._nodes.outline import Outline, leaf_names


class Topology(NamedTuple):
    """An unrooted tree as adjacency lists. The leaves come first, and no node has degree 2."""

    names: tuple[str, ...]
    neighbours: list[list[int]]

    @staticmethod
    def of(nodes: Outline) -> "Topology":
        names = leaf_names(nodes)
        leaves = [index for index, node in enumerate(nodes) if not node.children]
        ids = {index: leaf for leaf, index in enumerate(leaves)}
        neighbours: list[list[int]] = [[] for _ in names]

        def connect(a: int, b: int) -> None:
            neighbours[a].append(b)
            neighbours[b].append(a)

        top = 0
        while len(nodes[top].children) == 1:
            top = nodes[top].children[0]
        for index in range(len(nodes) - 1, top - 1, -1):
            below = [ids[child] for child in nodes[index].children]
            if len(below) == 1:
                ids[index] = below[0]
            elif len(below) == 2 and index == top:
                connect(*below)
            elif below:
                ids[index] = len(neighbours)
                neighbours.append([])
                for child in below:
                    connect(ids[index], child)
        return Topology(names, neighbours)

    def is_binary(self) -> bool:
        return all(len(around) == 3 for around in self.neighbours[len(self.names) :])

    def parents(self, root: int) -> dict[int, int]:
        """Each node's neighbour towards `root`, parents first. The root is its own parent."""
        parents = {root: root}
        queue = [root]
        for node in queue:
            children = [other for other in self.neighbours[node] if other not in parents]
            parents |= dict.fromkeys(children, node)
            queue += children
        return parents
