"""Decode a file's bytes as text."""

import codecs

from nj_ordered._util.errors import InputError

_MARKS = {  # The longer marks come first: UTF-32's begins with UTF-16's.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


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
    """Text with plain newlines and no byte-order mark."""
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
