"""What the user is told beside a result: notes on what was guessed or ignored, and advice.

The command prints every note, and Python warns of those that are a `Doubt`.
"""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_in_command = ContextVar("in_command", default=False)


class Doubt(str):
    """A note about something that could change the tree."""


def caller_level() -> int:
    """The `stacklevel` that makes a warning point at the user's own line."""
    level, frame = 1, sys._getframe(1)  # noqa: SLF001
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] == "nj_ordered":
        level = level + 1
        frame = frame.f_back
    return level


def warn_of_doubts(notes: Iterable[str], source: str = "") -> None:
    for note in notes:
        if isinstance(note, Doubt):
            warnings.warn(f"{source}: {note}" if source else str(note), stacklevel=caller_level())


@contextmanager
def advising_flags(in_command: bool = True) -> Iterator[None]:
    """Make `how` name the command's flags, in place of Python's arguments."""
    token = _in_command.set(in_command)
    try:
        yield
    finally:
        _in_command.reset(token)


def is_in_command() -> bool:
    return _in_command.get()


def how(flag: str, python: str) -> str:
    """Choose the advice that the reader can type: a flag in a command, and otherwise Python."""
    return flag if _in_command.get() else python


def no_effect(option: str, reason: str) -> Doubt:
    """The note on an option that was given, and cannot change the result."""
    return Doubt(f"{option} has no effect: {reason}.")
