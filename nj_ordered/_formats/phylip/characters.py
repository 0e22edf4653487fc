"""PHYLIP alignments: strict or relaxed, interleaved or sequential."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np

from nj_ordered._formats.characters.shared import (
    DOT_STAND_IN,
    letters_in,
    parse_keeping_dots,
    records_by_length,
    require_shape,
    with_dots_resolved,
)
from nj_ordered._formats.parsed import TextFile, declared_taxa
from nj_ordered._input.alignment import Letters
from nj_ordered._input.alphabets import count_of, either_case
from nj_ordered._input.calls import without_taxa
from nj_ordered._util.errors import InputError

_POSITION = re.compile(r"(?<=\s)\d+(?!\S)")


def _unwrapped(rows: Sequence[str], sites: int) -> list[str]:
    """Put each sequence on one line. Biopython reads long names only so, or interleaved."""
    sequences: list[list[str]] = []
    filled = sites
    for row in rows:
        parts = row.split()
        if filled >= sites:
            sequences.append([parts.pop(0), " "])
            filled = 0
        sequences[-1] += parts
        filled += sum(map(len, parts))
    return ["".join(parts) for parts in sequences]


def _without_trees(rows: list[str], taxa: int, notes: list[str]) -> list[str]:
    """Drop the trees that PHYLIP and PAML allow below the sequences, and the line counting them."""
    for at in range(taxa, len(rows)):
        if re.match(r"\s*\(.*,", rows[at]) and rows[-1].endswith((";", ")")):
            notes.append("The trees below the alignment were not read.")
            is_counted = at > taxa and re.fullmatch(r"\s*\d+(\s+\d+)?", rows[at - 1])
            return rows[: at - 1 if is_counted else at]
    return rows


def _without_names(rows: list[str], taxa: int) -> Iterator[list[str]]:
    """Yield the rows without the names that some programs repeat in every interleaved block."""
    stripped = [row.lstrip() for row in rows]
    for names in ([row.split()[0] for row in stripped], [row[:10] for row in stripped]):
        if len({*names}) == taxa > 1 and names == names[:taxa] * (len(rows) // taxa):
            yield rows[:taxa] + [*map(str.removeprefix, stripped, names)][taxa:]


def read(file: TextFile) -> Letters:
    lines = file.lines
    notes = file.notes
    header = lines[0].text.split()
    taxa = declared_taxa(header[0])
    sites = int(header[1][:100])
    rows = [line.text.rstrip().replace(".", DOT_STAND_IN) for line in lines[1:]]
    rows = [row.replace("\t", " " * 10) for row in rows]
    rows = _without_trees(rows, taxa, notes)
    # PHYLIP skips digits in sequences, so that positions can be numbered.
    plain = [_POSITION.sub(lambda number: " " * len(number[0]), row) for row in rows]
    plain = [row.rstrip() for row in plain if row.strip()]
    errors: list[InputError] = []
    for reading in dict.fromkeys(map(tuple, (rows, *_without_names(rows, taxa), plain))):
        try:
            letters = _read_rows(reading, taxa, sites, file.format)
            if errors and list(reading) == plain:
                notes.append("Numbers among the letters were taken for positions, and skipped.")
            break
        except InputError as error:
            errors.append(error)
    else:
        letters = _despite_excluded(file, rows, taxa, sites, errors[0])
    return _with_deletions(with_dots_resolved(letters, notes, always=True), notes)


def _despite_excluded(
    file: TextFile, rows: list[str], taxa: int, sites: int, error: InputError
) -> Letters:
    """Read rows that Biopython refused, or raise its `error` if no excluded sequence is why."""
    if not file.options.exclude:
        raise error
    rows = [row.replace(DOT_STAND_IN, ".") for row in next(_without_names(rows, taxa), rows)]
    words = [row.split() for row in rows]
    strict = [[row[:10].strip(), *row[10:].split()] for row in rows]
    readings = []
    for named in (words, strict):
        if file.format != "phylip-sequential" and len(rows) % taxa == 0:
            blocks = [[named[at][1:], *words[at + taxa :: taxa]] for at in range(taxa)]
            sequences = ["".join(chain.from_iterable(parts)) for parts in blocks]
            readings.append(([row[0] for row in named[:taxa]], sequences))
        if file.format != "phylip-interleaved":
            readings.append(records_by_length(file, named, sites))
    for names, sequences in readings:
        with suppress(InputError):
            letters = letters_in(file, names, sequences)
            if excluded := file.excluded(names):
                require_shape(letters, taxa, sites)
                if _is_clean(without_taxa(letters, excluded).rows.tobytes()):
                    return letters
    raise error


def _with_deletions(letters: Letters, notes: list[str]) -> Letters:
    """Read the letter O in DNA as a deletion, as PHYLIP does."""
    tally = letters.tally()
    if not count_of("O", tally) or count_of("EFILPQZJ0123456789", tally):
        return letters
    notes.append("Each 'O' was read as a deletion, as PHYLIP does in DNA.")
    deleted = np.isin(letters.rows, either_case("O"))
    return replace(letters, rows=np.where(deleted, np.uint8(ord("-")), letters.rows))


def _is_clean(letters: bytes) -> bool:
    return not re.search(rb"[\d_]", letters) or not re.search(rb"[A-Za-z_]", letters)


def _read_rows(rows: Sequence[str], taxa: int, sites: int, format: str) -> Letters:
    """Try each dialect, and keep those that give the shape that the header promises."""
    attempts = []
    if format != "phylip-sequential":
        attempts += [(rows, "phylip-relaxed"), (rows, "phylip")]
    if format != "phylip-interleaved":
        attempts += [(_unwrapped(rows, sites), "phylip-relaxed"), (rows, "phylip-sequential")]
    readings: list[Letters] = []
    errors = []
    for body, dialect in attempts:
        try:
            letters = parse_keeping_dots("\n".join([f"{taxa} {sites}", *body, ""]), dialect)
            require_shape(letters, taxa, sites)
            readings.append(letters)
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    # A wrong reading that happens to fit puts bits of names among the letters.
    clean = [r for r in readings if _is_clean(r.rows.tobytes())] or readings
    if any(not np.array_equal(other.rows, clean[0].rows) for other in clean):
        raise InputError(
            "The file can be read as interleaved or as sequential, with different results. "
            "Choose with --format phylip-interleaved or --format phylip-sequential."
        )
    return clean[0]
