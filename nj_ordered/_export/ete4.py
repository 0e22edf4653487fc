"""ete4 trees. Annotations are props."""

from typing import Any

from nj_ordered._nodes.outline import KEYS, Annotations, Outline, flatten
from nj_ordered._util.toolkits import load


def set_annotations(node: Any, annotations: Annotations) -> None:
    for key in KEYS:
        node.props.pop(key, None)
    node.add_props(**annotations)


def build(nodes: Outline) -> Any:
    tree_class = load("ete4", extra="ete4").Tree
    built: list[Any] = []
    for node in nodes:
        # The root must have no length at all, or set_outgroup() fails.
        own = {"name": node.name, "dist": node.length, "support": node.percent, **node.annotations}
        built.append(tree_class({key: value for key, value in own.items() if value is not None}))
        if node.parent is not None:
            built[node.parent].add_child(built[-1])
    return built[0]


def outline_of(tree: Any) -> Outline:
    nodes = flatten(tree, lambda node: node.children)
    for node in nodes:
        source = node.source
        node.name = source.name
        node.length = source.dist
        node.support = source.support
        node.annotations = {key: source.props[key] for key in KEYS if key in source.props}
    return nodes
