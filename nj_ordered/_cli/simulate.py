"""`nj-ordered simulate`."""

from typing import Any

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import announce_compiling, check_outputs, emit, emit_json, progress_bar
from nj_ordered._cli.options import Workers
from nj_ordered._util.options import GROUPINGS, IMPLEMENTATIONS


@click.command()
@click.argument("n", type=int)
@click.option("--samples", type=int, help="[default: 100000, or 10000 for an implementation]")
@options.tie_break
@click.option(
    "--implementation",
    type=click.Choice(IMPLEMENTATIONS),
    help="Measure this library's own NJ, in place of a tie rule.",
)
@click.option("--by", type=click.Choice(GROUPINGS), default="tree", show_default=True)
@click.option(
    "--top", type=click.IntRange(min=1), default=60, show_default=True, help="Rows shown."
)
@click.option("--plot", metavar="PATH", help="Also draw a bar chart: .png, .svg or .pdf.")
@options.as_json
@options.output
@options.seed
@options.workers
def simulate(
    n: int,
    tie_break: str,
    implementation: str | None,
    by: str,
    top: int,
    plot: str | None,
    as_json: bool,
    output: str | None,
    samples: int | None,
    seed: int | None,
    workers: Workers,
) -> None:
    """Measure NJ's bias on random matrices of N taxa, as the paper does."""
    from nj_ordered import draw
    from nj_ordered._simulation import sampling
    from nj_ordered._simulation.result import summary
    from nj_ordered._util.toolkits import load
    from nj_ordered.draw._render import require_picture_path, save_figure

    if implementation and options.given_flags("--tie-break"):
        raise click.UsageError("An implementation breaks its own ties. Leave out --tie-break.")
    if as_json and not plot:
        options.warn_if_given("--top", reason="the JSON has every row")
    check_outputs([output, plot])
    if plot:
        require_picture_path(plot)
        load("matplotlib", extra="draw")
    announce_compiling()
    settings: dict[str, Any] = {"seed": seed, "n_jobs": workers.n_jobs}
    if samples is not None:
        settings["samples"] = samples
    with workers.connected(), progress_bar("Sampling") as progress:
        if implementation:
            result = sampling.measure_bias(implementation, n, progress=progress, **settings)
        else:
            result = sampling.simulate(n, tie_break=tie_break, progress=progress, **settings)
    if as_json:
        emit_json(result.to_dict(by), output)
    else:
        emit(summary(result, by, top), output)
    if plot:
        save_figure(draw.shares_figure(result, by, limit=top), plot)
