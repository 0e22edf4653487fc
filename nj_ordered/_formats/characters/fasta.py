"""FASTA alignments, and A3M, in which lower case marks insertions that are not aligned."""

import io
import re
import string
from collections.abc import Iterator, Sequence

import numpy as np

from nj_ordered._formats.cells import ends_in_number, loose_cells
from nj_ordered._formats.characters.shared import letters_in, with_dots_resolved
from nj_ordered._formats.options import ReadOptions
from nj_ordered._formats.parsed import NotPlainError, TextFile
from nj_ordered._formats.registry import FORMATS
from nj_ordered._formats.sources import Stream, require_room
from nj_ordered._input.alignment import Letters, require_aligned
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import unique_names
from nj_ordered._util.notes import how
from nj_ordered._util.spool import Spool

_INSERTIONS = str.maketrans("", "", string.ascii_lowercase + ".")
_STRUCTURE = re.compile(r"(ss_(pred|conf|dssp)|sa_dssp)\b")  # HH-suite's other rows


def confirms(file: TextFile, at: int) -> bool:
    """Tell FASTA from a table whose names have kept the > of their headers."""
    below = file.lines[at + 1 : at + 3]
    return not below or not all(len(loose_cells(x)) > 1 and ends_in_number(x) for x in below)


def _names_from(titles: list[str], options: ReadOptions, notes: list[str]) -> list[str]:
    if options.whole_names:
        return titles
    names = [title.split()[0] for title in titles]
    if len(set(names)) < len(set(titles)):
        notes.append(
            "The first words of the headers repeat, so whole headers are the names, as with "
            f"{how('--whole-names', 'whole_names=True')}."
        )
        return titles
    return names


def read(file: TextFile) -> Letters:
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    text = "\n".join(
        line.text.strip() for line in file.lines if not line.text.startswith((";", "#"))
    )
    records = [x for x in SimpleFastaParser(io.StringIO(text)) if not _STRUCTURE.match(x[0])]
    titles = [title.strip() for title, _ in records]
    if "" in titles:
        line = next(line for line in file.lines if line.text.strip() == ">")
        raise InputError(f"line {line.number}: This sequence has no name. Add one after '>'.")
    names = _names_from(titles, file.options, file.notes)
    sequences = ["".join(sequence.split()) for _, sequence in records]
    excluded = file.excluded(names)
    kept = [row for name, row in zip(names, sequences, strict=True) if name not in excluded]
    if file.format == "a3m" or _is_a3m(kept):
        file.format = "a3m"
        file.notes.append("Lower case marks insertions in A3M, and they were left out.")
        sequences = [sequence.translate(_INSERTIONS) for sequence in sequences]
    return with_dots_resolved(letters_in(file, names, sequences), file.notes)


def _is_a3m(sequences: Sequence[str]) -> bool:
    if len(set(map(len, sequences))) < 2:
        return False
    matched = {len(sequence.translate(_INSERTIONS)) for sequence in sequences}
    return len(matched) == 1 and not sequences[0].islower()


def _title(line: bytes) -> str:
    title = line.decode().strip()
    if not title or "\r" in title or "\0" in title or _STRUCTURE.match(title):
        raise NotPlainError
    return title


def _letters(lines: bytes) -> bytes:
    letters = (lines.replace(b"\r\n", b"") if b"\r" in lines else lines).replace(b"\n", b"")
    codes = np.frombuffer(letters, np.uint8)
    if letters and (codes.min() <= ord("#") or codes.max() > ord("~")):
        raise NotPlainError
    if b";" in letters or b"," in letters:
        raise NotPlainError
    return letters


def _parts(stream: Stream) -> Iterator[str | bytes]:
    """Yield each title as text, and the pieces of its sequence as bytes."""
    for piece in stream.line_pieces():
        at = 0
        while (mark := piece.find(b">", at)) >= 0:
            if mark and piece[mark - 1] != ord("\n"):
                raise NotPlainError
            yield _letters(piece[at:mark])
            at = piece.find(b"\n", mark) + 1 or len(piece)
            yield _title(piece[mark + 1 : at])
        yield _letters(piece[at:])


def read_plain(stream: Stream, options: ReadOptions, notes: list[str]) -> Letters:
    """Read an ordinary FASTA file without holding its text."""
    pir = FORMATS["pir"].header
    if pir and pir.match(stream.head.decode("latin-1")):
        raise NotPlainError
    require_room(stream.size)
    titles: list[str] = []
    starts: list[int] = []
    letters = Spool()
    for part in _parts(stream):
        if isinstance(part, str):
            titles.append(part)
            starts.append(letters.size)
        elif part:
            letters.add(part)
            if letters.size >> 22 != (letters.size - len(part)) >> 22:  # every few megabytes
                require_room(letters.size)
    lengths = np.diff([*starts, letters.size]).tolist()
    codes = letters.array()
    if min(lengths) == 0:
        raise NotPlainError  # A table's names may start with >.
    if len(set(lengths)) > 1 and (options.exclude or codes.max() >= ord("a") or ord(".") in codes):
        raise NotPlainError  # The odd sequence may be excluded, or this may be A3M.
    names = unique_names(_names_from(titles, options, notes))
    require_aligned(names, lengths)
    return with_dots_resolved(Letters(names, codes.reshape(len(names), -1)), notes)
