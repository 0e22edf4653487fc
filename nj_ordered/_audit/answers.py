"""What `Audit.ask` and `Audit.compare` return."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from nj_ordered._audit.evidence.edges import Edge, Evidence
from nj_ordered._audit.evidence.questions import Differences, Question, Verdict
from nj_ordered._audit.evidence.spread import PairDistance
from nj_ordered._audit.report import answers, differences
from nj_ordered._tree.ordered_tree import order_of

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


class Answer:
    """What `Audit.ask` returns. `print` it for a few sentences."""

    def __init__(self, question: Question) -> None:
        self._question = question

    @property
    def names(self) -> tuple[str, ...]:
        """The taxa that were asked about, sorted."""
        return self._question.names

    @property
    def verdict(self) -> Verdict:
        """`trusted`, `untrusted`, `possible`, `contradicted`, or `unmeasured` without support.

        The first two are groups of the tree. The taxa are `contradicted` if a trusted group is in
        the way. One taxon, all, and all but one are no groups, and nothing is in their way.
        """
        return self._question.verdict

    @property
    def edge(self) -> Edge | None:
        """The group's own edge, or the strongest trusted one that contradicts it, or None."""
        return self.obstacle if self.verdict == "contradicted" else self._named(self._question.own)

    @property
    def obstacle(self) -> Edge | None:
        """The strongest edge that keeps these taxa from being a group, trusted or not."""
        return self._named(self._question.obstacle)

    @property
    def intruders(self) -> tuple[str, ...]:
        """The other taxa in the smallest group that holds them all, or if none does, all others."""
        return self._question.intruders

    @property
    def widest(self) -> PairDistance | None:
        """The largest distance between two of them. None for one taxon."""
        return self._question.widest

    @property
    def nearest(self) -> PairDistance | None:
        """The least distance from one of them to another taxon. None if there is no other."""
        return self._question.nearest

    def to_dict(self) -> dict[str, Any]:
        """The answer and its sentences, with edges as their steps, ready for JSON."""
        return answers.to_dict(self._question)

    def _named(self, edge: Evidence | None) -> Edge | None:
        if edge is None:
            return None
        table = order_of(self._question.audit.tree).split_table
        return Edge(**vars(edge), split=table.names_in(table.masks[edge.step - 1]))

    def __str__(self) -> str:
        return "\n".join(answers.sentences(self._question))

    def __repr__(self) -> str:
        return f"<Answer: {answers.headline(self._question)}>"


class TreeComparison:
    """What `Audit.compare` returns. `print` it for what matters most.

    Attributes:
        answers: One for each group that the other tree has and ours lacks, by its smaller side.
            They know only the shared taxa. The one with the strongest `obstacle` comes first.
        only_here: The taxa that the other tree lacks, sorted.
        only_there: The taxa that ours lacks, sorted.
    """

    answers: tuple[Answer, ...]
    only_here: tuple[str, ...]
    only_there: tuple[str, ...]

    def __init__(self, audit: Audit, found: Differences) -> None:
        self._audit, self._found = audit, found
        self.answers = tuple(Answer(difference.question) for difference in found.groups)
        self.only_here, self.only_there = found.only_here, found.only_there

    def to_dict(self) -> dict[str, Any]:
        """Each difference with its cause, and the taxa that one tree lacks, ready for JSON."""
        return differences.to_dict(self._audit, self._found)

    def __str__(self) -> str:
        return differences.write(self._audit, self._found)

    def __repr__(self) -> str:
        return f"<TreeComparison: {differences.headline(self._audit, self._found)}>"
