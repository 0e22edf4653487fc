"""A cone's inequalities, found by running NJ on linear forms, and whether a matrix meets them."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from math import comb
from typing import Any, NamedTuple

import numpy as np

from nj_ordered._export.newick import quote
from nj_ordered._formats.objects import as_distances
from nj_ordered._tree.build import start_run
from nj_ordered._tree.join import Pair
from nj_ordered._tree.ordered_tree import OrderedTree, bough_label, order_of
from nj_ordered._util.arrays import Floats, Ints
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import require_same_taxa
from nj_ordered._util.options import check_options
from nj_ordered._util.plain_text import printable

_MOST_TAXA = 60
_MOST_TAXA_IN_WORDS = 20


class _Walls(NamedTuple):
    """The inequalities of one step: a row for each other pair, its Q minus the joined pair's."""

    joined: Pair
    rivals: list[Pair]
    rows: Floats


def _require_few(taxa: int, most: int) -> None:
    if taxa > most:
        raise InputError(
            f"Inequalities are listed for up to {most} taxa, not {taxa:,}. "
            "Cone.contains() works at any size."
        )


def _walls(tree: OrderedTree) -> Iterator[_Walls]:
    taxa = len(tree.names)
    forms = np.zeros((taxa, taxa, comb(taxa, 2)))
    low, high = np.triu_indices(taxa, 1)
    forms[low, high] = forms[high, low] = np.eye(len(low))
    boughs = list(range(taxa))
    for node, pair in enumerate(order_of(tree).pairs, taxa):
        a, b = sorted(map(boughs.index, pair))
        k = len(boughs)
        sums = forms.sum(axis=1)
        i, j = np.triu_indices(k, 1)
        # With four boughs, the pairs that hold `a` stand for their complements too.
        rivals = ((i != a) | (j != b)) & ((k > 4) | (i == a) | (j == a))
        i, j = i[rivals], j[rivals]
        q = (k - 2) * (forms[i, j] - forms[a, b]) - sums[i] - sums[j] + sums[a] + sums[b]
        yield _Walls(pair, [(boughs[x], boughs[y]) for x, y in zip(i, j, strict=True)], q)
        forms[a] = forms[:, a] = (forms[a] + forms[b] - forms[a, b]) / 2
        forms[a, a] = 0
        forms = np.delete(np.delete(forms, b, 0), b, 1)
        boughs[a] = node
        del boughs[b]


def inequalities(tree: OrderedTree) -> Floats:
    taxa = len(tree.names)
    filled = 0
    _require_few(taxa, _MOST_TAXA)
    count = sum(comb(k, 2) - 1 if k > 4 else 2 for k in range(4, taxa + 1))
    rows = np.empty((count, comb(taxa, 2)))
    for walls in _walls(tree):
        rows[filled : (filled := filled + len(walls.rows))] = walls.rows
    return rows


def as_text(tree: OrderedTree) -> str:
    _require_few(len(tree.names), _MOST_TAXA_IN_WORDS)
    terms = [f"d({a},{b})" for a, b in combinations(map(quote, tree.names), 2)]

    def side(factors: Ints) -> str:
        shown = zip(factors.tolist(), terms, strict=True)
        return " + ".join(term if x == 1 else f"{x} {term}" for x, term in shown if x > 0) or "0"

    def named(pair: Pair) -> str:
        return " and ".join(bough_label(tree, node) for node in pair)

    lines = []
    for step, walls in enumerate(_walls(tree), 1):
        lines.append(f"Step {step} joins {named(walls.joined)}")
        for rival, row in zip(walls.rivals, walls.rows, strict=True):
            whole = np.rint(row * 2**step).astype(np.int64)  # Each step has halved them once.
            whole //= np.gcd.reduce(whole)
            lines.append(f"  and not {named(rival)}:  {side(-whole)} ≤ {side(whole)}")
    return "\n".join(map(printable, lines))


def contains(
    tree: OrderedTree, data: Any, names: Iterable[object] | None, strict: bool, tolerance: float
) -> bool:
    check_options("name", tolerance)
    distances = as_distances(data, names)
    require_same_taxa(tree.names, distances.names)
    if not order_of(tree).pairs:
        return True
    run = start_run(distances, tree.names, tolerance)
    for a, b in order_of(tree).pairs:
        run.search()
        if not run.is_tied(a, b) or (strict and run.has_tie()):
            return False
        run.join(a, b)
    return True
