"""DendroPy trees. Annotations go in each node's `annotations`."""

from collections.abc import Sequence
from typing import Any

import dendropy

from nj_ordered._nodes.outline import KEYS, ROOTED, Annotations, Outline, flatten
from nj_ordered._util.errors import InputError, quoted


def set_annotations(node: Any, annotations: Annotations) -> None:
    if node.has_annotations:
        for key in KEYS:
            node.annotations.drop(name=key)
    for key, value in annotations.items():
        hint = "xsd:integer" if isinstance(value, int) else "xsd:string"
        node.annotations.add_new(key, value, datatype_hint=hint)


def build(nodes: Outline, names: Sequence[str], namespace: Any, rooted: bool) -> Any:
    if namespace is None:
        # DendroPy's readers refuse a case-sensitive namespace, unless they are told to expect one.
        case_matters = len({name.lower() for name in names}) < len(names)
        namespace = dendropy.TaxonNamespace(is_case_sensitive=case_matters)
    # Matched exactly here, because DendroPy's own look-up takes "a" and "A" for one taxon.
    taxa = {taxon.label: taxon for taxon in reversed(namespace)}
    new = [name for name in names if name not in taxa]
    if new and not namespace.is_mutable:
        raise InputError(f"The taxon namespace is immutable and lacks {quoted(new)}.")
    taxa |= {name: namespace.new_taxon(name) for name in new}
    built: list[Any] = []
    for node in nodes:
        taxon = None if node.children else taxa[node.name]
        label = node.name if node.percent is None else f"{node.percent:g}"
        built.append(
            dendropy.Node(
                taxon=taxon, label=label if node.children else None, edge_length=node.length
            )
        )
        set_annotations(built[-1], node.annotations)
        if node.parent is not None:
            built[node.parent].add_child(built[-1])
    return dendropy.Tree(seed_node=built[0], taxon_namespace=namespace, is_rooted=rooted)


def _stated_support(node: Any) -> float | None:
    """Read the `support` annotation, which DendroPy makes from that attribute in a NEXUS file."""
    try:
        return float(node.annotations.get_value("support"))
    except (TypeError, ValueError):
        return None


def outline_of(tree: Any) -> Outline:
    nodes = flatten(getattr(tree, "seed_node", tree), lambda node: node.child_nodes())
    for node in nodes:
        source = node.source
        node.name = source.taxon.label if source.taxon else source.label
        node.length = source.edge.length
        node.annotations = {
            note.name: note.value for note in source.annotations if note.name in KEYS
        }
        node.support = _stated_support(source)
    nodes[0].annotations[ROOTED] = getattr(tree, "is_rooted", False)
    return nodes
