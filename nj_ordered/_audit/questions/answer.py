"""`Answer`: whether some taxa are a group. The page's ask.js says the same, from `phrases`."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from nj_ordered._audit.evidence.doubts import evidence_lines
from nj_ordered._audit.evidence.edges import (
    Edge,
    Evidence,
)
from nj_ordered._audit.evidence.units import (
    Unit,
    distance_in_words,
)
from nj_ordered._audit.questions import spread
from nj_ordered._audit.questions.sides import Sides
from nj_ordered._audit.questions.spread import PairDistance
from nj_ordered._nodes import outline
from nj_ordered._tree.exports import outline_of
from nj_ordered._tree.phylogram import Root
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import require_known
from nj_ordered._util.notes import how
from nj_ordered._util.plain_text import listed, printable

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


Verdict = Literal["trusted", "untrusted", "possible", "contradicted", "unmeasured"]
#: The clades of the rooted tree, as masks of the audit's `Sides`. None if no root was asked for.
Clades = frozenset[int] | None

MOST_NAMES = 5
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
    "no clade": "But they are no clade under this root, which lies among them. "
    "The other {count} are one.",
    "obstacle": "The strongest group in the way puts {asked} with {others}, apart from {rest}.",
    "intruders": "The smallest group that holds them all has {count} more: {names}.",
    "no holder": "No group of the tree holds them all.",
    "widest": "The widest distance within is {distance}, from {first} to {second}.",
    "nearest": "The nearest outsider is {second}, at {distance} from {first}.",
    "no distances": "The tree is too large for this page to hold its distances: use {ask}.",
}


class Answer:
    """What `Audit.ask` returns. `print` it for a few sentences."""

    def __init__(self, audit: Audit, sides: Sides, mask: int, clades: Clades = None) -> None:
        self._audit = audit
        self._clades = clades
        self._sides = sides
        self._mask = mask
        self._size = mask.bit_count()
        self._own, self._obstacle = sides.standing(mask)

    @property
    def _holds_the_root(self) -> bool:
        """Whether these taxa are one side of an edge, and yet no clade."""
        return bool(self._own) and self._clades is not None and self._mask not in self._clades

    @property
    def names(self) -> tuple[str, ...]:
        """The taxa that were asked about, sorted."""
        return self._sides.names_in(self._mask)

    @property
    def verdict(self) -> Verdict:
        """`trusted`, `untrusted`, `possible`, `contradicted`, or `unmeasured` for a matrix.

        The first two are groups of the tree. The taxa are `contradicted` if a trusted group is in
        the way. One taxon, all, and all but one are no groups, and nothing is in their way.
        """
        if not self._audit._has_verdict:
            return "unmeasured"
        if self._own:
            return "trusted" if self._own.trusted else "untrusted"
        return "contradicted" if self._obstacle and self._obstacle.trusted else "possible"

    @property
    def edge(self) -> Edge | None:
        """The group's own edge, or the strongest trusted one that contradicts it, or None."""
        if self.verdict == "contradicted":
            return self.obstacle
        return self._audit._edge(self._own) if self._own else None

    @property
    def obstacle(self) -> Edge | None:
        """The strongest edge that keeps these taxa from being a group, trusted or not."""
        return self._audit._edge(self._obstacle) if self._obstacle else None

    @cached_property
    def intruders(self) -> tuple[str, ...]:
        """The other taxa in the smallest group that holds them all, or if none does, all others."""
        return self._sides.names_in(self._sides.smallest_holding(self._mask) ^ self._mask)

    @cached_property
    def widest(self) -> PairDistance | None:
        """The largest distance between two of them. None for one taxon."""
        return spread.widest(self._audit._distances, self.names, self._audit._unit)

    @cached_property
    def nearest(self) -> PairDistance | None:
        """The least distance from one of them to another taxon. None if there is no other."""
        others = self._sides.names_in(self._mask ^ self._sides.everyone)
        return spread.nearest(self._audit._distances, self.names, others, self._audit._unit)

    def to_dict(self) -> dict[str, Any]:
        """The answer and its sentences, with edges as their steps, ready for JSON."""
        return {
            **standing_as_dict(self),
            "intruders": list(self.intruders),
            "widest": _pair_as_dict(self.widest),
            "nearest": _pair_as_dict(self.nearest),
            "text": _sentences(self),
            **({} if self._clades is None else {"is_clade": self._mask in self._clades}),
        }

    def __str__(self) -> str:
        return "\n".join(_sentences(self))

    def __repr__(self) -> str:
        return f"<Answer: {_headline(self)}>"


