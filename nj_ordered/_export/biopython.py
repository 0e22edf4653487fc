"""Biopython trees. Annotations are attributes of the clades."""

import re
from typing import Any

from Bio.Phylo import BaseTree, PhyloXML

from nj_ordered._export.newick import annotations_in
from nj_ordered._nodes.outline import (
    DIGEST,
    KEYS,
    ROOTED,
    TIE,
    TRUSTED,
    Annotations,
    Outline,
    flatten,
)

_STORED_ANNOTATION = re.compile(r"[:,]?\bnj_\w+=[^:,\]]*")


def set_annotations(clade: Any, annotations: Annotations) -> None:
    for key in KEYS:
        if key not in (DIGEST, TIE, TRUSTED) or key in annotations or hasattr(clade, key):
            setattr(clade, key, annotations.get(key))
    # A tree that came from a file has them there too, and would write stale ones back.
    if annotations_in(getattr(clade, "comment", None) or ""):
        rest = _STORED_ANNOTATION.sub("", clade.comment)
        clade.comment = rest.replace("&,", "&") if "=" in rest else None
    if isinstance(clade, PhyloXML.Clade):
        clade.properties = [item for item in clade.properties if not item.ref.startswith("nj:")]


def build(nodes: Outline, rooted: bool) -> Any:
    clades: list[Any] = []
    for node in nodes:
        clades.append(BaseTree.Clade(node.length, node.name, confidence=node.percent))
        set_annotations(clades[-1], node.annotations)
        if node.parent is not None:
            clades[node.parent].clades.append(clades[-1])
    return BaseTree.Tree(clades[0], rooted=rooted)


def outline_of(tree: Any) -> Outline:
    nodes = flatten(tree.root, lambda clade: clade.clades)
    for node in nodes:
        clade = node.source
        found = annotations_in(getattr(clade, "comment", None) or "")
        found |= {p.ref.replace(":", "_"): p.value for p in getattr(clade, "properties", ())}
        found |= vars(clade)
        node.name = clade.name
        node.length = clade.branch_length
        confidences = [each.value for each in getattr(clade, "confidences", ())]
        node.support = confidences[0] if confidences else vars(clade).get("confidence")
        node.annotations = {key: found[key] for key in KEYS if found.get(key) is not None}
    nodes[0].annotations[ROOTED] = getattr(tree, "rooted", False)
    return nodes
