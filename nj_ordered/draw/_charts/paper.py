"""Charts of a tree's paths, and of a simulation's shares."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from nj_ordered import combinatorics
from nj_ordered._simulation.statistics import Share, wilson
from nj_ordered._tree.join import LETTERS, Kind
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._util.toolkits import load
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


def path_figure(tree: object) -> Any:
    """A matplotlib `Figure` of the tree's NJ path, from the star, beside its Motzkin path.

    It takes an `OrderedTree`, or anything that `OrderedTree.from_tree` takes.
    """
    tree = tree if isinstance(tree, OrderedTree) else OrderedTree.from_tree(tree)
    motzkin = combinatorics.motzkin_path(tree)
    figure = new_figure(900, 330, layout="constrained")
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


def _bars(axes: Any, rows: Sequence[Share]) -> None:
    places = range(len(rows))
    percents = [100 * row.share for row in rows]
    errors = [[100 * abs(getattr(r, end) - r.share) for r in rows] for end in ("low", "high")]
    bars = axes.barh(
        places, percents, xerr=errors, color=KIND_COLORS["alpha"], label="sampled, 95% interval"
    )
    axes.bar_label(bars, ["" if row.count else "never" for row in rows], padding=4, size=8)
    expected = [100 * row.expected for row in rows]
    axes.plot(expected, places, "d", color="black", markersize=4, label="with no bias")
    axes.set_yticks(places, [row.label for row in rows], size=9)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    _plain(axes)


def _with_partners(simulation: Simulation, limit: int) -> list[list[Share]]:
    """The largest cones' first trees, and then their partners, which may never have occurred."""
    expected = 1 / combinatorics.count_ordered_trees(len(simulation.names))

    def share(label: str) -> Share:
        count = simulation.counts.get(label, 0)
        low, high = wilson(np.array([count]), simulation.samples)
        return Share(label, count, count / simulation.samples, low.item(), high.item(), expected)

    cones = [row.label.split(" | ") for row in simulation.shares("cone", limit=-(-limit // 2))]
    return [[*map(share, labels)] for labels in zip(*cones, strict=True)]


def shares_figure(simulation: Simulation, by: str = "tree", *, limit: int = 60) -> Any:
    """A matplotlib bar chart of the `limit` largest of `simulation.shares(by)`.

    By tree, each is beside its partner, even if that never occurred.
    """
    panels = (
        _with_partners(simulation, limit) if by == "tree" else [simulation.shares(by, limit=limit)]
    )
    width = 560 + 7 * len(panels) * max(len(row.label) for row in panels[0])
    figure = new_figure(width, 150 + 19 * len(panels[0]), layout="constrained")
    sides = figure.subplots(1, len(panels), squeeze=False, sharex=True)[0]
    for axes, rows in zip(sides, panels, strict=True):
        _bars(axes, rows)
        axes.set_xlabel(f"% of {simulation.samples:,} matrices")
    title = f"{len(simulation.names)} taxa, {simulation.source}: shares by {by.replace('_', ' ')}"
    if by == "tree":
        sides[0].set_title("A tree", size=10)
        sides[1].set_title("Its partner, from the same matrices", size=10)
    shown = sum(row.count for rows in panels for row in rows)
    figure.suptitle(title + (" (the largest)" if shown < simulation.samples else ""), size=11)
    figure.legend(
        *sides[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False
    )
    return figure
