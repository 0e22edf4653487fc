"""Stockholm alignments."""

import re

from nj_ordered._formats.characters.shared import (
    DOT_STAND_IN,
    dots_as_gaps,
    read_named_rows,
    with_dots_resolved,
)
from nj_ordered._formats.parsed import TextFile
from nj_ordered._input.alignment import Letters
from nj_ordered._util.errors import InputError


def read(file: TextFile) -> Letters:
    text = file.from_header()
    if not re.search(r"^//", text, re.M):
        raise InputError("The closing // is missing. The file may be truncated.")
    rows = (row.strip().replace("\t", " ") for row in text.split("\n"))
    # Annotations are not needed, and Biopython refuses some ordinary ones.
    kept = [row for row in rows if not row.startswith("#") or row.startswith("# STOCKHOLM")]
    body = "\n".join(row if row.startswith("#") else row.replace(".", DOT_STAND_IN) for row in kept)
    named = (row for row in kept if not row.startswith(("#", "//")))
    letters = read_named_rows(file, body + "\n", "stockholm", named)
    return dots_as_gaps(with_dots_resolved(letters, file.notes))
