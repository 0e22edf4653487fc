"""MEGA distance files."""

import re
from collections.abc import Sequence

import numpy as np

from nj_ordered._formats.numbers import NumberReader, decimal_mark
from nj_ordered._formats.parsed import (
    Layout,
    Line,
    ParsedMatrix,
    TextFile,
    declared_taxa,
)
from nj_ordered._util.errors import InputError
from nj_ordered._util.memory import require_memory
from nj_ordered._util.notes import Doubt


def read(lines: Sequence[Line], settings: dict[str, str], file: TextFile) -> ParsedMatrix:
    stated = settings.get("ntaxa", "")
    promised = declared_taxa(stated) if stated.isdecimal() else None
    names = [
        name
        for line in lines
        if line.text.lstrip().startswith("#")
        for name in re.split(r"\s+#", line.text.strip()[1:])
    ]
    rows = [line for line in lines if not line.text.lstrip().startswith("#")]
    if len(names) != (promised or len(names)) or not names:
        raise InputError(f"NTaxa is {promised}, but {len(names):,} taxa are named with #.")
    require_memory(len(names))
    decimal = file.options.decimal or decimal_mark((line.text for line in rows), None)
    numbers = NumberReader(decimal, tabs=False, size=len(file.text))
    parts = [numbers.row(line.text, line.number) for line in rows]
    values, taxa = np.concatenate([[], *parts]), len(names)
    if len(values) != taxa * (taxa - 1) // 2:
        raise InputError(
            f"{taxa:,} taxa have {taxa * (taxa - 1) // 2:,} distances, but the file holds "
            f"{len(values):,}. It may be truncated."
        )
    declared = settings.get("dataformat", "").lower()[:5]
    triangle = file.options.triangle or _triangle(declared, list(map(len, parts)), taxa, file.notes)
    layout = Layout(lower=triangle == "lower", diagonal=False, upper=triangle == "upper")
    ends = np.cumsum([layout.width(row, taxa) for row in range(taxa)])
    matrix = layout.fill(np.split(values, ends[:-1]), taxa)
    return ParsedMatrix(names, matrix, None, False, "distance")


def _triangle(declared: str, widths: list[int], taxa: int, notes: list[str]) -> str:
    shapes = {"lower": list(range(1, taxa)), "upper": list(range(taxa - 1, 0, -1))}
    shown = [triangle for triangle, shape in shapes.items() if shape == widths]
    if declared in shapes and shown and declared not in shown:
        raise InputError(
            f"DataFormat says {declared}, but the rows' lengths show the {shown[0]} triangle. "
            "Choose with --triangle lower or --triangle upper."
        )
    if declared in shapes:
        return declared
    if not shown and taxa > 2:
        notes.append(Doubt("The values were read as the lower triangle (see --triangle)."))
    return shown[0] if shown else "lower"
