"""`TreeComparison`: the groups that another tree has and ours lacks, and whether they matter."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from nj_ordered._audit.evidence.doubts import tally
from nj_ordered._audit.evidence.edges import Evidence, is_doubted, judged
from nj_ordered._audit.evidence.units import distance_in_words
from nj_ordered._audit.questions.answer import (
    MOST_NAMES,
    Answer,
    not_measured,
    obstacle_parts,
    standing_as_dict,
)
from nj_ordered._audit.questions.sides import Sides
from nj_ordered._audit.ties.check import find_order
from nj_ordered._nodes.outline import Outline, clades, leaf_names, with_names_matched
from nj_ordered._nodes.topology import Topology
from nj_ordered._tree.exports import outline_of
from nj_ordered._tree.ordered_tree import order_of
from nj_ordered._tree.phylogram import Phylogram
from nj_ordered._util.errors import InputError, agreeing, counted, quoted
from nj_ordered._util.notes import how
from nj_ordered._util.plain_text import MOST_ROWS, Section, listed, percent, section_text

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


Cause = Literal["trusted", "unmeasured", "weak", "tie"]


class TreeComparison:
    """What `Audit.compare` returns. `print` it for what matters most.

    Attributes:
        answers: One for each group that the other tree has and ours lacks, by its smaller side.
            They know only the shared taxa. The one with the strongest `obstacle` comes first.
        only_here: The taxa that the other tree lacks, sorted.
        only_there: The taxa that ours lacks, sorted.
    """

    answers: tuple[Answer, ...]
    only_here: tuple[str, ...]
    only_there: tuple[str, ...]

    def __init__(self, audit: Audit, other: Outline) -> None:
        order = order_of(audit.tree)
        here = {*audit.tree.names}
        there = {*leaf_names(other)}
        sides = Sides(order, audit._evidence, here & there)
        ours = {sides.smaller(sides.below(edge.step)) for edge in sides.edges}
        theirs = _support_by_group(other, sides)
        lacking = [group for group in theirs if group not in ours]
        # An audit that only sampled may have missed the very tie-breaks that made the other tree.
        lost = _lost_by_a_tie_break(audit, other, sides, lacking) if here == there else None
        if lost:
            sides = Sides(order, _with_dependent(sides.edges, lost), here)
        answers = [Answer(audit, sides, group) for group in lacking]
        answers.sort(key=lambda answer: (-sides.rank_of(answer._obstacle), answer._size))

        self.answers = tuple(answers)
        self.only_here = tuple(sorted(here - there))
        self.only_there = tuple(sorted(there - here))
        self._audit = audit
        self._support_there = theirs
        self._shared_groups = len(theirs) - len(lacking)
        self._shared_taxa = len(sides.names)
        self._is_tie_break = bool(lost)  # The other tree is an NJ tree of the same matrix.

    def to_dict(self) -> dict[str, Any]:
        """Each difference with its cause, and the taxa that one tree lacks, ready for JSON."""
        return {
            "text": _headline(self),
            "is_tie_break": self._is_tie_break,
            "shared_groups": self._shared_groups,
            "answers": [
                standing_as_dict(answer)
                | {"cause": _cause(answer), "support_there": self._support_there[answer._mask]}
                for answer in self.answers
            ],
            "only_here": list(self.only_here),
            "only_there": list(self.only_there),
        }

    def __str__(self) -> str:
        rest = f"{how('--html FILE', '.answers')} has the rest"
        parts = sections(self, MOST_ROWS, MOST_NAMES)
        return "\n\n".join(section_text(part, None, rest) for part in parts)

    def __repr__(self) -> str:
        return f"<TreeComparison: {_headline(self)}>"


def other_tree(tree: object, taxa: Collection[str]) -> Outline:
    """Read the tree to compare with, with the names spelled as in the data."""
    nodes = with_names_matched(outline_of(Phylogram.read(tree)), taxa)
    theirs = leaf_names(nodes)
    if (shared := len({*theirs} & {*taxa})) < 4:
        raise InputError(
            f"The trees share {counted(shared, 'taxon', 'taxa')}, and it takes four to have a "
            f"group. The data has {quoted(taxa, 3)}, and the other tree {quoted(theirs, 3)}."
        )
    return nodes


def _support_by_group(nodes: Outline, sides: Sides) -> dict[int, float | None]:
    """The other tree's groups. Where several edges become one, it has their best support."""
    found: dict[int, float | None] = {}
    bits = dict.fromkeys(leaf_names(nodes), 0) | sides.bits
    for node, clade in zip(nodes, clades(nodes, bits), strict=True):
        if not sides.is_trivial(clade):
            group = sides.smaller(clade)
            known = [x for x in (found.get(group), node.support) if x is not None]
            found[group] = max(known, default=None)
    return found


