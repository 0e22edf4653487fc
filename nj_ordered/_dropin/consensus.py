"""Consensus trees and support, by name, whatever the order of the trees or of their leaves."""

import copy
import math
import warnings
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from Bio.Phylo.BaseTree import Clade, Tree

from nj_ordered._nodes.outline import Outline, clades, flatten, leaf_names
from nj_ordered._tree.splits import SplitTable, conflict, lowest_bit
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import require_same_taxa

Lengths = list[float | None]


class _Shape(NamedTuple):
    """A tree as the taxa below, the length and the parent of each node, with parents first."""

    masks: list[int]
    lengths: Lengths
    parents: list[int | None]
    rooted: bool


def _outline(tree: Tree) -> Outline:
    nodes = flatten(tree.root, lambda clade: clade.clades)
    for node in nodes:
        node.name = node.source.name
    return nodes


class _Sample:
    """Trees on the same taxa. They are compared by clades if all are rooted, or else by splits."""

    def __init__(self, trees: Iterable[Tree]) -> None:
        self.shapes: list[_Shape] = []
        for tree in trees:
            nodes = _outline(tree)
            if not self.shapes:
                self.first = nodes
                self.table = SplitTable(leaf_names(nodes), ())
            require_same_taxa(leaf_names(nodes), self.table.sorted_names)
            self.shapes.append(
                _Shape(
                    clades(nodes, self.table.bits),
                    [node.source.branch_length for node in nodes],
                    [node.parent for node in nodes],
                    getattr(tree, "rooted", False) or len(nodes[0].children) == 2,
                )
            )
        if not self.shapes:
            raise InputError("There are no trees. A generator of them can be used only once.")
        self.rooted = all(shape.rooted for shape in self.shapes)
        self._leaves = {
            self.table.bits[x.name or ""]: x.source for x in self.first if not x.children
        }

    def group(self, clade: int) -> int:
        return clade if self.rooted else self.table.side(clade)

    def is_trivial(self, group: int) -> bool:
        whole = self.table.everyone if self.rooted else self.table.everyone ^ 1
        return group.bit_count() < 2 or group == whole

    def lengths_by_group(self, shapes: Iterable[_Shape]) -> dict[int, Lengths]:
        """One length for each tree that has the group. Edges that part the taxa alike are one."""
        found = defaultdict(list)
        for shape in shapes:
            own: dict[int, float | None] = {}
            for group, length in zip(map(self.group, shape.masks), shape.lengths, strict=True):
                earlier = own.get(group)
                own[group] = length if earlier is None else earlier + (length or 0)
            for group, length in own.items():
                found[group].append(length)
        return found

    def tree(self, inner: dict[int, Clade], lengths: dict[int, Lengths]) -> Tree:
        """Nest these clades and copies of the leaves. Children are in the order of their names."""
        tops = {bit: copy.copy(leaf) for bit, leaf in self._leaves.items()}
        for bit, leaf in tops.items():
            leaf.branch_length = _mean(lengths[self.group(bit)])
            leaf.clades = []
        root = Clade()
        for mask in [*sorted(inner, key=int.bit_count), self.table.everyone]:
            clade = inner.get(mask, root)
            below = sorted((top for top in tops if top & mask), key=lowest_bit)
            clade.clades = [tops.pop(top) for top in below]
            tops[mask] = clade
        return Tree(root, rooted=self.rooted)


def _mean(lengths: Lengths) -> float | None:
    known = [length for length in lengths if length is not None]
    return math.fsum(known) / len(known) if known else None


def strict_consensus(trees: Iterable[Tree]) -> Tree:
    """The tree of the groups that every tree has."""
    sample = _Sample(trees)
    lengths = sample.lengths_by_group(sample.shapes)
    shared = (group for group, found in lengths.items() if len(found) == len(sample.shapes))
    return sample.tree({x: Clade() for x in shared if not sample.is_trivial(x)}, lengths)


def majority_consensus(trees: Iterable[Tree], cutoff: float = 0) -> Tree:
    """The most frequent groups that fit together, with their percentages and mean lengths.

    Args:
        trees: Biopython trees on the same taxa.
        cutoff: The least share of the trees, from 0 to 1, that must have a group. Above 1
            none can, so the result is a star, with a warning.
    """
    if cutoff > 1:
        meant = f" For {cutoff:g}%, pass cutoff={cutoff / 100:g}." if cutoff <= 100 else ""
        warnings.warn(
            f"cutoff is a share of the trees, from 0 to 1, so {cutoff:g} keeps no group.{meant}",
            stacklevel=2,
        )
    sample = _Sample(trees)
    kept: dict[int, Clade] = {}
    lengths = sample.lengths_by_group(sample.shapes)
    for group in sorted(lengths, key=lambda x: (-len(lengths[x]), -x.bit_count(), x)):
        percent = 100.0 * len(lengths[group]) / len(sample.shapes)
        if len(lengths[group]) / len(sample.shapes) < cutoff:
            break
        if not sample.is_trivial(group) and not any(conflict(group, other) for other in kept):
            kept[group] = Clade(_mean(lengths[group]) or 0.0, confidence=percent)
    return sample.tree(kept, lengths)


def adam_consensus(trees: Iterable[Tree]) -> Tree:
    """Adams's consensus. It is defined for rooted trees, so each root is taken as it stands."""
    sample = _Sample(trees)
    sample.rooted = True
    families = [_children_by_clade(shape) for shape in sample.shapes]
    everyone = sample.table.everyone
    inner = {}
    stack = [(everyone, [everyone] * len(families))] if everyone > 1 else []
    while stack:
        group, above = stack.pop()
        tops = [_smallest_holding(group, *each) for each in zip(above, families, strict=True)]
        parts = [group]
        for top, children in zip(tops, families, strict=True):
            parts = [part & child for part in parts for child in children[top] if part & child]
        for part in parts:
            if part.bit_count() > 1:
                inner[part] = Clade()
                stack.append((part, tops))
    return sample.tree(inner, sample.lengths_by_group(sample.shapes))


def _children_by_clade(shape: _Shape) -> dict[int, list[int]]:
    children = defaultdict(list)
    for mask, parent in zip(shape.masks, shape.parents, strict=True):
        if parent is not None and mask != shape.masks[parent]:
            children[shape.masks[parent]].append(mask)
    return children


def _smallest_holding(group: int, clade: int, children: dict[int, list[int]]) -> int:
    while holding := [child for child in children[clade] if child & group == group]:
        clade = holding[0]
    return clade


def get_support(target_tree: Tree, trees: Iterable[Tree], len_trees: int | None = None) -> Tree:
    """Set each inner clade's `confidence` to the percentage of `trees` that have its group.

    Args:
        target_tree: It is changed in place, and returned.
        trees: Trees on the same taxa.
        len_trees: The number to divide by. By default the trees are counted.
    """
    sample = _Sample(chain([target_tree], trees))
    target, *others = sample.shapes
    if not others:
        raise InputError("There are no trees. A generator of them can be used only once.")
    found = sample.lengths_by_group(others)
    for node, mask in zip(sample.first, target.masks, strict=True):
        if node.children:
            count = len(found.get(sample.group(mask), ()))
            node.source.confidence = count * 100.0 / (len_trees or len(others))
    return target_tree
