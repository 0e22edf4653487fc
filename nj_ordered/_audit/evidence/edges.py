"""One row for each split, with all the evidence on it. Every report is a view of these rows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from nj_ordered._audit.evidence.parsimony import SiteEvidence
from nj_ordered._audit.evidence.rivals import Rivals
from nj_ordered._audit.evidence.units import Unit, in_units
from nj_ordered._audit.ties.witnesses import Ledger, TieStatus
from nj_ordered._input.measure import Sites
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._tree.ranges import Ranges
from nj_ordered._tree.splits import Split

#: The least support of a trusted group. One clean site earns about 63%.
LEAST_SUPPORT = 0.5


@dataclass(frozen=True, kw_only=True)
class _Fields:
    """What `Evidence` and `Edge` have in common."""

    step: int
    length: float
    units: float | None
    tie: TieStatus
    separates_identical: bool
    support: float | None
    rounding_support: float | None
    decisive_sites: Sites | None
    sites_for: Sites | None = None
    sites_against: Sites | None = None
    trusted: bool | None = None


@dataclass(frozen=True, kw_only=True)
class Evidence(_Fields):
    """An `Edge` without its names, which take much memory in a large tree."""

    rivals: Rivals | None = None
    is_lost_under_gamma: bool = False

    @property
    def lead(self) -> int | None:
        return self.rivals.closest.lead if self.rivals else None

    def common_fields(self) -> dict[str, Any]:
        """The values that its `Edge` has too, but for the lead."""
        return {field.name: getattr(self, field.name) for field in fields(_Fields)}


@dataclass(frozen=True, kw_only=True)
class Edge(_Fields):
    """One split of an audited tree, and what is known about it. None means not measured.

    Attributes:
        step: The step that made it.
        split: The names on the side without the first name in sorted order.
        length: Its branch length.
        units: The length in substitutions or alleles, or in a matrix's last printed digits.
            None for a matrix at full precision.
        tie: `dependent` if another sequence of tie-breaks loses it, `proved` if all keep it,
            and `sampled` if none that was tried lost it.
        separates_identical: Whether taxa with identical rows lie on both sides.
        support: The share of bootstrap replicates that have it.
        rounding_support: The share of redraws within a rounded matrix's last digit that have it.
        decisive_sites: The sites whose removal alone loses it, as the file numbers or names them.
            Having none is no sign of support.
        sites_for: The sites that need more changes in both other trees around this edge.
            None for a matrix.
        sites_against: The sites that need fewer changes in at least one of those two. They pool
            two trees, so a true group can have more of them than `sites_for`.
        trusted: Whether to report it: it is not dependent, a site is for it, it beats every move
            of a branch that would lose it, and its support, if measured, is 50% or more. None
            for a matrix.
        lead: How many more changes the closest such move needs. 0 means that a tree as short or
            shorter lacks the split. None for a matrix.
        rival: The taxa of that move, as the smaller side of the branch that it cuts.
    """

    split: Split
    lead: int | None = None
    rival: frozenset[str] | None = None


def size_of(edge: Evidence) -> float:
    """The absolute length, in units if there are any."""
    return abs(edge.length if edge.units is None else edge.units)


def rests_on_rounding(edge: Evidence) -> bool:
    """Tell whether a redraw within the rounding lost a split that no tie decided."""
    rounding = edge.rounding_support
    return edge.tie != "dependent" and rounding is not None and rounding < 1


def lacks_support(edge: Evidence) -> bool:
    return edge.support is not None and edge.support < LEAST_SUPPORT


def is_doubted(edge: Evidence) -> bool:
    """Whether anything that was measured speaks against it."""
    return (
        edge.tie == "dependent"
        or edge.sites_for == ()
        or bool(edge.rivals and edge.rivals.unbeaten)
        or lacks_support(edge)
        or rests_on_rounding(edge)
    )


def judged(edge: Evidence) -> Evidence:
    """Add the verdict to an edge, if there are characters to give one."""
    return replace(edge, trusted=not is_doubted(edge)) if edge.rivals else edge


def _separating(order: JoinOrder, groups: Iterable[Sequence[str]]) -> list[bool]:
    """By step, whether some group has taxa on both sides of the edge."""
    ranges = Ranges(order)
    found = np.zeros(len(order.pairs), bool)
    for group in groups:
        flags = np.zeros(len(order.names), np.uint8)
        flags[[ranges.places[name] for name in group]] = 1
        counts = ranges.counts(flags)
        found |= (counts.below > 0) & (counts.above > 0)
    return [*map(bool, found)]


def gather(
    order: JoinOrder,
    ledger: Ledger,
    identical_groups: Iterable[Sequence[str]],
    unit: Unit | None,
    support: Sequence[float],
    rounding_support: Sequence[float],
    decisive: Sequence[Sites],
    sites: SiteEvidence | None,
) -> tuple[Evidence, ...]:
    """Put the evidence on each step into one row. What was not measured is passed as empty."""
    zero = order.zero_steps()
    separates = _separating(order, identical_groups)
    rows = []
    for index in range(len(order.pairs)):
        step = index + 1
        length = order.length_of(step)
        evidence = Evidence(
            step=step,
            length=length,
            units=in_units(0.0 if step in zero else length, unit),
            tie=ledger.status(step),
            separates_identical=separates[index],
            support=support[index] if support else None,
            rounding_support=rounding_support[index] if rounding_support else None,
            decisive_sites=decisive[index] if decisive else None,
            sites_for=sites.sites_for[index] if sites else None,
            sites_against=sites.sites_against[index] if sites else None,
            rivals=sites.rivals[index] if sites else None,
        )
        rows.append(judged(evidence))
    return tuple(rows)