def _lost_by_a_tie_break(
    audit: Audit, nodes: Outline, sides: Sides, groups: Iterable[int]
) -> set[int] | None:
    """If the other tree is an NJ tree of this matrix too, the steps whose splits it lacks."""
    is_lost = np.zeros(len(sides.edges), bool)
    for group in groups:
        is_lost |= sides.conflicts(group)
    lost = [edge for edge, flag in zip(sides.edges, is_lost, strict=True) if flag]
    if not lost or any(edge.tie == "proved" for edge in lost):
        return None
    problem = audit._dependence.ledger.problem
    target = Topology.of(nodes)
    budget = audit.settings["budget"]
    if find_order(problem.distances, target, problem.tolerance, budget):
        return {edge.step for edge in lost}
    return None


def _with_dependent(edges: Sequence[Evidence], steps: Collection[int]) -> list[Evidence]:
    return [judged(replace(x, tie="dependent")) if x.step in steps else x for x in edges]


def _obstacle(answer: Answer) -> Evidence:
    assert answer._obstacle  # An NJ tree has every split that fits it.
    return answer._obstacle


def _cause(answer: Answer) -> Cause:
    """What keeps the other tree's group out of ours."""
    obstacle = _obstacle(answer)
    if obstacle.tie == "dependent":
        return "tie"
    if is_doubted(obstacle):
        return "weak"
    return "trusted" if obstacle.trusted else "unmeasured"


def _by_cause(found: TreeComparison) -> dict[Cause, list[Answer]]:
    by_cause = defaultdict(list)
    for answer in found.answers:
        by_cause[_cause(answer)].append(answer)
    return by_cause


def _headline(found: TreeComparison) -> str:
    audit = found._audit
    total = len(found.answers) + found._shared_groups
    if not total:
        return "The other tree has no groups on the shared taxa."
    groups = f"of the other tree's {counted(total, 'group')}"
    if not found.answers:
        return f"This tree has every one {groups}."
    if found._is_tie_break:
        return "The trees differ only by ties: the other is an NJ tree of this data too."
    if audit._has_verdict:
        count = len(_by_cause(found)["trusted"])
        kind = "a trusted group"
        note = ""
    else:
        count = len(_by_cause(found)["unmeasured"])
        kind = "a group that is not in doubt"
        note = f" {not_measured(audit)}"
    if not count:
        return f"None {groups} contradicts {kind}.{note}"
    return f"{count:,} {groups} {'contradicts' if count == 1 else 'contradict'} {kind}.{note}"


def _row(answer: Answer, found: TreeComparison, with_support: bool) -> list[str]:
    obstacle = _obstacle(answer)
    there = found._support_there[answer._mask]
    parts = obstacle_parts(answer, obstacle)
    support = "-" if there is None else percent(there)
    return [
        listed(answer.names, 2),
        *([support] if with_support else []),
        f"{listed(parts['asked'], 1)} with {listed(parts['others'], 1)}",
        tally(obstacle) or f"length {distance_in_words(obstacle.length, answer._audit._unit)}",
    ]


def _table(found: TreeComparison, serious: Sequence[Answer], most_rows: int) -> Section:
    with_support = any(found._support_there[answer._mask] is not None for answer in serious)
    header = ["its group", *(["its support"] if with_support else []), "this tree puts", "evidence"]
    rows = [_row(answer, found, with_support) for answer in serious[:most_rows]]
    return Section(_headline(found), [], header, rows, range(len(header)), total=len(serious))


def _rest(found: TreeComparison) -> Section:
    by_cause = _by_cause(found)
    lines = []
    if tied := len(by_cause["tie"]):
        lines.append(f"{agreeing(tied, 'conflict')} only with groups that a tie decided.")
    if weak := len(by_cause["weak"]):
        lines.append(f"{agreeing(weak, 'conflict')} only with groups that have weak evidence.")
    lines.append(f"Both trees have {counted(found._shared_groups, 'group')}.")
    return Section("Its groups that are no cause for concern", lines)


def _taxa(found: TreeComparison, most_names: int | None) -> Section:
    lines = [
        f"{len(names):,} only in {where}: {listed(names, most_names)}."
        for where, names in (("this tree", found.only_here), ("the other", found.only_there))
        if names
    ]
    if not lines:
        return Section(f"Both trees have the same {found._shared_taxa:,} taxa.", [])
    return Section(f"Compared on the {found._shared_taxa:,} taxa that both have", lines)


def sections(found: TreeComparison, most_rows: int, most_names: int | None) -> list[Section]:
    by_cause = _by_cause(found)
    first = _table(found, by_cause["trusted"] or by_cause["unmeasured"], most_rows)
    return [first, *([_rest(found)] if found.answers else []), _taxa(found, most_names)]
