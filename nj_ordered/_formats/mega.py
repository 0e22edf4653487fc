"""MEGA files, which hold sequences or distances."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nj_ordered._formats.characters.shared import letters_in, require_shape, with_dots_resolved
from nj_ordered._formats.numbers import NumberReader, decimal_mark
from nj_ordered._formats.parsed import (
    Layout,
    Line,
    ParsedMatrix,
    TextFile,
    declared_taxa,
    filled_lines,
)
from nj_ordered._input.alignment import Letters
from nj_ordered._util.errors import InputError
from nj_ordered._util.memory import require_memory
from nj_ordered._util.notes import Doubt

# The heading, commands, comments, and the title and quoted comments of old versions.
_NOT_DATA = re.compile(
    r'\A[\s\S]*?#mega\b|^[ \t]*![^;]*;?|\[[^\[\]]*\]|^title\b.*|(?<!\S)"[^"]*"', re.I | re.M
)

_ALPHABETS = {"dna": "dna", "rna": "dna", "nucleotide": "dna", "protein": "protein"}
_MARKS = {"indel": "-", "missing": "?", "identical": ".", "matchchar": "."}
_GROUP = re.compile(r"_?\{.*\}$")  # Later blocks need not repeat it.


def read(file: TextFile) -> Letters | ParsedMatrix:
    command = re.search(r"!format([^;]*)", file.text, re.I)
    pairs = re.findall(r"(\w+)\s*=\s*(\S+)", command[1] if command else "")
    settings = {key.lower(): value for key, value in pairs}
    lines = filled_lines(_NOT_DATA.sub(lambda match: "\n" * match[0].count("\n"), file.text))
    if "datatype" in settings:
        is_matrix = settings["datatype"].lower().startswith("dist")
    else:
        is_matrix = bool(lines) and re.search(r"\d\s*$", lines[-1].text) is not None
    return (_read_matrix if is_matrix else _read_sequences)(lines, settings, file)


def _read_sequences(lines: Sequence[Line], settings: dict[str, str], file: TextFile) -> Letters:
    names: dict[str, str] = {}
    pieces: dict[str, list[str]] = {}
    key = None
    for line in lines:
        words = line.text.split()
        if words[0].startswith("#"):
            name = words.pop(0)[1:]
            key = _GROUP.sub("", name)
            if key in names and key != name != names[key]:
                key = name  # the same name in another group
            if key not in names:
                names[key] = name
                pieces[key] = []
        if key is not None:  # Old versions allow comments before the first name.
            pieces[key] += words
    if not names:
        raise InputError("No sequence is named with #. The file may be truncated.")
    marks = {ord(settings[x]): mark for x, mark in _MARKS.items() if len(settings.get(x, "")) == 1}
    sequences = ["".join(parts).translate(marks) for parts in pieces.values()]
    letters = letters_in(file, list(names.values()), sequences)
    taxa = settings.get("nseqs", settings.get("ntaxa", ""))
    sites = settings.get("nsites", "")
    require_shape(
        letters,
        int(taxa[:100]) if taxa.isdecimal() else len(names),
        int(sites[:100]) if sites.isdecimal() else letters.rows.shape[1],
    )
    letters = replace(letters, alphabet=_ALPHABETS.get(settings.get("datatype", "").lower()))
    return with_dots_resolved(letters, file.notes, always=True)


def _read_matrix(lines: Sequence[Line], settings: dict[str, str], file: TextFile) -> ParsedMatrix:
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
    values = np.concatenate([[], *parts])
    taxa = len(names)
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
