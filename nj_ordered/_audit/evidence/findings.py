"""`Findings`: what an audit found, which the reports put into words."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from nj_ordered import combinatorics
from nj_ordered._audit.evidence.bootstrap import Bootstrap
from nj_ordered._audit.evidence.cautions import Cautions
from nj_ordered._audit.evidence.edges import Edge, Evidence
from nj_ordered._audit.evidence.location import Margin, Tie
from nj_ordered._audit.evidence.subsets import Subsets
from nj_ordered._audit.evidence.taxa import Taxon
from nj_ordered._audit.evidence.units import Unit
from nj_ordered._audit.ties.dependence import Dependence
from nj_ordered._cones.cone import Cone
from nj_ordered._export import newick
from nj_ordered._input.matrix import Distances, Origin
from nj_ordered._input.measure import Sites
from nj_ordered._nodes import reshaping
from nj_ordered._nodes.outline import TIE, TRUSTED, Annotations
from nj_ordered._tree.exports import outline_of
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._tree.phylogram import Context, Phylogram, Root, phylogram_of, with_evidence
from nj_ordered._tree.splits import Split
from nj_ordered._util.errors import InputError


class Details(NamedTuple):
    """What the reports need, beyond the public attributes."""

    distances: Distances
    dependence: Dependence
    evidence: tuple[Evidence, ...]
    unit: Unit | None
    redraws: int  # 0 if the matrix is not rounded, or if its radius made them needless
    untested_sites: Sites
    sites: int  # 0 if there are none to resample
    taxa: tuple[Taxon, ...]
    cautions: Cautions
    context: Context


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Findings:
    """The data of an `Audit`, which documents the attributes."""

    tree: OrderedTree
    exhaustive: bool
    runs: int
    margins: tuple[Margin, ...]
    ties: tuple[Tie, ...]
    identical_groups: tuple[tuple[str, ...], ...]
    rounding: float
    rule_differences: dict[str, dict[str, int]]
    bootstrap: Bootstrap | None
    subsets: Subsets | None
    origin: Origin
    settings: dict[str, Any]
    _details: Details

    @property
    def _dependence(self) -> Dependence:
        return self._details.dependence

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        """One row for each split, in the order of the steps."""
        table = order_of(self.tree).split_table
        return tuple(
            Edge(**vars(evidence), split=table.names_in(mask))
            for evidence, mask in zip(self._details.evidence, table.masks, strict=True)
        )

    @property
    def taxa(self) -> tuple[Taxon, ...]:
        """One row for each taxon, sorted by name."""
        return self._details.taxa

    @property
    def cone(self) -> Cone:
        """The tree's cone. On a wall, the matrix lies in other cones too."""
        return self.tree.cone

    @property
    def nj_path(self) -> tuple[tuple[int, int], ...]:
        """The tree's NJ path."""
        return combinatorics.bough_vectors(self.tree)[1:]

    @property
    def tied_steps(self) -> tuple[int, ...]:
        """The steps at which the data tie."""
        return tuple(tie.step for tie in self.ties)

    @property
    def on_wall(self) -> bool:
        """Whether the matrix lies on a wall of the cone, and not inside it."""
        return bool(self.ties)

    @property
    def radius(self) -> float:
        """Moving each distance by less than this keeps the matrix in its cone. 0 on a wall."""
        return min((margin.wall_distance for margin in self.margins), default=math.inf)

    def _splits(self, steps: Iterable[int]) -> frozenset[Split]:
        table = self._dependence.ledger.table
        return frozenset(table.names_in(table.masks[step - 1]) for step in steps)

    @cached_property
    def dependent_splits(self) -> frozenset[Split]:
        """The tree's splits that another sequence of tie-breaks was shown to lose."""
        return self._splits(self._dependence.steps)

    @cached_property
    def nonzero_dependent_splits(self) -> frozenset[Split]:
        """The dependent splits whose edges have a length, even a negative one."""
        return self._splits(self._dependence.nonzero_steps)

    @property
    def zero_dependent_splits(self) -> frozenset[Split]:
        """The dependent splits whose edges have zero length."""
        return self.dependent_splits - self.nonzero_dependent_splits

    def witness(self, split: Iterable[str]) -> OrderedTree:
        """A valid NJ tree of the same matrix without this dependent split, given by either side."""
        mask = self._dependence.ledger.table.mask_of(split)
        if mask not in self._dependence.ledger.lost:
            raise InputError("That is not one of the dependent splits, so it has no witness.")
        return self._dependence.ledger.witness(mask)

    @property
    def topology_count(self) -> int | None:
        """The number of distinct NJ topologies, or None if the budget did not allow a count."""
        return None if self._dependence.topologies is None else self._dependence.topologies.count

    def topologies(self) -> Iterator[str]:
        """Yield each NJ topology once, as Newick without lengths. There can be very many."""
        if self._dependence.topologies is None:
            raise InputError("The budget did not allow the topologies to be listed. Raise it.")
        return (
            iter(self._dependence.topologies)
            if self.tree.joins
            else iter([self.consensus_newick()])
        )

    def phylogram(
        self,
        *,
        root: Root = None,
        ladderize: bool = True,
        collapse_ties: bool = False,
        min_support: float | None = None,
        min_length: float | None = None,
        collapse_zero: bool = False,
    ) -> Phylogram:
        """The tree with its support, ties and trust. The options are as in `Phylogram`."""
        edges = self._details.evidence
        support = {edge.step: edge.support for edge in edges if edge.support is not None}
        annotations = {edge.step: _annotations(edge) for edge in edges}
        return with_evidence(self.tree, support, annotations, self._details.context).phylogram(
            root=root,
            ladderize=ladderize,
            collapse_ties=collapse_ties,
            min_support=min_support,
            min_length=min_length,
            collapse_zero=collapse_zero,
        )

    def consensus_newick(self) -> str:
        """The consensus over tie-breaks: the tree with its dependent splits collapsed."""
        return newick.write(
            order_of(self.tree).outline(hidden_steps=self._dependence.steps), nhx=False
        )

    def support_newick(self) -> str:
        """The tree with its bootstrap support, in percent, as internal labels."""
        self._require_support()
        return self.phylogram(ladderize=False).to_newick()

    def trusted_newick(self, *, root: Root = None) -> str:
        """The trusted groups alone, with their support in percent. `root` is as in `phylogram`.

        It has no lengths, since collapsing an edge would shorten every path across it.
        """
        self._require_support()
        nodes = outline_of(self.phylogram(root=root))
        doubted = {
            index for index, node in enumerate(nodes) if node.annotations.get(TRUSTED) == "no"
        }
        nodes = [replace(node, length=None) for node in reshaping.collapsed(nodes, doubted)]
        return phylogram_of(reshaping.ladderized(nodes), self.tree.names).to_newick()

    def _require_support(self) -> None:
        if self.bootstrap is None or self.bootstrap.undefined == self.bootstrap.replicates:
            raise InputError("There is no support: no bootstrap replicate with a tree was made.")


def _annotations(edge: Evidence) -> Annotations:
    if edge.trusted is None:
        return {TIE: edge.tie}
    return {TIE: edge.tie, TRUSTED: "yes" if edge.trusted else "no"}


def details_of(findings: Findings) -> Details:
    """The package's own way to what an audit keeps beyond its public attributes."""
    return findings._details
