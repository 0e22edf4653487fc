"""`explain()`: the arithmetic of every step of a small matrix."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, NamedTuple

import numpy as np

from nj_ordered._formats.objects import as_distances
from nj_ordered._input.matrix import Distances
from nj_ordered._tree.build import TieBreak, nj, rule_name, start_run
from nj_ordered._tree.join import Pair
from nj_ordered._tree.ordered_tree import OrderedTree, bough_label, order_of
from nj_ordered._util.arrays import Floats
from nj_ordered._util.errors import InputError
from nj_ordered._util.options import TOLERANCE
from nj_ordered._util.plain_text import panels, printable
from nj_ordered._util.seeds import Seed

_MOST_TAXA = 20
_LONGEST_HEADING = 9


@dataclass(frozen=True, eq=False)
class Step:
    """One step of NJ. A pair is two indices into `boughs`, the subtrees still to be joined.

    Attributes:
        step: From 1.
        boughs: What is left to join: taxa by name, and `[step s]` for the group that step s made.
        distances: Between the boughs, square.
        q: Square, with infinity on the diagonal.
        tied: The pairs that share the least Q.
        joined: The one of them that was joined.
        lengths: Of the branches to its two boughs.
    """

    step: int
    boughs: tuple[str, ...]
    distances: Floats
    q: Floats
    tied: tuple[Pair, ...]
    joined: Pair
    lengths: tuple[float, float]


class _Table(NamedTuple):
    title: str
    rows: list[list[str]]  # the first is the heading, and a least cell ends in *


class Explanation(Sequence[Step]):
    """What `explain` returns: a sequence of `Step`s. `print` it, or show it in a notebook.

    Attributes:
        tree: The tree, as `nj` builds it.
    """

    tree: OrderedTree

    def __init__(self, tree: OrderedTree, steps: Iterable[Step], rule: str) -> None:
        self.tree = tree
        self._steps = tuple(steps)
        self._rule = rule

    def __len__(self) -> int:
        return len(self._steps)

    def __getitem__(self, index: Any) -> Any:
        return self._steps[index]

    def _parts(self) -> Iterator[str | _Table]:
        if self._steps:
            yield (
                "With k boughs left, NJ joins the pair with the least\n"
                "Q(a,b) = (k-2) d(a,b) - R(a) - R(b), where R is a bough's sum of distances."
            )
        for step in self._steps:
            yield from _tables(step)
            yield _outcome(step, self._rule)
        tree = self.tree
        ends = (f"{bough_label(tree, node)} ({tree.lengths[node]:.4g})" for node in tree.center)
        yield f"The center joins {', '.join(ends)}.\nThe tree: {tree.ordered_newick()}"

    def __str__(self) -> str:
        def text(part: str | _Table) -> str:
            if isinstance(part, str):
                return "\n".join(map(printable, part.split("\n")))
            rows = [
                [printable(x if x.endswith("*") else f"{x} ") for x in row] for row in part.rows
            ]
            return f"{part.title}\n{panels(rows, indent='  ')}"

        return "\n\n".join(map(text, self._parts()))

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        def cell(text: str, is_heading: bool) -> str:
            if is_heading:
                return f"<th>{escape(text)}</th>"
            return f"<td><mark>{text}</mark></td>" if text.endswith("*") else f"<td>{text}</td>"

        def markup(part: str | _Table) -> str:
            if isinstance(part, str):
                return "<p>" + escape(part).replace("\n", "<br>") + "</p>"
            rows = "".join(
                f"<tr>{''.join(cell(x, 0 in (i, j)) for j, x in enumerate(row))}</tr>"
                for i, row in enumerate(part.rows)
            )
            return f"<p><b>{part.title}</b></p><table>{rows}</table>"

        return f"<div>{''.join(map(markup, self._parts()))}</div>"


def _digits(step: Step) -> int:
    """How many digits to print, so that no untied pair's Q looks the same as the least."""
    rivals = [step.q[i, j] for j in range(len(step.q)) for i in range(j) if (i, j) not in step.tied]
    least = step.q[step.joined]
    rival = min(rivals, default=np.inf)
    return next((n for n in range(4, 17) if f"{least:.{n}g}" != f"{rival:.{n}g}"), 17)


