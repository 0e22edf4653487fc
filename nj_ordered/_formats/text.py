"""Get a file's bytes, unpack them and decode them. All input is read here."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from nj_ordered._support.errors import InputError, MissingFileError
from nj_ordered._support.memory import memory_limit

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

_COPIES_WHILE_READING = 3
_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_MARKS = {  # The longer marks come first: UTF-32's begins with UTF-16's.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def name_of(source: Source) -> str:
    is_path = isinstance(source, str | os.PathLike)
    return str(source if is_path else getattr(source, "name", "<stream>"))


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the file's name in front of any complaint about its content."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{name_of(source)}: {error}") from None


def _require_room(size: int) -> None:
    if size * _COPIES_WHILE_READING > memory_limit():
        raise InputError(
            f"Reading this file would need over {size * _COPIES_WHILE_READING / 1e9:.1f} GB of "
            f"memory, and this machine has {memory_limit() / 1e9:.1f} GB. Save it as .npy."
        )


def read_content(source: Source) -> bytes | str:
    content: bytes | str
    try:
        if isinstance(source, str | os.PathLike):
            _require_room(Path(source).stat().st_size)
            content = Path(source).read_bytes()
        elif hasattr(source, "read"):
            content = source.read()
        else:
            raise InputError(f"Expected a path or an open file, not {type(source).__name__}.")
    except FileNotFoundError:
        raise MissingFileError("No such file.") from None
    except (OSError, UnicodeError, EOFError) as error:
        raise InputError(f"Cannot read it: {getattr(error, 'strerror', None) or error}.") from None
    for magic, opener in _UNPACKERS.items():
        if isinstance(content, bytes) and content.startswith(magic):
            return _unpack(opener(io.BytesIO(content)))
    return content


def rereadable(source: Source) -> io.BytesIO:
    """A named copy in memory, for a pipe that must be read twice or a file that must travel."""
    with naming(source):
        content = read_content(source)
    copy = io.BytesIO(content if isinstance(content, bytes) else content.encode())
    copy.name = name_of(source)
    return copy


def _unpack(stream: IO[bytes]) -> bytes:
    unpacked = io.BytesIO()
    try:
        while piece := stream.read(1 << 24):
            unpacked.write(piece)
            _require_room(unpacked.tell())
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"The compressed file is truncated or damaged ({error}).") from None
    return unpacked.getvalue()


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4:
            return encoding
    return None


def decode(content: bytes | str, encoding: str | None, notes: list[str]) -> str:
    """Text with plain newlines and no byte-order mark."""
    if isinstance(content, bytes):
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError("This is a workbook or a zip archive. Save it as CSV, or unzip it.")
        encoding = encoding or _marked_encoding(content)
        try:
            content = content.decode(encoding or "utf-8")
        except LookupError:
            raise InputError(f"Unknown encoding {encoding!r}.") from None
        except UnicodeError as error:
            assert isinstance(content, bytes)
            content = _decode_legacy(content, encoding, error)
            notes.append("The file is not UTF-8, and was read as Windows-1252 (see --encoding).")
    if "\0" in content:
        raise InputError("This is not a text file, or it is damaged: it holds NUL bytes.")
    if "\r" in content:
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return content.lstrip("\ufeff").rstrip("\x1a")


def _decode_legacy(content: bytes, encoding: str | None, error: UnicodeError) -> str:
    if encoding is None:
        try:
            return content.decode("cp1252")
        except UnicodeError:
            pass
    raise InputError(f"Cannot decode the text ({error}). Name its encoding with --encoding.")
