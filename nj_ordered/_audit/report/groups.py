"""The table of splits: in full for a spreadsheet, and the rows most worth a look."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from nj_ordered._audit.evidence.doubts import doubts
from nj_ordered._audit.evidence.edges import (
    Edge,
    Evidence,
    is_doubted,
    size_of,
)
from nj_ordered._audit.evidence.units import figure
from nj_ordered._input.measure import Sites
from nj_ordered._tree.ordered_tree import order_of
from nj_ordered._util.errors import counted
from nj_ordered._util.plain_text import MOST_ROWS, Section, listed, percent
from nj_ordered._util.spreadsheet import tsv

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


_SCREEN = 80
_SITE_COLUMNS = 26
_GROUP_COLUMNS = 64
_COLUMNS = (
    *("step", "length", "units", "tie", "separates_identical", "support", "rounding_support"),
    *("decisive_sites", "size", "members", "sites_for", "sites_against", "trusted", "why"),
    *("lead", "rival"),
)


def members(audit: Audit, edge: Evidence | Edge) -> list[str]:
    """The names on the smaller side of an edge."""
    table = order_of(audit.tree).split_table
    return table.sorted_names_in(table.group(edge.step))


def rival(audit: Audit, edge: Evidence) -> list[str] | None:
    """The names on the smaller side of the branch that an edge's closest rival cuts."""
    if not edge.rivals:
        return None
    table = order_of(audit.tree).split_table
    return table.sorted_names_in(table.smaller_side(table.clades[edge.rivals.closest.node]))


def _joined(items: Iterable[object]) -> str:
    """Join items with commas, and quote any that has one."""
    out = io.StringIO()
    csv.writer(out).writerow(items)
    return out.getvalue().removesuffix("\r\n")


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        return _joined(value) or "none"
    return value


def write_tsv(audit: Audit) -> str:
    """Write every group as TSV. Columns are only added on the right, for scripts that count."""
    rows: list[Sequence[object]] = [_COLUMNS]
    for edge in audit._evidence:
        names = members(audit, edge)
        moved = rival(audit, edge)
        cells = edge.common_fields() | {
            "size": len(names),
            "members": _joined(names),
            "why": doubts(edge),
            "lead": edge.lead,
            "rival": moved and _joined(moved),
        }
        rows.append([_cell(cells[column]) for column in _COLUMNS])
    return tsv(rows)


def length_title(audit: Audit) -> str:
    unit = audit._unit
    return f"{unit.noun}s" if unit else "length"


def length_cell(edge: Evidence) -> str:
    return figure(edge.length if edge.units is None else edge.units)


def _some(items: Sequence[str] | Sites, room: int) -> str:
    """List as many items as fit the room, and always the first."""
    texts = [*map(str, items)]
    for count in range(min(len(texts), 5), 0, -1):
        more = f" and {len(texts) - count:,} more" if count < len(texts) else ""
        if len(text := ", ".join(texts[:count]) + more) <= room:
            break
    return text


def _table(
    audit: Audit,
    title: str,
    header: Sequence[str],
    edges: Sequence[Evidence],
    cells: Callable[[Evidence], list[str]],
) -> Section:
    """Make a table of edges, with as many of each one's members as a screen has room for.

    The last of the `cells` is text.
    """
    rows = [cells(edge) for edge in edges[:MOST_ROWS]]
    widths = [max(map(len, column)) + 2 for column in zip(header, *rows, strict=True)]
    for row, edge in zip(rows, edges, strict=False):
        row.append(_some(members(audit, edge), _SCREEN - 4 - sum(widths)))
    last = len(header)
    return Section(title, [], [*header, "group"], rows, [last - 1, last], total=len(edges))


def most_trusted(audit: Audit) -> list[Section]:
    def cells(edge: Evidence) -> list[str]:
        support = [] if edge.support is None else [percent(edge.support)]
        return [*support, f"{edge.lead:,}", _some(edge.sites_for or (), _SITE_COLUMNS)]

    edges = [edge for edge in audit._evidence if edge.trusted]
    edges.sort(
        key=lambda edge: (edge.lead, len(edge.sites_for or ()), edge.support or 0), reverse=True
    )
    title = "The trusted groups that lead their closest rival tree by the most changes"
    header = [*(["support"] if audit._has_support else []), "lead", "sites for"]
    return [_table(audit, title, header, edges, cells)] if edges else []


def _in_units(audit: Audit) -> str:
    return f", in {length_title(audit)}" if audit._unit else ""


def most_doubtful(audit: Audit) -> list[Section]:
    """The groups in doubt. A long branch looks like a finding, so the longest come first."""
    edges = [x for x in audit._evidence if is_doubted(x)]
    edges = [x for x in edges if size_of(x) >= 1 or not x.separates_identical]
    edges.sort(key=size_of, reverse=True)
    title = f"The longest branches in doubt{_in_units(audit)}"
    rows = [
        [length_cell(edge), _some(members(audit, edge), _GROUP_COLUMNS), doubts(edge)]
        for edge in edges[:MOST_ROWS]
    ]
    header = ["length", "group", "why"]
    table = Section(title, [], header, rows, [1, 2], total=len(edges), ends_in_sentences=True)
    return [table] if edges else []


def lost_under_gamma(audit: Audit) -> list[Section]:
    """Every trusted group that the caution on long branches is about."""
    edges = [edge for edge in audit._evidence if edge.is_lost_under_gamma]
    rows = [[str(x.step), f"{x.lead:,}", _some(members(audit, x), _GROUP_COLUMNS)] for x in edges]
    title = "The trusted groups that NJ loses if rates vary among sites"
    return [Section(title, [], ["step", "lead", "group"], rows, [2])] if edges else []


def resting_on_a_site(audit: Audit) -> list[Section]:
    def cells(edge: Evidence) -> list[str]:
        return [length_cell(edge), _some(edge.decisive_sites or (), _SITE_COLUMNS)]

    if not audit.settings["sites"]:
        return []
    edges = [x for x in audit._evidence if x.decisive_sites and x.tie != "dependent"]
    edges.sort(key=size_of, reverse=True)
    title = f"Leaving out a single site can lose {counted(len(edges), 'group')} that no tie loses"
    lines = ["A group with no such site may still be poorly supported."]
    if untested := audit._untested_sites:
        lines.append(f"Not tested, as some distance needs it: {listed([*map(str, untested)])}.")
    return [
        _table(audit, title, [length_title(audit), "sites"], edges, cells)._replace(lines=lines)
    ]
