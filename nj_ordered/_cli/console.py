"""Results go to standard output or a file. Notes and progress go to standard error."""

import json
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

import click

from nj_ordered._util.atomic import descriptor_of, require_writable, write_text
from nj_ordered._util.errors import InputError
from nj_ordered._util.plain_text import printable_lines

_QUIET_SECONDS = 0.3  # Short work needs no progress bar.
_INPUTS = "nj_ordered.inputs"


def note(text: str) -> None:
    click.echo(printable_lines(text), err=True)


@contextmanager
def noting() -> Iterator[list[str]]:
    """Yield a list for notes, and print each of them once."""
    notes: list[str] = []
    yield notes
    for text in dict.fromkeys(notes):
        note(text)


@contextmanager
def warnings_as_notes() -> Iterator[None]:
    """Print warnings as notes: Python's file and line mean nothing to a command's user."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: note(str(message))
        yield


def emit(text: str, path: str | None) -> None:
    text = text if text.endswith("\n") else text + "\n"
    if path in (None, "-"):
        if sys.stdout is None:
            raise InputError("Cannot write the result: standard output is closed.")
        shown = printable_lines(text) if sys.stdout.isatty() else text
        # As bytes, so that the result is UTF-8 whatever the terminal's code page is.
        click.echo(shown.encode(errors="backslashreplace"), nl=False)
    else:
        descriptor = descriptor_of(str(path))
        is_terminal = descriptor is not None and os.isatty(descriptor)
        write_text(str(path), printable_lines(text) if is_terminal else text)


def emit_json(value: object, path: str | None) -> None:
    emit(json.dumps(value, ensure_ascii=False, allow_nan=False, indent=1), path)


def add_input(path: str) -> None:
    """Keep `check_outputs` from writing over a file that an option has read."""
    click.get_current_context().meta.setdefault(_INPUTS, []).append(path)


def check_outputs(outputs: Iterable[str | None], inputs: Iterable[str | None] = ()) -> None:
    """Refuse outputs that cannot be written, or that would replace an input or each other."""
    read = [*filter(None, inputs), *click.get_current_context().meta.get(_INPUTS, ())]
    # PLINK's names lie beside its matrix.
    beside = (path.removesuffix(".gz") + ".id" for path in read)
    taken = {
        os.path.realpath(path): "an input" for path in (*read, *filter(os.path.isfile, beside))
    }
    for path in outputs:
        if path is None:
            continue
        if path != "-":
            require_writable(path)
        key = path if path == "-" else os.path.realpath(path)
        if key in taken:
            raise InputError(f"Cannot write to {path}: it is also {taken[key]}.")
        taken[key] = "another output"


@cache
def announce_compiling() -> None:
    """Explain the wait, once, if a kernel has to be compiled."""
    from nj_ordered._util.jit import on_compiling

    text = "Compiling for this large job. The result is cached, so later runs are quick."
    on_compiling.append(cache(lambda: note(text)))


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[..., None] | None]:
    """A function of (done, total, optional new title) that draws a bar, if on a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    started = time.monotonic()
    bar: Any = None

    def update(done: int, total: int, stage: str = title) -> None:
        nonlocal bar
        if bar is None:
            if time.monotonic() - started < _QUIET_SECONDS:
                return
            from rich.console import Console
            from rich.progress import Progress

            bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
            bar.add_task(stage)
        bar.update(bar.task_ids[0], completed=done, total=total, description=stage)

    with ExitStack() as stack:
        yield update
