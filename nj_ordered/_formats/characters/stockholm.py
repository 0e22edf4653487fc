"""Stockholm alignments."""

import re

from nj_ordered._formats.characters.shared import (
    parse_with_biopython,
)
from nj_ordered._formats.parsed import TextFile
from nj_ordered._input.alignment import Letters, letters_from
from nj_ordered._support.errors import InputError


def read(file: TextFile) -> Letters:
    text = file.from_header()
    if not re.search(r"^//", text, re.M):
        raise InputError("The closing // is missing. The file may be truncated.")
    rows = (row.strip().replace("\t", " ") for row in text.split("\n"))
    # Annotations are not needed, and Biopython refuses some ordinary ones.
    kept = [row for row in rows if not row.startswith("#") or row.startswith("# STOCKHOLM")]
    return letters_from(*parse_with_biopython("\n".join(kept) + "\n", "stockholm"))
