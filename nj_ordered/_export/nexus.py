"""Write NEXUS, with annotations in the form that FigTree and DendroPy read."""

from collections.abc import Sequence

from nj_ordered._export.newick import length_text, nest, quote
from nj_ordered._export.outline import Node, Outline


def _label(name: str) -> str:
    # NEXUS has more punctuation than Newick, and reads a bare underscore as a space.
    return quote(name, always=not (name.isalnum() and name[0].isalpha()))


def _after(node: Node) -> str:
    notes = ",".join(f"{key}={value}" for key, value in node.notes.items())
    label = "" if node.name is None else _label(node.name)
    return label + (f"[&{notes}]" if notes else "") + length_text(node)


def write(nodes: Outline, names: Sequence[str]) -> str:
    lines = [
        "#NEXUS",
        "BEGIN TAXA;",
        f"  DIMENSIONS NTAX={len(names)};",
        "  TAXLABELS",
        *(f"    {_label(name)}" for name in names),
        "  ;",
        "END;",
        "BEGIN TREES;",
        f"  TREE nj = [&U] {nest(nodes, _after)};",
        "END;",
    ]
    return "\n".join(lines) + "\n"
