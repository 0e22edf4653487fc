"""Tell a file's format from its first bytes or lines, looking past titles and comments."""

import importlib
from collections.abc import Sequence
from types import ModuleType

from nj_ordered._formats.cells import loose_cells
from nj_ordered._formats.numbers import is_number
from nj_ordered._formats.parsed import Line, TextFile
from nj_ordered._formats.registry import FORMATS, HEADERLESS, Format
from nj_ordered._util.errors import InputError

_MOST_TITLE_LINES = 200


def reader_of(format: Format) -> ModuleType:
    return importlib.import_module(f"nj_ordered._formats.{format.module}")


def streamed_format(head: bytes, asked: str | None) -> Format | None:
    for format in FORMATS.values():
        if head.startswith(format.magic) or (
            format.name == asked and format.magic and not format.header
        ):
            return format
    return None


def text_format(file: TextFile) -> tuple[Format, int]:
    """The format and the index of its first line."""
    if asked := file.options.format:
        return FORMATS[asked], _find_header(file.lines, FORMATS[asked])
    for at in range(min(len(file.lines), _MOST_TITLE_LINES)):
        for format in FORMATS.values():
            if _starts_at(format, file, at):
                return format, at
        if _starts_table(file.lines[at : at + 2]):
            break
    return HEADERLESS, 0


def _find_header(lines: Sequence[Line], format: Format) -> int:
    if format.header is None:
        return 0
    for at, line in enumerate(lines[:_MOST_TITLE_LINES]):
        if format.header.match(line.text):
            return at
    raise InputError(f"Found no {format.name} header. Try without --format.")


def _starts_at(format: Format, file: TextFile, at: int) -> bool:
    if not (format.header and format.header.match(file.lines[at].text)):
        return False
    confirms = getattr(reader_of(format), "confirms", None)
    return confirms is None or bool(confirms(file, at))


def _is_table_row(line: Line) -> bool:
    cells = loose_cells(line)
    return len(cells) > 2 and all(map(is_number, cells[1:]))


def _starts_table(pair: Sequence[Line]) -> bool:
    return len(pair) == 2 and all(map(_is_table_row, pair)) and not pair[0].text.startswith("#")
