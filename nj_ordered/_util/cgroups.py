"""The limits of this process's control group and of those above it, as Slurm and Docker set."""

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def _folders(controller: str, root: Path) -> Iterator[Path]:
    """Find the folders of this process's control groups, in both versions of them.

    Only those of the version in use have the files.
    """
    groups = ["0::/", f"0:{controller}:/"]  # In a container, the top group is the container.
    with suppress(OSError):
        groups += (root / "proc/self/cgroup").read_text().splitlines()
    for group in groups:
        _, controllers, path = group.split(":", 2)
        if not controllers or controller in controllers.split(","):
            top = root / "sys/fs/cgroup" / (controller if controllers else "")
            own = Path(path.lstrip("/"))
            yield from (top / folder for folder in (own, *own.parents))


def _numbers(folder: Path, *names: str) -> list[int]:
    """Read the numbers of a limit. There are none if its files are absent, or say max or -1."""
    with suppress(OSError, ValueError):
        numbers = [int(word) for name in names for word in (folder / name).read_text().split()]
        if min(numbers) > 0:
            return numbers
    return []


def memory_limits(root: Path = Path("/")) -> Iterator[int]:
    for folder in _folders("memory", root):
        yield from _numbers(folder, "memory.max") or _numbers(folder, "memory.limit_in_bytes")


def core_limits(root: Path = Path("/")) -> Iterator[int]:
    """Each quota of CPU time, as the cores that it takes to use it up."""
    for folder in _folders("cpu", root):
        found = _numbers(folder, "cpu.max")
        found = found or _numbers(folder, "cpu.cfs_quota_us", "cpu.cfs_period_us")
        if len(found) == 2:
            quota, period = found
            yield math.ceil(quota / period)
