"""Describe clades up to the exchange of identical taxa.

A clade's *signature* says how many taxa it has from each group. It is *rigid* if it has over half
of some group, so that no tree can hold two clades with it. A pattern of rigid signatures then
stands for all of its relabellings, and they never share a tree. Trees are rooted at the first
name, which is therefore in no group.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from math import comb
from typing import NamedTuple

from nj_ordered._tree.splits import lowest_bit, single_bits


class Signature(NamedTuple):
    majorities: int  # the taxa of the groups of which the clade has over half, lone taxa included
    size: int
    counts: tuple[int, ...]


class Groups:
    """Disjoint masks of identical taxa."""

    def __init__(self, masks: Iterable[int]) -> None:
        self.masks = [mask for mask in (mask & ~1 for mask in masks) if mask.bit_count() > 1]
        self.grouped = sum(self.masks)
        self._signatures: dict[int, Signature] = {}

    def signature(self, clade: int) -> Signature:
        if clade not in self._signatures:
            counts = tuple((clade & mask).bit_count() for mask in self.masks)
            majorities = clade & ~self.grouped
            for mask, count in zip(self.masks, counts, strict=True):
                if 2 * count > mask.bit_count():
                    majorities |= mask
            self._signatures[clade] = Signature(majorities, clade.bit_count(), counts)
        return self._signatures[clade]

    def without_loose(self, clades: Iterable[int]) -> "Groups | None":
        """The groups that no clade with a loose signature touches, or None if all are rigid."""
        loose = [clade for clade in clades if not self.signature(clade).majorities]
        if not loose:
            return None
        return Groups(mask for mask in self.masks if not any(mask & clade for clade in loose))

    def distinct_choices(self, items: Iterable[int]) -> list[list[int]]:
        """Sort clades into lists whose members are interchangeable: single taxa of one group."""
        lists: dict[int, list[int]] = defaultdict(list)
        for item in sorted(items):
            if item & self.grouped and item.bit_count() == 1:
                group = next(mask for mask in self.masks if mask & item)
                lists[group].append(item)
            else:
                lists[-item].append(item)  # No group's mask is negative.
        return list(lists.values())


class Node(NamedTuple):
    """A node of a pattern."""

    children: list[Signature]
    lone: int  # its leaves that are in no group
    counts: list[int]  # its leaves from each group

    @property
    def degree(self) -> int:
        return len(self.children) + self.lone.bit_count() + sum(self.counts)


def nest(signatures: Iterable[Signature], groups: Groups) -> dict[Signature, Node] | None:
    """The nodes of the tree with these clades, children first, or None if there is no such tree."""
    nodes: dict[Signature, Node] = {}
    largest: dict[int, Signature] = {}  # the clades that have no parent yet, by their lowest bit
    covered = 0
    for clade in sorted(signatures, key=lambda signature: signature.size):
        children: list[Signature] = []
        rest = clade.majorities & covered
        while rest:
            child = largest.pop(lowest_bit(rest), None)
            if child is None or child.majorities & ~rest:
                return None
            children.append(child)
            rest ^= child.majorities
        counts = [
            count - sum(child.counts[group] for child in children)
            for group, count in enumerate(clade.counts)
        ]
        if min(counts, default=0) < 0:
            return None
        nodes[clade] = Node(children, clade.majorities & ~covered & ~groups.grouped, counts)
        largest[lowest_bit(clade.majorities)] = clade
        covered |= clade.majorities
    return nodes


def count_labellings(nodes: Iterable[Node]) -> int:
    """The ways to deal each group's taxa to the nodes."""
    ways = 1
    dealt = Counter[int]()
    for node in nodes:
        for group, count in enumerate(node.counts):
            if count:
                dealt[group] += count
                ways *= comb(dealt[group], count)
    return ways


def _take_combination(taxa: list[int], count: int, number: int) -> list[int]:
    """Remove and return the `count` taxa with this number in the combinatorial number system."""
    taken: list[int] = []
    place = len(taxa)
    while len(taken) < count:
        place -= 1
        ways_without = comb(place, count - len(taken))
        if number >= ways_without:
            number -= ways_without
            taken.append(taxa.pop(place))
    return taken


def labelling(nodes: dict[Signature, Node], groups: Groups, number: int) -> Iterator[list[int]]:
    """For each node, its children as masks, in the labelling with this number."""
    undealt = [list(single_bits(mask)) for mask in groups.masks]
    clades: dict[Signature, int] = {}
    for signature, node in nodes.items():
        below = [*(clades[child] for child in node.children), *single_bits(node.lone)]
        for taxa, count in zip(undealt, node.counts, strict=True):
            number, choice = divmod(number, comb(len(taxa), count))
            below += _take_combination(taxa, count, choice)
        clades[signature] = sum(below)
        yield below
