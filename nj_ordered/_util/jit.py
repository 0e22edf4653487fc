"""Kernels: functions that run as Python until compiling them would pay, with the same results.

Each kernel keeps count of the time that it has run as Python. It switches to machine code when
that time, with what callers expect to add, exceeds the cost of loading it or of compiling it.
"""

import operator
import os
import struct
import sys
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from time import perf_counter
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

_IMPORT_SECONDS = 0.35  # of numba
_LOAD_SECONDS = 0.02  # of one cached kernel

#: For each function that kernels may call, the function to compile in its place.
SOURCES: dict[Callable[..., Any], Callable[..., Any]] = {}
#: Called just before a kernel is compiled.
on_compiling: list[Callable[[], None]] = []

_forced: bool | None = None
_is_disabled = False
_is_import_foreseen = False


class NotCachedError(Exception):
    """A kernel was to be loaded, but would have to be compiled."""


@contextmanager
def forced(*, compiled: bool) -> Iterator[None]:
    """Run every kernel one way, whatever it costs."""
    global _forced
    before = _forced
    _forced = compiled
    try:
        yield
    finally:
        _forced = before


def foresee_import() -> None:
    """Announce that later work will import numba, so that no kernel stays slow to avoid that."""
    global _is_import_foreseen
    _is_import_foreseen = True


@cache
def source_stamp() -> str:
    """A checksum of the engine's source, for cache names: numba checks only a kernel's own file."""
    here = Path(__file__)
    sources = [here, here.with_name("compiler.py"), here.with_name("kernel_cache.py")]
    sources += sorted(here.parents[1].glob("_engine/*.py"))
    return f"{zlib.crc32(b''.join(path.read_bytes() for path in sources)):08x}"


def can_compile() -> bool:
    """Whether numba is enabled. This imports it, as it has several ways to be disabled."""
    from nj_ordered._util.compiler import is_disabled

    global _is_disabled
    _is_disabled = is_disabled()
    return not _is_disabled


def seems_cached(function: Callable[..., object]) -> bool:
    """Guess whether a kernel is cached, without importing numba. A wrong guess costs only time."""
    file = Path(function.__code__.co_filename)
    index = f"{file.stem}.{function.__qualname__}_{source_stamp()}*.nbi"
    if own := os.environ.get("NUMBA_CACHE_DIR"):
        if any(Path(own).glob(f"*/{index}")):
            return True
        if os.access(own, os.W_OK) or not os.path.exists(own):  # Then numba looks no further.
            return False
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(
        "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    )
    return any([*file.parent.glob(f"__pycache__/{index}"), *Path(home).glob(f"numba/*/{index}")])


class Kernel(Generic[P, T]):
    def __init__(self, source: Callable[P, T], python: Callable[P, T], seconds: float) -> None:
        self.source = source
        self.python = python
        self.compile_seconds = seconds
        self._spent = 0.0
        self._is_cached: bool | None = None
        self._may_compile = False
        self._switched = False
        self._machine_code: Callable[P, T] | None = None
        self._lock = threading.Lock()

    def expect(self, seconds: float) -> bool:
        """Announce work that would take this long as Python. True if it will run compiled."""
        seconds += self._spent
        self._may_compile |= seconds > self.compile_seconds
        is_paid = _is_import_foreseen or "numba" in sys.modules
        loading = _LOAD_SECONDS if is_paid else _IMPORT_SECONDS
        if not self._switched and seconds > loading:
            if self._is_cached is None:
                self._is_cached = seems_cached(self.source)
            self._switched = self._is_cached or self._may_compile
        return self._runs_compiled

    @property
    def _runs_compiled(self) -> bool:
        return not _is_disabled and (self._switched if _forced is None else _forced)

    def _compiled(self) -> Callable[P, T]:
        if self._machine_code is None:
            from nj_ordered._util.compiler import MachineCode

            if not can_compile():
                raise NotCachedError
            with self._lock:
                self._machine_code = self._machine_code or MachineCode(self.source, self._on_miss)
        return self._machine_code

    def _on_miss(self) -> None:
        if not (self._may_compile or _forced):
            raise NotCachedError
        for listener in on_compiling:
            listener()

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> T:
        if self._runs_compiled:
            try:
                return self._compiled()(*args, **kwargs)
            except NotCachedError:
                self._switched = self._is_cached = False
        started = perf_counter()
        with np.errstate(all="ignore"):  # Machine code overflows silently.
            result = self.python(*args, **kwargs)
        self._spent += perf_counter() - started
        self.expect(0)
        return result


def kernel(
    seconds: float = 1.5, python: Callable[..., Any] | None = None
) -> Callable[[Callable[P, T]], Kernel[P, T]]:
    """Make a kernel that takes about `seconds` to compile. It must allocate nothing.

    Until then it runs as it is written, or as `python`, which must give the same bits.
    """
    return lambda source: Kernel(source, python or source, seconds)


def inner(function: F) -> F:
    """Mark a function that kernels call."""
    SOURCES[function] = function
    return function


def compiled_as(source: Callable[..., Any]) -> Callable[[F], F]:
    """Mark NumPy code that kernels call. The compiler gets the loop `source` in its place."""

    def mark(function: F) -> F:
        SOURCES[function] = source
        return function

    return mark


# The compiler makes one instruction of each of these. The first three let one reduction be
# vectorised without loosening the arithmetic around it.
lesser: Callable[[float, float], float] = min
greater: Callable[[float, float], float] = max
add_in_any_order: Callable[[float, float], float] = operator.add
#: An unsigned index needs no check for wrapping, which would stop vectorisation.
unsigned: Callable[[Any], int] = operator.index


def float_bits(value: float) -> int:
    bits: int = struct.unpack("q", struct.pack("d", value))[0]
    return bits


def popcount(words: Any) -> Any:
    """The set bits of an int64, or of each in an array."""
    if not isinstance(words, np.ndarray):
        return (int(words) % (1 << 64)).bit_count()
    if hasattr(np, "bitwise_count"):
        return np.bitwise_count(words.view(np.uint64))
    x = words.view(np.uint64)  # NumPy 1 has no such function.
    x = x - ((x >> 1) & 0x5555555555555555)
    x = (x & 0x3333333333333333) + ((x >> 2) & 0x3333333333333333)
    return (((x + (x >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101) >> 56
