"""PHYLIP alignments: strict or relaxed, interleaved or sequential."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from nj_ordered._formats.characters.shared import (
    DOT_STAND_IN,
    parse_keeping_dots,
    require_shape,
    with_dots_resolved,
)
from nj_ordered._formats.parsed import Line, declared_taxa
from nj_ordered._input.alignment import Letters
from nj_ordered._input.alphabets import count_of, either_case
from nj_ordered._util.errors import InputError

_POSITION = re.compile(r"(?<=\s)\d+(?!\S)")


def _unwrapped(rows: Sequence[str], sites: int) -> list[str]:
    """One line for each sequence: Biopython reads long names only in that or interleaved form."""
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
    """PHYLIP and PAML allow trees below the sequences, under a line that counts them."""
    for at in range(taxa, len(rows)):
        if re.match(r"\s*\(.*,", rows[at]) and rows[-1].endswith((";", ")")):
            notes.append("The trees below the alignment were not read.")
            is_counted = at > taxa and re.fullmatch(r"\s*\d+(\s+\d+)?", rows[at - 1])
            return rows[: at - 1 if is_counted else at]
    return rows


def _without_names(rows: list[str], taxa: int) -> Iterator[list[str]]:
    """Some programs name the sequences in every block of an interleaved file."""
    stripped = [row.lstrip() for row in rows]
    for names in ([row.split()[0] for row in stripped], [row[:10] for row in stripped]):
        if len({*names}) == taxa > 1 and names == names[:taxa] * (len(rows) // taxa):
            yield rows[:taxa] + [*map(str.removeprefix, stripped, names)][taxa:]


def read(lines: Sequence[Line], format: str, notes: list[str]) -> Letters:
    header = lines[0].text.split()
    taxa = declared_taxa(header[0])
    sites = int(header[1][:100])
    rows = [line.text.rstrip().replace(".", DOT_STAND_IN) for line in lines[1:]]
    rows = [row.replace("\t", " " * 10) for row in rows]
    rows = _without_trees(rows, taxa, notes)
    # PHYLIP skips digits in sequences, so that positions can be numbered.
    plain = [_POSITION.sub(lambda number: " " * len(number[0]), row) for row in rows]
    plain = [row.rstrip() for row in plain if row.strip()]
    errors = []
    for reading in dict.fromkeys(map(tuple, (rows, *_without_names(rows, taxa), plain))):
        try:
            letters = _read_rows(reading, taxa, sites, format)
            break
        except InputError as error:
            errors.append(error)
    else:
        raise errors[0]
    if errors and list(reading) == plain:
        notes.append("Numbers among the letters were taken for positions, and skipped.")
    return _with_deletions(with_dots_resolved(letters, notes, always=True), notes)


def _with_deletions(letters: Letters, notes: list[str]) -> Letters:
    """In PHYLIP's DNA, the letter O is a deletion."""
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
