"""Refuse input that cannot fit in memory before any is allocated."""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from nj_ordered._util import cgroups
from nj_ordered._util.errors import InputError

#: Bytes for each cell of the square matrix.
SQUARE, TRIANGLE, ENGINE = 8, 4, 5
_ALWAYS_FITS = 1 << 17  # bytes. Asking for the limits would slow a loop over small trees.


@cache
def _machine_limit() -> int:
    limits = list(cgroups.memory_limits())
    with suppress(AttributeError, OSError, ValueError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    return min(limits, default=1 << 40)


def _left_under_ulimits() -> list[int]:
    """The bytes left under `ulimit -v` and `ulimit -d`, which count loaded libraries too."""
    if sys.platform == "win32":
        return []
    import resource

    left = []
    for kind, field in ((resource.RLIMIT_AS, 0), (resource.RLIMIT_DATA, 5)):
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            with suppress(OSError):
                pages = int(Path("/proc/self/statm").read_text().split()[field])
                limit -= pages * resource.getpagesize()
            left.append(max(limit, 0))
    return left


def memory_limit() -> int:
    """The bytes that this process may use. 1 TiB where the system does not tell."""
    return min([_machine_limit(), *_left_under_ulimits()])


def _gigabytes(size: int) -> str:
    return f"{size / 1e9:.2g} GB" if size < 10**10 else f"{size // 10**9:,} GB"


def require_bytes(needed: int, subject: str, advice: str) -> None:
    if needed > (limit := memory_limit()):
        raise InputError(
            f"{subject} would need {_gigabytes(needed)} of memory, and this process may use "
            f"{_gigabytes(limit)}. {advice}"
        )


def require_memory(taxa: int, cell_bytes: int = SQUARE + ENGINE, beside: int = 0) -> None:
    needed = cell_bytes * taxa * taxa + beside
    if needed > _ALWAYS_FITS:
        advice = "Check the number of taxa, or use fewer."
        require_bytes(needed, f"{taxa:,} taxa", advice)
