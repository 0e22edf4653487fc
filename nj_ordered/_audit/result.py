"""`Audit`: what an audit found, with its questions and reports."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from nj_ordered import combinatorics
from nj_ordered._audit.evidence.bootstrap import Bootstrap
from nj_ordered._audit.evidence.cautions import Cautions
from nj_ordered._audit.evidence.edges import Edge, Evidence
from nj_ordered._audit.evidence.location import Margin, Tie
from nj_ordered._audit.evidence.subsets import Subsets
from nj_ordered._audit.evidence.taxa import Taxon
from nj_ordered._audit.evidence.units import Unit
from nj_ordered._audit.questions.answer import Answer, ask
from nj_ordered._audit.questions.asked import Asked
from nj_ordered._audit.questions.comparison import TreeComparison, other_tree
from nj_ordered._audit.questions.sides import Sides
from nj_ordered._audit.report import groups, methods, stored, text, verdict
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
from nj_ordered._util.notes import warn_of_doubts
from nj_ordered._util.toolkits import load


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Audit:
    """What `audit` returns. `print` it for a summary, and store it as JSON with `to_dict`.

    Attributes:
        tree: The tree under the chosen rule.
        exhaustive: Whether every split is dependent or proved, over all sequences of tie-breaks.
            If not, some were only not contradicted in `runs` runs.
        runs: How many runs with random tie-breaks that rests on. 0 if the search was exhaustive.
        margins: How narrowly each step was won.
        ties: The tied steps, with their pairs and their effects.
        identical_groups: The taxa that have identical rows, the largest group first.
        rounding: How far printing may have moved a distance: half of the last digit, under
            the coarsest rounding that fits. 0 for whole numbers, full precision and alignments.
        rule_differences: For each two built-in rules, how many splits of one tree the other lacks.
        bootstrap: If asked for.
        subsets: If asked for.
        origin: How the distances were obtained.
        settings: The options that repeat this audit, the seed included.
        taxa: One row for each taxon, sorted by name.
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
    taxa: tuple[Taxon, ...]

    # These are shared within `_audit`, whose questions and reports are views of them.
    _distances: Distances
    _dependence: Dependence
    _evidence: tuple[Evidence, ...]
    _unit: Unit | None
    _redraws: int  # 0 if the matrix is not rounded, or if its radius made them needless
    _untested_sites: Sites
    _sites: int  # 0 if there are none to resample
    _cautions: Cautions
    _context: Context

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        """One row for each split, in the order of the steps."""
        return tuple(map(self._edge, self._evidence))

    def _edge(self, evidence: Evidence) -> Edge:
        table = order_of(self.tree).split_table
        rival = groups.rival(self, evidence)
        return Edge(
            **evidence.common_fields(),
            split=table.names_in(table.masks[evidence.step - 1]),
            lead=evidence.lead,
            rival=None if rival is None else frozenset(rival),
        )

    @property
    def _has_support(self) -> bool:
        """Whether a bootstrap was run, and any of its replicates had a tree."""
        return self.bootstrap is not None and self.bootstrap.undefined < self.bootstrap.replicates

    @property
    def _has_verdict(self) -> bool:
        """Whether there are groups, each of which is either trusted or not."""
        return bool(self._evidence) and self._evidence[0].trusted is not None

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
        edges = self._evidence
        support = {edge.step: edge.support for edge in edges if edge.support is not None}
        annotations = {edge.step: _annotations(edge) for edge in edges}
        return with_evidence(self.tree, support, annotations, self._context).phylogram(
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
        if not self._has_support:
            raise InputError("There is no support: no bootstrap replicate with a tree was made.")
        return self.phylogram(ladderize=False).to_newick()

    def trusted_newick(self, *, root: Root = None) -> str:
        """The trusted groups alone, with any support in percent. `root` is as in `phylogram`.

        It has no lengths, since collapsing an edge would shorten every path across it.
        """
        if not self._sites:
            raise InputError(
                "Trusted groups take an alignment or other characters, with no site weights: a "
                "matrix has no support and no sites. consensus_newick() collapses its ties."
            )
        nodes = outline_of(self.phylogram(root=root))
        doubted = {
            index for index, node in enumerate(nodes) if node.annotations.get(TRUSTED) == "no"
        }
        nodes = [replace(node, length=None) for node in reshaping.collapsed(nodes, doubted)]
        return phylogram_of(reshaping.ladderized(nodes), self.tree.names).to_newick()

    @property
    def verdict(self) -> str:
        """Three lines: what is trusted, what rests on a tie or rounding, and what to do."""
        return "\n".join(verdict.verdict(self))

    @property
    def methods(self) -> str:
        """The sentences that a paper's methods need, with the settings and the citations."""
        return methods.methods(self)

    def ask(self, names: str | Iterable[str]) -> Answer:
        """Are these taxa a group? Either side of an inner branch is one.

        Raises:
            InputError: If a name is unknown, or there is none.
        """
        return ask(self, names)

    @cached_property
    def _sides(self) -> Sides:
        return Sides(order_of(self.tree), self._evidence, set(self.tree.names))

    def compare(self, tree: object) -> TreeComparison:
        """Which groups of another tree does this one lack, and is that the data or only a tie?

        Args:
            tree: Anything that `Phylogram.read` takes, or another audit. Only the taxa that both
                have are compared. Its root and lengths are ignored.

        Raises:
            InputError: If it cannot be read, or shares fewer than four taxa.
        """
        other = tree.phylogram() if isinstance(tree, Audit) else tree
        return TreeComparison(self, other_tree(other, self.tree.names))

    def to_text(self, *, verbose: bool = False) -> str:
        """What `print` shows. `verbose` adds the search, the cone, the margins and the rules."""
        return text.write(self, verbose)

    def to_tsv(self) -> str:
        """The `edges`, each with the names on its smaller side, safe to open in a spreadsheet."""
        return groups.write_tsv(self)

    def to_dict(self) -> dict[str, Any]:
        """All findings and settings, with a format version, ready for JSON."""
        return stored.to_dict(self)

    def to_dataframe(self) -> Any:
        """The `edges` as a pandas data frame, with the names on each one's smaller side."""
        rows = [{**vars(edge), "members": groups.members(self, edge)} for edge in self.edges]
        columns = [field.name for field in fields(Edge)]
        columns.insert(columns.index("split") + 1, "members")
        return load("pandas", package="pandas").DataFrame(rows, columns=columns)

    def to_html(
        self,
        *,
        title: str = "NJ audit",
        root: Root = None,
        metadata: Any = None,
        color_tips: str | None = None,
        day_first: bool | None = None,
    ) -> str:
        """A report in one self-contained page.

        `root` is as in `phylogram`, and the other options are as in `draw.render`.
        """
        from nj_ordered._audit.report import html  # Jinja takes a while to import.
        from nj_ordered.draw._tips import coloring_of, tip_colors

        notes: list[str] = []
        colors = tip_colors(coloring_of(metadata, color_tips, day_first), self.tree.names, notes)
        warn_of_doubts(notes)
        return html.write(self, title, self.phylogram(root=root), colors, Asked())

    def _repr_html_(self) -> str:
        from nj_ordered._audit.report import html

        return html.summary(self)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        search = "exhaustive" if self.exhaustive else "sampled"
        dependent = f"{len(self._dependence.steps)} of {len(self.margins)} splits dependent"
        return f"<Audit: {dependent}, {search}>"


def _annotations(edge: Evidence) -> Annotations:
    if edge.trusted is None:
        return {TIE: edge.tie}
    return {TIE: edge.tie, TRUSTED: "yes" if edge.trusted else "no"}


def cautions_of(audit: Audit) -> list[str]:
    """The lines that warn of the model or of the data, for the commands to print."""
    return audit._cautions.lines


def witnesses_of(audit: Audit) -> list[OrderedTree]:
    """A few NJ trees that between them lack every dependent split."""
    return list(audit._dependence.ledger.few_witnesses())
