"""Refuse input that cannot fit in memory before any is allocated."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from nj_ordered._support.errors import InputError

#: Bytes for each cell of the square matrix.
SQUARE, TRIANGLE, ENGINE = 8, 4, 5


def cgroup_limits(root: Path = Path("/")) -> Iterator[int]:
    """The limits on this process's control group and those above it, as Slurm and systemd set."""
    groups = ["0::/", "0:memory:/"]  # In a container, the top group is the container.
    with suppress(OSError):
        groups += (root / "proc/self/cgroup").read_text().splitlines()
    for group in groups:
        _, controllers, path = group.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        top, name = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
        own = Path(path.lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # No limit is spelled "max".
                yield int((root / "sys/fs/cgroup" / top / folder / name).read_text())


@cache
def _machine_limit() -> int:
    limits = list(cgroup_limits())
    with suppress(AttributeError, OSError, ValueError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    return min(limits, default=1 << 40)


def _address_space_left() -> int | None:
    """Under `ulimit -v`, which counts the libraries that are loaded too."""
    if sys.platform == "win32":
        return None
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return None
    with suppress(OSError):
        limit -= int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    return max(limit, 0)


def memory_limit() -> int:
    """The bytes that this process may use. 1 TiB where the system does not tell."""
    left = _address_space_left()
    return _machine_limit() if left is None else min(left, _machine_limit())


def _gigabytes(size: int) -> str:
    return f"{size / 1e9:.2g} GB" if size < 10**10 else f"{size // 10**9:,} GB"


def require_bytes(needed: int, subject: str, advice: str) -> None:
    if needed > (limit := memory_limit()):
        raise InputError(
            f"{subject} would need {_gigabytes(needed)} of memory, and this process may use "
            f"{_gigabytes(limit)}. {advice}"
        )


def require_memory(taxa: int, cell_bytes: int = SQUARE + ENGINE, beside: int = 0) -> None:
    advice = "Check the number of taxa, or use fewer."
    require_bytes(cell_bytes * taxa * taxa + beside, f"{taxa:,} taxa", advice)
