"""ete3 trees. Annotations are features."""

from typing import Any

from nj_ordered._nodes.outline import KEYS, Annotations, Outline, flatten
from nj_ordered._util.toolkits import load


def set_annotations(node: Any, annotations: Annotations) -> None:
    for key in KEYS:
        node.del_feature(key)
    node.add_features(**annotations)


def build(nodes: Outline) -> Any:
    built = [load("ete3").Tree(name=nodes[0].name, dist=0.0)]
    for node in nodes[1:]:
        built.append(built[node.parent or 0].add_child(name=node.name, dist=node.length))
        set_annotations(built[-1], node.annotations)
    for node, made in zip(nodes, built, strict=True):
        if node.percent is not None:
            made.support = node.percent
        else:
            made.nj_lacks_support = True  # ete3 puts 1 for none, which could be 1%.
    return built[0]


def outline_of(tree: Any) -> Outline:
    nodes = flatten(tree, lambda node: node.children)
    is_measured = any(node.source.support != 1 for node in nodes)  # ete3 puts 1 for none.
    for node in nodes:
        source = node.source
        node.name = source.name
        node.length = source.dist
        is_unset = source.support == 1 and hasattr(source, "nj_lacks_support")
        node.support = source.support if is_measured and not is_unset else None
        node.annotations = {key: getattr(source, key) for key in KEYS if key in source.features}
    return nodes
