"""The options that several commands share, in typed groups that are checked before any work."""

from __future__ import annotations

import functools
import inspect
import os
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import click

from nj_ordered._cli.console import add_input, note
from nj_ordered._formats.options import ReadOptions
from nj_ordered._formats.registry import FORMATS
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import require_known
from nj_ordered._util.notes import no_effect
from nj_ordered._util.options import (
    ALPHABETS,
    BUDGET,
    DECIMAL_MARKS,
    DELETIONS,
    MODELS,
    RANDOM_RULES,
    TIE_RULES,
    TOLERANCE,
    TRIANGLES,
    check_options,
    require_jobs,
)
from nj_ordered._util.toolkits import load

if TYPE_CHECKING:
    from nj_ordered._formats.metadata import Metadata
    from nj_ordered._tree.phylogram import Root
    from nj_ordered.draw._tips import Coloring

Decorator = Callable[[Any], Any]


def group(name: str, make: Callable[..., object], *options: Decorator) -> Decorator:
    """Add these options to a command, which gets them as one argument: `make` of their values."""

    def apply(command: Any) -> Any:
        @functools.wraps(command)
        def with_group(**given: Any) -> Any:
            own = inspect.signature(make).parameters
            others = {key: value for key, value in given.items() if key not in own}
            made = make(**{key: value for key, value in given.items() if key in own})
            return command(**others, **{name: made})

        for option in reversed(options):
            option(with_group)
        return with_group

    return apply


def given_flags(*flags: str) -> list[str]:
    """Pick out the flags that the user typed."""
    context = click.get_current_context()
    parameters = {flag: each for each in context.command.params for flag in each.opts}
    return [
        flag
        for flag in flags
        if context.get_parameter_source(str(parameters[flag].name))
        is not click.core.ParameterSource.DEFAULT
    ]


def warn_if_given(*flags: str, reason: str) -> None:
    """Say that these flags have no effect. They are not refused, so that scripts keep running."""
    for flag in given_flags(*flags):
        note(no_effect(flag, reason))


def _names_in(path: str, encoding: str | None) -> list[str]:
    from nj_ordered._formats.sources import decode_companion, naming, read_whole

    add_input(path)
    with naming(path):
        lines = decode_companion(read_whole(path), encoding, []).split("\n")
        if names := [line.strip() for line in lines if line.strip()]:
            return names
        raise InputError("The file lists no names.")


def _with_listed(
    context: click.Context, option: click.Parameter, values: tuple[str, ...]
) -> tuple[str, ...]:
    """Replace each @FILE by the names that it lists."""
    names: list[str] = []
    for value in values:
        # Scripts that root on a taxon such as @x are older than the lists of --outgroup.
        is_name = option.name == "outgroup" and not os.path.exists(value[1:])
        if value.startswith("@@"):
            names.append(value[1:])
        elif value.startswith("@") and not is_name:
            names += _names_in(value[1:], context.params.get("encoding"))
        else:
            names.append(value)
    return tuple(names)


def taxa(flag: str, name: str, help: str) -> Decorator:
    """Make an option that names taxa. @@ stands for an @ that starts a name."""
    more = "Repeat it, or give @FILE with one name to a line."
    return click.option(
        flag, name, metavar="NAME", multiple=True, callback=_with_listed, help=f"{help} {more}"
    )


reading = group(
    "reading",
    ReadOptions,
    click.option(
        "--format",
        type=click.Choice(list(FORMATS), case_sensitive=False),
        metavar="FORMAT",
        help=f"The input's format, if its content should not decide: {', '.join(FORMATS)}.",
    ),
    click.option(
        "--model",
        metavar="MODEL",
        help=f"For characters: {', '.join(MODELS)}, or one of Biopython's.  [default: p for "
        "alignments, snp for profiles and tables, allele-sharing for VCF]",
    ),
    click.option(
        "--gamma",
        type=float,
        metavar="SHAPE",
        help="Let rates vary among sites, under jc69, k80, tn93 or poisson.",
    ),
    click.option("--alphabet", type=click.Choice(ALPHABETS), help="By default the letters tell."),
    click.option(
        "--deletion",
        type=click.Choice(DELETIONS),
        default="pairwise",
        show_default=True,
        help="Skip a site with a gap for the pairs concerned, or for all pairs.",
    ),
    click.option(
        "--drop-undefined",
        is_flag=True,
        help="Leave out as few taxa as it takes for every distance to be defined.",
    ),
    click.option(
        "--fill-missing",
        is_flag=True,
        help="Give each missing call the state of the nearest taxon that has one.",
    ),
    click.option(
        "--whole-names",
        is_flag=True,
        help="Name each FASTA sequence by its whole header, not by the first word.",
    ),
    taxa("--exclude", "exclude", "Leave out this taxon."),
    click.option(
        "--ignore-column",
        "ignore_columns",
        metavar="NAME",
        multiple=True,
        help="Leave out this column of a table. Repeat it for more.",
    ),
    click.option(
        "--encoding", metavar="NAME", is_eager=True, help="The text encoding, such as cp1250."
    ),
    click.option("--decimal", type=click.Choice(DECIMAL_MARKS), help="The decimal mark."),
    click.option(
        "--similarity/--no-similarity",
        default=None,
        help="Convert similarities, such as ANI, to distances; or say that they are distances.",
    ),
    click.option("--column", metavar="NAME", help="A pair list's value column, or its number."),
    click.option(
        "--triangle", type=click.Choice(TRIANGLES), help="Read only this half of a matrix."
    ),
    click.option("--allow-negative", is_flag=True, help="Accept negative distances, such as Fst."),
)

