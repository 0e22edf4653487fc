"""Compile kernels with numba, and cache the machine code. Only `jit` imports this, and late."""

import threading
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, Generic, ParamSpec, TypeVar

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from nj_ordered._util import jit

P = ParamSpec("P")
T = TypeVar("T")

_OPTIONS = {"nogil": True, "error_model": "numpy"}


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


def _relinked(function: Callable[..., object], is_quick: bool) -> FunctionType:
    """A copy of a function, in which each name that it calls stands for compiled code."""
    scope = dict(function.__globals__)
    for name in scope.keys() & function.__code__.co_names:
        if name in _INSTRUCTIONS:
            scope[name] = _INSTRUCTIONS[name]
        elif isinstance(scope[name], FunctionType):
            scope[name] = _compiled_inner(jit.SOURCES[scope[name]], is_quick)
    return FunctionType(function.__code__, scope)


@cache
def _compiled_inner(function: Callable[..., object], is_quick: bool) -> object:
    options = dict(_OPTIONS)
    if is_quick:
        from nj_ordered._util import kernel_cache

        options |= kernel_cache.INNER_OPTIONS
    return numba.njit(**options)(_relinked(function, is_quick))


def _quick(source: Callable[..., object], on_miss: Callable[[], None]) -> Any:
    from nj_ordered._util import kernel_cache

    function = _relinked(source, is_quick=True)
    function.__qualname__ = f"{source.__qualname__}_{jit.source_stamp()}"
    dispatcher = numba.njit(**_OPTIONS, **kernel_cache.OPTIONS)(function)
    kernel_cache.attach(dispatcher, function, on_miss)
    return dispatcher


def _public(source: Callable[..., object], on_miss: Callable[[], None]) -> Any:
    function = _relinked(source, is_quick=False)
    function.__qualname__ = f"{source.__qualname__}_{jit.source_stamp()}_public"
    if not jit.seems_cached(source):
        on_miss()
    return numba.njit(cache=True, **_OPTIONS)(function)


def _uncached(source: Callable[..., object], on_miss: Callable[[], None]) -> Any:
    on_miss()
    return numba.njit(**_OPTIONS)(_relinked(source, is_quick=False))


def is_disabled() -> bool:
    return bool(numba.config.DISABLE_JIT)


class MachineCode(Generic[P, T]):
    """A kernel, compiled in the first way that works with this numba.

    Kernels raise nothing, so an error is numba's, and comes before any argument was changed.
    `on_miss` is called before compiling, and may raise `NotCachedError` to prevent it.
    """

    def __init__(self, source: Callable[P, T], on_miss: Callable[[], None]) -> None:
        self._source = source
        self._on_miss = on_miss
        self._ways = [_quick, _public, _uncached]
        self._dispatcher: Callable[P, T] | None = None
        self._lock = threading.Lock()

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> T:
        while True:
            try:
                with self._lock:
                    way = self._ways[0]
                    dispatcher = self._dispatcher or way(self._source, self._on_miss)
                    self._dispatcher = dispatcher
                return dispatcher(*args, **kwargs)
            except (jit.NotCachedError, MemoryError):
                raise
            except Exception:
                if way is _uncached:
                    raise
                with self._lock:
                    if way is self._ways[0]:  # Another thread may have moved on already.
                        self._ways = self._ways[1:]
                        self._dispatcher = None
