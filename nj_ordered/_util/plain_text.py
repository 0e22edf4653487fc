"""Lines and tables of text, for a terminal and for the HTML report alike."""

import re
import textwrap
from collections.abc import Container, Sequence
from typing import NamedTuple

MOST_ROWS = 8  # of a table in a summary
_SCREEN = 80
_FEWEST_COLUMNS = 3  # in a panel, however long the rows' labels are


def printable(text: str) -> str:
    """Escape control characters, so that users' names cannot act on a terminal."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def printable_lines(text: str) -> str:
    """As `printable`, but line breaks and tabs stay."""
    return re.sub(r"[^\n\t]+", lambda part: printable(part[0]), text)


def columns(rows: Sequence[Sequence[str]], left: Container[int] = (), indent: str = "") -> str:
    """Align cells to the right, but for the columns numbered in `left`."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligned = (
        (
            cell.ljust(widths[i]) if i in left else cell.rjust(widths[i])
            for i, cell in enumerate(row)
        )
        for row in rows
    )
    return "\n".join(indent + "  ".join(cells).rstrip() for cells in aligned)


def panels(rows: Sequence[Sequence[str]], indent: str = "") -> str:
    """A table with labelled rows, cut into as many blocks of columns as a screen needs."""
    label_width, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    room = _SCREEN - len(indent) - label_width
    blocks: list[list[int]] = [[]]
    for column in range(len(widths)):
        needed = sum(widths[x] + 2 for x in (*blocks[-1], column))
        if needed > room and len(blocks[-1]) >= _FEWEST_COLUMNS:
            blocks.append([])
        blocks[-1].append(column)
    texts = []
    for block in blocks:
        cut = [[label, *(cells[x] for x in block)] for label, *cells in rows]
        filled = [row for row in cut if "".join(row[1:]).strip()]
        texts.append(columns(filled, [0], indent))
    return "\n\n".join(texts)


class Section(NamedTuple):
    title: str
    lines: Sequence[str]
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    text_columns: Sequence[int] = ()
    pictures: Sequence[str] = ()  # SVG, which a page shows before each row
    total: int = 0  # if `rows` has only the first of them
    ends_in_sentences: bool = False  # On a screen, the last column then goes below each row.


def listed(names: Sequence[str], limit: int | None = 3) -> str:
    more = f" and {len(names) - limit:,} more" if limit and len(names) > limit + 1 else ""
    return ", ".join(names[:limit] if more else names) + more


def _with_sentences_below(rows: Sequence[Sequence[str]], left: Container[int]) -> list[str]:
    indent = " " * (6 + max(len(row[0]) for row in rows))
    heads = columns([row[:-1] for row in rows], left, indent="    ").splitlines()
    lines = []
    for head, row in zip(heads, rows, strict=True):
        sentence = textwrap.wrap(
            row[-1], _SCREEN - len(indent) - 2, break_long_words=False, break_on_hyphens=False
        )
        lines += [head, *(f"{indent}  {line}" for line in sentence)]
    return lines


def section_text(section: Section, most_rows: int | None = None, more: str = "") -> str:
    """Write a section for a screen. `more` says where to find the rows that are left out."""
    lines = [printable(section.title), *(f"  {printable(line)}" for line in section.lines)]
    if shown := section.rows[:most_rows]:
        cells = [list(map(printable, row)) for row in (section.header, *shown)]
        if section.ends_in_sentences:
            lines += _with_sentences_below(cells[1:], section.text_columns)
        else:
            lines.append(columns(cells, section.text_columns, indent="    "))
    if left_out := (section.total or len(section.rows)) - len(shown):
        lines.append(f"    and {left_out:,} more ({more})")
    return "\n".join(lines)


def percent(share: float) -> str:
    """Write a share as a percentage. It is rounded down, so that it never claims too much."""
    return f"{int(100 * share + 1e-9)}%"
