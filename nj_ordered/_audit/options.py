"""The options of an audit, checked once for `audit`, `audit_files` and the commands."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from nj_ordered._util.errors import InputError, require_count
from nj_ordered._util.options import BUDGET, SUBSET_SIZES, TOLERANCE, check_options


@dataclass(frozen=True, kw_only=True)
class AuditOptions:
    """`audit` says what each option means. Here the seed is always a number."""

    tie_break: str | Callable[..., Any] = "name"
    seed: int = 0
    tolerance: float = TOLERANCE
    budget: int = BUDGET
    runs: int | None = None
    bootstrap: int = 0
    sites: bool = False
    subsets: int = 0
    subset_size: int = 6

    def __post_init__(self) -> None:
        check_options(self.tie_break, self.tolerance)
        require_count("seed", self.seed, 0)
        require_count("budget", self.budget, 0)
        require_count("bootstrap", self.bootstrap, 0)
        require_count("subsets", self.subsets, 0)
        require_count("subset_size", self.subset_size, 0)
        if self.runs is not None:
            require_count("runs", self.runs, 1)
        if self.subset_size not in SUBSET_SIZES:
            raise InputError(f"subset_size must be from 5 to 8, not {self.subset_size}.")
