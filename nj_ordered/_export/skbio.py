"""scikit-bio trees. Annotations are attributes of the nodes."""

from typing import Any

from nj_ordered._nodes.outline import KEYS, Annotations, Outline, flatten
from nj_ordered._util.toolkits import load


def set_annotations(node: Any, annotations: Annotations) -> None:
    for key in KEYS:
        vars(node).pop(key, None)
    vars(node).update(annotations)


def build(nodes: Outline) -> Any:
    tree_node = load("skbio", package="scikit-bio").TreeNode
    built: dict[int, Any] = {}
    for index in reversed(
        range(len(nodes))
    ):  # Adding a child to a deep node would climb to the root.
        node = nodes[index]
        children = [built.pop(child) for child in node.children]
        built[index] = tree_node(node.name, node.length, support=node.percent, children=children)
        set_annotations(built[index], node.annotations)
    return built[0]


def outline_of(tree: Any) -> Outline:
    nodes = flatten(tree, lambda node: node.children)
    for node in nodes:
        source = node.source
        node.name = source.name
        node.length = source.length
        node.support = source.support
        node.annotations = {key: vars(source)[key] for key in KEYS if key in vars(source)}
    return nodes
