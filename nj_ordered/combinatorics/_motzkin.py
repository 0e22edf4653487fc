"""Motzkin triangles. Row k counts the paths of k steps, by the level at which they end."""

from collections.abc import Callable, Mapping
from math import comb

from nj_ordered._tree.join import Kind
from nj_ordered._util.errors import require_count
from nj_ordered.combinatorics._paths import MOVES, step_weights


def motzkin_number(k: int, j: int = 0) -> int:
    """The number of partial Motzkin paths of k steps that end at level j, by the closed form."""
    require_count("k", k, 0)
    require_count("j", j, 0)
    return sum(
        comb(k, flat) * (comb(k - flat, ups := (k + j - flat) // 2) - comb(k - flat, ups + 1))
        for flat in range((k + j) % 2, k + 1, 2)
    )


def triangle(
    top: int, steps: int, weights: Callable[[int, int], Mapping[Kind, int]]
) -> list[list[int]]:
    """`weights(k, j)` gives the multiplicity of each move out of row k, level j."""
    rows = [[top]]
    for k in range(steps):
        row = [0] * (k + 2)
        for level, paths in enumerate(rows[-1]):
            if not paths:
                continue
            for kind, weight in weights(k, level).items():
                if level + MOVES[kind][1] >= 0:
                    row[level + MOVES[kind][1]] += paths * weight
        rows.append(row)
    return rows


def motzkin_triangle(k: int) -> list[list[int]]:
    """Rows 0 to k of the Motzkin triangle, by its recursion."""
    require_count("k", k, 0)
    return triangle(1, k, lambda *_: dict.fromkeys(MOVES, 1))


def weighted_motzkin_triangle(n: int) -> list[list[int]]:
    """Rows 0 to n-4 of the triangle in which a step counts once for each pair that it can join."""
    require_count("n", n, 4)
    return triangle(comb(n, 2), n - 4, lambda k, j: step_weights(n - k - j - 2, j + 1))