def clades_under(audit: Audit, root: Root) -> Clades:
    if root is None:
        return None
    return frozenset(outline.clades(outline_of(audit.phylogram(root=root)), audit._sides.bits))


def ask(audit: Audit, names: str | Iterable[str], clades: Clades = None) -> Answer:
    if not (known := require_known(names, audit.tree.names)):
        raise InputError("There are no names to ask about.")
    return Answer(audit, audit._sides, audit._sides.mask_of(known), clades)


def not_measured(audit: Audit) -> str:
    """Say why an audit has no verdict."""
    if audit._sites:
        return "It takes four taxa to have a group."
    return "A matrix cannot show support."


def phrases(audit: Audit) -> dict[str, str]:
    """The sentences of an answer, with the parts filled in that are the same for all questions."""
    unmeasured = not_measured(audit)
    ask = how("--group", "audit.ask")
    return {
        key: text.replace("{unmeasured}", unmeasured).replace("{ask}", ask)
        for key, text in _PHRASES.items()
    }


def obstacle_parts(answer: Answer, obstacle: Evidence) -> dict[str, tuple[str, ...]]:
    """Split the group in the way into its asked taxa and its others, and add the asked rest."""
    sides = answer._sides
    mask = answer._mask
    group = sides.smaller(sides.below(obstacle.step))
    parts = {"asked": group & mask, "others": group & ~mask, "rest": mask & ~group}
    return {key: sides.names_in(part) for key, part in parts.items()}


def _headline(answer: Answer) -> str:
    outside = len(answer._sides.names) - answer._size
    key = str(answer.verdict)
    if answer._size == 1:
        key = "one"
    elif outside < 2:
        key = "all but one" if outside else "all"
    elif key == "unmeasured" and answer._own:
        key = "unmeasured group"
    return phrases(answer._audit)[key].format(count=f"{answer._size:,}")


def _pair_line(key: str, found: PairDistance, unit: Unit | None) -> str:
    first, second = found.pair
    distance = distance_in_words(found.distance, unit)
    return _PHRASES[key].format(distance=distance, first=first, second=second)


def _intruders(answer: Answer) -> str:
    names = answer.intruders
    if len(names) + answer._size == len(answer._sides.names):
        return _PHRASES["no holder"]
    return _PHRASES["intruders"].format(count=f"{len(names):,}", names=listed(names, MOST_NAMES))


def _sentences(answer: Answer) -> list[str]:
    lines = [_headline(answer)]
    outside = len(answer._sides.names) - answer._size
    if answer._own:
        if answer._holds_the_root:
            lines.append(_PHRASES["no clade"].format(count=f"{outside:,}"))
        elif outside < answer._size and answer._clades is None:
            lines.append(_PHRASES["other side"].format(count=f"{outside:,}"))
        lines += evidence_lines(answer._own, answer._audit._unit)
    if answer._obstacle:
        parts = obstacle_parts(answer, answer._obstacle)
        lines.append(_PHRASES["obstacle"].format_map({k: listed(x) for k, x in parts.items()}))
        lines += [*evidence_lines(answer._obstacle, answer._audit._unit), _intruders(answer)]
    for key, found in (("widest", answer.widest), ("nearest", answer.nearest)):
        if found:
            lines.append(_pair_line(key, found, answer._audit._unit))
    return [*map(printable, lines)]


def standing_as_dict(answer: Answer) -> dict[str, Any]:
    return {
        "names": list(answer.names),
        "verdict": answer.verdict,
        "step": answer._own.step if answer._own else None,
        "obstacle_step": answer._obstacle.step if answer._obstacle else None,
    }


def _pair_as_dict(found: PairDistance | None) -> dict[str, Any] | None:
    return {**found._asdict(), "pair": list(found.pair)} if found else None
