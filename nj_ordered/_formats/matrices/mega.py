"""MEGA distance files."""

import re

import numpy as np

from nj_ordered._formats.numbers import NumberReader, decimal_mark
from nj_ordered._formats.parsed import Layout, ParsedMatrix, TextFile, declared_taxa, filled_lines
from nj_ordered._support.errors import InputError
from nj_ordered._support.memory import require_memory

_NOT_DATA = re.compile(r"\A[\s\S]*?#mega\b|^[ \t]*![^;]*;?|\[[^\[\]]*\]|^title:.*", re.I | re.M)


def read(file: TextFile) -> ParsedMatrix:
    text, decimal = file.text, file.options.decimal
    command = re.search(r"!format([^;]*)", text, re.I)
    settings = dict(re.findall(r"(\w+)\s*=\s*(\w+)", command[1].lower() if command else ""))
    if settings.get("datatype", "distance") != "distance":
        raise InputError("This MEGA file holds sequences, not distances. Export them as FASTA.")
    upper = settings.get("dataformat", "").startswith("upper")
    stated = settings.get("ntaxa", "")
    promised = declared_taxa(stated) if stated.isdecimal() else None

    lines = filled_lines(_NOT_DATA.sub(lambda match: "\n" * match[0].count("\n"), text))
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
    decimal = decimal or decimal_mark((line.text for line in rows), None)
    numbers = NumberReader(decimal, tabs=False, size=len(text))
    values = np.concatenate([[], *(numbers.row(line.text, line.number) for line in rows)])

    layout, taxa = Layout(lower=not upper, diagonal=False, upper=upper), len(names)
    if len(values) != layout.cells(taxa):
        raise InputError(
            f"{taxa:,} taxa have {layout.cells(taxa):,} distances, but the file holds "
            f"{len(values):,}. It may be truncated."
        )
    ends = np.cumsum([layout.width(row, taxa) for row in range(taxa)])
    return ParsedMatrix(names, layout.fill(np.split(values, ends[:-1]), taxa))
