"""Open a path or an open file as unpacked bytes, and decode them. All input comes this way."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from nj_ordered._util.arrays import Progress
from nj_ordered._util.errors import InputError, MissingFileError
from nj_ordered._util.memory import require_bytes

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

_HEAD_BYTES = 1 << 16
_PIECE_BYTES = 1 << 19
_COPIES_WHILE_READING = 2  # at the least: these bytes, and what is made of them
# bgzip writes whole gzip blocks, so only its last, empty one shows that none was lost.
_BGZF = re.compile(rb"\x1f\x8b\x08\x04.{8}BC", re.S)
_BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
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


class Copy(io.BytesIO):
    """A file in memory, for a pipe that must be read twice or a file that must travel."""

    name: str
    ids: bytes | None = None


def ids_beside(source: Source) -> bytes | None:
    """The content of the file of names that PLINK writes beside a matrix."""
    if isinstance(source, Copy):
        return source.ids
    name = name_of(source)
    for path in (name + ".id", re.sub(r"\.(gz|bz2|xz)$", "", name) + ".id"):
        if os.path.isfile(path):
            return read_whole(path)
    return None


class Stream:
    """A file's bytes, of which the first can be looked at before any is read."""

    def __init__(self, raw: IO[bytes], size: int = 0, *, packed: bool = False) -> None:
        self._raw = raw
        self._packed = packed
        #: The number of bytes, or 0 if that is not known beforehand.
        self.size = size
        #: Set if the bytes were made from text, and so have no other encoding.
        self.encoding: str | None = None
        self.progress: Progress | None = None
        self._done = 0
        self._tail = b""
        self.head = b""
        self.head = self._read_raw(_HEAD_BYTES)
        self._unread = self.head

    def _read_raw(self, size: int) -> bytes:
        self._done += size
        if self.progress and self.size:
            self.progress(min(self._done, self.size), self.size)
        try:
            piece = self._raw.read(size)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            if self._packed:
                raise InputError(
                    f"The compressed file is truncated or damaged ({error})."
                ) from None
            raise _unreadable(error) from None
        self._tail = (self._tail + piece[-len(_BGZF_END) :])[-len(_BGZF_END) :]
        if size and not piece and _BGZF.match(self.head) and self._tail != _BGZF_END:
            raise InputError("This bgzip file is truncated: it lacks its end marker.")
        return piece

    def read(self, size: int) -> bytes:
        """Read up to `size` bytes, and none only at the end."""
        piece, self._unread = self._unread[:size], self._unread[size:]
        return piece + self._read_raw(size - len(piece))

    def pieces(self) -> Iterator[bytes]:
        while piece := self.read(_PIECE_BYTES):
            yield piece

    def line_pieces(self) -> Iterator[bytes]:
        """Yield the bytes in pieces that each end where a line does."""
        waiting: list[bytes] = []
        for piece in self.pieces():
            if end := piece.rfind(b"\n") + 1:
                yield b"".join([*waiting, memoryview(piece)[:end]])
                waiting.clear()
            waiting.append(piece[end:])
            if len(waiting) > 1:
                require_room(len(waiting) * _PIECE_BYTES * _COPIES_WHILE_READING)
        yield b"".join(waiting)

    def whole(self) -> bytes:
        """Read all the bytes. A compressed file stops as soon as it is known not to fit."""
        require_room(self.size * _COPIES_WHILE_READING)
        content = io.BytesIO()
        for piece in self.pieces():
            content.write(piece)
            require_room(content.tell() * _COPIES_WHILE_READING)
        return content.getvalue()


def require_room(size: int) -> None:
    require_bytes(size, "Reading this file", "Use a smaller file, or more memory.")


def _unreadable(error: Exception) -> InputError:
    return InputError(f"Cannot read it: {getattr(error, 'strerror', None) or error}.")


def _raw_stream(source: Source, stack: ExitStack) -> Stream:
    file: Any = source
    try:
        if isinstance(source, str | os.PathLike):
            return Stream(stack.enter_context(Path(source).open("rb")), Path(source).stat().st_size)
        if not hasattr(source, "read"):
            raise InputError(f"Expected a path or an open file, not {type(source).__name__}.")
        if isinstance(source, Copy):
            size = source.seek(0, io.SEEK_END)
            source.seek(0)
            return Stream(source, size)
        if isinstance(source, io.BufferedIOBase):
            return Stream(file)
        content = file.read()
    except FileNotFoundError:
        raise MissingFileError("No such file.") from None
    except (OSError, UnicodeError, EOFError) as error:
        raise _unreadable(error) from None
    if isinstance(content, bytes):
        return Stream(io.BytesIO(content))
    stream = Stream(io.BytesIO(content.encode(errors="backslashreplace")))
    stream.encoding = "utf-8"
    return stream


@contextmanager
def opened(source: Source, progress: Progress | None = None) -> Iterator[Stream]:
    with ExitStack() as stack:
        stream: Any = _raw_stream(source, stack)
        stream.progress = progress
        for magic, opener in _UNPACKERS.items():
            if re.match(magic, stream.head):
                stream = Stream(stack.enter_context(opener(stream)), packed=True)
                break
        yield stream


def can_reopen(source: Source) -> bool:
    """Whether the source can be read a second time, as a pipe or a device cannot."""
    is_file = isinstance(source, str | os.PathLike) and os.path.isfile(source)
    return isinstance(source, Copy) or (is_file and not name_of(source).startswith("/dev/"))


def read_whole(source: Source) -> bytes:
    with opened(source) as stream:
        return stream.whole()


def rereadable(source: Source) -> Copy:
    with naming(source):
        copy = Copy(read_whole(source))
    copy.name = name_of(source)
    copy.ids = ids_beside(source)
    return copy


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4:
            return encoding
    return None


def decode(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    """Decode bytes into text with plain newlines and no byte-order mark."""
    encoding = encoding or _marked_encoding(raw)
    try:
        content = raw.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}.") from None
    except UnicodeError as error:
        content = _decode_legacy(raw, encoding, error)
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


def decode_companion(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    """Decode a file that comes with the data, such as a tree, a sheet or a list of names.

    The data's `encoding` applies unless this file is in Unicode, as the trees that we write are.
    """
    if encoding and not _marked_encoding(raw):
        try:
            raw.decode()
        except UnicodeError:
            return decode(raw, encoding, notes)
    return decode(raw, None, notes)
