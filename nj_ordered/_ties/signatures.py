"""Describe clades up to the exchange of identical taxa.

A clade's *signature* says how many taxa it has from each group. It is *rigid* if it has over half
of some group, so that no tree can hold two clades with it. A pattern of rigid signatures then
stands for all of its relabellings, and they never share a tree. Trees are rooted at the first
name, which is therefore in no group.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import comb
from typing import NamedTuple

from nj_ordered._tree.splits import single_bits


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
            held = (
                mask for mask, n in zip(self.masks, counts, strict=True) if 2 * n > mask.bit_count()
            )
            self._signatures[clade] = Signature(
                sum(held) | clade & ~self.grouped, clade.bit_count(), counts
            )
        return self._signatures[clade]

    def without_loose(self, clades: Iterable[int]) -> "Groups | None":
        """The groups that no clade with a loose signature touches, or None if all are rigid."""
        loose = {clade for clade in clades if not self.signature(clade).majorities}
        return (
            Groups(m for m in self.masks if not any(m & clade for clade in loose))
            if loose
            else None
        )

    def distinct_choices(self, items: Iterable[int]) -> list[list[int]]:
        """Sort clades into lists whose members are interchangeable: single taxa of one group."""
        lists: dict[int, list[int]] = {}
        for item in sorted(items):
            single = item & self.grouped and item.bit_count() == 1
            key = next(mask for mask in self.masks if mask & item) if single else -item
            lists.setdefault(key, []).append(item)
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
    nodes, largest, covered = {}, dict[int, Signature](), 0  # the largest yet, by its lowest bit
    for clade in sorted(signatures, key=lambda signature: signature.size):
        children, rest = list[Signature](), clade.majorities & covered
        while rest:
            child = largest.pop(rest & -rest, None)
            if child is None or child.majorities & ~rest:
                return None
            children.append(child)
            rest ^= child.majorities
        counts = [
            n - sum(x) for n, *x in zip(clade.counts, *(c.counts for c in children), strict=True)
        ]
        if min(counts, default=0) < 0:
            return None
        nodes[clade] = Node(children, clade.majorities & ~covered & ~groups.grouped, counts)
        largest[clade.majorities & -clade.majorities] = clade
        covered |= clade.majorities
    return nodes


def count_labellings(nodes: Iterable[Node]) -> int:
    """The ways to deal each group's taxa to the nodes."""
    ways, dealt = 1, Counter[int]()
    for node in nodes:
        for group, count in enumerate(node.counts):
            if count:
                dealt[group] += count
                ways *= comb(dealt[group], count)
    return ways


def labelling(nodes: dict[Signature, Node], groups: Groups, number: int) -> Iterator[list[int]]:
    """For each node, its children as masks, in the labelling with this number."""
    undealt, clades = [list(single_bits(mask)) for mask in groups.masks], dict[Signature, int]()
    for signature, node in nodes.items():
        below = [*(clades[child] for child in node.children), *single_bits(node.lone)]
        for taxa, count in zip(undealt, node.counts, strict=True):
            number, choice = divmod(number, comb(len(taxa), count))
            for place in range(len(taxa) - 1, -1, -1) if count else ():
                if choice >= comb(place, count):
                    choice -= comb(place, count)
                    below.append(taxa.pop(place))
                    if not (count := count - 1):
                        break
        clades[signature] = sum(below)
        yield below
