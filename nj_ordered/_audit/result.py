"""`Audit`: the findings, with their reports."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from nj_ordered._audit.answers import Answer, TreeComparison
from nj_ordered._audit.evidence import questions
from nj_ordered._audit.evidence.edges import Edge
from nj_ordered._audit.evidence.findings import Findings, details_of
from nj_ordered._audit.evidence.sides import Sides
from nj_ordered._audit.report import groups, methods, stored, text, verdict
from nj_ordered._audit.report.asked import Asked
from nj_ordered._tree.phylogram import Root
from nj_ordered._util.notes import warn_of_doubts
from nj_ordered._util.toolkits import load


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Audit(Findings):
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
    """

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
        return Answer(questions.ask(self, self._sides, names))

    @cached_property
    def _sides(self) -> Sides:
        return questions.all_sides(self)

    def compare(self, tree: object) -> TreeComparison:
        """Which groups of another tree does this one lack, and is that the data or only a tie?

        Args:
            tree: Anything that `Phylogram.read` takes, or another audit. Only the taxa that both
                have are compared. Its root and lengths are ignored.

        Raises:
            InputError: If it cannot be read, or shares fewer than four taxa.
        """
        other = tree.phylogram() if isinstance(tree, Audit) else tree
        nodes = questions.other_tree(other, self.tree.names)
        return TreeComparison(self, questions.compare(self, nodes))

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
        columns = [*(field.name for field in fields(Edge)), "members"]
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
        from nj_ordered.draw._tips import Coloring, tip_colors

        notes: list[str] = []
        colors = tip_colors(Coloring(metadata, color_tips, day_first), self.tree.names, notes)
        warn_of_doubts(notes)
        return html.write(self, title, self.phylogram(root=root), colors, Asked())

    def _repr_html_(self) -> str:
        from nj_ordered._audit.report import html

        return html.summary(self)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        search = "exhaustive" if self.exhaustive else "sampled"
        dependent = (
            f"{len(details_of(self).dependence.steps)} of {len(self.margins)} splits dependent"
        )
        return f"<Audit: {dependent}, {search}>"
