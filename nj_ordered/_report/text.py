"""An audit as plain text."""

from nj_ordered._measures.findings import Findings
from nj_ordered._report.sections import Section, sections, verdict
from nj_ordered._support.plain_text import columns, printable


def section_text(section: Section, most_rows: int | None = None) -> str:
    lines = [section.title, *(f"  {printable(line)}" for line in section.lines)]
    if shown := section.rows[:most_rows]:
        cells = [list(map(printable, row)) for row in (section.header, *shown)]
        lines.append(columns(cells, section.text_columns, indent="    "))
    if len(shown) < len(section.rows):
        lines.append(f"    and {len(section.rows) - len(shown):,} more (see --html or --json)")
    return "\n".join(lines)


def write(audit: Findings) -> str:
    return "\n\n".join(
        ["\n".join(verdict(audit)), *(section_text(section, 8) for section in sections(audit))]
    )
