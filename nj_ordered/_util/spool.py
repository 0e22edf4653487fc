"""Keep a large alignment in a temporary file, of which only the part in use takes memory."""

import mmap
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from typing import IO

import numpy as np

from nj_ordered._util.arrays import Array, Bytes

LEAST_BYTES = 1 << 25
_BAND_BYTES = 1 << 21


class Spool:
    """Bytes that arrive in pieces. They stay in memory if they are few, or if no file has room."""

    def __init__(self) -> None:
        self.size = 0
        self._held = bytearray()
        self._file: IO[bytes] | None = None
        self._may_spill = hasattr(mmap, "MADV_DONTNEED")

    def add(self, piece: bytes) -> None:
        self.size += len(piece)
        self._held += piece
        if self._may_spill and self.size >= LEAST_BYTES:
            self._spill()

    def _spill(self) -> None:
        try:
            # It has no name, so it goes with the process however that ends.
            self._file = self._file or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            while self._held:
                del self._held[: self._file.write(self._held)]
        except OSError:
            self._may_spill = False
            self._take_back()

    def _take_back(self) -> None:
        if self._file:
            with self._file as file:
                file.seek(0)
                self._held[:0] = file.read()
                self._file = None

    def array(self) -> Bytes:
        if self._file:
            with suppress(OSError):
                mapped = mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_READ)
                self._file.close()
                return np.frombuffer(mapped, np.uint8)
        self._take_back()
        return np.frombuffer(self._held, np.uint8)


def release(cells: Array) -> None:
    """Hand back the pages of a spooled array that have been read. Call it during a long pass."""
    owner: object = cells
    while isinstance(owner, np.ndarray):
        owner = owner.base
    if isinstance(owner, memoryview) and isinstance(owner.obj, mmap.mmap):
        owner.obj.madvise(mmap.MADV_DONTNEED)


def bands(cells: Array) -> Iterator[Array]:
    """Yield the rows of an array, a few megabytes at a time."""
    rows = max(1, _BAND_BYTES // max(1, cells[:1].nbytes))
    for first in range(0, len(cells), rows):
        yield cells[first : first + rows]
        release(cells)
