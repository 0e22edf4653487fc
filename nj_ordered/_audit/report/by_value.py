"""A row of answers for each value of a metadata column."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING

from nj_ordered._audit.evidence.questions import Question, has_support
from nj_ordered._audit.evidence.sides import Sides
from nj_ordered._audit.evidence.spread import PairDistance
from nj_ordered._audit.evidence.units import figure
from nj_ordered._audit.report.answers import counting_unit, distance_in_words, not_measured
from nj_ordered._audit.report.groups import doubts, tally
from nj_ordered._audit.report.section import Section
from nj_ordered._tree.ordered_tree import order_of
from nj_ordered._util.errors import counted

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


def _outcome(question: Question) -> str:
    if not (question.own or question.obstacle):
        return _NOT_JUDGED
    if question.verdict == "unmeasured":
        return "a group" if question.own else "no group"
    return question.verdict


def _evidence(question: Question) -> str:
    if not (edge := question.own or question.obstacle):
        return ""
    words = doubts(edge) or tally(edge)
    return f"in the way: {words}" if words and question.obstacle else words


def _among_labelled(audit: Audit, questions: Mapping[str, Question]) -> dict[str, str]:
    """The outcome of the values that are groups but for taxa with no value, which may well fit."""
    labelled = {name for question in questions.values() for name in question.names}
    sides = Sides(order_of(audit.tree), audit._evidence, labelled)
    again = {
        value: Question(audit, sides, sides.mask_of(question.names))
        for value, question in questions.items()
        if question.obstacle
    }
    return {value: _outcome(question) for value, question in again.items() if question.own}


def _distance(found: PairDistance | None, question: Question) -> str:
    if found is None:
        return "-"
    if found.units is not None and counting_unit(question.unit):
        return figure(found.units)
    return distance_in_words(found.distance, None)


def section(audit: Audit, column: str, questions: Mapping[str, Question]) -> Section:
    outcomes = {value: _outcome(question) for value, question in questions.items()}
    order, counts = list(_OUTCOMES), Counter(outcomes.values())
    lines = [f"{counts[key]:,} {key}: {_OUTCOMES[key]}." for key in order if counts[key]]
    lines = [line.replace(f" {_NOT_JUDGED}:", " more:") for line in lines]
    labelled = {name for question in questions.values() for name in question.names}
    if unlabelled := len(audit.tree.names) - len(labelled):
        lines.append(
            f"With no value, and so outsiders to all: {counted(unlabelled, 'taxon', 'taxa')}."
        )
    if but_for := _among_labelled(audit, questions):
        lines.append(f"Only such taxa keep {counted(len(but_for), 'value')} from being a group.")
    if not has_support(audit):
        lines.append(not_measured(audit))
    unit = counting_unit(audit._unit)
    lines.append(
        "Widest is the largest distance within, and nearest the least to an outsider"
        + (f", in {unit.noun}s." if unit else ".")
    )

    def row(value: str) -> list[str]:
        question = questions[value]
        intruders = question.intruders if question.obstacle else ()
        unknown = sum(1 for name in intruders if name not in labelled)
        return [
            value,
            f"{question.size:,}",
            outcomes[value],
            _distance(question.widest, question),
            _distance(question.nearest, question),
            f"{len(intruders):,}" + (f" ({unknown:,} with no value)" if unknown else ""),
            f"{but_for[value]} but for taxa with no value"
            if value in but_for
            else _evidence(question),
        ]

    values = sorted(questions, key=lambda x: (order.index(outcomes[x]), -questions[x].size, x))
    header = [column, "taxa", "verdict", "widest", "nearest", "intruders", "evidence"]
    title = f"Is each {column} a group? It has {counted(len(values), 'value')}"
    return Section(title, lines, header, [*map(row, values)], [0, 2, 5, 6])
