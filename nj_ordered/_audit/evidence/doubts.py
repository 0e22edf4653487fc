"""The evidence on one group, and the reason to doubt it, in plain words."""

from nj_ordered._audit.evidence.edges import (
    LEAST_SUPPORT,
    Evidence,
    is_doubted,
    lacks_support,
    rests_on_rounding,
)
from nj_ordered._audit.evidence.rivals import Move
from nj_ordered._audit.evidence.units import Unit, distance_in_words
from nj_ordered._util.errors import counted
from nj_ordered._util.plain_text import listed, percent, printable

_MOST_SITES = 8
_LOST_UNDER_GAMMA = "But NJ loses it if rates vary among sites: confirm it by likelihood."


def tally(edge: Evidence) -> str:
    """Sum up what was measured, as in "2 sites for, a lead of 1 change, support 58%"."""
    parts = [] if edge.sites_for is None else [f"{counted(len(edge.sites_for), 'site')} for"]
    if edge.lead is not None:
        parts.append(f"a lead of {counted(edge.lead, 'change')}" if edge.lead else "no lead")
    if edge.support is not None:
        parts.append(f"support {percent(edge.support)}")
    return ", ".join(parts)


def _who(move: Move) -> str:
    if move.is_most:
        return f"the rest of the tree ({move.taxa:,} taxa)"
    name = printable(move.first_name)
    return name if move.taxa == 1 else f"{name} and {move.taxa - 1:,} more"


def _where(move: Move) -> str:
    return "outside it" if move.is_member else "inside it"


def _could_move(move: Move) -> str:
    """Say what a rival would move, and at what cost."""
    could = f"{_who(move)} could lie {_where(move)}"
    if move.lead:
        cost = f"{could} at a cost of {counted(move.lead, 'change')}"
        cheaper = (move.sites - move.extra) // 2
        if cheaper and move.extra == move.lead:
            return f"{cost} ({cheaper + move.extra:,} sites to {cheaper:,})"
        return cost
    if move.extra:
        shorter = f"a tree without it is {counted(-move.extra, 'change')} shorter"
        return f"{shorter}, with {_who(move)} {_where(move)}"
    if move.lacks:
        calls = "the call at site" if len(move.lacks) == 1 else "the calls at sites"
        labels = printable(listed([*map(str, move.lacks)], 2))
        return f"{could} at no cost: it lacks {calls} {labels}"
    return f"{could} at no cost"


def doubts(edge: Evidence) -> str:
    """Why a group is in doubt, and what could move. Empty if it is not in doubt."""
    if not is_doubted(edge):
        return ""
    move = edge.rivals and (edge.rivals.unbeaten or edge.rivals.closest)
    reasons = []
    if edge.tie == "dependent":
        reasons.append("a tie decided it")
    elif rests_on_rounding(edge):
        reasons.append(f"rounding keeps {percent(edge.rounding_support or 0)}")
    elif edge.sites_for == () and not (move and (move.lacks or move.extra < 0)):
        reasons.append("no site supports it")
    elif lacks_support(edge) and not (edge.rivals and edge.rivals.unbeaten):
        reasons.append(f"its support is under {percent(LEAST_SUPPORT)}")
    if move:
        reasons.append(_could_move(move))
    return "; ".join(reasons)


def _branch(edge: Evidence, unit: Unit | None) -> str:
    if edge.units == 0 or edge.length == 0:
        return "Its branch has no length"
    return f"Its branch has a length of {distance_in_words(edge.length, unit)}"


def standing(edge: Evidence) -> str:
    """Say why a group is in doubt, or why not."""
    if rests_on_rounding(edge):
        kept = percent(edge.rounding_support or 0)
        return f"It is in doubt: {kept} of the redraws within the matrix's rounding keep it."
    if is_doubted(edge):
        return f"It is in doubt: {doubts(edge)}."
    if edge.rivals:
        move = edge.rivals.closest
        cost = counted(move.lead, "change")
        caution = f" {_LOST_UNDER_GAMMA}" if edge.is_lost_under_gamma else ""
        return f"Its closest rival puts {_who(move)} {_where(move)}, at a cost of {cost}.{caution}"
    return "No tie decided it." if edge.tie == "proved" else "No tie-break that was tried lost it."


def evidence_lines(edge: Evidence, unit: Unit | None) -> list[str]:
    """The sentences that an answer has on one group."""
    support = "" if edge.support is None else f", and its support is {percent(edge.support)}"
    lines = [f"{_branch(edge, unit)}{support}.", standing(edge)]
    if sites := edge.sites_for:
        verb = "is" if len(sites) == 1 else "are"
        labels = listed([*map(str, sites)], _MOST_SITES)
        lines.append(printable(f"{counted(len(sites), 'site')} {verb} for it: {labels}."))
    return lines
