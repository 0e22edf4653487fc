"""`Audit`: the findings, with their reports."""

from dataclasses import dataclass
from typing import Any

from nj_ordered._measures.findings import Findings, dependence_of
from nj_ordered._report import sections, stored, text


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Audit(Findings):
    """What `audit` returns. `print` it for a summary, and store it as JSON with `to_dict`.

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

    @property
    def verdict(self) -> str:
        """Three lines: how many splits a tie decided, how many have a length, and what to do."""
        return "\n".join(sections.verdict(self))

    def to_dict(self) -> dict[str, Any]:
        """All findings and settings, with a format version, ready for JSON."""
        return stored.to_dict(self)

    def to_html(self, *, title: str = "NJ audit") -> str:
        """A report in one self-contained page."""
        from nj_ordered._report import html  # Jinja takes a while to import.

        return html.write(self, title)

    def __str__(self) -> str:
        return text.write(self)

    def __repr__(self) -> str:
        search = "exhaustive" if self.exhaustive else "sampled"
        dependent = f"{len(dependence_of(self).steps)} of {len(self.margins)} splits dependent"
        return f"<Audit: {dependent}, {search}>"
