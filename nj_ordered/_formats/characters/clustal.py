"""Clustal alignments."""

import re
from itertools import pairwise

from nj_ordered._formats.characters.shared import read_named_rows, with_dots_resolved
from nj_ordered._formats.parsed import TextFile
from nj_ordered._input.alignment import Letters
from nj_ordered._util.errors import InputError


def read(file: TextFile) -> Letters:
    # Many programs write this layout under a heading of their own.
    body = file.from_header().partition("\n")[2].lstrip("\n")
    rows = [row.rstrip() if row[:1].strip() else "" for row in body.split("\n")]
    if not any(rows):  # Biopython would wait for a sequence for ever.
        raise InputError("There are no sequences below the heading. The file may be truncated.")
    if not any(map(all, pairwise(rows))):
        # Every row is followed by a blank one, so only the first name shows where a block starts.
        rows = list(filter(None, rows))
        top = rows[0].split()[0]
        rows = [f"\n{row}" if row.split()[0] == top else row for row in rows]
    blocks = re.sub(r"\n{3,}", "\n\n", "\n".join(rows))
    letters = read_named_rows(file, f"CLUSTAL\n\n{blocks}\n", "clustal", rows)
    return with_dots_resolved(letters, file.notes)
