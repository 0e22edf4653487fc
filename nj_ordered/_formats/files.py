"""`read_distances()`: from a file in any format to `Distances`."""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from nj_ordered._formats.characters import fasta
from nj_ordered._formats.detect import reader_of, streamed_format, text_format
from nj_ordered._formats.foreign import refuse_foreign
from nj_ordered._formats.matrices import streamed
from nj_ordered._formats.matrices.streamed import StreamedMatrix
from nj_ordered._formats.meaning import as_meant
from nj_ordered._formats.options import ReadOptions
from nj_ordered._formats.parsed import NotPlainError, ParsedMatrix, TextFile, filled_lines
from nj_ordered._formats.registry import FORMATS
from nj_ordered._formats.similarity import refuse_similarities, sampled_taxa
from nj_ordered._formats.sources import (
    Source,
    can_reopen,
    decode,
    name_of,
    naming,
    opened,
    require_room,
    rereadable,
)
from nj_ordered._input.alignment import Letters
from nj_ordered._input.calls import Calls, Characters, without_taxa
from nj_ordered._input.matrix import Distances, adopt, stored, with_origin
from nj_ordered._input.measure import Measure
from nj_ordered._input.models import measured
from nj_ordered._util.arrays import Progress, StagedProgress, stage
from nj_ordered._util.errors import InputError
from nj_ordered._util.jit import foresee_import
from nj_ordered._util.names import numbered_names, to_exclude
from nj_ordered._util.notes import how, no_effect, warn_of_doubts
from nj_ordered._util.spreadsheet import without_guard

