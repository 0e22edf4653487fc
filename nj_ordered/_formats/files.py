"""`read_distances()`: from a file in any format to `Distances`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from nj_ordered._formats import alignments, delimited, detect, nexus
from nj_ordered._formats.matrices import mega, npy, pairs, table
from nj_ordered._formats.matrices import phylip as phylip_matrix
from nj_ordered._formats.parsed import Line, ParsedMatrix, filled_lines, require_usable_cells
from nj_ordered._formats.text import Source, decode, naming, read_content
from nj_ordered._input.alignment import Letters
from nj_ordered._input.matrix import Distances, Origin, adopt, with_origin
from nj_ordered._input.models import distances
from nj_ordered._input.rounding import mirror_allowance
from nj_ordered._support.errors import InputError, require_choice
from nj_ordered._support.options import DECIMAL_MARKS, FORMATS

_DELIMITED = ("csv", "tsv", "table", "pairs")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The options of `read_distances`."""

    format: str | None = None
    model: str | None = None
    alphabet: str | None = None
    deletion: str = "pairwise"
    drop_undefined: bool = False
    encoding: str | None = None
    decimal: str | None = None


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
) -> Distances:
    """Read a distance matrix, or read an alignment and compute its distances.

    Args:
        path: A path or an open file. It may be compressed with gzip, bzip2 or xz.
        format: The file's format. By default its content tells.
        model: For alignments, as in `distances`. The default is `p`.
        alphabet: For alignments, as in `distances`.
        deletion: For alignments, as in `distances`.
        drop_undefined: For alignments, as in `distances`.
        encoding: The text encoding. By default UTF-8, UTF-16 or else Windows-1252.
        decimal: The decimal mark, `"."` or `","`, for files in which it is ambiguous.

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
    )
    return read_file(path, options)


def read_file(source: Source, options: ReadOptions) -> Distances:
    require_choice("format", options.format or FORMATS[0], FORMATS)
    require_choice("decimal mark", options.decimal or ".", DECIMAL_MARKS)
    notes: list[str] = []
    with naming(source):
        format, found = _parse(source, options, notes)
        if isinstance(found, Letters):
            result = distances(
                found,
                options.model or "p",
                alphabet=options.alphabet,
                deletion=options.deletion,
                drop_undefined=options.drop_undefined,
            )
        elif options.model:
            raise InputError("The file holds distances already, so --model does not apply.")
        else:
            result = _checked(found)
    return with_origin(result, replace(result.origin, format=format, notes=tuple(notes)))


def _checked(parsed: ParsedMatrix) -> Distances:
    require_usable_cells(parsed)
    return adopt(parsed.values, parsed.names, Origin(), mirror_allowance(parsed.values))


def _parse(
    source: Source, options: ReadOptions, notes: list[str]
) -> tuple[str, Letters | ParsedMatrix]:
    content = read_content(source)
    if isinstance(content, bytes) and (options.format == "npy" or content.startswith(npy.MAGIC)):
        return "npy", npy.read(content)
    content = decode(content, options.encoding, notes)
    lines = filled_lines(content)
    if not lines:
        raise InputError("The file is empty.")
    if options.format in _DELIMITED:
        return _parse_delimited(lines, options)
    format, at = detect.find_header(lines, options.format)
    if format is None and options.format:
        raise InputError(f"Found no {options.format} header. Try without --format.")
    if format is None:
        return _parse_delimited(lines, options)
    if format == "fasta":
        return format, alignments.read_fasta(lines[at:], notes)
    if format.startswith("phylip"):
        if detect.is_phylip_alignment(lines[at]):
            return format, alignments.read_phylip(lines[at:], format, notes)
        return format, phylip_matrix.read(lines[at:], options.decimal)
    if format == "mega":
        return format, mega.read(content, options.decimal)
    if format == "nexus":
        return format, _parse_nexus(content, options, notes)
    read = alignments.read_clustal if format == "clustal" else alignments.read_stockholm
    return format, read(content.split("\n", lines[at].number - 1)[-1])


def _parse_nexus(text: str, options: ReadOptions, notes: list[str]) -> Letters | ParsedMatrix:
    blocks = nexus.blocks(text)
    sequences = nexus.only_block(blocks, "characters", "data")
    matrix = nexus.only_block(blocks, "distances")
    if matrix and not (sequences and options.model):
        if sequences:
            notes.append("The DISTANCES block was used. Name a --model to use the sequences.")
        return nexus.read_distances_block(matrix, nexus.taxa_block(blocks), options.decimal)
    if sequences:
        return alignments.read_nexus(sequences, nexus.taxa_block(blocks))
    raise InputError("The file has no DATA, CHARACTERS or DISTANCES block with a MATRIX.")


def _parse_delimited(lines: Sequence[Line], options: ReadOptions) -> tuple[str, ParsedMatrix]:
    delimited.refuse_broken_cells(lines)
    delimiter = "\t" if options.format == "tsv" else delimited.guess_delimiter(lines)
    if options.format:
        shapes: tuple[str, ...] = ("pairs" if options.format == "pairs" else "table",)
    else:
        shapes = delimited.likely_shapes(lines, delimiter)
    readings, errors = [], []
    for shape in shapes:
        read = pairs.read if shape == "pairs" else table.read
        label = {"\t": "tsv", ",": "csv", ";": "csv"}.get(delimiter) if shape == "table" else None
        try:
            parsed = read(lines, delimiter, options.decimal)
            if len(shapes) > 1:
                _checked(parsed)
            readings.append((label or shape, parsed))
        except InputError as error:
            errors.append(error)
    if len(readings) > 1:
        raise InputError(
            "With numbers for names, this can be a matrix or a list of pairs. "
            "Choose with --format table or --format pairs."
        )
    if not readings:
        raise errors[0]
    return readings[0]
