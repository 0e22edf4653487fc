"""An audit as plain text."""

from nj_ordered._measures.findings import Findings
from nj_ordered._report import groups, sections
from nj_ordered._report.section import section_text
from nj_ordered._report.verdict import verdict


def write(audit: Findings, verbose: bool) -> str:
    tables = groups.most_doubtful(audit) + groups.resting_on_a_site(audit)
    rows = 8 if verbose or len(tables) < 2 else 4  # to fit one screen
    parts = ["\n".join(verdict(audit))]
    parts += [section_text(table, rows, "--table FILE lists every group") for table in tables]
    parts.append(groups.negative_branches(audit))
    if audit.bootstrap and (undefined := audit.bootstrap.undefined):
        parts[-1] += (
            f"\nOf the replicates, {undefined:,} had an undefined distance, and so no tree."
        )
    details = sections.details(audit, whole=False) if verbose else []
    parts += [section_text(x, 8, "see --html or --json") for x in details + sections.subsets(audit)]
    return "\n\n".join(parts)
