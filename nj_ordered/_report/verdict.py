"""The three lines that open an audit, for a reader who knows nothing of cones."""

from collections.abc import Sequence

from nj_ordered._measures.edges import (
    WELL_SUPPORTED,
    Evidence,
    is_doubted,
    is_well_supported,
    rests_on_rounding,
    size_of,
)
from nj_ordered._measures.findings import Findings, details_of
from nj_ordered._measures.units import Unit
from nj_ordered._support.errors import counted


def figure(value: float) -> str:
    """Two significant digits, but whole numbers in full."""
    return f"{value:,.0f}" if 10 <= abs(value) < 1e9 else f"{value:.2g}"


def length_in_words(size: float, unit: Unit | None) -> str:
    number = figure(size)
    return f"{number} {unit.noun}{'' if number == '1' else 's'}" if unit else number


def _rest_on(edges: Sequence[Evidence], cause: str, unit: Unit | None) -> str:
    longest = max(map(size_of, edges))
    if len(edges) == 1:
        return f"1 rests on {cause} (its branch: {length_in_words(longest, unit)})"
    return f"{len(edges):,} rest on {cause} (the longest: {length_in_words(longest, unit)})"


def _support(audit: Findings) -> str:
    details = details_of(audit)
    edges, groups = details.evidence, counted(len(details.evidence), "group")
    if audit.bootstrap and audit.bootstrap.support:
        good = sum(map(is_well_supported, edges))
        replicates = counted(audit.bootstrap.replicates - audit.bootstrap.undefined, "replicate")
        return (
            f"{good:,} of {groups} {'is' if good == 1 else 'are'} well supported: in "
            f"{WELL_SUPPORTED:.0%} or more of the bootstrap's {replicates}."
        )
    if audit.bootstrap:
        why = "every bootstrap replicate had an undefined distance"
    else:
        why = "no bootstrap was run" if details.has_sites else "a matrix has no sites to resample"
    return f"Support was not measured for the {groups}: {why}."


def _ties_and_rounding(audit: Findings) -> str:
    edges, unit = details_of(audit).evidence, details_of(audit).unit
    dependent = [edge for edge in edges if edge.tie == "dependent"]
    identical = [edge for edge in dependent if edge.separates_identical]
    others = [edge for edge in dependent if not edge.separates_identical]
    parts = []
    if others:
        parts.append(("" if audit.exhaustive else "At least ") + _rest_on(others, "a tie", unit))
    if identical:
        count, verb = len(identical), "separates" if len(identical) == 1 else "separate"
        same = "sequences" if details_of(audit).has_sites else "rows"
        start = f"{count:,} more" if others else f"{count:,} rest{'s' * (count == 1)} on a tie but"
        part = f"{start} only {verb} identical {same}"
        if (longest := max(map(size_of, identical))) > max(map(size_of, others), default=1e-12):
            part += f" (up to {length_in_words(longest, unit)})"
        parts.append(part)
    if rounded := [edge for edge in edges if rests_on_rounding(edge)]:
        parts.append(_rest_on(rounded, "rounding", unit))
    if not dependent:
        causes = "a tie or on rounding" if audit.rounding and not rounded else "a tie"
        sure = audit.exhaustive and (causes == "a tie" or not details_of(audit).redraws)
        parts.append(f"none {'rests' if sure else 'was found to rest'} on {causes}")
    line = "; ".join(parts)
    return f"{line[0].upper()}{line[1:]}."


def _advice(audit: Findings) -> str:
    edges = details_of(audit).evidence
    doubted, good = sum(map(is_doubted, edges)), sum(map(is_well_supported, edges))
    if edges[0].support is not None:
        if not doubted:
            return "Report the tree with its support values (--support FILE writes it)."
        keep = f"Report only the {good:,}, and treat the rest" if good else "Treat every group"
        flags = f"--support FILE --min-support {WELL_SUPPORTED}"
        return f"{keep} as unresolved ({flags} writes that tree)."
    measure = "with --bootstrap 100" if details_of(audit).has_sites else "from the original data"
    if any(map(rests_on_rounding, edges)):
        return (
            f"Treat those {doubted:,} as unresolved (--table FILE lists them), or export more "
            f"decimals. Get support {measure}."
        )
    if doubted:
        return f"Leave those {doubted:,} unresolved (--consensus FILE). Get support {measure}."
    return f"That does not make them reliable: get support {measure}."


def verdict(audit: Findings) -> list[str]:
    if not details_of(audit).evidence:
        return [
            "There are no groups to judge: it takes four taxa to have one.",
            "So none rests on a tie or on rounding.",
            "Add taxa to learn how they are related.",
        ]
    return [_support(audit), _ties_and_rounding(audit), _advice(audit)]
