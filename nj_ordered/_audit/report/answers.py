"""The answer about some taxa, in sentences. The page's ask.js builds the same from `phrases`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from nj_ordered._audit.evidence.edges import (
    Evidence,
    lacks_support,
    least_support,
    rests_on_rounding,
)
from nj_ordered._audit.evidence.questions import Question
from nj_ordered._audit.evidence.spread import PairDistance
from nj_ordered._audit.evidence.units import Unit, in_units, length_in_words
from nj_ordered._audit.report.groups import doubts, percent
from nj_ordered._audit.report.section import listed
from nj_ordered._util.errors import counted
from nj_ordered._util.notes import how
from nj_ordered._util.plain_text import printable

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


MOST_NAMES = 5
_MOST_SITES = 8

_PHRASES = {
    "one": "One taxon stands apart in every tree, so there is no group to judge.",
    "all": "These are all the taxa, so there is no group to judge.",
    "all but one": "These are all the taxa but one, as every tree has them: no group to judge.",
    "trusted": "These {count} taxa are a trusted group.",
    "untrusted": "These {count} taxa are a group of the tree, but not a trusted one.",
    "possible": "These {count} taxa are no group of the tree, but no trusted group is in the way.",
    "contradicted": "These {count} taxa are no group: a trusted group contradicts them.",
    "unmeasured group": "These {count} taxa are a group of the tree. {unmeasured}",
    "unmeasured": "These {count} taxa are no group of the tree. {unmeasured}",
    "other side": "The tree has no root, so that holds for the other {count} as well.",
    "obstacle": "The strongest group in the way puts {asked} with {others}, apart from {rest}.",
    "intruders": "The smallest group that holds them all has {count} more: {names}.",
    "no holder": "No group of the tree holds them all.",
    "widest": "The widest distance within is {distance}, from {first} to {second}.",
    "nearest": "The nearest outsider is {second}, at {distance} from {first}.",
    "no distances": "The tree is too large for this page to hold its distances: use {ask}.",
}


def not_measured(audit: Audit) -> str:
    if not audit._sites:
        return "A matrix cannot show support."
    if audit.bootstrap:
        return "Support could not be measured."
    return f"Support was not measured: that takes {how('--bootstrap 100', 'bootstrap=100')}."


def phrases(audit: Audit) -> dict[str, str]:
    """With the parts filled in that are the same for all questions."""
    unmeasured, ask = not_measured(audit), how("--group", "audit.ask")
    return {
        key: text.replace("{unmeasured}", unmeasured).replace("{ask}", ask)
        for key, text in _PHRASES.items()
    }


def counting_unit(unit: Unit | None) -> Unit | None:
    """People know a matrix's distances as it prints them, and not in last digits."""
    return None if unit is None or unit.rounding else unit


def distance_in_words(distance: float, unit: Unit | None) -> str:
    units = in_units(distance, counting_unit(unit))
    return f"{distance:.4g}" if units is None else length_in_words(units, unit)


def _branch(edge: Evidence, unit: Unit | None) -> str:
    if edge.units == 0 or edge.length == 0:
        return "Its branch has no length"
    return f"Its branch has a length of {distance_in_words(edge.length, unit)}"


def _doubt(edge: Evidence) -> str:
    """Empty for a trusted group."""
    if edge.tie == "dependent" or edge.sites_for == ():
        return f"It is in doubt: {doubts(edge)}."
    if rests_on_rounding(edge):
        kept = percent(edge.rounding_support or 0)
        return f"It is in doubt: {kept} of the redraws within the matrix's rounding keep it."
    if lacks_support(edge):
        return f"It is in doubt: trust would take a support of {percent(least_support(edge))}."
    if edge.trusted:
        return ""
    return "No tie decided it." if edge.tie == "proved" else "No tie-break that was tried lost it."


def evidence_lines(edge: Evidence, unit: Unit | None) -> list[str]:
    support = "" if edge.support is None else f", and its support is {percent(edge.support)}"
    lines = [f"{_branch(edge, unit)}{support}. {_doubt(edge)}".rstrip()]
    for side, sites in (("for", edge.sites_for), ("against", edge.sites_against)):
        if sites:
            verb = "is" if len(sites) == 1 else "are"
            labels = listed([*map(str, sites)], _MOST_SITES)
            lines.append(printable(f"{counted(len(sites), 'site')} {verb} {side} it: {labels}."))
    return lines


def obstacle_parts(question: Question, obstacle: Evidence) -> dict[str, tuple[str, ...]]:
    """The group in the way, as the asked taxa and the others in it, and the asked ones outside."""
    sides, mask = question.sides, question.mask
    group = sides.smaller(sides.below(obstacle.step))
    parts = {"asked": group & mask, "others": group & ~mask, "rest": mask & ~group}
    return {key: sides.names_in(part) for key, part in parts.items()}


def headline(question: Question) -> str:
    outside, key = len(question.sides.names) - question.size, str(question.verdict)
    if question.size == 1:
        key = "one"
    elif outside < 2:
        key = "all but one" if outside else "all"
    elif key == "unmeasured" and question.own:
        key = "unmeasured group"
    return phrases(question.audit)[key].format(count=f"{question.size:,}")


def _pair_line(key: str, found: PairDistance, unit: Unit | None) -> str:
    first, second = found.pair
    distance = distance_in_words(found.distance, unit)
    return _PHRASES[key].format(distance=distance, first=first, second=second)


def _intruders(question: Question) -> str:
    names = question.intruders
    if len(names) + question.size == len(question.sides.names):
        return _PHRASES["no holder"]
    return _PHRASES["intruders"].format(count=f"{len(names):,}", names=listed(names, MOST_NAMES))


def sentences(question: Question) -> list[str]:
    lines, outside = [headline(question)], len(question.sides.names) - question.size
    if question.own:
        if outside < question.size:
            lines.append(_PHRASES["other side"].format(count=f"{outside:,}"))
        lines += evidence_lines(question.own, question.unit)
    if question.obstacle:
        parts = obstacle_parts(question, question.obstacle)
        lines.append(_PHRASES["obstacle"].format_map({k: listed(x) for k, x in parts.items()}))
        lines += [*evidence_lines(question.obstacle, question.unit), _intruders(question)]
    for key, found in (("widest", question.widest), ("nearest", question.nearest)):
        if found:
            lines.append(_pair_line(key, found, question.unit))
    return [*map(printable, lines)]


def standing_as_dict(question: Question) -> dict[str, Any]:
    return {
        "names": list(question.names),
        "verdict": question.verdict,
        "step": question.own.step if question.own else None,
        "obstacle_step": question.obstacle.step if question.obstacle else None,
    }


def _pair_as_dict(found: PairDistance | None) -> dict[str, Any] | None:
    return {**found._asdict(), "pair": list(found.pair)} if found else None


def to_dict(question: Question) -> dict[str, Any]:
    return {
        **standing_as_dict(question),
        "intruders": list(question.intruders),
        "widest": _pair_as_dict(question.widest),
        "nearest": _pair_as_dict(question.nearest),
        "text": sentences(question),
    }
