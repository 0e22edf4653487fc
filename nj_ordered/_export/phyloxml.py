"""Write phyloXML. Biopython recurses to do so, and so fails on a deep tree."""

import re
from html import escape

from nj_ordered._nodes.outline import Node, Outline, walk
from nj_ordered._util.errors import InputError

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _opening(node: Node) -> str:
    parts = ["<clade>"]
    if node.name is not None:
        if _FORBIDDEN.search(node.name):
            raise InputError(f"XML cannot hold the control character in the name {node.name!r}.")
        name = escape(node.name, quote=False).replace("\r", "&#13;")
        parts.append(f"<name>{name}</name>")
    if node.length is not None:
        parts.append(f"<branch_length>{node.length!r}</branch_length>")
    if node.percent is not None:
        parts.append(f'<confidence type="bootstrap">{node.percent:g}</confidence>')
    for key, value in node.annotations.items():
        datatype = "integer" if isinstance(value, int) else "string"
        parts.append(
            f'<property ref="{key.replace("_", ":", 1)}" datatype="xsd:{datatype}" '
            f'applies_to="node">{escape(str(value))}</property>'
        )
    return "".join(parts)


def write(nodes: Outline, rooted: bool) -> str:
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<phyloxml xmlns="http://www.phyloxml.org">',
        f'<phylogeny rooted="{str(rooted).lower()}">',
        *(_opening(nodes[index]) if entering else "</clade>" for index, entering in walk(nodes)),
        "</phylogeny>",
        "</phyloxml>",
    ]
    return "\n".join(lines) + "\n"
