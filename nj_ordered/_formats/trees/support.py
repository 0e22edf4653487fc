"""Find the support in another program's tree, and bring it to the range 0 to 1."""

import math
import re

from nj_ordered._nodes.outline import STEP, Node, Outline
from nj_ordered._util.notes import Doubt

_NUMBER = r"\d+\.?\d*(?:[eE][-+]?\d+)?"
# Ours, MrBayes's, BEAST's, FigTree's and NHX's keys, and Geneious's, which are words in quotes.
_KEY = r'support|prob|posterior|label|bootstrap|B|"[^"]*(?i:support|bootstrap|posterior)[^"]*"'
_STATED = re.compile(rf'[&,:]({_KEY})="?({_NUMBER})"?(?=[,:\]])|\[({_NUMBER})\]')  # or RAxML's
_SEVERAL = re.compile(rf'[&,:](?:{_KEY})="?((?:{_NUMBER})?(?:/(?:{_NUMBER})?)+)"?[,:\]]')
# A key that says so, or any whose value is a word. FigTree's own keys start with !.
_STATE = re.compile(
    r'[&,:](?!nj_|label=|name=)([\w.]*(?:state|trait)[\w.]*(?==)|[\w.]+(?=="?(?!nan?\b)[^\W\d]))',
    re.I,
)
_LARGEST_SHARE = 1.01  # TreeAnnotator can write a little over 1.
_ROUND_COUNT = 50  # Replicates come in multiples of this.


def _from_comments(nodes: Outline, notes: list[str]) -> None:
    """Take the support from the comments, which the Newick reader leaves in `source`."""
    commented = [node for node in nodes if isinstance(node.source, str)]
    with_prob = (x.source for x in commented if x.children and re.search("[&,:]prob=", x.source))
    state = next(filter(None, map(_STATE.search, with_prob)), None)
    if state:
        notes.append(
            Doubt(f"'prob' was taken for the probability of {state[1]!r}, and not for support.")
        )
    for node in commented:
        stated = [x for x in _STATED.finditer(node.source) if not (state and x[1] == "prob")]
        if stated:
            node.support = float(stated[0][2] or stated[0][3])
        elif node.children and not node.name and (several := _SEVERAL.search(node.source)):
            node.name = several[1]  # FigTree has moved IQ-TREE's label into the comment.


def _fields(label: str | None) -> list[float | None]:
    """Split a label into numbers. IQ-TREE puts a slash between several measures."""
    return [float(x) if re.fullmatch(_NUMBER, x) else None for x in (label or "").split("/")]


def _bootstrap_field(labels: list[list[float | None]]) -> int:
    """Find the bootstrap among the labels' fields, counting from the end.

    SH-aLRT comes before it, and concordance factors after it. Only the bootstrap is always whole.
    """
    columns = {
        place: [
            x for fields in labels if len(fields) >= -place and (x := fields[place]) is not None
        ]
        for place in range(-max(map(len, labels)), 0)
    }
    whole = [place for place, x in columns.items() if all(map(float.is_integer, x)) and any(x)]
    return -1 if -1 in whole else next((x for x in whole if max(columns[x]) > 1), -1)


def _from_labels(nodes: Outline, notes: list[str]) -> None:
    labelled = [(x, _fields(x.name)) for x in nodes if x.children]
    labelled = [(node, fields) for node, fields in labelled if {*fields} != {None}]
    if not labelled:
        return
    place = _bootstrap_field([fields for _, fields in labelled])
    labelled = [
        (x, fields) for x, fields in labelled if len(fields) >= -place and fields[place] is not None
    ]
    if several := [(x, fields) for x, fields in labelled if len(fields) - fields.count(None) > 1]:
        node, fields = next((x for x in several if len({*x[1]}) > 1), several[0])
        notes.append(
            Doubt(f"In labels such as {node.name}, {fields[place]:g} was taken for the support.")
        )
    are_steps = all(node.name == str(node.annotations.get(STEP)) for node, _ in labelled)
    for node, fields in labelled:
        node.name = None
        if not are_steps:
            node.support = fields[place]


def _from_consense(nodes: Outline, notes: list[str]) -> None:
    """Take the lengths for support if every tip's is the number of trees, as in consense."""
    tips = {node.length for node in nodes if not node.children}
    counts = [node.length or 0.0 for node in nodes[1:] if node.children]
    trees = (tips.pop() or 0.0) if len(tips) == 1 else 0.0
    are_counts = all(0 < count <= trees and count == int(count) for count in counts)
    if trees % _ROUND_COUNT or not are_counts or min(counts, default=trees) == trees:
        return
    notes.append(Doubt(f"The lengths were taken for support out of {trees:g}, as consense writes."))
    for node in nodes[1:]:
        node.support = (node.length or 0.0) / trees if node.children else None
        node.length = None


def _total(supported: list[Node], nodes: int, in_percent: bool, notes: list[str]) -> float | None:
    """Find the number that means full support, or None if the numbers are no support."""
    values = [node.support or 0.0 for node in supported]
    highest = max(values)
    if highest <= 100:
        return 100 if in_percent or highest > _LARGEST_SHARE else 1
    are_node_numbers = len({*values}) == len(values) > 2 and highest <= nodes + 1
    if are_node_numbers or highest > 10_000 or any(value % 1 for value in values):
        notes.append(Doubt(f"Inner labels such as {highest:g} were not taken for support."))
        return None
    total = highest if highest % _ROUND_COUNT == 0 else 10 ** len(f"{highest:.0f}")
    notes.append(Doubt(f"The inner labels were taken for counts out of {total:g} replicates."))
    return total


def _lengths_repeat(supported: list[Node]) -> bool:
    """Whether the lengths are just the support again, as shares or as percentages."""
    pairs = [(node.length or 0.0, node.support or 0.0) for node in supported]
    if all(length in (0, 1) and support in (0, 1, 100) for length, support in pairs):
        return False  # Unit lengths are common, and so is full support.
    if len(pairs) == 1:
        return pairs[0][0] == pairs[0][1]
    return any(
        all(math.isclose(length * scale, support, rel_tol=0.01) for length, support in pairs)
        for scale in (1, 100, 0.01)
    )


def settle_support(nodes: Outline, notes: list[str]) -> None:
    """Give each inner node its support, and note what had to be guessed."""
    _from_comments(nodes, notes)
    _from_labels(nodes, notes)
    in_percent = nodes[0].support == 100
    for node in nodes:
        if node.parent is None or not node.children:
            node.support = None
    if supported := [node for node in nodes if node.support is not None]:
        if _lengths_repeat(supported):
            notes.append(Doubt("The branch lengths only repeat the support, and are no distances."))
        total = _total(supported, len(nodes), in_percent, notes)
        for node in supported:
            node.support = total and min(1.0, (node.support or 0.0) / total)
    elif not any(STEP in node.annotations for node in nodes):
        _from_consense(nodes, notes)
