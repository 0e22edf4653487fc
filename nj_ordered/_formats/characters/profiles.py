"""MLST and cgMLST allele profiles: chewBBACA's, GrapeTree's, EnteroBase's, SeqSphere's, mlst's."""

import re
from collections import Counter
from collections.abc import Sequence

from nj_ordered._formats.cells import cells, records
from nj_ordered._formats.characters import states
from nj_ordered._formats.numbers import is_number, plain_count
from nj_ordered._formats.parsed import Line, TextFile
from nj_ordered._formats.sheet import NAMES_TITLE, Sheet, delimiter_of
from nj_ordered._input.calls import Calls
from nj_ordered._util.errors import InputError, counted, quoted
from nj_ordered._util.notes import Doubt

# chewBBACA's reasons for making no call.
_FAILURES = {
    *("LNF", "PLNF", "PLOT", "PLOT3", "PLOT5", "LOTSC"),
    *("NIPH", "NIPHEM", "ALM", "ASM", "PAMA"),
}
_NO_CALL = re.compile(
    r"|-\d{0,7}|0+|\?(\s\(.*\))?|N|NA|N/A|NAN", re.I
)  # SeqSphere has "? (failed)".
# mlst marks an allele that is only like number 8 as ~8, a partial one as 8?, and two as 8,9.
_INEXACT = re.compile(r"~\d+|\d+\?")
_SEVERAL = re.compile(r"~?\d+\??(,~?\d+\??)+")
# A new allele is INF-8, a local one *8, and a hashed one hexadecimal or a long signed number.
_ALLELE = re.compile(r"(?:INF-)?\*?0*(\d+|-\d{8,}|[0-9a-fA-F]{8,})", re.A)
_HASH = re.compile(r"-?\d{8,}|[0-9a-fA-F]{8,}", re.A)
_TYPE_COLUMN = re.compile(
    r"(cg|wg|r)?ST(_id| \w+)?|HC\d+( ?\(.*\))?|complex.type|CT|perc. good targets", re.I
)
_OTHER_COLUMN = re.compile(
    r"#.*|name|id|uberstrain|barcode|scheme|eBG|CC|clonal.complex|age|N50|score|status|.*%.*|"
    r"(.*[\W_])?(date|year|month|cluster|coverage|depth|quality|contigs|size|length|targets|"
    r"perc|percent|missing|lineage|serotype|serovar|total|zip)([\W_]\D*)?",
    re.I,
)
_LIKE_A_WORD = re.compile(r".*\s.*|[A-Za-z_]{7,}")  # and not like abcZ or lmo0001
_NAMES_COLUMN = re.compile("#?file|#name|#strain", re.I)

_CALL = re.compile(r"([\w.'-]+)\((-|~?\d+\??(?:,~?\d+\??)*)\)")


def _is_call(cell: str) -> bool:
    return cell in _FAILURES or any(
        x.fullmatch(plain_count(cell)) for x in (_NO_CALL, _ALLELE, _INEXACT)
    )


def _allele(cell: str) -> str | None:
    found = _ALLELE.fullmatch(plain_count(cell))
    return found[1] if found and found[1] != "0" else None


def _top(lines: Sequence[Line]) -> list[list[str]]:
    return [cells(line, delimiter_of(lines[0])) or [""] for line in records(lines[:20])]


def could_be_profiles(lines: Sequence[Line]) -> bool:
    """Whether the cells are like alleles, under a header that names none of the rows."""
    header, *rows = _top(lines)
    names = [row[0] for row in rows if row[0]]
    short = sum(len(row) < 3 for row in rows)  # A sample that failed may have no calls.
    if 2 * short >= len(rows) or len(header) < 4 or {*header[1:]} & {*names}:
        return False
    found = [cell for row in rows for cell in row[1:200]]
    return 2 * sum(map(_is_call, found)) > len(found) and not all(map(_is_call, header[1:]))


def look_like_doses(cells: Sequence[str]) -> bool:
    """Whether cells are 0, 1 or 2, with too many zeros for those to be failed calls."""
    counts = Counter(map(states.state_of, cells))
    return {*counts} <= {"0", "1", "2", "-1", "-9", None} and 5 * counts["0"] > len(cells)


def _holds_hashes(rows: Sequence[Sequence[str]]) -> bool:
    """Whether most calls are hashes. Unlike large counts, they have letters or repeat by column."""
    calls = [x for row in rows for x in enumerate(row[1:200]) if not _NO_CALL.fullmatch(x[1])]
    hashes = [(place, cell) for place, cell in calls if _HASH.fullmatch(cell)]
    if 2 * len(hashes) <= len(calls):
        return False
    return not all(is_number(cell) for _, cell in hashes) or 4 * len({*hashes}) <= 3 * len(hashes)


