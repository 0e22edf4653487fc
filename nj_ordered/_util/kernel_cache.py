"""All that leans on numba's private parts. If a release moves one, `compiler` does without."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache

# Kernels allocate nothing, so reference counting is off: it costs compile time and run time.
OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}
INNER_OPTIONS = {**OPTIONS, "no_cpython_wrapper": True}


def _cache_in(place: Any, function: FunctionType) -> Any:
    """Open numba's cache in one of its places, even one that is read-only."""

    class Locator(place):  # type: ignore[misc]
        def ensure_cache_path(self) -> None:
            with suppress(OSError):
                super().ensure_cache_path()

        def get_source_stamp(self) -> int:
            # Older releases go by the file's time, which packing a container may round.
            return zlib.crc32(Path(function.__code__.co_filename).read_bytes())

    class Implementation(CompileResultCacheImpl):  # type: ignore[misc]
        _locator_classes = (Locator,)

    class Cache(FunctionCache):  # type: ignore[misc]
        _impl_class = Implementation

    return Cache(function)


def _caches(function: FunctionType) -> Iterator[Any]:
    """Open the caches in NUMBA_CACHE_DIR, beside the package and in the user's folder.

    The first writable one is the last.
    """
    for place in CompileResultCacheImpl._locator_classes:  # noqa: SLF001
        with suppress(RuntimeError):  # The place does not apply.
            yield _cache_in(place, function)
        if place.from_function(function, function.__code__.co_filename):
            return


class _QuickCache:
    """A cache that loads machine code without importing numba's compiler and SciPy.

    Kernels call nothing from them. If one has to be compiled after all, numba imports them then.
    """

    def __init__(self, function: FunctionType, on_miss: Callable[[], None]) -> None:
        self._caches = list(_caches(function))
        self._on_miss = on_miss
        self._loaders = [cache._load_overload for cache in self._caches]  # noqa: SLF001

    def load_overload(self, signature: object, context: object) -> object:
        for load in self._loaders:
            with suppress(Exception):  # A damaged cache costs only a compilation.
                if loaded := load(signature, context):
                    return loaded
        self._on_miss()
        return None

    def save_overload(self, signature: object, compiled: object) -> None:
        cache = self._caches[-1]
        with suppress(OSError):  # A full or read-only disk is no reason to lose the result.
            try:
                cache.save_overload(signature, compiled)
            except OSError:
                raise
            except Exception:  # numba cannot add to a damaged index, so start a new one.
                cache.flush()
                cache.save_overload(signature, compiled)


def attach(dispatcher: Any, function: FunctionType, on_miss: Callable[[], None]) -> None:
    if not hasattr(dispatcher, "_cache"):
        raise AttributeError("numba keeps a function's cache elsewhere now.")
    dispatcher._cache = _QuickCache(function, on_miss)  # noqa: SLF001
