"""The options of reading a file."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The options of `read_distances`."""

    format: str | None = None
    model: str | None = None
    alphabet: str | None = None
    deletion: str = "pairwise"
    drop_undefined: bool = False
    encoding: str | None = None
    decimal: str | None = None
