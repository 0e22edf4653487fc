"""The options of reading a file."""

from __future__ import annotations

import codecs
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from nj_ordered._formats.registry import FORMATS
from nj_ordered._util.errors import InputError, require_choice
from nj_ordered._util.names import as_names
from nj_ordered._util.options import DECIMAL_MARKS, TRIANGLES

if TYPE_CHECKING:
    from nj_ordered._input.measure import Method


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
    similarity: bool | None = None
    column: str | int | None = None
    triangle: str | None = None
    allow_negative: bool = False
    fill_missing: bool = False
    exclude: str | Iterable[str] | None = None  # It becomes a tuple.
    gamma: float | None = None
    ignore_columns: str | Iterable[str] | None = None  # It becomes a tuple too.
    whole_names: bool = False

    @property
    def ignored(self) -> tuple[str, ...]:
        return as_names(self.ignore_columns)

    @property
    def method(self) -> Method:
        """The options that turn characters into distances."""
        from nj_ordered._input.measure import Method  # `--help` must not wait for NumPy.

        return Method(
            model=self.model,
            alphabet=self.alphabet,
            deletion=self.deletion,
            gamma=self.gamma,
            fill_missing=self.fill_missing,
        )

    def __post_init__(self) -> None:
        for option in ("exclude", "ignore_columns"):
            object.__setattr__(self, option, as_names(getattr(self, option)))
        self.method.require_known_model()
        if self.encoding:
            try:
                codecs.lookup(self.encoding)
            except LookupError:
                raise InputError(f"Unknown encoding {self.encoding!r}.") from None
        if self.format:
            require_choice("format", self.format, FORMATS)
        if self.decimal:
            require_choice("decimal mark", self.decimal, DECIMAL_MARKS)
        if self.triangle:
            require_choice("triangle", self.triangle, TRIANGLES)
        if self.similarity not in (None, True, False):
            raise InputError(f"similarity must be True, False or None, not {self.similarity!r}.")
