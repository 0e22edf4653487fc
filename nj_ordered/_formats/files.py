"""`read_distances()`: from a file in any format to `Distances`."""

import io
import os
from contextlib import suppress
from dataclasses import replace

from nj_ordered._formats.detect import reader_of, streamed_format, text_format
from nj_ordered._formats.foreign import refuse_foreign
from nj_ordered._formats.meaning import as_meant
from nj_ordered._formats.options import ReadOptions
from nj_ordered._formats.parsed import ParsedMatrix, TextFile, filled_lines
from nj_ordered._formats.similarity import refuse_similarities, sampled_taxa
from nj_ordered._formats.sources import (
    Source,
    can_reopen,
    name_of,
    naming,
    opened,
    require_room,
    rereadable,
)
from nj_ordered._formats.streaming import NotPlainError, fasta, matrix
from nj_ordered._formats.streaming.matrix import StreamedMatrix
from nj_ordered._formats.text import decode
from nj_ordered._input.alignment import Letters
from nj_ordered._input.calls import Characters
from nj_ordered._input.matrix import Distances, stored, with_origin
from nj_ordered._input.measure import Measure
from nj_ordered._input.models import measured
from nj_ordered._support.arrays import Progress, StagedProgress, stage
from nj_ordered._support.errors import InputError
from nj_ordered._support.notes import warn_of_doubts

# What the general readers need: for the text and its parts, and for the objects of each line.
_TEXT_COPIES, _LINE_BYTES = 4, 400


def read_distances(
    path: Source,
    *,
    format: str | None = None,
    model: str | None = None,
    alphabet: str | None = None,
    deletion: str = "pairwise",
    drop_undefined: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    similarity: bool | None = None,
    column: str | int | None = None,
    triangle: str | None = None,
    allow_negative: bool = False,
) -> Distances:
    """Read a distance matrix, or read characters and compute their distances.

    What was guessed or ignored is in `origin.notes`, and is a warning if it could change the tree.

    Args:
        path: A path or an open file. It may be compressed with gzip, bzip2 or xz.
        format: The file's format. By default its content tells.
        model: As in `distances`. The default is `p` for alignments, `snp` for allele profiles
            and `allele-sharing` for VCF.
        alphabet: For alignments, as in `distances`.
        deletion: For alignments, as in `distances`.
        drop_undefined: As in `distances`. For a matrix, undefined means blank, NaN or infinite.
        encoding: The text encoding. By default UTF-8, UTF-16 or else Windows-1252.
        decimal: The decimal mark, `"."` or `","`, for files in which it is ambiguous.
        similarity: True converts each value s to 1 - s, or 1 - s/100 for percentages. False says
            that the values are distances. By default, what looks like similarities is refused.
        column: A pair list's value column, by its header or its number from 1.
        triangle: `"lower"` or `"upper"`: read that half of the matrix, and ignore the other.
        allow_negative: Accept negative distances, such as estimates of Fst.

    Raises:
        InputError: Naming the file, the line or the taxa, and what to do.
    """
    options = ReadOptions(
        format=format,
        model=model,
        alphabet=alphabet,
        deletion=deletion,
        drop_undefined=drop_undefined,
        encoding=encoding,
        decimal=decimal,
        similarity=similarity,
        column=column,
        triangle=triangle,
        allow_negative=allow_negative,
    )
    notes: list[str] = []
    result = read_file(path, options, notes)
    warn_of_doubts(notes, name_of(path))
    return result


def read_file(
    source: Source,
    options: ReadOptions,
    notes: list[str] | None = None,
    progress: StagedProgress | None = None,
) -> Distances:
    """As `read_distances`, but with no warnings. The notes are added to `notes`, if given."""
    notes = [] if notes is None else notes
    if not can_reopen(source) and isinstance(source, str | os.PathLike | io.BufferedIOBase):
        source = rereadable(source)
    with naming(source):
        reading = stage(progress, "Reading")
        streamed = _stream(source, options, notes, reading)
        format, found = streamed or _parse(source, options, notes, reading)
        if options.column is not None and format != "pairs":
            raise InputError(f"--column is for lists of pairs, and this file is {format}.")
        if isinstance(found, ParsedMatrix | StreamedMatrix):
            if options.model:
                raise InputError("The file holds distances already, so --model does not apply.")
            result = (
                as_meant(found, options, notes)
                if isinstance(found, ParsedMatrix)
                else _as_distances(found, options, notes)
            )
        else:
            if options.similarity or options.triangle:
                flag = "--similarity" if options.similarity else "--triangle"
                raise InputError(f"The file holds characters, so {flag} does not apply.")
            measure = Measure(found, options.model, options.alphabet, options.deletion)
            result = measured(
                measure,
                notes,
                drop_undefined=options.drop_undefined,
                progress=stage(progress, "Distances"),
            )
    return with_origin(result, replace(result.origin, format=format, notes=tuple(map(str, notes))))


def _stream(
    source: Source, options: ReadOptions, notes: list[str], progress: Progress
) -> tuple[str, Letters | StreamedMatrix] | None:
    """None if the general reader is needed."""
    if not can_reopen(source) or options.encoding or options.column is not None:
        return None
    with opened(source, progress) as stream, suppress(NotPlainError, UnicodeError):
        if not options.format:
            refuse_foreign(stream.head)
        if stream.head.startswith(b">") and options.format in (None, "fasta"):
            return "fasta", fasta.read(stream, notes)
        if not (options.similarity or options.triangle or options.decimal == ","):
            return matrix.read(stream, options.format)
    return None


def _as_distances(found: StreamedMatrix, options: ReadOptions, notes: list[str]) -> Distances:
    if options.similarity is None and not found.has_diagonal:
        sample = found.storage.among(sampled_taxa(len(found.names)))
        refuse_similarities(ParsedMatrix(None, sample, has_diagonal=False), notes)
    return stored(found.storage, found.names)


def _parse(
    source: Source, options: ReadOptions, notes: list[str], progress: Progress
) -> tuple[str, Characters | ParsedMatrix]:
    with opened(source, progress) as stream:
        if not options.format:
            refuse_foreign(stream.head)
        if format := streamed_format(stream.head, options.format):
            return format.name, reader_of(format).read_stream(stream, notes)
        text = decode(stream.whole(), stream.encoding or options.encoding, notes)
    require_room(_TEXT_COPIES * len(text) + _LINE_BYTES * text.count("\n"))
    file = TextFile(source, text, filled_lines(text), "", options, notes)
    if not file.lines:
        raise InputError("The file is empty.")
    if not options.format:
        refuse_foreign(text[:10_000].encode())  # It may have been in another encoding.
    format, at = text_format(file)
    file.format, file.lines = format.name, file.lines[at:]
    found = reader_of(format).read(file)
    return file.format, found
