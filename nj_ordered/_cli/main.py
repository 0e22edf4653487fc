"""The command group, and the one place where errors become exit codes."""

import atexit
import gc
import importlib
import os
import sys
from collections import UserDict
from collections.abc import Iterator
from contextlib import contextmanager

import click

from nj_ordered import __version__
from nj_ordered._cli.console import warnings_as_notes
from nj_ordered._cli.signals import Stopped, settle, stop_if_signalled, unwind_on_signals
from nj_ordered._util.atomic import all_or_none
from nj_ordered._util.errors import InputError
from nj_ordered._util.notes import advising_flags
from nj_ordered._util.plain_text import printable, printable_lines
from nj_ordered._util.toolkits import MissingExtraError

_NAMES = ("tree", "audit", "check", "draw", "distances", "explain", "simulate", "count", "compile")

_BAD_INPUT = 2
# As a shell reports a signal. click's own code for both, 1, would look like a failed check.
_SIGNALLED = 128
_INTERRUPTED = 130
_CLOSED_PIPE = 141


class _BadInput(click.ClickException):
    exit_code = _BAD_INPUT


def _discard_unwritten() -> None:
    """Drop output that cannot be written.

    Otherwise Python would try again as it exits, complain, and change the exit code.
    """
    for stream in (sys.stdout, sys.stderr):
        try:
            if stream is not None:
                stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def _exit_codes() -> Iterator[None]:
    try:
        yield
    except (InputError, MissingExtraError) as error:
        raise _BadInput(printable_lines(str(error))) from None
    except MemoryError:
        raise _BadInput("Ran out of memory. Use fewer taxa, or a larger machine.") from None
    except KeyboardInterrupt:
        click.echo("Interrupted.", err=True)
        raise click.exceptions.Exit(_INTERRUPTED) from None
    except BrokenPipeError:
        _discard_unwritten()
        raise click.exceptions.Exit(_CLOSED_PIPE) from None
    except OSError as error:
        _discard_unwritten()
        subject = printable(str(error.filename)) if error.filename else "Cannot write the output"
        raise _BadInput(f"{subject}: {error.strerror or error}.") from None


class _ImportedOnUse(UserDict[str, click.Command | None]):
    """The commands by name. None stands for the function of that name, in its own module."""

    def __getitem__(self, name: str) -> click.Command:
        module = f"nj_ordered._cli.{name}"
        return self.data[name] or getattr(importlib.import_module(module), name)


class _Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _exit_codes():  # --help and --version print here.
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> None:
        """Run a command. One that raises changes no file, and one that ends returns its code."""
        with _exit_codes(), advising_flags(), warnings_as_notes(), all_or_none():
            try:
                exit_code = super().invoke(ctx)
            finally:
                stop_if_signalled()
        ctx.exit(exit_code or 0)


@click.group(
    cls=_Commands,
    commands=_ImportedOnUse(dict.fromkeys(_NAMES)),
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="nj-ordered")
def main() -> None:
    """Neighbor-Joining that tells what your data decided, and what a tie decided.

    Exit codes: 0 for success, 1 for a check that failed, 2 for bad input, bad usage or a
    failed write.
    """


def run() -> None:
    # No command multiplies large matrices, and OpenBLAS's threads spin while they wait.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # numba brings so many lasting objects that collecting them is a fifth of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        unwind_on_signals()
        main(prog_name="nj-ordered")
    except Stopped as stop:
        settle(stop)
        if _SIGNALLED + stop.number == _INTERRUPTED:
            click.echo("Interrupted.", err=True)
        sys.exit(_SIGNALLED + stop.number)
    except OSError:  # Not even the error could be printed.
        _discard_unwritten()
        sys.exit(_BAD_INPUT)
