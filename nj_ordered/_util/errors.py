"""The errors that the library raises on purpose."""

from collections.abc import Collection, Iterable
from itertools import islice


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and what to do about it."""


def quoted(items: Collection[object], limit: int = 5) -> str:
    """Quote the first few items for a message."""
    shown = ", ".join(repr(item) for item in islice(items, limit))
    return shown if len(items) <= limit else f"{shown} and {len(items) - limit:,} more"


def require_choice(option: str, value: object, choices: Iterable[str]) -> None:
    choices = list(choices)
    if value not in choices:
        raise InputError(f"Unknown {option} {value!r}. Choose one of: {', '.join(choices)}.")


def require_count(option: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value.__index__() < least:
        raise InputError(f"{option} must be a whole number of at least {least}, not {value!r}.")


class MissingFileError(InputError, FileNotFoundError):
    """An input file does not exist. Both `except InputError` and `FileNotFoundError` catch it."""


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def agreeing(number: int, verb: str) -> str:
    """Write a count with a verb that agrees, as in "1 rests" and "2 rest"."""
    return f"{number:,} {verb}s" if number == 1 else f"{number:,} {verb}"
