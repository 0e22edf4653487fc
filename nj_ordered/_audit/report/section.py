"""`Section`: some lines and a table, for the terminal and for the HTML report alike."""

from collections.abc import Sequence
from typing import NamedTuple

from nj_ordered._util.plain_text import columns, printable


class Section(NamedTuple):
    title: str
    lines: Sequence[str]
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    text_columns: Sequence[int] = ()
    pictures: Sequence[str] = ()  # SVG, which a page shows before each row
    total: int = 0  # if `rows` has only the first of them


def listed(names: Sequence[str], limit: int | None = 3) -> str:
    more = f" and {len(names) - limit:,} more" if limit and len(names) > limit + 1 else ""
    return ", ".join(names[:limit] if more else names) + more


def section_text(section: Section, most_rows: int | None = None, more: str = "") -> str:
    """`more` says where to find the rows that are left out."""
    lines = [printable(section.title), *(f"  {printable(line)}" for line in section.lines)]
    if shown := section.rows[:most_rows]:
        cells = [list(map(printable, row)) for row in (section.header, *shown)]
        lines.append(columns(cells, section.text_columns, indent="    "))
    if left_out := (section.total or len(section.rows)) - len(shown):
        lines.append(f"    and {left_out:,} more ({more})")
    return "\n".join(lines)
