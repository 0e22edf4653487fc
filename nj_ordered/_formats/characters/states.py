"""Any table of states, and the presence and absence of genes, as in Roary's Rtab."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain

import numpy as np

from nj_ordered._formats.cells import all_cells, cells, joined, records
from nj_ordered._formats.foreign import refuse_sites_in_rows, refuse_unnamed_rows
from nj_ordered._formats.numbers import is_missing, is_number, plain_count
from nj_ordered._formats.parsed import Line, TextFile
from nj_ordered._formats.sheet import NAMES_TITLE, Sheet, delimiter_of, sheet_of
from nj_ordered._input.alphabets import HETEROZYGOTES
from nj_ordered._input.calls import Calls
from nj_ordered._input.formulas import usual_name
from nj_ordered._util.errors import InputError, quoted
from nj_ordered._util.names import unique_names
from nj_ordered._util.notes import Doubt, how

_SUMMARY = re.compile(r"(grand |sub)?totals?|sum|mean|average", re.I)
_MARKERS_TITLE = re.compile(
    r"(snps?|markers?|locus|loci|variants?|rs|pos|position)([ _.]?(id|name))?", re.I
)
_BASES = re.compile(r"[ACGTUN0.-][/|:]?[ACGTUN0.-]|[ACGTUNRYSWKMBDHVX0*]", re.I)
_TWO_ALLELES = re.compile(r"[^/|]+[/|][^/|]+")
_NO_CALL_NUMBERS = {"-1", "-9", "-99", "-999", "-9999"}
_MOST_TITLE_LINES = 20
_SAMPLED_ROWS = 100

_Genotype = tuple[str, str]


def _gene_column(header: Sequence[str], rows: Sequence[Sequence[str]]) -> int | None:
    """Find the column of genes' names, if the rows are genes that are present or absent."""
    titles = [title.lower() for title in header]
    if "gene" not in titles:
        return None
    place = titles.index("gene")
    states = [state_of(x) for row in rows[:20] for x in (*row[:place], *row[place + 1 : 200])]
    return place if 2 * sum(state in ("0", "1") for state in states) > len(states) else None


def confirms(file: TextFile, at: int) -> bool:
    delimiter = delimiter_of(file.lines[at])
    header, *rows = (cells(line, delimiter) or [""] for line in file.lines[at : at + 20])
    place = _gene_column(header, rows)
    # A matrix of genes names its rows in its header.
    return place is not None and not any({*row[place : place + 1]} & {*header} for row in rows)