# What the general readers need: for the text and its parts, and for the objects of each line.
_TEXT_COPIES = 4
_LINE_BYTES = 400
# From so many taxa on, their tree will load numba, and so the distances may as well use it.
_TAXA_JOINED_COMPILED = 250
_TABLES = ("profiles", "characters", "csv", "tsv", "table", "pairs")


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
    fill_missing: bool = False,
    exclude: str | Iterable[str] | None = None,
    gamma: float | None = None,
    ignore_columns: str | Iterable[str] | None = None,
    whole_names: bool = False,
) -> Distances:
    """Read a distance matrix, or read characters and compute their distances.

    What was guessed or ignored is in `origin.notes`, and is a warning if it could change the tree.

    Args:
        path: A path or an open file. It may be compressed with gzip, bzip2 or xz.
        format: The file's format. By default its content tells.
        model: As in `distances`. The default is `p` for alignments, `snp` for profiles and other
            tables, and `allele-sharing` for VCF.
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
        fill_missing: For characters, as in `distances`.
        exclude: Taxa to leave out, as if the file lacked them.
        gamma: For alignments, as in `distances`.
        ignore_columns: The titles of a table's columns that hold neither states nor distances.
        whole_names: Name each FASTA sequence by its whole header, and not by the first word.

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
        fill_missing=fill_missing,
        exclude=exclude,
        gamma=gamma,
        ignore_columns=ignore_columns,
        whole_names=whole_names,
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
    *,
    may_lack_excluded: bool = False,
) -> Distances:
    """Read a file as `read_distances` does, but add to `notes` in place of warning."""
    notes = [] if notes is None else notes
    if not can_reopen(source) and isinstance(source, str | os.PathLike | io.BufferedIOBase):
        source = rereadable(source)
    with naming(source):
        reading = stage(progress, "Reading")
        plain = _stream(source, options, notes, reading)
        format, found = plain or _parse(source, options, notes, reading)
        if options.column is not None and format != "pairs":
            raise InputError(f"--column is for lists of pairs, and this file is {format}.")
        if options.ignored and format not in _TABLES:
            raise InputError(f"--ignore-column is for tables, and this file is {format}.")
        notes += _idle_options(options, format, found)
        if format in ("csv", "tsv") and isinstance(found, ParsedMatrix | StreamedMatrix):
            found = _without_guards(found, notes)
        names = found.names or numbered_names(len(getattr(found, "values", ())))
        excluded = to_exclude(options.exclude, names, notes, may_lack=may_lack_excluded)
        if isinstance(found, ParsedMatrix | StreamedMatrix):
            result = _of_matrix(found, excluded, options, notes)
        else:
            found = without_taxa(found, excluded)
            result = _of_characters(found, options, notes, progress)
    origin = replace(result.origin, format=format, excluded=excluded, notes=tuple(map(str, notes)))
    return with_origin(result, origin)


def _without_guards(
    found: ParsedMatrix | StreamedMatrix, notes: list[str]
) -> ParsedMatrix | StreamedMatrix:
    """Restore names such as -ve, which `nj-ordered distances` guards from a spreadsheet."""
    typed = tuple(found.names or ())
    names = tuple(map(without_guard, typed))
    if names == typed or len({*names}) < len(names):
        return found
    notes.append("An apostrophe before =, +, - or @ was taken off the names.")
    return found._replace(names=names)


def _idle_options(
    options: ReadOptions, format: str, found: Characters | ParsedMatrix | StreamedMatrix
) -> Iterator[str]:
    """A note on each option that was given, and that this kind of file has no use for."""
    if isinstance(found, ParsedMatrix | StreamedMatrix):
        reason = "the file holds distances already"
        given = {"alphabet": bool(options.alphabet), "deletion": options.deletion != "pairwise"}
    else:
        reason = "the file holds characters, and no distances"
        given = {
            "decimal": bool(options.decimal),
            "allow_negative": options.allow_negative,
            "similarity": options.similarity is False,
        }
    for option, is_given in given.items():
        if is_given:
            flag = "--no-similarity" if option == "similarity" else "--" + option.replace("_", "-")
            yield no_effect(how(flag, option), reason)
    if options.alphabet and isinstance(found, Calls):
        yield no_effect(how("--alphabet", "alphabet"), "the file holds no sequences")
    if options.whole_names and format not in ("fasta", "a3m"):
        yield no_effect(how("--whole-names", "whole_names"), "the file has no FASTA headers")
    if options.encoding and FORMATS[format].magic:
        yield no_effect(how("--encoding", "encoding"), f"{format} files have one encoding")
    if options.decimal and format == "npy":
        yield no_effect(how("--decimal", "decimal"), "the file is not text")


def _of_characters(
    characters: Characters, options: ReadOptions, notes: list[str], progress: StagedProgress | None
) -> Distances:
    if options.similarity or options.triangle:
        flag = "--similarity" if options.similarity else "--triangle"
        raise InputError(f"The file holds characters, so {flag} does not apply.")
    if len(characters.names) >= _TAXA_JOINED_COMPILED:
        foresee_import()
    return measured(
        Measure(characters, options.method, stage(progress, "Filling")),
        notes,
        drop_undefined=options.drop_undefined,
        progress=stage(progress, "Distances"),
    )


def _of_matrix(
    found: ParsedMatrix | StreamedMatrix,
    excluded: tuple[str, ...],
    options: ReadOptions,
    notes: list[str],
) -> Distances:
    for option in ("model", "gamma", "fill_missing"):
        if getattr(options, option):
            flag = "--" + option.replace("_", "-")
            raise InputError(f"The file holds distances already, so {flag} does not apply.")
    if isinstance(found, ParsedMatrix):
        return as_meant(found.without(excluded), options, notes)
    if options.similarity is None and not found.has_diagonal:
        sample = found.storage.among(sampled_taxa(len(found.names)))
        refuse_similarities(ParsedMatrix(None, sample, has_diagonal=False), notes)
    if not excluded:
        return stored(found.storage, found.names)
    kept = [row for row, name in enumerate(found.names) if name not in excluded]
    return adopt(found.storage.among(np.array(kept)), [found.names[row] for row in kept])


def _stream(
    source: Source, options: ReadOptions, notes: list[str], progress: Progress
) -> tuple[str, Letters | StreamedMatrix] | None:
    """Read a plain file without holding its text, or return None if that cannot be done."""
    if not can_reopen(source) or options.encoding or options.column is not None or options.ignored:
        return None
    with opened(source, progress) as stream, suppress(NotPlainError, UnicodeError):
        if not options.format:
            refuse_foreign(stream.head)
        if stream.head.startswith(b">") and options.format in (None, "fasta"):
            return "fasta", fasta.read_plain(stream, options, notes)
        if not (options.similarity or options.triangle or options.decimal == ","):
            return streamed.read(stream, options.format)
    return None


def _parse(
    source: Source, options: ReadOptions, notes: list[str], progress: Progress
) -> tuple[str, Characters | ParsedMatrix]:
    with opened(source, progress) as stream:
        if not options.format:
            refuse_foreign(stream.head)
        if format := streamed_format(stream.head, options.format):
            return format.name, reader_of(format).read_stream(stream, options, notes)
        text = decode(stream.whole(), stream.encoding or options.encoding, notes)
    require_room(_TEXT_COPIES * len(text) + _LINE_BYTES * text.count("\n"))
    file = TextFile(source, text, filled_lines(text), "", options, notes)
    if not file.lines:
        raise InputError("The file is empty.")
    if not options.format:
        refuse_foreign(text[:10_000].encode())  # It may have been in another encoding.
    format, at = text_format(file)
    file.format = format.name
    file.lines = file.lines[at:]
    found = reader_of(format).read(file)
    return file.format, found
