"""Compile kernels with numba, and cache the machine code. Only `jit` imports this, and late."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import FunctionType
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

from nj_ordered._support import jit

# Kernels allocate nothing, so reference counting is off: it costs compile time and run time.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Loads without first importing numba's whole compiler and SciPy, which takes half a second.

    Kernels call nothing from them. If one has to be compiled after all, numba imports them then.
    """

    def __init__(self, function: Callable[..., Any], on_miss: Callable[[], None]) -> None:
        super().__init__(function)
        self._on_miss = on_miss

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):  # A damaged cache costs only a compilation.
            if loaded := self._load_overload(signature, context):
                return loaded
        self._on_miss()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # Nor is a full disk a reason to lose the result.
            super().save_overload(signature, compiled)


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
_INSTRUCTIONS = {
    name: _instruction(signature, emit, name)
    for name, signature, emit in (
        ("lesser", _TWO_FLOATS, _extremum("llvm.minnum")),
        ("greater", _TWO_FLOATS, _extremum("llvm.maxnum")),
        ("add_in_any_order", _TWO_FLOATS, lambda b, x, y: b.fadd(x, y, flags=("reassoc", "nsz"))),
        ("unsigned", types.uint64(types.uint64), lambda b, x: x),
        ("float_bits", types.int64(types.float64), lambda b, x: b.bitcast(x, ir.IntType(64))),
        ("popcount", types.int64(types.int64), lambda b, x: b.ctpop(x)),
    )
}


def _relinked(function: Callable[..., Any]) -> FunctionType:
    """A copy of a function, in which each name that it calls stands for compiled code."""
    scope = dict(function.__globals__)
    for name in scope.keys() & function.__code__.co_names:
        if name in _INSTRUCTIONS:
            scope[name] = _INSTRUCTIONS[name]
        elif isinstance(scope[name], FunctionType):
            scope[name] = _compiled_inner(jit.SOURCES[scope[name]])
    return FunctionType(function.__code__, scope)


@cache
def _compiled_inner(function: Callable[..., Any]) -> Any:
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(_relinked(function))


def cached_kernel(source: Callable[..., Any], on_miss: Callable[[], None]) -> Any:
    """`on_miss` is called before compiling, and may raise to prevent it."""
    function = _relinked(source)
    function.__qualname__ = f"{source.__qualname__}_{jit.source_stamp()}"
    compiled = numba.njit(**_OPTIONS)(function)
    try:
        compiled._cache = _QuickCache(function, on_miss)  # noqa: SLF001
    except RuntimeError:  # No writable cache folder: compile in each process.
        on_miss()
    return compiled
