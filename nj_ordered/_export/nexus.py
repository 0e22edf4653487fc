"""Write NEXUS, with annotations in the form that FigTree and DendroPy read."""

from collections.abc import Sequence

from nj_ordered._export.newick import length_text, nest, quote
from nj_ordered._nodes.outline import Node, Outline


def write(nodes: Outline, names: Sequence[str], *, rooted: bool, quote_all: bool) -> str:
    """Write a NEXUS file. Names are quoted only if needed, since Biopython and ape keep quotes."""

    def after(node: Node) -> str:
        annotations = node.annotations | (
            {} if node.percent is None else {"support": f"{node.percent:g}"}
        )
        comment = ",".join(f"{key}={value}" for key, value in annotations.items())
        label = "" if node.name is None else quote(node.name, quote_all)
        return label + (f"[&{comment}]" if comment else "") + length_text(node)

    lines = [
        "#NEXUS",
        "BEGIN TAXA;",
        f"  DIMENSIONS NTAX={len(names)};",
        "  TAXLABELS",
        *(f"    {quote(name, quote_all)}" for name in names),
        "  ;",
        "END;",
        "BEGIN TREES;",
        f"  TREE nj = [&{'R' if rooted else 'U'}] {nest(nodes, after)};",
        "END;",
    ]
    return "\n".join(lines) + "\n"
