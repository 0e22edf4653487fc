"""An audit as plain text."""

from __future__ import annotations

from typing import TYPE_CHECKING

from nj_ordered._audit.evidence.units import negative_branches
from nj_ordered._audit.report import groups, sections
from nj_ordered._audit.report.taxa import suspects, the_table_of_taxa
from nj_ordered._audit.report.verdict import the_table, verdict
from nj_ordered._util.notes import how
from nj_ordered._util.plain_text import MOST_ROWS, section_text

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


_SCREEN_ROWS = 3  # so that two tables fit one screen


def write(audit: Audit, verbose: bool) -> str:
    tables = groups.most_trusted(audit) + groups.most_doubtful(audit)
    rows = MOST_ROWS if verbose or len(tables) < 2 else _SCREEN_ROWS
    every_group = f"{the_table()} has every group and its evidence"
    parts = ["\n".join(verdict(audit))]
    parts += filter(None, ["\n".join(audit._cautions.lines)])
    parts += [section_text(table, rows, the_table_of_taxa()) for table in suspects(audit)]
    parts += [section_text(table, rows, every_group) for table in tables]
    negative = negative_branches(audit.tree, audit._unit)
    parts.append(negative or "No branch has a negative length.")
    if audit.bootstrap and (undefined := audit.bootstrap.undefined):
        parts[-1] += (
            f"\nOf the replicates, {undefined:,} had an undefined distance, and so no tree."
        )
    parts += [section_text(table, None, every_group) for table in groups.resting_on_a_site(audit)]
    if verbose:
        parts += map(section_text, groups.lost_under_gamma(audit))
    details = sections.details(audit, whole=False) if verbose else []
    whole = f"see {how('--html or --json', 'to_html() or to_dict()')}"
    parts += [section_text(x, MOST_ROWS, whole) for x in details + sections.subsets(audit)]
    return "\n\n".join(parts)
