"""An alignment as an array of letters."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from nj_ordered._util.arrays import Bytes, Ints, read_only
from nj_ordered._util.errors import InputError
from nj_ordered._util.jit import kernel
from nj_ordered._util.names import unique_names
from nj_ordered._util.spool import bands
from nj_ordered._util.threads import in_order, thread_count
from nj_ordered._util.toolkits import comes_from

_TALLIES = 4  # side by side, so that a run of one letter does not wait on one counter


def _tally_in_numpy(band: Bytes, counts: Ints) -> None:
    counts[0] += np.bincount(band.ravel(), minlength=256)


@kernel(python=_tally_in_numpy)
def _tally(band: Bytes, counts: Ints) -> None:
    for row in range(len(band)):
        letters = band[row]
        for site in range(len(letters)):
            counts[site & (_TALLIES - 1), letters[site]] += 1


def _tally_of_all(rows: Bytes) -> Ints:
    counts = np.zeros((_TALLIES, 256), np.int64)
    for band in bands(rows):
        _tally(read_only(np.ascontiguousarray(band)), counts)
    total: Ints = counts.sum(axis=0)
    return total


def _tally_of_relatives(rows: Bytes) -> Ints:
    """Comparing with the first row is far faster than counting."""
    top = rows[0].copy()
    counts = len(rows) * np.bincount(top, minlength=256)
    for band in bands(rows):
        changed = np.flatnonzero(band != top)
        counts += np.bincount(band.ravel()[changed], minlength=256)
        counts -= np.bincount(top[changed % len(top)], minlength=256)
    return counts


@dataclass(frozen=True, eq=False)
class Letters:
    """Aligned sequences: one row of ASCII codes for each name."""

    names: tuple[str, ...]
    rows: Bytes
    alphabet: str | None = None  # if the file declares one
    sites: Sequence[int] | None = None  # their numbers in the file, if it leaves some out
    typed: Bytes | None = None  # the file's own letters, if `rows` had to be recoded

    def tally(self) -> Ints:
        """How often each of the 256 codes occurs."""
        some = self.rows[:: 1 + len(self.rows) // 8, :: 1 + self.rows.shape[1] // 10_000]
        if 16 * np.count_nonzero(some != some[0]) < some.size:
            return _tally_of_relatives(self.rows)
        _tally.expect(self.rows.size * 4e-9)  # with the distances that follow
        parts = np.array_split(self.rows, min(thread_count(), 1 + (self.rows.size >> 24)))
        total: Ints = np.sum(list(in_order(_tally_of_all, parts, len(parts))), axis=0)
        return total

    def bad_letter(self, row: int, column: int) -> str:
        letter = chr(self.rows[row, column])
        site = self.sites[column] if self.sites else column + 1
        return f"Bad letter {letter!r} in sequence {self.names[row]!r} at position {site}"


def require_aligned(names: Sequence[str], lengths: Sequence[int]) -> None:
    usual = Counter(lengths).most_common(1)[0][0]
    for name, length in zip(names, lengths, strict=True):
        if length != usual:
            raise InputError(
                f"The sequences are not aligned: {name!r} has length {length:,} and "
                f"{names[lengths.index(usual)]!r} has length {usual:,}. Align them first, or check "
                "whether the file is truncated."
            )


def letters_from(names: Iterable[object], sequences: Sequence[str]) -> Letters:
    taxa = unique_names(names)
    require_aligned(taxa, [*map(len, sequences)])
    for name, sequence in zip(taxa, sequences, strict=True):
        if not sequence.isascii():
            letter = next(letter for letter in sequence if not letter.isascii())
            raise InputError(f"Bad letter {letter!r} in sequence {name!r}. Correct or remove it.")
    codes = np.frombuffer("".join(sequences).encode(), np.uint8)
    return Letters(taxa, codes.reshape(len(taxa), len(sequences[0])))


def is_alignment(data: object) -> bool:
    if isinstance(data, Mapping):
        return all(isinstance(value, str) or comes_from(value, "Bio") for value in data.values())
    if isinstance(data, list | tuple):
        return bool(data) and all(hasattr(item, "seq") for item in data)
    if comes_from(data, "Bio"):
        return hasattr(data, "get_alignment_length") or hasattr(data, "coordinates")
    return isinstance(data, Letters)


def printed_rows(alignment: Any) -> Bytes:
    """The letters and gaps of either of Biopython's alignment classes."""
    if not hasattr(alignment, "coordinates"):
        return letters_from(range(len(alignment)), [str(x.seq) for x in alignment]).rows
    steps = np.diff(alignment.coordinates)
    widths = steps.max(axis=0, initial=0)
    if not ((steps == 0) | (steps == widths)).all():  # a reverse strand, or codons
        return letters_from(range(len(steps)), [alignment[i] for i in range(len(steps))]).rows
    rows = np.full((len(steps), widths.sum()), ord("-"), np.uint8)
    for i, sequence in enumerate(alignment.sequences):
        first, stop = alignment.coordinates[i, [0, -1]].tolist()
        letters = letters_from([i], [str(getattr(sequence, "seq", sequence)[first:stop])])
        rows[i, np.repeat(steps[i] > 0, widths)] = letters.rows[0]
    return rows


def as_letters(data: Any) -> Letters:
    if not is_alignment(data):
        raise InputError(
            "Expected a Biopython alignment, a list of SeqRecords or a dict of sequences, "
            f"not {type(data).__name__}. For a file, use read_distances()."
        )
    if isinstance(data, Letters):
        return data
    if isinstance(data, Mapping):
        return letters_from(data, [str(getattr(item, "seq", item)) for item in data.values()])
    if hasattr(data, "coordinates"):
        names = [getattr(item, "id", index) for index, item in enumerate(data.sequences)]
        return Letters(unique_names(names), printed_rows(data))
    return letters_from([record.id for record in data], [str(record.seq) for record in data])
