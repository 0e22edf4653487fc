"""All that one command asked of an audit, as text, for the page and as JSON."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from nj_ordered._audit.evidence.questions import Differences, Question
from nj_ordered._audit.report import answers, by_value, differences
from nj_ordered._audit.report.section import Section, section_text

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


_MOST_PAGE_ROWS = 1000


class Asked(NamedTuple):
    group: Question | None = None
    columns: Mapping[str, Mapping[str, Question]] = {}  # by column, and then by value
    against: Differences | None = None

    def to_text(self, audit: Audit) -> str:
        """Empty if nothing was asked."""
        parts = ["\n".join(answers.sentences(self.group))] if self.group else []
        parts += map(section_text, self.column_sections(audit))
        if self.against:
            parts.append(differences.write(audit, self.against))
        return "\n\n".join(parts)

    def column_sections(self, audit: Audit) -> list[Section]:
        return [by_value.section(audit, *each) for each in self.columns.items()]

    def comparison_sections(self, audit: Audit) -> list[Section]:
        if not self.against:
            return []
        return differences.sections(audit, self.against, _MOST_PAGE_ROWS, None)

    def to_dict(self, audit: Audit) -> dict[str, Any]:
        """The keys that the audit's JSON gains."""
        found: dict[str, Any] = {}
        if self.group:
            found["group"] = answers.to_dict(self.group)
        if self.columns:
            found["groups_by"] = {
                column: {value: answers.to_dict(question) for value, question in asked.items()}
                for column, asked in self.columns.items()
            }
        if self.against:
            found["against"] = differences.to_dict(audit, self.against)
        return found
