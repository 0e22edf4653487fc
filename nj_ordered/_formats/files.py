"""`read_distances()`: from a file in any format to `Distances`."""

from dataclasses import replace

from nj_ordered._formats.detect import binary_format, reader_of, text_format
from nj_ordered._formats.options import ReadOptions
from nj_ordered._formats.parsed import ParsedMatrix, TextFile, checked, filled_lines
from nj_ordered._formats.registry import FORMATS
from nj_ordered._formats.text import Source, decode, name_of, naming, read_content
from nj_ordered._input.alignment import Letters
from nj_ordered._input.matrix import Distances, with_origin
from nj_ordered._input.measure import Measure
from nj_ordered._input.models import measured
from nj_ordered._support.errors import InputError, require_choice
from nj_ordered._support.notes import warn_of_doubts
from nj_ordered._support.options import DECIMAL_MARKS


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
    notes: list[str] = []
    result = read_file(path, options, notes)
    warn_of_doubts(notes, name_of(path))
    return result


def read_file(source: Source, options: ReadOptions, notes: list[str] | None = None) -> Distances:
    """As `read_distances`, but with no warnings. The notes are added to `notes`, if given."""
    if options.format:
        require_choice("format", options.format, FORMATS)
    require_choice("decimal mark", options.decimal or ".", DECIMAL_MARKS)
    notes = [] if notes is None else notes
    with naming(source):
        format, found = _parse(source, options, notes)
        if isinstance(found, Letters):
            measure = Measure(found, options.model, options.alphabet, options.deletion)
            result = measured(measure, notes, drop_undefined=options.drop_undefined)
        elif options.model:
            raise InputError("The file holds distances already, so --model does not apply.")
        else:
            result = checked(found)
    return with_origin(result, replace(result.origin, format=format, notes=tuple(map(str, notes))))


def _parse(
    source: Source, options: ReadOptions, notes: list[str]
) -> tuple[str, Letters | ParsedMatrix]:
    content = read_content(source)
    if isinstance(content, bytes) and (format := binary_format(content, options.format)):
        return format.name, reader_of(format).read_bytes(content)
    text = decode(content, options.encoding, notes)
    lines = filled_lines(text)
    if not lines:
        raise InputError("The file is empty.")
    format, at = text_format(lines, options.format)
    file = TextFile(text, lines[at:], format.name, options, notes)
    found = reader_of(format).read(file)
    return file.format, found
