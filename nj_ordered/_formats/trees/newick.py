"""Read Newick, with NHX comments or the paper's circled steps, at any depth."""

import math
import re

from nj_ordered._export.newick import CIRCLED, annotations_in
from nj_ordered._nodes.outline import STEP, Node, Outline, add_node
from nj_ordered._util.errors import InputError

_BRACKET = re.compile(r"[\[\]]")
_TOKEN = re.compile(
    rf"""\s*(?:
        (?P<comment>\[)
      | (?P<open>[{CIRCLED}]*)\s*\(
      | (?P<mark>[),;])
      | :\s*(?P<inner_comment>(?:\[[^\]]*\]\s*)*)(?P<length>[^\s()\[\]:;,]*)
      | '(?P<quoted>(?:[^']|'')*)'
      | (?P<bare>[^\s()\[\]:;,'][^()\[\]:;,]*)
    )""",
    re.X,
)


def _error(text: str, at: int, cause: str) -> InputError:
    return InputError(f"Not valid Newick at character {at + 1} ({text[at : at + 20]!r}): {cause}.")


def _step(circles: str) -> str:
    return "".join(str(CIRCLED.index(circle)) for circle in circles)


def read(text: str) -> Outline:
    """Read one Newick tree. The final semicolon is optional, and underscores are kept."""
    if not isinstance(text, str):
        raise InputError(f"Expected Newick text, not {type(text).__name__}.")
    text = text.lstrip("\ufeff").strip()
    if "(" not in text and not text.startswith("'") and re.search(r"^>|[\n\t]", text):
        raise InputError("This is not a tree. If it is data, `nj-ordered tree` builds its tree.")
    nodes = [Node(None)]
    current = 0
    at = 0
    ended = False
    while at < len(text):
        token = _TOKEN.match(text, at)
        node = nodes[current]
        if token is None:
            raise _error(text, at, "a quote or a bracket is not closed")
        end = token.end()
        comment = token["inner_comment"] or ""
        if token["comment"]:
            end = comment_end(text, token.start("comment"))
            comment = text[token.start("comment") : end]
        if comment:
            node.annotations |= annotations_in(comment)
            node.source = (node.source or "") + comment  # It may hold the support.
        untouched = node.name is None and node.length is None
        if token["comment"]:
            pass
        elif ended:
            raise _error(text, at, "there is more than one tree")
        elif token["open"] is not None and untouched and not node.children:
            if token["open"]:
                node.annotations[STEP] = _step(token["open"])
            current = add_node(nodes, Node(current))
        elif token["mark"] == ";":
            ended = True
        elif token["mark"] and node.parent is not None:
            current = add_node(nodes, Node(node.parent)) if token["mark"] == "," else node.parent
        elif token["length"] is not None and node.length is None:
            node.length = _length(token["length"], text, at)
        elif untouched and token["bare"]:
            node.name = token["bare"].rstrip()
        elif untouched and token["quoted"] is not None:
            node.name = token["quoted"].replace("''", "'")
        else:
            raise _error(text, at, "this was not expected here")
        at = end
    if current != 0:
        raise InputError("Not valid Newick: a parenthesis is not closed. It may be truncated.")
    return nodes


def _length(typed: str, text: str, at: int) -> float:
    try:
        if math.isfinite(length := float(typed)):
            return length
    except ValueError:
        pass
    raise _error(text, at, "a branch length must be a finite number")


def read_steps(text: str) -> Outline:
    """Read a tree with its steps. If no node has one of its own, inner labels are the steps."""
    nodes = read(text)
    if not any(STEP in node.annotations for node in nodes):
        for node in nodes[1:]:
            if node.children and node.name:
                is_circled = not node.name.strip(CIRCLED)
                node.annotations[STEP] = _step(node.name) if is_circled else node.name
    return nodes


def comment_end(text: str, start: int) -> int:
    """Find where the comment that opens at `start` ends. Comments nest."""
    depth = 0
    for bracket in _BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "[" else -1
        if depth == 0:
            return bracket.end()
    line = text.count("\n", 0, start) + 1
    raise InputError(f"line {line}: This comment is never closed. The file may be truncated.")
