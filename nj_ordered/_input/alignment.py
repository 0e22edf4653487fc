"""An alignment as an array of letters, and how to get one from each toolkit's objects."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral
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

# What DendroPy, scikit-bio and cogent3 call our alphabets, in lower case.
_DECLARED_ALPHABETS = {
    **dict.fromkeys(("dna", "rna", "nucleotide"), "dna"),
    **dict.fromkeys(("protein", "protein_with_stop"), "protein"),
    **dict.fromkeys(("standard", "restriction", "infinite"), "standard"),
}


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
    """Count the letters of similar rows from their differences to the first, which is faster."""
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
        return bool(data) and all(hasattr(item, "seq") and hasattr(item, "id") for item in data)
    if comes_from(data, "Bio"):
        return hasattr(data, "get_alignment_length") or hasattr(data, "coordinates")
    if comes_from(data, "dendropy"):
        return hasattr(data, "max_sequence_size") and getattr(data, "data_type", "") != "continuous"
    if comes_from(data, "skbio"):
        return hasattr(data, "iter_positions")
    if comes_from(data, "cogent3"):
        return hasattr(data, "moltype") and hasattr(data, "names")
    return False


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


def _skbio_names(alignment: Any) -> list[object]:
    """The index, unless it only numbers the rows and the sequences have ids."""
    ids = [sequence.metadata.get("id") for sequence in alignment]
    is_numbered = all(isinstance(label, Integral) for label in alignment.index)
    if not (is_numbered and any(ids)):
        return list(alignment.index)
    for row, name in enumerate(ids):
        if name in (None, ""):
            raise InputError(f"Sequence {row} of this TabularMSA has no id. Give each one an id.")
    return ids


def names_in(data: Any) -> list[str]:
    """The names of an alignment's rows. Neither they nor the rows are checked yet."""
    if not is_alignment(data):
        raise InputError(
            "Expected an alignment from Biopython, DendroPy, scikit-bio or cogent3, a list of "
            f"SeqRecords or a dict of sequences, not {type(data).__name__}. "
            "For a file, use read_distances()."
        )
    names: Iterable[object]
    if isinstance(data, Mapping):
        names = data
    elif comes_from(data, "cogent3"):
        names = data.names
    elif comes_from(data, "dendropy"):
        names = [taxon.label for taxon in data]
    elif comes_from(data, "skbio"):
        names = _skbio_names(data)
    elif hasattr(data, "coordinates"):
        names = [getattr(item, "id", row) for row, item in enumerate(data.sequences)]
    else:
        names = [record.id for record in data]
    return [str(name) for name in names]


def _sequences_in(data: Any) -> tuple[list[Any], str | None]:
    """An alignment's rows, as objects that print as their letters, and its declared alphabet."""
    if comes_from(data, "dendropy"):
        # A choice of states has no symbol. It is missing, as it is in a NEXUS file.
        rows = [(getattr(state, "symbol", state) for state in data[taxon]) for taxon in data]
        return ["".join(symbol or "?" for symbol in row) for row in rows], data.data_type
    if comes_from(data, "skbio"):
        return list(data), data.dtype and data.dtype.__name__.lower()
    if comes_from(data, "cogent3"):
        by_name = data.to_dict()
        return [by_name[name] for name in data.names], data.moltype.label
    items = data.values() if isinstance(data, Mapping) else data
    return [getattr(item, "seq", item) for item in items], None


def as_letters(data: Any, excluded: Collection[str] = ()) -> Letters:
    """Check and convert any alignment in memory. The `excluded` rows are not looked at."""
    names = names_in(data)
    gone = set(excluded)
    kept = [row for row, name in enumerate(names) if name not in gone]
    taxa = unique_names(names[row] for row in kept)
    if comes_from(data, "Bio") and hasattr(data, "coordinates"):
        rows = printed_rows(data)
        return Letters(taxa, rows[kept] if gone else rows)
    sequences, declared = _sequences_in(data)
    letters = letters_from(taxa, [str(sequences[row]) for row in kept])
    return replace(letters, alphabet=_DECLARED_ALPHABETS.get(declared or ""))
