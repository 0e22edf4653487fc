"""FASTA with nothing but headers and lines of letters."""

from collections.abc import Iterator

import numpy as np

from nj_ordered._formats.characters import fasta
from nj_ordered._formats.characters.shared import with_dots_resolved
from nj_ordered._formats.registry import FORMATS
from nj_ordered._formats.sources import Stream, require_room
from nj_ordered._formats.streaming import NotPlainError
from nj_ordered._input.alignment import Letters, require_aligned
from nj_ordered._util.names import unique_names
from nj_ordered._util.spool import Spool


def _title(line: bytes) -> str:
    title = line.decode().strip()
    if not title or "\r" in title or "\0" in title or fasta.STRUCTURE.match(title):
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
    """Titles, and pieces of sequences."""
    for piece in stream.line_pieces():
        at = 0
        while (mark := piece.find(b">", at)) >= 0:
            if mark and piece[mark - 1] != ord("\n"):
                raise NotPlainError
            yield _letters(piece[at:mark])
            at = piece.find(b"\n", mark) + 1 or len(piece)
            yield _title(piece[mark + 1 : at])
        yield _letters(piece[at:])


def read(stream: Stream, notes: list[str]) -> Letters:
    pir = FORMATS["pir"].header
    if pir and pir.match(stream.head.decode("latin-1")):
        raise NotPlainError
    require_room(stream.size)
    titles, starts, letters = list[str](), list[int](), Spool()
    for part in _parts(stream):
        if isinstance(part, str):
            titles.append(part)
            starts.append(letters.size)
        elif part:
            letters.add(part)
            if letters.size >> 22 != (letters.size - len(part)) >> 22:  # every few megabytes
                require_room(letters.size)
    lengths, codes = np.diff([*starts, letters.size]).tolist(), letters.array()
    # A table's names may start with >, and A3M has rows of unequal length.
    if min(lengths) == 0 or (
        len(set(lengths)) > 1 and (codes.max() >= ord("a") or ord(".") in codes)
    ):
        raise NotPlainError
    names = unique_names(fasta.names_from(titles, notes))
    require_aligned(names, lengths)
    return with_dots_resolved(Letters(names, codes.reshape(len(names), -1)), notes)
