"""Find the support in another program's tree, and bring it to the range 0 to 1."""

import re

from nj_ordered._nodes.outline import STEP, Node, Outline
from nj_ordered._util.notes import Doubt

_NUMBER = r"\d+\.?\d*(?:[eE][-+]?\d+)?"
# Ours, MrBayes's, BEAST's, FigTree's and NHX's keys, and Geneious's, which are words in quotes.
_KEY = r'support|prob|posterior|label|bootstrap|B|"[^"]*(?i:support|bootstrap|posterior)[^"]*"'
_STATED = re.compile(rf'[&,:](?:{_KEY})="?({_NUMBER})"?[,:\]]|^\[({_NUMBER})\]')  # or RAxML's
_LARGEST_SHARE = 1.01  # TreeAnnotator can write a little over 1.
_ROUND_COUNT = 50  # Replicates come in multiples of this.


def stated_in(comment: str, otherwise: float | None) -> float | None:
    found = _STATED.search(comment)
    return float(found[1] or found[2]) if found else otherwise


def _fields(label: str | None) -> list[float | None]:
    """IQ-TREE puts a slash between several measures."""
    return [float(x) if re.fullmatch(_NUMBER, x) else None for x in (label or "").split("/")]


def _bootstrap_field(labels: list[list[float | None]]) -> int:
    """Counted from the end. SH-aLRT comes before the bootstrap, and concordance factors after it.

    Of these only the bootstrap is always whole.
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
    """PHYLIP's consense writes counts for lengths, so every tip has the number of trees."""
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
    """What full support is. None if the numbers are no support."""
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


def settle_support(nodes: Outline, notes: list[str]) -> None:
    _from_labels(nodes, notes)
    in_percent = nodes[0].support == 100
    for node in nodes:
        if node.parent is None or not node.children:
            node.support = None
    if supported := [node for node in nodes if node.support is not None]:
        total = _total(supported, len(nodes), in_percent, notes)
        for node in supported:
            node.support = total and min(1.0, (node.support or 0.0) / total)
    elif not any(STEP in node.annotations for node in nodes):
        _from_consense(nodes, notes)
