"""Tables for a terminal."""

import re
from collections.abc import Container, Sequence


def printable(text: str) -> str:
    """Users' names must not act as terminal controls."""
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
