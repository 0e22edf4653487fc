"""Write standard Newick and the paper's ordered Newick."""

import re
from collections.abc import Callable, Sequence

from nj_ordered._nodes.outline import STEP, Annotations, Node, Outline, walk

#: The circled numbers 0 to 50, which Unicode keeps in four places.
CIRCLED = "\u24ea" + "".join(
    map(chr, [*range(0x2460, 0x2474), *range(0x3251, 0x3260), *range(0x32B1, 0x32C0)])
)
_NEEDS_QUOTES = re.compile(rf"""[\s\x00-\x1f()\[\]{{}}:;,='"\\{CIRCLED}]|\A\Z""")


def annotations_in(comment: str) -> Annotations:
    """Our annotations, from an NHX comment or a FigTree one."""
    return dict(re.findall(r"\b(nj_\w+)=\"?([\w.+-]*)", comment))


def circled(step: int) -> str:
    return CIRCLED[step] if step <= 50 else "".join(CIRCLED[int(digit)] for digit in str(step))


def quote(name: str, always: bool = False) -> str:
    if always or _NEEDS_QUOTES.search(name):
        return "'" + name.replace("'", "''") + "'"
    return name


def nest(nodes: Outline, after: Callable[[Node], str]) -> str:
    """Write the tree's parentheses and commas, with the text of `after` following each node."""
    parts = []
    for index, entering in walk(nodes):
        node = nodes[index]
        if entering:
            if node.parent is not None and nodes[node.parent].children[0] != index:
                parts.append(",")
            if node.children:
                parts.append("(")
        else:
            if node.children:
                parts.append(")")
            parts.append(after(node))
    return "".join(parts)


def length_text(node: Node) -> str:
    return "" if node.length is None else f":{node.length!r}"


def write(
    nodes: Outline, *, nhx: bool = True, step_labels: bool = False, quote_all: bool = False
) -> str:
    step_labels = step_labels and any(STEP in node.annotations for node in nodes)

    def after(node: Node) -> str:
        label = "" if node.name is None else quote(node.name, quote_all)
        tags = node.annotations
        if node.children and node.percent is not None:
            if step_labels:
                tags = tags | {"B": f"{node.percent:g}"}  # NHX's own tag for support
            else:
                label = f"{node.percent:g}"
        if step_labels and STEP in node.annotations:
            label = str(node.annotations[STEP])
        annotations = "".join(f":{key}={value}" for key, value in tags.items()) if nhx else ""
        return label + length_text(node) + (f"[&&NHX{annotations}]" if annotations else "")

    return nest(nodes, after) + ";"


def ordered_text(labels: Sequence[str], pairs: Sequence[Sequence[int]], top: Sequence[int]) -> str:
    """The paper's notation for the nodes `top`, straight from a join table."""
    taxa = len(labels)
    parts = ["("]
    stack: list[int | str] = []  # nodes to write and punctuation, the next one last
    for node in reversed(top):
        stack += (",", node) if stack else (node,)
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            parts.append(item)
        elif item < taxa:
            parts.append(labels[item])
        else:
            left, right = pairs[item - taxa]
            parts.append(circled(item - taxa + 1) + "(")
            stack += (")", right, ",", left)
    return "".join(parts) + ")"


def write_ordered(
    names: Sequence[str], pairs: Sequence[Sequence[int]], center: Sequence[int]
) -> str:
    labels = list(map(quote, names))
    return ordered_text(labels, pairs, center) if len(labels) > 1 else labels[0]
