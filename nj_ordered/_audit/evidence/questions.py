"""What an audit shows about some taxa, and about another tree. The reports put it into words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from nj_ordered._audit.evidence import spread
from nj_ordered._audit.evidence.edges import Evidence, judged
from nj_ordered._audit.evidence.sides import Sides
from nj_ordered._audit.ties.check import find_order, with_names_matched
from nj_ordered._nodes.outline import Outline, clades, leaf_names
from nj_ordered._nodes.topology import Topology
from nj_ordered._tree.exports import outline_of
from nj_ordered._tree.ordered_tree import order_of
from nj_ordered._tree.phylogram import Phylogram
from nj_ordered._util.errors import InputError, counted, quoted
from nj_ordered._util.names import require_known

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


Verdict = Literal["trusted", "untrusted", "possible", "contradicted", "unmeasured"]


class Question:
    """Some taxa and their standing. Whatever takes longer is worked out when it is first read."""

    def __init__(self, audit: Audit, sides: Sides, mask: int) -> None:
        self.audit, self.sides, self.mask = audit, sides, mask
        self.own, self.obstacle = sides.standing(mask)
        self.unit = audit._unit
        self._distances = audit._distances

    @property
    def verdict(self) -> Verdict:
        if not has_support(self.audit):
            return "unmeasured"
        if self.own:
            return "trusted" if self.own.trusted else "untrusted"
        return "contradicted" if self.obstacle and self.obstacle.trusted else "possible"

    @property
    def size(self) -> int:
        return self.mask.bit_count()

    @property
    def names(self) -> tuple[str, ...]:
        return self.sides.names_in(self.mask)

    @cached_property
    def intruders(self) -> tuple[str, ...]:
        return self.sides.names_in(self.sides.smallest_holding(self.mask) ^ self.mask)

    @cached_property
    def widest(self) -> spread.PairDistance | None:
        return spread.widest(self._distances, self.names, self.unit)

    @cached_property
    def nearest(self) -> spread.PairDistance | None:
        others = self.sides.names_in(self.mask ^ self.sides.everyone)
        return spread.nearest(self._distances, self.names, others, self.unit)


def has_support(audit: Audit) -> bool:
    edges = audit._evidence
    return bool(edges) and edges[0].trusted is not None


def all_sides(audit: Audit) -> Sides:
    return Sides(order_of(audit.tree), audit._evidence, set(audit.tree.names))


def ask(audit: Audit, sides: Sides, names: str | Iterable[str]) -> Question:
    if not (known := require_known(names, sides.bits)):
        raise InputError("There are no names to ask about.")
    return Question(audit, sides, sides.mask_of(known))


def ask_by(audit: Audit, sides: Sides, values: Mapping[str, str]) -> dict[str, Question]:
    """For each value, about the taxa that have it."""
    masks = defaultdict[str, int](int)
    for name, value in values.items():
        masks[value] |= sides.bits[name]
    return {value: Question(audit, sides, masks[value]) for value in sorted(masks)}


class Difference(NamedTuple):
    """A group that only the other tree has."""

    question: Question
    support: float | None  # in that tree


class Differences(NamedTuple):
    groups: list[Difference]  # the one with the strongest obstacle first
    shared_groups: int
    shared_taxa: int
    only_here: tuple[str, ...]
    only_there: tuple[str, ...]
    is_tie_break: bool  # whether the other tree was shown to be an NJ tree of the same matrix


def other_tree(tree: object, taxa: Collection[str]) -> Outline:
    """Its nodes, with the names spelled as in the data."""
    nodes = with_names_matched(outline_of(Phylogram.read(tree)), taxa)
    theirs = leaf_names(nodes)
    if (shared := len({*theirs} & {*taxa})) < 4:
        raise InputError(
            f"The trees share {counted(shared, 'taxon', 'taxa')}, and it takes four to have a "
            f"group. The data has {quoted(taxa, 3)}, and the other tree {quoted(theirs, 3)}."
        )
    return nodes


def _support_by_group(nodes: Outline, sides: Sides) -> dict[int, float | None]:
    """Without the taxa that are not shared, several edges can be one. It has their best support."""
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
    target, budget = Topology.of(nodes), audit.settings["budget"]
    if find_order(problem.distances, target, problem.tolerance, budget):
        return {edge.step for edge in lost}
    return None


def _with_dependent(edges: Sequence[Evidence], steps: Collection[int]) -> list[Evidence]:
    return [judged(replace(x, tie="dependent")) if x.step in steps else x for x in edges]


def compare(audit: Audit, nodes: Outline) -> Differences:
    order, here, there = order_of(audit.tree), {*audit.tree.names}, {*leaf_names(nodes)}
    sides = Sides(order, audit._evidence, here & there)
    ours = {sides.smaller(sides.below(edge.step)) for edge in sides.edges}
    theirs = _support_by_group(nodes, sides)
    lacking = [group for group in theirs if group not in ours]
    # An audit that only sampled may have missed the very tie-breaks that made the other tree.
    lost = _lost_by_a_tie_break(audit, nodes, sides, lacking) if here == there else None
    if lost:
        sides = Sides(order, _with_dependent(sides.edges, lost), here)
    groups = [Difference(Question(audit, sides, group), theirs[group]) for group in lacking]
    groups.sort(key=lambda x: (-sides.rank_of(x.question.obstacle), x.question.size))
    return Differences(
        groups,
        shared_groups=len(theirs) - len(lacking),
        shared_taxa=len(sides.names),
        only_here=tuple(sorted(here - there)),
        only_there=tuple(sorted(there - here)),
        is_tie_break=bool(lost),
    )
