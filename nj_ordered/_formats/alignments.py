"""Alignment files, read by Biopython's parsers and checked for what those let through."""

import io
import re
import warnings
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from nj_ordered._formats import nexus
from nj_ordered._formats.parsed import Line, declared_taxa
from nj_ordered._input.alignment import Letters, letters_from
from nj_ordered._support.errors import InputError
from nj_ordered._support.names import unique_names

_LOWER_CASE = 0x20
_DOT_STAND_IN = "\x01"  # Biopython's PHYLIP parsers refuse dots.


def _parse(text: str, dialect: str) -> tuple[list[str], list[str]]:
    from Bio import AlignIO

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found = list(AlignIO.parse(io.StringIO(text), dialect))
    except Exception as error:  # The parsers raise anything from AssertionError to NexusError.
        cause = str(error)[:200].rstrip(". \n") or "its layout is broken"
        raise InputError(
            f"Cannot read this as {dialect}: {cause}. Check that the file is whole, that the "
            "sequences are aligned and that no name is a duplicate."
        ) from None
    if len(found) != 1:
        raise InputError(f"The file holds {len(found)} alignments. Keep exactly one to a file.")
    return [record.id for record in found[0]], [str(record.seq) for record in found[0]]


def _with_dots_resolved(letters: Letters, notes: list[str], always: bool = False) -> Letters:
    """A dot is a gap, unless it stands for the top row's letter, which is then never typed."""
    top, dots = letters.rows[0], letters.rows == ord(".")
    if not dots.any() or dots[0].any():
        return letters
    typed = (letters.rows[1:] | _LOWER_CASE) == (top | _LOWER_CASE)
    if not always and (typed & ~np.isin(top, list(b"-?"))).any():
        return letters
    notes.append("Each '.' was read as the letter of the first sequence.")
    return Letters(letters.names, np.where(dots, top, letters.rows))


def read_fasta(lines: Sequence[Line], notes: list[str]) -> Letters:
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    text = "\n".join(line.text.strip() for line in lines if not line.text.startswith((";", "#")))
    records = list(SimpleFastaParser(io.StringIO(text)))
    titles = [title.strip() for title, _ in records]
    if "" in titles:
        line = next(line for line in lines if line.text.strip() == ">")
        raise InputError(f"line {line.number}: This sequence has no name. Add one after '>'.")
    names = [title.split()[0] for title in titles]
    if len(set(names)) < len(set(titles)) == len(titles):
        notes.append("The first words of the headers repeat, so whole headers are the names.")
        names = titles
    sequences = ["".join(sequence.split()) for _, sequence in records]
    return _with_dots_resolved(letters_from(names, sequences), notes)


def read_clustal(text: str) -> Letters:
    # Many programs write this layout under a heading of their own.
    body = text.partition("\n")[2].lstrip("\n")
    rows = [row.rstrip() if row[:1].strip() else "" for row in body.split("\n")]
    if not any(rows):  # Biopython would wait for a sequence for ever.
        raise InputError("There are no sequences below the heading. The file may be truncated.")
    if not any(map(all, pairwise(rows))):
        # Every row is followed by a blank one, so only the first name shows where a block starts.
        rows = list(filter(None, rows))
        top = rows[0].split()[0]
        rows = ["\n" * (row.split()[0] == top) + row for row in rows]
    blocks = re.sub(r"\n{3,}", "\n\n", "\n".join(rows))
    return letters_from(*_parse(f"CLUSTAL\n\n{blocks}\n", "clustal"))


def read_stockholm(text: str) -> Letters:
    if not re.search(r"^//", text, re.M):
        raise InputError("The closing // is missing. The file may be truncated.")
    rows = (row.strip().replace("\t", " ") for row in text.split("\n"))
    # Annotations are not needed, and Biopython refuses some ordinary ones.
    kept = [row for row in rows if not row.startswith("#") or row.startswith("# STOCKHOLM")]
    return letters_from(*_parse("\n".join(kept) + "\n", "stockholm"))


