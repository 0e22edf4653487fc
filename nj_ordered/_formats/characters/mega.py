"""MEGA alignments, interleaved or not."""

import re
from collections.abc import Sequence
from dataclasses import replace

from nj_ordered._formats.characters.shared import require_shape, with_dots_resolved
from nj_ordered._formats.parsed import Line, TextFile
from nj_ordered._input.alignment import Letters, letters_from
from nj_ordered._util.errors import InputError

_ALPHABETS = {"dna": "dna", "rna": "dna", "nucleotide": "dna", "protein": "protein"}
_MARKS = {"indel": "-", "missing": "?", "identical": ".", "matchchar": "."}
_GROUP = re.compile(r"_?\{.*\}$")  # Later blocks need not repeat it.


def read(lines: Sequence[Line], settings: dict[str, str], file: TextFile) -> Letters:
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
                names[key], pieces[key] = name, []
        if key is not None:  # Old versions allow comments before the first name.
            pieces[key] += words
    if not names:
        raise InputError("No sequence is named with #. The file may be truncated.")
    marks = {ord(settings[x]): mark for x, mark in _MARKS.items() if len(settings.get(x, "")) == 1}
    sequences = ["".join(parts).translate(marks) for parts in pieces.values()]
    letters = letters_from(names.values(), sequences)
    taxa, sites = settings.get("nseqs", settings.get("ntaxa", "")), settings.get("nsites", "")
    require_shape(
        letters,
        int(taxa[:100]) if taxa.isdecimal() else len(names),
        int(sites[:100]) if sites.isdecimal() else len(sequences[0]),
    )
    letters = replace(letters, alphabet=_ALPHABETS.get(settings.get("datatype", "").lower()))
    return with_dots_resolved(letters, file.notes, always=True)
