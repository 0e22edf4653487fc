"""Options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

from nj_ordered._formats.registry import FORMATS
from nj_ordered._util.errors import InputError
from nj_ordered._util.options import (
    ALPHABETS,
    BUDGET,
    DECIMAL_MARKS,
    DELETIONS,
    MODELS,
    TIE_RULES,
    TOLERANCE,
    TRIANGLES,
)

Decorator = Callable[[Any], Any]


def _together(*options: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


def _with_listed(_context: object, _option: object, values: tuple[str, ...]) -> tuple[str, ...]:
    names: list[str] = []
    for value in values:
        if not value.startswith("@"):
            names.append(value)
        elif value.startswith("@@"):
            names.append(value[1:])
        else:
            names += _names_in(value[1:])
    return tuple(names)


def _names_in(path: str) -> list[str]:
    from nj_ordered._formats.sources import decode, naming, read_whole

    with naming(path):
        lines = decode(read_whole(path), None, []).split("\n")
        if names := [line.strip() for line in lines if line.strip()]:
            return names
        raise InputError("The file lists no names.")


def taxa(flag: str, name: str, help: str) -> Decorator:
    """An option that names taxa. @@ stands for an @ that starts a name."""
    more = "Repeat it, or give @FILE with one name to a line."
    return click.option(
        flag, name, metavar="NAME", multiple=True, callback=_with_listed, help=f"{help} {more}"
    )


reading = _together(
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
    taxa("--exclude", "exclude", "Leave out this taxon."),
    click.option(
        "--ignore-column",
        "ignore_columns",
        metavar="NAME",
        multiple=True,
        help="Leave out this column of a table. Repeat it for more.",
    ),
    click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1250."),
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
ties = _together(tie_break, seed, tolerance)

output = click.option(
    "-o", "--output", metavar="PATH", help="Write here, and not to standard output."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Write JSON, not a summary.")
workers = _together(
    click.option("-j", "--jobs", "n_jobs", type=int, help="Parallel workers. -1 uses every core."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
)


def was_given(name: str) -> bool:
    origin = click.get_current_context().get_parameter_source(name)
    return origin is not click.core.ParameterSource.DEFAULT


rooting = _together(
    click.option("--root", type=click.Choice(["midpoint"]), help="Root the tree."),
    click.option(
        "--outgroup",
        metavar="NAME",
        multiple=True,
        help="Root on this taxon. Repeat it for a clade.",
    ),
    click.option(
        "--min-support",
        type=click.FloatRange(0, 1),
        metavar="SHARE",
        help="Collapse the groups with less support than this, such as 0.7. Their lengths "
        "are lost.",
    ),
)
bootstrap = click.option(
    "--bootstrap",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="Add support from N replicates.",
)


def shaping(given: dict[str, Any]) -> dict[str, Any]:
    """Take the options of `rooting` out of `given`, as arguments of `phylogram`."""
    root, outgroup, least = (given.pop(key) for key in ("root", "outgroup", "min_support"))
    if root and outgroup:
        raise click.UsageError("Choose either --root or --outgroup.")
    arguments = {"root": root or outgroup or None, "min_support": least}
    return {key: value for key, value in arguments.items() if value is not None}


metadata = _together(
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
