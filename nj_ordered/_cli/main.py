"""The command group, and the one place where errors become exit codes."""

import atexit
import gc
from typing import Any

import click

from nj_ordered import __version__
from nj_ordered._cli.audit import audit
from nj_ordered._cli.check import check
from nj_ordered._cli.count import count
from nj_ordered._cli.draw import draw
from nj_ordered._cli.simulate import simulate
from nj_ordered._cli.tree import tree
from nj_ordered._support.errors import InputError
from nj_ordered._support.toolkits import MissingExtraError


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (InputError, MissingExtraError) as error:
            raise _BadInput(str(error)) from None
        except MemoryError:
            raise _BadInput("Ran out of memory. Use fewer taxa, or a larger machine.") from None
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(130)  # click's own code, 1, would look like a failed check.


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="nj-ordered")
def main() -> None:
    """Neighbor-Joining that tells what your data decided, and what a tie decided.

    Exit codes: 0 for success, 1 for a check that failed, 2 for bad input or usage.
    """


for command in (tree, audit, check, draw, simulate, count):
    main.add_command(command)


def run() -> None:
    # numba brings so many lasting objects that collecting them is a fifth of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    main(prog_name="nj-ordered")