def _tables(step: Step) -> Iterator[_Table]:
    k = len(step.boughs)
    digits = _digits(step)
    sides = tops = list(step.boughs)
    if max(map(len, tops)) > _LONGEST_HEADING:
        tops = [chr(ord("A") + place) for place in range(k)]
        sides = [f"{top} {bough}" for top, bough in zip(tops, sides, strict=True)]
    rows = [
        [side, *(f"{x:.4g}" for x in (*row, row.sum()))]
        for side, row in zip(sides, step.distances, strict=True)
    ]
    yield _Table(f"Step {step.step}: the distances between {k} boughs", [["", *tops, "R"], *rows])

    def cell(i: int, j: int) -> str:
        value = f"{step.q[j, i]:.{digits}g}"
        return f"{value}*" if (i, j) in step.tied else value

    rows = [[sides[j], *(cell(i, j) for i in range(j))] + [""] * (k - 1 - j) for j in range(1, k)]
    yield _Table("Q, with * at the least", [["", *tops[:-1]], *rows])


def _outcome(step: Step, rule: str) -> str:
    (a, b) = (step.boughs[place] for place in step.joined)
    count = len(step.tied)
    join = (
        f"Join {a} ({step.lengths[0]:.4g}) and {b} ({step.lengths[1]:.4g}) as [step {step.step}]."
    )
    if len(step.boughs) == 4 and count == 2:
        return (
            f"With four boughs a pair always ties with the other two, for the same split.\n{join}"
        )
    return f"{count} pairs tie, and the rule '{rule}' chooses.\n{join}" if count > 1 else join


def _steps(distances: Distances, tree: OrderedTree, tolerance: float) -> Iterator[Step]:
    """Replay the tree's joins, and yield each step's tables. The engine decides what is tied."""
    taxa = len(tree.names)
    run = start_run(distances, tree.names, tolerance)
    rows = [distances.names.index(name) for name in tree.names]
    d = distances.matrix[np.ix_(rows, rows)]
    nodes = list(range(taxa))
    for number, pair in enumerate(order_of(tree).pairs, 1):
        run.search()
        tied = sorted((nodes.index(x), nodes.index(y)) for x, y in {*run.each_tied_pair(), pair})
        a, b = map(nodes.index, pair)
        q = (len(d) - 2) * d - np.add.outer(d.sum(axis=1), d.sum(axis=1))
        np.fill_diagonal(q, np.inf)
        lengths = tree.lengths[pair[0]] or 0.0, tree.lengths[pair[1]] or 0.0
        yield Step(
            number, tuple(bough_label(tree, x) for x in nodes), d, q, (*tied,), (a, b), lengths
        )
        run.join(*pair)
        kept = [i for i in range(len(d)) if i not in (a, b)]
        new = (d[a] + d[b] - d[a, b]) / 2
        d = np.pad(d[np.ix_(kept, kept)], (0, 1))
        nodes = [*(nodes[i] for i in kept), taxa + number - 1]
        d[-1, :-1] = d[:-1, -1] = new[kept]


def explain(
    data: Any,
    names: Iterable[object] | None = None,
    *,
    tie_break: TieBreak = "name",
    seed: Seed = None,
    tolerance: float = TOLERANCE,
) -> Explanation:
    """Show each step of `nj` on up to 20 taxa: the distances, Q, the ties and the join.

    The arguments are those of `nj`.

    Raises:
        InputError: For more taxa than anyone could read.
    """
    distances = as_distances(data, names)
    if len(distances) > _MOST_TAXA:
        raise InputError(
            f"Steps are explained for up to {_MOST_TAXA} taxa, and there are {len(distances):,}. "
            "Take a few of them, or see each step's margin with `audit --verbose`."
        )
    tree = nj(distances, tie_break=tie_break, seed=seed, tolerance=tolerance)
    steps = _steps(distances, tree, tolerance) if tree.joins else ()
    return Explanation(tree, steps, rule_name(tie_break))
