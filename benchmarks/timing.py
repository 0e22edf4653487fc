"""Time contenders in turn on one input, and report medians, ratios and peak memory."""

import ctypes
import gc
import math
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_LONG_SECONDS = 15  # A contender that takes longer runs once.
_LOOP_SECONDS = 1

# A child's peak memory starts at its parent's, so a small process has to be the parent.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024)
"""

_FIRST_CALL = """
import importlib, sys, time, numpy
function = getattr(importlib.import_module(sys.argv[1]), sys.argv[2])
matrix = numpy.load(sys.argv[3])
start = time.perf_counter()
function(matrix)
print(time.perf_counter() - start)
"""


class Cost(NamedTuple):
    seconds: float
    peak_bytes: float


Contender = Callable[[], Cost]


def _memory(field: str) -> float:
    with suppress(OSError):
        if found := re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text()):
            return int(found[1]) * 1024
    return float("nan")


def _reset_peak() -> float:
    """Forget the earlier peak and return the memory in use. NaN without Linux and glibc."""
    with suppress(OSError, AttributeError):
        ctypes.CDLL("libc.so.6").malloc_trim(0)  # Freed memory that is reused would not count.
        Path("/proc/self/clear_refs").write_text("5")
        return _memory("VmRSS")
    return float("nan")


def call(function: Callable[..., object], *arguments: object, **options: object) -> Contender:
    """A call in this process. Its memory is the peak beyond what was already in use."""

    def measure() -> Cost:
        gc.collect()
        before = _reset_peak()
        start = time.perf_counter()
        function(*arguments, **options)
        return Cost(time.perf_counter() - start, max(_memory("VmHWM") - before, 0))

    return measure


def in_a_loop(function: Callable[..., object], *arguments: object) -> Contender:
    """One call among many in a row: the mean over a second, by when machine code is loaded."""

    def measure() -> Cost:
        calls = 0
        start = time.perf_counter()
        while (seconds := time.perf_counter() - start) < _LOOP_SECONDS:
            function(*arguments)
            calls += 1
        return Cost(seconds / calls, math.nan)

    return measure


def first_call(module: str, function: str, matrix: Path) -> Contender:
    """The first call in a new process, on the matrix in a .npy file. Imports are not timed."""

    def measure() -> Cost:
        command = [sys.executable, "-c", _FIRST_CALL, module, function, str(matrix)]
        return Cost(float(subprocess.check_output(command)), math.nan)

    return measure


def process(*command: object) -> Contender:
    """A whole process, from start to exit."""

    def measure() -> Cost:
        launcher = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
        return Cost(*map(float, subprocess.check_output(launcher).split()))

    return measure


def scaled(contender: Contender, factor: float) -> Contender:
    """An estimate for `factor` times the work."""

    def measure() -> Cost:
        seconds, peak = contender()
        return Cost(seconds * factor, peak)

    return measure


def race(title: str, contenders: dict[str, Contender], rounds: int) -> None:
    """Print a row for each contender. The first round warms up. Ratios are to the first row."""
    costs: dict[str, list[Cost]] = {name: [] for name in contenders}
    for _ in range(rounds + 1):
        for name, contender in contenders.items():
            if not costs[name] or costs[name][-1].seconds < _LONG_SECONDS:
                costs[name].append(contender())
    medians = {name: _median(found[1:] or found) for name, found in costs.items()}
    first = next(iter(medians.values()))
    for name, (seconds, peak) in medians.items():
        row = [title, name, f"{seconds:.3g}", f"{seconds / first.seconds:,.2f}"]
        row.append("" if math.isnan(peak) else f"{peak / 1e6:,.0f}")
        row.append(f"{peak / first.peak_bytes:,.2f}" if first.peak_bytes >= 1e6 else "")
        print("|", " | ".join(row), "|", flush=True)
        title = ""


def _median(costs: Sequence[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*costs, strict=True)))
