"""Each group's rivals: the moves that lose it at the least cost, and the taxa that they move."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nj_ordered._audit.evidence.fitch import FitchSets
from nj_ordered._audit.evidence.moves import LEAD, NO_MOVE, closest_moves
from nj_ordered._input.measure import Sites
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._tree.ranges import Ranges
from nj_ordered._tree.splits import is_group
from nj_ordered._util.arrays import Ints, Progress


class Move(NamedTuple):
    """One way to lose a group: cut a branch, and attach what hung on it elsewhere."""

    lead: int  # changes, beyond those of the best place for what it moves
    extra: int  # changes, beyond those of the present tree
    sites: int  # how many cost more or less than in the present tree
    node: int  # the branch above this node is cut
    taxa: int  # how many move
    first_name: str  # of those, in sorted order
    is_most: bool  # whether they are over half of all taxa
    is_member: bool  # whether they are in the group
    lacks: Sites  # of the sites that change on the group's branch, those that a lone taxon lacks


class Rivals(NamedTuple):
    closest: Move
    unbeaten: Move | None  # the closest of those that the group does not beat


class _Sides:
    """What is known of each side of each branch, numbered as in `FitchSets`."""

    def __init__(self, fitch: FitchSets, order: JoinOrder) -> None:
        self._taxa = fitch.taxa
        self._nodes = fitch.nodes
        parts = fitch.parts.tolist()
        self.sizes = [1] * len(parts)
        self.first_names = [*order.names, *[""] * (len(parts) - fitch.taxa)]
        for side in [*range(fitch.taxa, fitch.nodes), *reversed(range(fitch.nodes, len(parts)))]:
            a, b = parts[side]
            self.sizes[side] = self.sizes[a] + self.sizes[b]
            self.first_names[side] = min(self.first_names[a], self.first_names[b])
        self._first_name = min(order.names)
        self._ranges = Ranges(order)

    def movable(self, missing: Ints) -> list[int]:
        """The sides that can be cut off, in the order in which to blame them for equal moves.

        The smallest come first, then the taxa that lack most calls, and then the first by name.
        """
        lacked = dict(enumerate(missing.tolist()))
        sides = [*range(self._nodes), *range(self._nodes + self._taxa, 2 * self._nodes)]
        return sorted(sides, key=lambda x: (self.sizes[x], -lacked.get(x, 0), self.first_names[x]))

    def is_in_group(self, piece: int, node: int) -> bool:
        """Whether a piece that can cross a node's branch is on the group's side of it."""
        has_first_name = self.first_names[node] == self._first_name
        group_is_below = is_group(self.sizes[node], self._taxa, has_first_name=has_first_name)
        start = int(self._ranges.starts[node - self._taxa])
        is_below = 0 <= self._ranges.places[self.first_names[piece]] - start < self.sizes[node]
        return is_below == group_is_below


def find_rivals(
    fitch: FitchSets,
    order: JoinOrder,
    missing: Ints,
    lacking: Callable[[int, int], Sites],
    progress: Progress,
) -> list[Rivals]:
    """Find each step's rivals.

    `missing` counts each taxon's missing calls, and `lacking` tells which of the changes on a
    node's branch a taxon has no call for.
    """
    sides = _Sides(fitch, order)

    def move(node: int, lead: int, extra: int, sites: int, piece: int) -> Move:
        return Move(
            lead,
            extra,
            sites,
            node=piece % fitch.nodes,
            taxa=sides.sizes[piece],
            first_name=sides.first_names[piece],
            is_most=2 * sides.sizes[piece] > fitch.taxa,
            is_member=sides.is_in_group(piece, node),
            lacks=lacking(piece, node) if lead == 0 and piece < fitch.taxa else (),
        )

    closest, unbeaten = closest_moves(fitch, np.array(sides.movable(missing), np.int64), progress)
    found = []
    for step in range(len(order.pairs)):
        node = fitch.taxa + step
        threat = None if unbeaten[step, LEAD] == NO_MOVE else move(node, *unbeaten[step].tolist())
        if threat and threat.lead == closest[step, LEAD]:
            found.append(Rivals(threat, threat))
        else:
            found.append(Rivals(move(node, *closest[step].tolist()), threat))
    return found
