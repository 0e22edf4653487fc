"""A comparison with another tree, in words: first what matters, and then what does not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

from nj_ordered._audit.evidence.edges import Evidence, is_doubted
from nj_ordered._audit.evidence.questions import Difference, Differences, has_support
from nj_ordered._audit.report import answers
from nj_ordered._audit.report.groups import MOST_ROWS, percent, tally
from nj_ordered._audit.report.section import Section, listed, section_text
from nj_ordered._util.errors import agreeing, counted
from nj_ordered._util.notes import how

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


Cause = Literal["trusted", "unmeasured", "weak", "tie"]


def _obstacle(difference: Difference) -> Evidence:
    assert difference.question.obstacle  # An NJ tree has every split that fits it.
    return difference.question.obstacle


def cause(difference: Difference) -> Cause:
    """What keeps the other tree's group out of ours."""
    obstacle = _obstacle(difference)
    if obstacle.tie == "dependent":
        return "tie"
    if is_doubted(obstacle):
        return "weak"
    return "trusted" if obstacle.trusted else "unmeasured"


def _by_cause(found: Differences) -> dict[Cause, list[Difference]]:
    by_cause = defaultdict(list)
    for difference in found.groups:
        by_cause[cause(difference)].append(difference)
    return by_cause


def headline(audit: Audit, found: Differences) -> str:
    total = len(found.groups) + found.shared_groups
    if not total:
        return "The other tree has no groups on the shared taxa."
    groups = f"of the other tree's {counted(total, 'group')}"
    if not found.groups:
        return f"This tree has every one {groups}."
    if found.is_tie_break:
        return "The trees differ only by ties: the other is an NJ tree of this data too."
    if has_support(audit):
        count, kind, note = len(_by_cause(found)["trusted"]), "a trusted group", ""
    else:
        count, kind = len(_by_cause(found)["unmeasured"]), "a group that is not in doubt"
        note = f" {answers.not_measured(audit)}"
    if not count:
        return f"None {groups} contradicts {kind}.{note}"
    return f"{count:,} {groups} {'contradicts' if count == 1 else 'contradict'} {kind}.{note}"


def _row(difference: Difference, with_support: bool) -> list[str]:
    question, obstacle = difference.question, _obstacle(difference)
    parts = answers.obstacle_parts(question, obstacle)
    support = "-" if difference.support is None else percent(difference.support)
    return [
        listed(question.names, 2),
        *([support] if with_support else []),
        f"{listed(parts['asked'], 1)} with {listed(parts['others'], 1)}",
        tally(obstacle) or f"length {answers.distance_in_words(obstacle.length, question.unit)}",
    ]


def _table(title: str, serious: Sequence[Difference], most_rows: int) -> Section:
    with_support = any(difference.support is not None for difference in serious)
    header = ["its group", *(["its support"] if with_support else []), "this tree puts", "evidence"]
    rows = [_row(difference, with_support) for difference in serious[:most_rows]]
    return Section(title, [], header, rows, range(len(header)), total=len(serious))


def _rest(found: Differences) -> Section:
    by_cause, lines = _by_cause(found), []
    if tied := len(by_cause["tie"]):
        lines.append(f"{agreeing(tied, 'conflict')} only with groups that a tie decided.")
    if weak := len(by_cause["weak"]):
        lines.append(f"{agreeing(weak, 'conflict')} only with groups that have weak evidence.")
    lines.append(f"Both trees have {counted(found.shared_groups, 'group')}.")
    return Section("Its groups that are no cause for concern", lines)


def _taxa(found: Differences, most_names: int | None) -> Section:
    lines = [
        f"{len(names):,} only in {where}: {listed(names, most_names)}."
        for where, names in (("this tree", found.only_here), ("the other", found.only_there))
        if names
    ]
    if not lines:
        return Section(f"Both trees have the same {found.shared_taxa:,} taxa.", [])
    return Section(f"Compared on the {found.shared_taxa:,} taxa that both have", lines)


def sections(
    audit: Audit, found: Differences, most_rows: int, most_names: int | None
) -> list[Section]:
    by_cause = _by_cause(found)
    first = _table(headline(audit, found), by_cause["trusted"] or by_cause["unmeasured"], most_rows)
    return [first, *([_rest(found)] if found.groups else []), _taxa(found, most_names)]


def write(audit: Audit, found: Differences) -> str:
    rest = f"{how('--html FILE', '.answers')} has the rest"
    parts = sections(audit, found, MOST_ROWS, answers.MOST_NAMES)
    return "\n\n".join(section_text(part, None, rest) for part in parts)


def to_dict(audit: Audit, found: Differences) -> dict[str, Any]:
    return {
        "text": headline(audit, found),
        "is_tie_break": found.is_tie_break,
        "shared_groups": found.shared_groups,
        "answers": [
            {**answers.standing_as_dict(x.question), "cause": cause(x), "support_there": x.support}
            for x in found.groups
        ],
        "only_here": list(found.only_here),
        "only_there": list(found.only_there),
    }
