"""Refuse input that cannot fit in memory before any is allocated."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from nj_ordered._support.errors import InputError

_BYTES_PER_CELL = 8 + 5  # the square matrix and the engine's triangle
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@cache
def memory_limit() -> int:
    """The machine's or the container's memory. 1 TiB where the system does not tell."""
    limits = []
    with suppress(AttributeError, OSError, ValueError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limits, default=1 << 40)


def require_memory(taxa: int) -> None:
    needed = _BYTES_PER_CELL * taxa * taxa
    if needed > memory_limit():
        raise InputError(
            f"{taxa:,} taxa would need {needed // 10**9:,} GB of memory, and this machine has "
            f"{memory_limit() / 1e9:.1f} GB. Check the number of taxa, or use fewer."
        )
