"""The three lines that open an audit, for a reader who knows nothing of cones."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from nj_ordered._audit.evidence.edges import Evidence, is_doubted, rests_on_rounding, size_of
from nj_ordered._audit.evidence.units import Unit, length_in_words
from nj_ordered._util.errors import agreeing, counted
from nj_ordered._util.notes import how

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


def _rest_on(edges: Sequence[Evidence], cause: str, unit: Unit | None) -> str:
    longest = max(map(size_of, edges))
    if len(edges) == 1:
        return f"1 rests on {cause} (its branch: {length_in_words(longest, unit)})"
    return f"{len(edges):,} rest on {cause} (the longest: {length_in_words(longest, unit)})"


def _method(audit: Audit) -> str:
    """Name the model and the replicates, in brackets. A matrix has neither."""
    parts = [f"model {audit.origin.model}"] if audit.origin.model else []
    if audit.origin.gamma:
        parts.append(f"gamma {audit.origin.gamma:g}")
    if audit.origin.fill_missing:
        parts.append("filled")
    if audit.bootstrap and (trees := audit.bootstrap.replicates - audit.bootstrap.undefined):
        parts.append(counted(trees, "replicate"))
    elif audit._has_verdict:
        parts.append("no bootstrap replicate had a tree" if audit.bootstrap else "no bootstrap")
    return f" ({', '.join(parts)})" if parts else ""


def _trust(audit: Audit) -> str:
    edges = audit._evidence
    trusted = [edge for edge in edges if edge.trusted]
    single = sum(len(edge.sites_for or ()) == 1 for edge in trusted)
    line = f"{len(trusted):,} of {counted(len(edges), 'group')} "
    line += "is trusted" if len(trusted) == 1 else "are trusted"
    if len(trusted) == 1:
        line += f", and it rests on {counted(len(trusted[0].sites_for or ()), 'site')}"
    elif single:
        line += f", and {single:,} of those {'rests' if single == 1 else 'rest'} on a single site"
    elif trusted:
        line += ", and none of those rests on a single site"
    return f"{line}{_method(audit)}."


def _no_verdict(audit: Audit) -> str:
    why = "a matrix has no sites to resample"
    if audit.origin.model:
        why = "weighted sites cannot be resampled"
    groups = counted(len(audit._evidence), "group")
    return f"Support was not measured for the {groups}{_method(audit)}: {why}."


def _ties_and_rounding(audit: Audit) -> str:
    edges = audit._evidence
    unit = audit._unit
    dependent = [edge for edge in edges if edge.tie == "dependent"]
    others = [edge for edge in dependent if not edge.separates_identical]
    parts = []
    if others:
        parts.append(("" if audit.exhaustive else "At least ") + _rest_on(others, "a tie", unit))
    if identical := len(dependent) - len(others):
        start = f"{identical:,} more" if others else f"{agreeing(identical, 'rest')} on a tie but"
        verb = "separates" if identical == 1 else "separate"
        same = "sequences" if audit._sites else "rows"
        parts.append(f"{start} only {verb} identical {same}")
    if rounded := [edge for edge in edges if rests_on_rounding(edge)]:
        parts.append(_rest_on(rounded, "rounding", unit))
    if not dependent:
        causes = "a tie or on rounding" if audit.rounding and not rounded else "a tie"
        sure = audit.exhaustive and (causes == "a tie" or not audit._redraws)
        parts.append(f"none {'rests' if sure else 'was found to rest'} on {causes}")
    line = "; ".join(parts)
    return f"{line[0].upper()}{line[1:]}."


def the_table() -> str:
    """Name the flag or attribute that gives every group with its evidence."""
    return how("--table FILE", "audit.edges")


def _what_to_report(audit: Audit) -> str:
    edges = audit._evidence
    if misfits := sum(1 for taxon in audit.taxa if taxon.misfit):
        # Such sequences share so many false changes that their group beats every rival.
        return (
            f"Report none of this yet: {counted(misfits, 'reversed or unrelated sequence')} can "
            "make false groups. Check the suspects, and audit again."
        )
    trusted = sum(1 for edge in edges if edge.trusted)
    if trusted == len(edges) and audit._has_support:
        writer = how("--support FILE", "audit.support_newick()")
        return f"Report the tree with its support values ({writer} writes it)."
    if not trusted:
        return f"Treat every group as unresolved ({the_table()} has the evidence on each)."
    writer = how("--trusted FILE", "audit.trusted_newick()")
    if trusted == len(edges):
        return f"Report the whole tree ({writer} writes its groups)."
    those = "it" if trusted == 1 else "them"
    return f"Report the {trusted:,} ({writer} writes {those}), and treat the rest as unresolved."


def _how_to_get_support(audit: Audit) -> str:
    edges = audit._evidence
    doubted = sum(map(is_doubted, edges))
    if not doubted:
        return "That does not make them reliable: get support from the original data."
    which = "that one" if doubted == 1 else f"those {doubted:,}"
    listing = f"{the_table()} lists {'it' if doubted == 1 else 'them'}"
    more = ", or export more decimals" if any(map(rests_on_rounding, edges)) else ""
    return f"Treat {which} as unresolved ({listing}){more}. Get support from the original data."


def verdict(audit: Audit) -> list[str]:
    edges = audit._evidence
    if not edges:
        return [
            "There are no groups to judge: it takes four taxa to have one.",
            "So none rests on a tie or on rounding.",
            "Add taxa to learn how they are related.",
        ]
    if not audit._has_verdict:
        return [_no_verdict(audit), _ties_and_rounding(audit), _how_to_get_support(audit)]
    return [_trust(audit), _ties_and_rounding(audit), _what_to_report(audit)]
