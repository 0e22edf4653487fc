"""How kernels are compiled and cached, and the few instructions that numba does not offer."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba import types
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, so reference counting is off: it costs compile time and run time.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


def _shared_source_stamp() -> int:
    here = Path(__file__)
    sources = [here, *sorted((here.parents[1] / "_engine").glob("*.py"))]
    return zlib.crc32(b"".join(path.read_bytes() for path in sources))


_STAMP = _shared_source_stamp()


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Loads without first importing numba's whole compiler and SciPy, which takes half a second.

    Kernels call nothing from them. If one has to be compiled after all, numba imports them then.
    """

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            return self._load_overload(signature, context)
        return None  # A damaged cache costs only a compilation.

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # Nor is a full disk a reason to lose the result.
            super().save_overload(signature, compiled)


def kernel(function: F) -> F:
    """Compile on the first call from Python, and cache the machine code on disk."""
    # numba notices edits to the function's own file only, not to the files that it calls into.
    function.__qualname__ += f"_{_STAMP:08x}"
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # No writable cache folder: compile in each process.
        compiled._cache = _QuickCache(function)  # noqa: SLF001
    return cast(F, compiled)


def inner(function: F) -> F:
    """Compile a function that only kernels call. Calling it from Python is an error."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def _instruction(signature: Any, emit: Callable[..., Any], name: str) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return emit(builder, *arguments)

    def unary(context: Any, x: Any) -> Any:
        return signature, generate

    def binary(context: Any, x: Any, y: Any) -> Any:
        return signature, generate

    definition = unary if len(signature.args) == 1 else binary
    definition.__name__ = name
    return intrinsic(definition)


def _extremum(name: str) -> Callable[..., Any]:
    def emit(builder: Any, x: Any, y: Any) -> Any:
        shape = ir.FunctionType(x.type, [x.type, x.type])
        function = builder.module.declare_intrinsic(name, [x.type], shape)
        return builder.call(function, [x, y], fastmath=("nnan", "nsz"))

    return emit


_TWO_FLOATS = types.float64(types.float64, types.float64)

# These let one reduction be vectorised without loosening the arithmetic around it.
lesser: Callable[[float, float], float] = _instruction(
    _TWO_FLOATS, _extremum("llvm.minnum"), "lesser"
)
greater: Callable[[float, float], float] = _instruction(
    _TWO_FLOATS, _extremum("llvm.maxnum"), "greater"
)
add_in_any_order: Callable[[float, float], float] = _instruction(
    _TWO_FLOATS, lambda builder, x, y: builder.fadd(x, y, flags=("reassoc", "nsz")), "add"
)
float_bits: Callable[[float], int] = _instruction(
    types.int64(types.float64), lambda builder, x: builder.bitcast(x, ir.IntType(64)), "bits"
)
popcount: Callable[[int], int] = _instruction(
    types.int64(types.int64), lambda builder, x: builder.ctpop(x), "popcount"
)
