"""The output of the program mlst, in which every call names its locus, as in `adk(3)`."""

import re
from collections.abc import Sequence

from nj_ordered._formats.cells import cells
from nj_ordered._formats.parsed import Line
from nj_ordered._formats.sheet import Sheet, delimiter_of
from nj_ordered._util.errors import InputError, quoted

_CALL = re.compile(r"([\w.'-]+)\((-|~?\d+\??(?:,~?\d+\??)*)\)")


def holds_calls(lines: Sequence[Line]) -> bool:
    return any(len(_CALL.findall(line.text)) > 2 for line in lines[:20])


def as_sheet(lines: Sequence[Line]) -> Sheet:
    """A genome that fits no scheme has no calls."""
    delimiter = delimiter_of(Line(0, _CALL.sub("", lines[0].text)))
    lines = [line for line in lines if not line.text.startswith(("FILE" + delimiter, "# "))]
    starts = [[*cells(line, delimiter), "-"][:2] for line in lines]
    if len(schemes := {scheme for _, scheme in starts} - {"-"}) > 1:
        raise InputError(
            f"The rows are of several schemes ({quoted(sorted(schemes))}), whose alleles cannot be "
            "compared. Run mlst with --scheme, or keep one scheme to a file."
        )
    calls = [dict(_CALL.findall(line.text.partition(delimiter)[2])) for line in lines]
    loci = list(dict.fromkeys(locus for row in calls for locus in row))
    for line, row, (_, scheme) in zip(lines, calls, starts, strict=True):
        if scheme != "-" and len(row) < len(loci):
            raise InputError(f"line {line.number}: Some loci are lacking. It may be truncated.")
    rows = [
        [name, *(row.get(x, "-") for x in loci)]
        for (name, _), row in zip(starts, calls, strict=True)
    ]
    return Sheet(["FILE", *loci], rows, [line.number for line in lines])