def read_nexus(block: nexus.Block, taxa_block: nexus.Block) -> Letters:
    """Not Biopython's reader, which renames duplicates, refuses U in DNA and is quadratic."""
    taxa = nexus.stated_taxa(block, taxa_block)
    sites = nexus.settings(block, "dimensions").get("nchar", "")
    options = nexus.settings(block, "format")
    if not sites.isdecimal() or "transpose" in options or not nexus.is_on(options, "labels", True):
        raise InputError("Only a labelled, untransposed NEXUS matrix with NCHAR can be read.")
    line, matrix = block["matrix"]
    interleaved = nexus.is_on(options, "interleave", False)
    names: list[str] = []
    pieces: list[list[str]] = []
    length = int(sites[:100])
    filled = length
    for index, row in enumerate(filter(None, map(nexus.words, matrix.split("\n")))):
        if len(names) < taxa if interleaved else filled >= length:
            names.append(row.pop(0))
            pieces.append([])
            filled = 0
        elif interleaved and (name := row.pop(0)) != names[index % taxa]:
            raise InputError(f"line {line}: Expected {names[index % taxa]!r}, found {name!r}.")
        # A site with several states is missing, like any ambiguity code.
        piece = re.sub(r"[{(][^{}()]*[})]", "?", "".join(row))
        pieces[index % taxa if interleaved else -1].append(piece)
        filled += len(piece)
    marks = {
        ord(options[key]): mark for key, mark in _NEXUS_MARKS if len(options.get(key, "")) == 1
    }
    letters = letters_from(names, ["".join(parts).translate(marks) for parts in pieces])
    _require_shape(letters, taxa, length)
    if "matchchar" not in options:
        return letters
    top = letters.rows[0]
    return Letters(letters.names, np.where(letters.rows == ord("."), top, letters.rows))


_NEXUS_MARKS = (("gap", "-"), ("missing", "?"), ("matchchar", "."))


def _require_shape(letters: Letters, taxa: int, sites: int) -> None:
    if letters.rows.shape != (taxa, sites):
        raise InputError(
            f"The header promises {taxa:,} sequences of {sites:,} sites, but there are "
            f"{len(letters.names):,} of {letters.rows.shape[1]:,}. The file may be truncated."
        )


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


def read_phylip(lines: Sequence[Line], format: str, notes: list[str]) -> Letters:
    """Try each dialect, and keep those that give the shape that the header promises."""
    header = lines[0].text.split()
    taxa, sites = declared_taxa(header[0]), int(header[1][:100])
    rows = [line.text.rstrip().replace(".", _DOT_STAND_IN) for line in lines[1:]]
    rows = [row.replace("\t", " " * 10) for row in rows]
    attempts = []
    if format != "phylip-sequential":
        attempts += [(rows, "phylip-relaxed"), (rows, "phylip")]
    if format != "phylip-interleaved":
        attempts += [(_unwrapped(rows, sites), "phylip-relaxed"), (rows, "phylip-sequential")]
    readings: list[Letters] = []
    errors = []
    for body, dialect in attempts:
        try:
            found = _parse("\n".join([f"{taxa} {sites}", *body, ""]), dialect)
            names, sequences = ([x.replace(_DOT_STAND_IN, ".") for x in part] for part in found)
            letters = letters_from(unique_names(names), sequences)
            _require_shape(letters, taxa, sites)
            readings.append(letters)
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    # A wrong reading that happens to fit puts bits of names among the letters.
    clean = [r for r in readings if not re.search(rb"[\d_]", r.rows.tobytes())] or readings
    if any(not np.array_equal(other.rows, clean[0].rows) for other in clean):
        raise InputError(
            "The file can be read as interleaved or as sequential, with different results. "
            "Choose with --format phylip-interleaved or --format phylip-sequential."
        )
    return _with_dots_resolved(clean[0], notes, always=True)
