"""Recognise and import other libraries only when they are needed."""

import importlib
import warnings
from functools import lru_cache
from typing import Any


class MissingExtraError(ImportError):
    """An optional dependency is not installed. The message names the extra that brings it."""


@lru_cache(maxsize=64)
def _packages_of(kind: type) -> frozenset[str]:
    return frozenset(cls.__module__.partition(".")[0] for cls in kind.__mro__)


def comes_from(value: object, package: str) -> bool:
    kind: type = type(value)
    return package in _packages_of(kind)


def load(module: str, extra: str | None = None, *, package: str | None = None) -> Any:
    """Import an optional module, or raise an error that names the `extra` or `package` for it."""
    try:
        with warnings.catch_warnings():
            # ete3's source raises dozens of these on its first import.
            warnings.simplefilter("ignore", SyntaxWarning)
            warnings.simplefilter("ignore", DeprecationWarning)
            return importlib.import_module(module)
    except ImportError as error:
        if package:
            raise MissingExtraError(f"Could not import {module}: pip install {package}") from error
        if extra is None:
            raise
        lighter = " `plot` has it without Qt." if module.startswith("matplotlib") else ""
        raise MissingExtraError(
            f"Could not import {module} ({error}). It comes with nj_ordered's `{extra}` extra: "
            f'run pip install ".[{extra}]" in the source folder.{lighter}'
        ) from error