def from_header(lines: Sequence[Line]) -> tuple[list[Line], str]:
    """The lines of a table without its titles and comments, and its delimiter."""
    lines = records(lines)
    delimiter = delimiter_of(middle := lines[len(lines) // 2])
    width = len(cells(middle, delimiter))
    top = lines[:_MOST_TITLE_LINES]
    first = next((i for i, x in enumerate(top) if 2 * len(cells(x, delimiter)) > width), 0)
    rows = [line for line in lines[first + 1 :] if not line.text.startswith("# ")]
    return [lines[first], *rows], delimiter


def without_summaries(sheet: Sheet, names: int, notes: list[str]) -> Sheet:
    """Drop last rows such as Total. `names` is the place of the column of names."""
    end = len(sheet.rows)
    while end > 1 and _SUMMARY.fullmatch(name := sheet.rows[end - 1][names].rstrip(":")):
        notes.append(Doubt(f"The row {name!r} was taken for a summary, and left out."))
        end -= 1
    return Sheet(sheet.header, sheet.rows[:end], sheet.lines[:end])


def name_column(sheet: Sheet) -> int:
    """Find the column of names. EnteroBase's Name, if unique, beats the key that it puts first."""
    columns = sheet.columns()
    titles = [title.lower() for title in sheet.header]
    first = next((x for x, column in enumerate(columns) if titles[x] or any(column)), 0)
    titled = [place for place, title in enumerate(titles) if NAMES_TITLE.fullmatch(title)]
    is_key = titles[first] and not "".join(columns[first]).isdecimal()
    places = [x for x in titled if titles[x] == "name"] + ([first] if is_key else []) + titled
    could_be = (x for x in places if len({*columns[x]} - {""}) == len(sheet.rows))
    place = next(could_be, titled[0] if titled else first)
    if "" in columns[place]:
        raise InputError(f"line {sheet.lines[columns[place].index('')]}: This row has no name.")
    return place


def top_rows(lines: Sequence[Line], delimiter: str) -> list[list[str]]:
    return [cells(line, delimiter) for line in lines[:_SAMPLED_ROWS]]


def require_taxa_in_rows(file: TextFile, lines: Sequence[Line], delimiter: str) -> None:
    """Refuse a table whose rows are not named taxa, and warn if they may not be."""
    header, *rows = top_rows(lines, delimiter)
    refuse_sites_in_rows(header, rows)
    if not file.options.ignored:  # The names may be in the second column.
        refuse_unnamed_rows(header, rows)
    firsts = {cell for row in rows for cell in row[:1] if not is_number(cell)}
    if len(firsts) > 1 and firsts <= {*header}:
        file.notes.append(
            Doubt("The header names the rows, so these may be distances, not states.")
        )
    if header and _MARKERS_TITLE.fullmatch(header[0]) and not all(map(is_number, header[1:])):
        text = "Each row was taken for a taxon, although the first column is headed"
        file.notes.append(Doubt(f"{text} {header[0]!r}. If the taxa are columns, transpose them."))


def read_sheet(file: TextFile, lines: Sequence[Line], delimiter: str) -> Sheet:
    """Split the lines into a sheet. An excluded taxon's row keeps its name and loses its calls."""
    if file.options.exclude and len(lines) > 1:
        lines = _with_excluded_blank(file, lines, delimiter)
    return sheet_of(lines, delimiter).without(file.options.ignored)


def _with_excluded_blank(file: TextFile, lines: Sequence[Line], delimiter: str) -> list[Line]:
    header, *body = lines
    rows = [all_cells(line, delimiter) for line in body]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    whole = [line for line, row in zip(body, rows, strict=True) if len(row) == width]
    place = name_column(sheet_of([header, *whole], delimiter))
    excluded = file.excluded(row[place] for row in rows if place < len(row))
    found = [header]
    for line, row in zip(body, rows, strict=True):
        if place < len(row) and row[place] in excluded:
            line = joined(line.number, row[: place + 1] + [""] * (width - place - 1), delimiter)
        found.append(line)
    return found


def state_of(cell: str) -> str | None:
    if is_missing(cell) or cell.lower() in ("nan", "."):
        return None
    state = unicodedata.normalize("NFKC", cell).replace("\u2212", "-")
    return "-" + plain_count(state[1:]) if state.startswith("-") else plain_count(state)


def calls_of(
    names: Sequence[str],
    sites: Sequence[str],
    columns: Iterable[Sequence[str]],
    alphabet: str,
    meaning: Callable[[str], str | None],
) -> Calls:
    """Number the states of each column. `meaning` gives a cell's state, or None for no call."""
    taxa = unique_names(names)
    rows = np.zeros((len(taxa), len(sites), 1), np.min_scalar_type(len(taxa)))
    for site, column in enumerate(columns):
        numbers: dict[str | None, int] = {None: 0}
        by_cell = {x: numbers.setdefault(meaning(x), len(numbers)) for x in dict.fromkeys(column)}
        rows[:, site, 0] = [*map(by_cell.__getitem__, column)]
    return Calls(taxa, rows, alphabet, sites)


def _of_genes(sheet: Sheet, genes: int, file: TextFile) -> Calls:
    """Read a table with a row for each gene, and a column for each taxon."""
    notes = file.notes
    excluded = file.excluded(sheet.header)
    places = [place for place, title in enumerate(sheet.header) if title and place != genes]
    top = sheet.rows[:100]
    gone = {place for place in places if sheet.header[place] in excluded}
    if texts := [x for x in places if x not in gone and not any(is_number(row[x]) for row in top)]:
        notes.append(
            f"These columns were not taken for taxa: {quoted([sheet.header[x] for x in texts])}."
        )
        places = [place for place in places if place not in texts]
    presence = [["" if x in gone else row[x] for x in places] for row in sheet.rows]
    for line, row in zip(sheet.lines, presence, strict=True):
        if others := sorted(x for x in {*row} if state_of(x) not in ("0", "1", None)):
            cell = others[0]
            raise InputError(
                f"line {line}: {cell!r} under {sheet.header[places[row.index(cell)]]!r} is not 0 "
                "or 1. If that column is no genome, leave it out with --ignore-column."
            )
    notes.append("The rows were taken for genes, and the columns for taxa.")
    names = [sheet.header[place] for place in places]
    sites = [row[genes] for row in sheet.rows]
    return calls_of(names, sites, presence, "standard", state_of)


def _genotypes_of(
    names: Sequence[str],
    sites: Sequence[str],
    columns: Sequence[Sequence[str]],
    genotypes: Mapping[str, _Genotype | None],
) -> Calls:
    """Number the alleles of each column, whose cells hold two each."""
    taxa = unique_names(names)
    rows = np.zeros((len(taxa), len(sites), 2), np.min_scalar_type(2 * len(taxa)))
    for site, column in enumerate(columns):
        numbers: dict[str | None, int] = {None: 0}
        by_cell = {
            cell: [numbers.setdefault(x, len(numbers)) for x in genotypes[cell] or (None, None)]
            for cell in dict.fromkeys(column)
        }
        rows[:, site] = [*map(by_cell.__getitem__, column)]
    return Calls(taxa, rows, "standard", sites)


def _base_genotype(state: str) -> _Genotype | None:
    """Read A, R, AG or A/G. With any other letter it is no call."""
    letters = re.sub("[/|:]", "", state.upper()).replace("U", "T")
    letters = HETEROZYGOTES.get(letters, letters)
    return (min(letters), max(letters)) if {*letters} <= {*"ACGT"} else None


def _written_genotype(state: str) -> _Genotype | None:
    """Read two alleles with a mark between them, such as 0/1 or 120/124."""
    first, second = sorted(re.split("[/|]", state))
    return (first, second) if state_of(first) and state_of(second) else None


def _genotypes_in(states: Collection[str]) -> dict[str, _Genotype | None]:
    """Read the states as genotypes, if all of them are bases or all are pairs of alleles."""
    letters = {*"".join(states).upper().replace("U", "T")}
    if all(map(_BASES.fullmatch, states)) and len(letters & {*"ACGT"}) > 2:
        return {state: _base_genotype(state) for state in states}
    if all(map(_TWO_ALLELES.fullmatch, states)):
        return {state: _written_genotype(state) for state in states}
    return {}


def _marks_of_no_call(states: set[str], notes: list[str]) -> set[str]:
    """Find the negative numbers that stand for a missing call."""
    negative = {state for state in states if state.startswith("-") and is_number(state)}
    marks = negative & _NO_CALL_NUMBERS
    if "-1" in marks and states - marks <= {"0", "1"}:
        marks.remove("-1")
        notes.append(
            Doubt("-1 was read as a state, as in genotypes of -1, 0 and 1. Write ? for no call.")
        )
    elif negative - marks:
        marks.discard("-1")  # It is one of a series.
    if marks:
        notes.append(Doubt(f"Took {' and '.join(sorted(marks))} for no call, and not for a state."))
    return marks


def _doubts_about(states: Counter[str]) -> Iterator[Doubt]:
    """Tell of cells that were read as states, and may have been meant otherwise."""
    strays = set() if {*states} <= {*"YN"} else {*states} & {*"NX"}
    for is_usual in (is_number, _BASES.fullmatch):
        others = {state for state in states if not is_usual(state)}
        if 4 * sum(states[state] for state in others) < states.total():
            strays |= others
            break
    if strays:
        yield Doubt(
            f"Read {quoted(sorted(strays))} as a state. Write ? for no call, or leave out a "
            "column that is no character with --ignore-column."
        )
    if fractions := sorted(x for x in states if is_number(x) and re.search("[.,]", x)):
        yield Doubt(
            f"Each value, such as {fractions[0]}, was read as a state, so that all differences "
            "count the same. From measurements, compute the distances first."
        )


def _of_states(
    names: Sequence[str], sites: Sequence[str], columns: Sequence[Sequence[str]], file: TextFile
) -> Calls:
    """Work out what the cells mean: bases, genotypes, counts of an allele, or any states."""
    tally = Counter(chain.from_iterable(columns))
    state_by_cell = {cell: state_of(cell) for cell in tally}
    states = {state for state in state_by_cell.values() if state}
    if "." in state_by_cell:
        file.notes.append(Doubt("Each '.' was read as no call, and not as the first row's state."))
    states -= _marks_of_no_call(states, file.notes)
    genotypes = _genotypes_in(states)
    is_alignment = bool(genotypes) and all(len(state) == 1 for state in states)
    for doses in (("0", "1", "2"), ("-1", "0", "1")):
        if states <= {*doses} and not states <= {"0", "1"}:
            genotypes = dict(zip(doses, [("a", "a"), ("a", "b"), ("b", "b")], strict=True))
    if not genotypes:
        kept = {cell: x if x in states else None for cell, x in state_by_cell.items()}
        file.notes += _doubts_about(Counter({x: tally[cell] for cell, x in kept.items() if x}))
        return calls_of(names, sites, columns, "standard", kept.get)
    by_cell = {cell: genotypes.get(state or "") for cell, state in state_by_cell.items()}
    if is_alignment or usual_name(file.options.model or "") == "allele-sharing":
        return _genotypes_of(names, sites, columns, by_cell)
    if any(genotype and genotype[0] != genotype[1] for genotype in by_cell.values()):
        file.notes.append(
            "Each cell was read as one state. If the cells are genotypes, "
            f"{how('--model allele-sharing', 'the model allele-sharing')} puts a heterozygote "
            "halfway between the homozygotes."
        )
    as_states = {cell: genotype and "/".join(genotype) for cell, genotype in by_cell.items()}
    return calls_of(names, sites, columns, "standard", as_states.get)


def _without_pedigree(lines: list[Line], delimiter: str, notes: list[str]) -> list[Line]:
    """Of the six columns with which PLINK starts a .raw file, keep only the samples' names."""
    if cells(lines[0], delimiter)[:6] != ["FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE"]:
        return lines
    notes.append("The names are from IID. PLINK's other first columns were not taken for states.")
    rows = ((line.number, all_cells(line, delimiter)) for line in lines)
    return [joined(number, row[1:2] + row[6:], delimiter) for number, row in rows]


def read(file: TextFile) -> Calls:
    lines, delimiter = from_header(file.lines)
    lines = _without_pedigree(lines, delimiter, file.notes)
    header, *rows = top_rows(lines, delimiter)
    if _gene_column(header, rows) is None:
        require_taxa_in_rows(file, lines, delimiter)
    sheet = read_sheet(file, lines, delimiter)
    if len(sheet.header) < 2 or not sheet.rows:
        raise InputError("Expected a header, and rows with a name and some states.")
    if (genes := _gene_column(sheet.header, sheet.rows)) is not None:
        return _of_genes(without_summaries(sheet, genes, file.notes), genes, file)
    names = name_column(sheet)
    sheet = without_summaries(sheet, names, file.notes)
    columns = sheet.columns()
    places = [place for place, title in enumerate(sheet.header) if title and place != names]
    titles = [sheet.header[place] for place in places]
    return _of_states(columns[names], titles, [columns[place] for place in places], file)
