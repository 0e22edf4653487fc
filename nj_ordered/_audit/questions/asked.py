"""All that one command asked of an audit, as text, for the page and as JSON."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from nj_ordered._audit.questions import by_value, comparison
from nj_ordered._audit.questions.answer import Answer
from nj_ordered._audit.questions.comparison import TreeComparison
from nj_ordered._util.plain_text import Section, section_text

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit

_MOST_PAGE_ROWS = 1000


class Asked(NamedTuple):
    group: Answer | None = None
    columns: Mapping[str, Mapping[str, Answer]] = {}  # by column, and then by value
    against: TreeComparison | None = None

    def to_text(self, audit: Audit) -> str:
        """All the answers, or an empty string if nothing was asked."""
        parts = [self.group, *map(section_text, self._column_sections(audit)), self.against]
        return "\n\n".join(str(part) for part in parts if part)

    def page_sections(self, audit: Audit) -> list[Section]:
        """The tables for the page, whose own script answers about a group."""
        sections = self._column_sections(audit)
        if self.against:
            sections += comparison.sections(self.against, _MOST_PAGE_ROWS, None)
        return sections

    def _column_sections(self, audit: Audit) -> list[Section]:
        return [by_value.section(audit, *each) for each in self.columns.items()]

    def to_dict(self) -> dict[str, Any]:
        """The keys that the audit's JSON gains."""
        found: dict[str, Any] = {}
        if self.group:
            found["group"] = self.group.to_dict()
        if self.columns:
            found["groups_by"] = {
                column: {value: answer.to_dict() for value, answer in answers.items()}
                for column, answers in self.columns.items()
            }
        if self.against:
            found["against"] = self.against.to_dict()
        return found
