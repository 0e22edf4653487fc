"""`Audit`: the findings, and the views of them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from nj_ordered import combinatorics
from nj_ordered._cones.cone import Cone
from nj_ordered._export import newick
from nj_ordered._export.outline import STEP
from nj_ordered._input.matrix import Origin
from nj_ordered._measures.bootstrap import Bootstrap
from nj_ordered._measures.location import Margin, Tie
from nj_ordered._measures.subsets import Subsets
from nj_ordered._support.errors import InputError
from nj_ordered._ties.topologies import Topologies
from nj_ordered._ties.witnesses import Ledger
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._tree.splits import Split


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Audit:
    """What `audit` returns. `print` it for a summary.

    Attributes:
        tree: The tree under the chosen rule.
        exhaustive: Whether every sequence of tie-breaks was covered. If not, the splits outside
            `dependent_splits` were only not contradicted in `runs` runs.
        runs: How many runs with random tie-breaks were made. 0 if the search was exhaustive.
        margins: How narrowly each step was won.
        ties: The tied steps, with their pairs and their effects.
        identical_groups: The taxa that have identical rows, the largest group first.
        rounding: How far printing may have moved a distance: half of the last decimal. 0 for
            whole numbers, full precision and alignments.
        rule_differences: For each two built-in rules, how many splits of one tree the other lacks.
        bootstrap: If asked for.
        subsets: If asked for.
        origin: How the distances were obtained.
        settings: The options that repeat this audit, the seed included.
    """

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
    _ledger: Ledger
    _topologies: Topologies | None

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

    @cached_property
    def _dependent_steps(self) -> frozenset[int]:
        return frozenset(self._ledger.table.steps[mask] for mask in self._ledger.lost)

    @cached_property
    def _nonzero_steps(self) -> list[int]:
        """The dependent steps whose edges have a length, the longest first."""
        steps = sorted(self._dependent_steps - order_of(self.tree).zero_steps())
        return sorted(steps, key=lambda step: -abs(self._length(step)))

    def _length(self, step: int) -> float:
        return self.tree.lengths[len(self.tree.names) + step - 1] or 0.0

    def _splits(self, steps: Iterable[int]) -> frozenset[Split]:
        table = self._ledger.table
        return frozenset(table.names_in(table.masks[step - 1]) for step in steps)

    @cached_property
    def dependent_splits(self) -> frozenset[Split]:
        """The tree's splits that another sequence of tie-breaks was shown to lose."""
        return self._splits(self._dependent_steps)

    @cached_property
    def nonzero_dependent_splits(self) -> frozenset[Split]:
        """The dependent splits whose edges have a length, even a negative one."""
        return self._splits(self._nonzero_steps)

    @property
    def zero_dependent_splits(self) -> frozenset[Split]:
        """The dependent splits whose edges have zero length."""
        return self.dependent_splits - self.nonzero_dependent_splits

    def witness(self, split: Iterable[str]) -> OrderedTree:
        """A valid NJ tree of the same matrix without this dependent split, given by either side."""
        mask = self._ledger.table.mask_of(split)
        if mask not in self._ledger.lost:
            raise InputError("That is not one of the dependent splits, so it has no witness.")
        return self._ledger.witness(mask)

    @property
    def topology_count(self) -> int | None:
        """The number of distinct NJ topologies, or None if the budget did not allow a count."""
        return None if self._topologies is None else self._topologies.count

    def topologies(self) -> Iterator[str]:
        """Yield each NJ topology once, as Newick without lengths. There can be very many."""
        if self._topologies is None:
            raise InputError("The budget did not allow the topologies to be listed. Raise it.")
        return iter(self._topologies) if self.tree.joins else iter([self.consensus_newick()])

    def consensus_newick(self) -> str:
        """The consensus over tie-breaks: the tree with its dependent splits collapsed."""
        return newick.write(
            order_of(self.tree).outline(hidden_steps=self._dependent_steps), nhx=False
        )

    def support_newick(self) -> str:
        """The tree with its bootstrap support, in percent, as internal labels."""
        if self.bootstrap is None or self.bootstrap.undefined == self.bootstrap.replicates:
            raise InputError("There is no support: no bootstrap replicate with a tree was made.")
        nodes, support = order_of(self.tree).outline(), list(self.bootstrap.support.values())
        for node in nodes:
            if node.notes:
                node.name = f"{100 * support[node.notes[STEP] - 1]:.4g}"
        return newick.write(nodes, nhx=False)

    # Views import their module when called: they depend on this one.

    @property
    def verdict(self) -> str:
        """Three lines: how many splits a tie decided, how many have a length, and what to do."""
        from nj_ordered._report.sections import verdict

        return "\n".join(verdict(self))

    def to_dict(self) -> dict[str, Any]:
        """All findings and settings, with a format version, ready for JSON."""
        from nj_ordered._report.stored import to_dict

        return to_dict(self)

    def to_html(self, *, title: str = "NJ audit") -> str:
        """A report in one self-contained page."""
        from nj_ordered._report.html import write

        return write(self, title)

    def __str__(self) -> str:
        from nj_ordered._report.text import write

        return write(self)

    def __repr__(self) -> str:
        search = "exhaustive" if self.exhaustive else "sampled"
        dependent = f"{len(self._dependent_steps)} of {len(self.margins)} splits dependent"
        return f"<Audit: {dependent}, {search}>"