def confirms(file: TextFile, at: int) -> bool:
    """Look for a sign that only profiles have, since a table of counts looks the same."""
    lines = file.lines[at : at + 20]
    if _holds_mlst_calls(lines):
        return True
    if not could_be_profiles(lines):
        return False
    header, *rows = _top(lines)
    found = (cell for row in (header, *rows) for cell in row[:200])
    if any(cell in _FAILURES or cell.startswith(("INF-", "? (")) for cell in found):
        return not any(cell in _FAILURES for cell in header)  # That is chewBBACA's statistics.
    if _holds_hashes(rows):
        return True
    is_square = len(header) == len(file.lines) - at and rows[0][1:2] == ["0"]
    typed = any(_NAMES_COLUMN.fullmatch(x) or _TYPE_COLUMN.fullmatch(x) for x in header[:30])
    return typed and not is_square


def _sheet(file: TextFile) -> tuple[Sheet, bool]:
    """Read the table, and tell whether the program mlst wrote it."""
    if _holds_mlst_calls(file.lines):
        return _mlst_sheet(file).without(file.options.ignored), True
    lines, delimiter = states.from_header(file.lines)
    states.require_taxa_in_rows(file, lines, delimiter)
    corner, *titles = cells(lines[0], delimiter) or [""]
    is_titled = not corner or NAMES_TITLE.fullmatch(corner) or _TYPE_COLUMN.fullmatch(corner)
    if not is_titled and all(map(_is_call, titles)):  # as for goeBURST
        file.notes.append("The file has no header, so its first column was taken for the names.")
        numbers = map(str, range(1, len(titles) + 1))
        lines.insert(0, Line(0, delimiter.join(["id", *numbers])))
    sheet = states.read_sheet(file, lines, delimiter)
    return sheet, "SCHEME" in [corner, *titles[:2]]


def _is_locus(title: str, column: Sequence[str], lines: Sequence[int], by_mlst: bool) -> bool:
    if not title or _TYPE_COLUMN.fullmatch(title) or _OTHER_COLUMN.fullmatch(title):
        return False
    distinct = {*column}
    strange = {x for x in distinct if not (_is_call(x) or (by_mlst and _SEVERAL.fullmatch(x)))}
    if not strange:
        return True
    stated = {cell for cell in distinct if not _NO_CALL.fullmatch(cell)}
    is_text = not any(_ALLELE.fullmatch(x) or is_number(x) or x.isdigit() for x in stated)
    if is_text or (all(map(is_number, stated)) and 2 * len(strange) > len(stated) > 1):
        return False  # It holds words, or measurements.
    at = min(map(column.index, strange))
    raise InputError(
        f"line {lines[at]}: {column[at]!r} under {title!r} is not an allele. Write 0 for no call, "
        "or if the column is no locus, leave it out with --ignore-column."
    )


def read(file: TextFile) -> Calls:
    sheet, by_mlst = _sheet(file)
    notes = file.notes
    names = states.name_column(sheet)
    sheet = states.without_summaries(sheet, names, notes)
    columns = sheet.columns()
    loci = []
    others = []
    for place, title in enumerate(sheet.header):
        is_key = place == 0 and len({*columns[0]}) == len(sheet.rows)
        if place != names and not is_key and _is_locus(title, columns[place], sheet.lines, by_mlst):
            loci.append(place)
        elif place != names:
            others.append(title)
    if not loci:
        raise InputError("No column holds allele numbers.")
    titles = [sheet.header[place] for place in loci]
    calls = [columns[place] for place in loci]
    if others:
        notes.append(f"These columns were not taken for loci: {quoted(others, 20)}.")
    if wordy := [*filter(_LIKE_A_WORD.fullmatch, titles)]:
        notes.append(Doubt(f"Took {quoted(wordy)} for loci. If any is not, use --ignore-column."))
    distinct = set[str]().union(*calls)
    stated = {*map(states.state_of, distinct)} - {None}
    if stated == {"0", "1", "2"} and look_like_doses([cell for x in calls for cell in x]):
        note = "0 was read as no call. If 0, 1 and 2 are genotypes, use --format characters."
        notes.append(Doubt(note))
    if stated == {"0", "1"}:
        notes.append("The table holds only 0 and 1, so 0 was read as a state, not as no call.")
        file.format = "characters"
        return states.calls_of(columns[names], titles, calls, "standard", states.state_of)
    if inexact := {x for x in distinct if _INEXACT.fullmatch(x) or _SEVERAL.fullmatch(x)}:
        count = counted(sum(cell in inexact for column in calls for cell in column), "call")
        notes.append(f"Took {count} with no exact allele, such as {min(inexact)}, as missing.")
    return states.calls_of(columns[names], titles, calls, "allele", _allele)


def _holds_mlst_calls(lines: Sequence[Line]) -> bool:
    return any(len(_CALL.findall(line.text)) > 2 for line in lines[:20])


def _mlst_sheet(file: TextFile) -> Sheet:
    """Read mlst's calls, such as adk(8). A genome that fits no scheme has none."""
    lines = file.lines
    delimiter = delimiter_of(Line(0, _CALL.sub("", lines[0].text)))
    lines = [line for line in lines if not line.text.startswith(("FILE" + delimiter, "# "))]
    starts = [[*cells(line, delimiter), "-"][:2] for line in lines]
    excluded = file.excluded(start[0] for start in starts)
    for at, line in enumerate(lines):
        if starts[at][0] in excluded:
            starts[at][1:] = ["-"]
            lines[at] = Line(line.number, "")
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
