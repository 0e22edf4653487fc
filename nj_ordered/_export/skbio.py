"""scikit-bio trees. Annotations are attributes of the nodes."""

from typing import Any

from nj_ordered._export.outline import Outline
from nj_ordered._support.toolkits import load


def build(nodes: Outline) -> Any:
    tree_node = load("skbio", package="scikit-bio").TreeNode
    built: dict[int, Any] = {}
    for index in reversed(
        range(len(nodes))
    ):  # Adding a child to a deep node would climb to the root.
        node = nodes[index]
        children = [built.pop(child) for child in node.children]
        built[index] = tree_node(node.name, node.length, support=node.percent, children=children)
        vars(built[index]).update(node.notes)
    return built[0]