#: The flags of `reading` that a file with a tree has no use for.
FLAGS_FOR_DATA = (
    *("--format", "--model", "--gamma", "--alphabet", "--deletion", "--drop-undefined"),
    *("--fill-missing", "--ignore-column", "--decimal", "--similarity", "--column", "--triangle"),
    *("--allow-negative", "--whole-names"),
)

seed = click.option("--seed", type=click.IntRange(min=0), help="Makes random choices repeat.")
tie_break = click.option(
    "--tie-break",
    type=click.Choice(TIE_RULES),
    metavar="RULE",
    default="name",
    show_default=True,
    help=f"How ties are settled: {', '.join(TIE_RULES)}.",
)
tolerance = click.option(
    "--tolerance",
    type=float,
    default=TOLERANCE,
    show_default=True,
    help="Pairs tie within this share of the largest distance.",
)
budget = click.option(
    "--budget",
    type=int,
    default=BUDGET,
    show_default=True,
    help="The work allowed for searching tie-breaks. One unit is about two joins.",
)
output = click.option(
    "-o", "--output", metavar="PATH", help="Write here, and not to standard output."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Write JSON, not a summary.")
bootstrap = click.option(
    "--bootstrap",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="Add support from N replicates.",
)


@dataclass(frozen=True)
class Ties:
    tie_break: str
    seed: int | None
    tolerance: float

    def __post_init__(self) -> None:
        check_options(self.tie_break, self.tolerance)

    @property
    def is_random(self) -> bool:
        return self.tie_break in RANDOM_RULES

    def seeded(self) -> Ties:
        """Fix a random rule's seed, so that it can be printed and the tree repeated."""
        from nj_ordered._util.seeds import concrete_seed

        return replace(self, seed=concrete_seed(self.seed)) if self.is_random else self


ties = group("ties", Ties, tie_break, seed, tolerance)


@dataclass(frozen=True)
class Workers:
    n_jobs: int | None
    scheduler: str | None

    def __post_init__(self) -> None:
        require_jobs(self.n_jobs)

    @contextmanager
    def connected(self) -> Iterator[None]:
        """Point joblib at the Dask cluster, if there is one."""
        if self.scheduler is None:
            yield
            return
        import joblib

        try:
            client = load("distributed", extra="dask").Client(self.scheduler)
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot reach a Dask scheduler at {self.scheduler}: {error}"
            ) from None
        with client, joblib.parallel_config("dask", n_jobs=-1):
            yield


WORKER_FLAGS = ("--jobs", "--scheduler")
workers = group(
    "workers",
    Workers,
    click.option("-j", "--jobs", "n_jobs", type=int, help="Parallel workers. -1 uses every core."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
)


@dataclass(frozen=True)
class Shaping:
    midpoint: str | None
    outgroup: tuple[str, ...]
    min_support: float | None

    def __post_init__(self) -> None:
        if self.midpoint and self.outgroup:
            raise click.UsageError("Choose either --root or --outgroup.")

    @property
    def root(self) -> Root:
        return self.midpoint or self.outgroup or None

    @property
    def is_asked(self) -> bool:
        return self.root is not None or self.min_support is not None

    def among(self, taxa: Collection[str]) -> Shaping:
        """Match the outgroup with these taxa, so that a slip in it is found before any work."""
        return replace(self, outgroup=tuple(require_known(self.outgroup, taxa)))


SHAPING_FLAGS = ("--root", "--outgroup", "--min-support")
shaping = group(
    "shaping",
    Shaping,
    click.option("--root", "midpoint", type=click.Choice(["midpoint"]), help="Root the tree."),
    taxa("--outgroup", "outgroup", "Root on this taxon, or on the clade of those named."),
    click.option(
        "--min-support",
        type=click.FloatRange(0, 1),
        metavar="SHARE",
        help="Collapse the groups with less support than this, such as 0.7. Their lengths "
        "are lost.",
    ),
)


@dataclass(frozen=True)
class Tips:
    metadata: str | None
    color_tips: str | None
    day_first: bool | None

    def __post_init__(self) -> None:
        if self.color_tips and not self.metadata:
            raise click.UsageError("--color-tips names a column of --metadata FILE: add that.")

    def read(self, encoding: str | None) -> Metadata | None:
        if self.metadata is None:
            return None
        from nj_ordered._formats.metadata import Metadata

        return Metadata(self.metadata, encoding)

    def coloring(self, sheet: Metadata | None) -> Coloring | None:
        if sheet is None or self.color_tips is None:
            warn_if_given("--day-first", reason="no tips are coloured")
            return None
        from nj_ordered.draw._tips import Coloring

        return Coloring(sheet, self.color_tips, self.day_first)


TIP_FLAGS = ("--metadata", "--color-tips", "--day-first")
tips = group(
    "tips",
    Tips,
    click.option(
        "--metadata", metavar="FILE", help="A CSV or TSV table with a row for each taxon."
    ),
    click.option("--color-tips", metavar="COLUMN", help="Colour the tips by this column of it."),
    click.option(
        "--day-first/--month-first",
        default=None,
        help="How to read 03/04/2021, if that column cannot tell.",
    ),
)
