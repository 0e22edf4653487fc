"""Charts of a tree's paths, and of a simulation's shares."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING, Any

from nj_ordered import combinatorics
from nj_ordered._support.toolkits import load
from nj_ordered._tree.join import LETTERS, Kind
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered.draw._figure import new_figure
from nj_ordered.draw._marks import KIND_COLORS
from nj_ordered.draw._scene import INK

if TYPE_CHECKING:
    from nj_ordered._simulation.result import Simulation

# Lines need darker colours than circles do.
_PATH_COLORS: dict[Kind, str] = {"alpha": "#0072B2", "beta": "#E69F00", "gamma": "#009E73"}
_MOST_DOTS = 60


def _plain(axes: Any) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_axisbelow(True)


def path_figure(tree: OrderedTree) -> Any:
    """A matplotlib `Figure` of the tree's NJ path, from the star, beside its Motzkin path."""
    motzkin, figure = combinatorics.motzkin_path(tree), new_figure(900, 330, layout="constrained")
    panels = [
        ("NJ path", "stems", "bouquets", combinatorics.bough_vectors(tree), tree.joins),
        ("Motzkin path", "steps after the first", "level", motzkin, tree.joins[1:]),
    ]
    for axes, (title, across, up, points, joins) in zip(figure.subplots(1, 2), panels, strict=True):
        for kind, color in _PATH_COLORS.items():
            moves = [m for m, j in zip(pairwise(points), joins, strict=True) if j.kind == kind]
            lines = load("matplotlib.collections").LineCollection(moves, colors=color, lw=2.2)
            axes.add_collection(lines).set_label(LETTERS[kind])
        dots = points if len(points) <= _MOST_DOTS else (points[0], points[-1])
        axes.plot(*zip(*dots, strict=True), "o", color=INK, markersize=4)
        axes.set(title=title, xlabel=across, ylabel=up)
        axes.locator_params(integer=True, min_n_ticks=1)
        axes.grid(color="#E5E5E5")
        _plain(axes)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right", frameon=False)
    return figure


def shares_figure(simulation: Simulation, by: str = "tree", *, limit: int = 60) -> Any:
    """A matplotlib bar chart of the `limit` largest of `simulation.shares(by)`."""
    rows = simulation.shares(by, limit=limit)
    places, percents = range(len(rows)), [100 * row.share for row in rows]
    width = 560 + 7 * max(len(row.label) for row in rows)
    figure = new_figure(width, 130 + 19 * len(rows), layout="constrained")
    axes = figure.subplots()
    errors = [[100 * abs(getattr(r, end) - r.share) for r in rows] for end in ("low", "high")]
    axes.barh(
        places, percents, xerr=errors, color=KIND_COLORS["alpha"], label="sampled, 95% interval"
    )
    expected = [100 * row.expected for row in rows]
    axes.plot(expected, places, "d", color="black", markersize=4, label="with no bias")
    axes.set_yticks(places, [row.label for row in rows], size=9)
    axes.set(ylim=(len(rows) - 0.4, -0.6), xlabel=f"% of {simulation.samples:,} matrices")
    title = f"{len(simulation.names)} taxa, {simulation.source}: shares by {by.replace('_', ' ')}"
    if len(rows) == limit:
        title += f" (the {limit} largest)"
    axes.set_title(title, size=11)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    _plain(axes)
    return figure
