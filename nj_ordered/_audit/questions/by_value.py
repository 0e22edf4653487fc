"""A row of answers for each value of a metadata column."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING

from nj_ordered._audit.evidence.doubts import doubts, tally
from nj_ordered._audit.evidence.units import counting_unit, distance_in_words, figure
from nj_ordered._audit.questions.answer import Answer, Clades, not_measured
from nj_ordered._audit.questions.sides import Sides
from nj_ordered._audit.questions.spread import PairDistance
from nj_ordered._tree.ordered_tree import order_of
from nj_ordered._util.errors import counted
from nj_ordered._util.plain_text import Section

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


_NOT_JUDGED = "-"
# In the order of the rows, with the words of the line above them.
_OUTCOMES = {
    "trusted": "a trusted group",
    "untrusted": "a group, but not trusted",
    "possible": "no group, with no trusted one in the way",
    "contradicted": "contradicted by a trusted group",
    "a group": "a group of the tree",
    "no group": "no group of the tree",
    _NOT_JUDGED: "not judged, as every tree parts one taxon from the rest",
}


def _outcome(answer: Answer) -> str:
    if not (answer._own or answer._obstacle):
        return _NOT_JUDGED
    if answer.verdict == "unmeasured":
        return "a group" if answer._own else "no group"
    return answer.verdict


def _evidence(answer: Answer) -> str:
    if not (edge := answer._own or answer._obstacle):
        return ""
    words = doubts(edge) or tally(edge)
    if answer._holds_the_root:
        return "; ".join(filter(None, ["no clade, as the root lies among them", words]))
    return f"in the way: {words}" if words and answer._obstacle else words


def _among_labelled(audit: Audit, answers: Mapping[str, Answer]) -> dict[str, str]:
    """Judge again the values that only taxa with no value keep from being a group."""
    labelled = {name for answer in answers.values() for name in answer.names}
    sides = Sides(order_of(audit.tree), audit._evidence, labelled)
    again = {
        value: Answer(audit, sides, sides.mask_of(answer.names))
        for value, answer in answers.items()
        if answer._obstacle
    }
    return {value: _outcome(answer) for value, answer in again.items() if answer._own}


def _distance(found: PairDistance | None, answer: Answer) -> str:
    if found is None:
        return "-"
    if found.units is not None and counting_unit(answer._audit._unit):
        return figure(found.units)
    return distance_in_words(found.distance, None)


def section(audit: Audit, column: str, answers: Mapping[str, Answer]) -> Section:
    outcomes = {value: _outcome(answer) for value, answer in answers.items()}
    order = list(_OUTCOMES)
    counts = Counter(outcomes.values())
    lines = [f"{counts[key]:,} {key}: {_OUTCOMES[key]}." for key in order if counts[key]]
    lines = [line.replace(f" {_NOT_JUDGED}:", " more:") for line in lines]
    labelled = {name for answer in answers.values() for name in answer.names}
    if unlabelled := len(audit.tree.names) - len(labelled):
        lines.append(
            f"With no value, and so outsiders to all: {counted(unlabelled, 'taxon', 'taxa')}."
        )
    if but_for := _among_labelled(audit, answers):
        lines.append(f"Only such taxa keep {counted(len(but_for), 'value')} from being a group.")
    if not audit._has_verdict:
        lines.append(not_measured(audit))
    unit = counting_unit(audit._unit)
    lines.append(
        "Widest is the largest distance within, and nearest the least to an outsider"
        + (f", in {unit.noun}s." if unit else ".")
    )

    def row(value: str) -> list[str]:
        answer = answers[value]
        intruders = answer.intruders if answer._obstacle else ()
        unknown = sum(1 for name in intruders if name not in labelled)
        return [
            value,
            f"{answer._size:,}",
            outcomes[value],
            _distance(answer.widest, answer),
            _distance(answer.nearest, answer),
            f"{len(intruders):,}" + (f" ({unknown:,} with no value)" if unknown else ""),
            f"{but_for[value]} but for taxa with no value"
            if value in but_for
            else _evidence(answer),
        ]

    values = sorted(answers, key=lambda x: (order.index(outcomes[x]), -answers[x]._size, x))
    header = [column, "taxa", "verdict", "widest", "nearest", "intruders", "evidence"]
    title = f"Is each {column} a group? It has {counted(len(values), 'value')}"
    return Section(title, lines, header, [*map(row, values)], [0, 2, 5, 6])


def ask_by(audit: Audit, values: Mapping[str, str], clades: Clades = None) -> dict[str, Answer]:
    """For each value, ask about the taxa that have it."""
    masks = defaultdict[str, int](int)
    for name, value in values.items():
        masks[value] |= audit._sides.bits[name]
    return {value: Answer(audit, audit._sides, masks[value], clades) for value in sorted(masks)}
