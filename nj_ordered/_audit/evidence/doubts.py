"""The evidence on one group, and the reason to doubt it, in plain words."""

from nj_ordered._audit.evidence.edges import (
    Evidence,
    lacks_support,
    least_support,
    rests_on_rounding,
)
from nj_ordered._audit.evidence.units import Unit, distance_in_words
from nj_ordered._util.errors import counted
from nj_ordered._util.plain_text import listed, percent, printable

_MOST_SITES = 8


def tally(edge: Evidence) -> str:
    """As in "2 sites for, 3 against, support 58%", of what was measured."""
    parts = [] if edge.sites_for is None else [f"{counted(len(edge.sites_for), 'site')} for"]
    if edge.sites_against:
        parts.append(f"{len(edge.sites_against):,} against")
    if edge.support is not None:
        parts.append(f"support {percent(edge.support)}")
    return ", ".join(parts)


def doubts(edge: Evidence) -> str:
    """Why a group is in doubt, in plain words. Empty if it is not."""
    if edge.tie == "dependent":
        return "a tie decided it"
    if edge.sites_for == ():
        return "no site supports it"
    if rests_on_rounding(edge):
        return f"rounding keeps {percent(edge.rounding_support or 0)}"
    return tally(edge) if lacks_support(edge) else ""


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
