"""Bough vectors, and the NJ paths and Motzkin paths that they trace."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from math import comb, prod

from nj_ordered._tree.join import LETTERS, Kind
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._util.errors import InputError, require_count

Point = tuple[int, int]
LatticePath = tuple[Point, ...]

#: What a step does to (stems, bouquets).
MOVES: dict[Kind, Point] = {"alpha": (-2, 1), "beta": (0, -1), "gamma": (-1, 0)}


def step_weights(stems: int, bouquets: int) -> dict[Kind, int]:
    """How many pairs a step could join, of each kind. Stems are taxa, and bouquets are groups."""
    return {"alpha": comb(stems, 2), "beta": comb(bouquets, 2), "gamma": stems * bouquets}


def moved(point: Point, kind: Kind) -> Point:
    return point[0] + MOVES[kind][0], point[1] + MOVES[kind][1]


def bough_vectors(tree: OrderedTree) -> LatticePath:
    """The numbers of stems and bouquets at the start, (n, 0), and after each step."""
    vectors = [(len(tree.names), 0)]
    for join in tree.joins:
        vectors.append(moved(vectors[-1], join.kind))
    return tuple(vectors)


def word(tree: OrderedTree) -> str:
    """The kinds of the steps, such as `ααγ`."""
    return "".join(LETTERS[join.kind] for join in tree.joins)


def nj_path(tree: OrderedTree) -> LatticePath:
    """The bough vectors from (n-2, 1) on. The first step is left out, since it is always α."""
    require_count("The number of taxa", len(tree.names), 4)
    return bough_vectors(tree)[1:]


def motzkin_path(tree: OrderedTree) -> LatticePath:
    """The partial Motzkin path from (0, 0): up for α, down for β and level for γ."""
    return nj_to_motzkin(nj_path(tree))


def _kinds(path: Sequence[Point]) -> list[Kind]:
    by_move = {move: kind for kind, move in MOVES.items()}
    kinds = [by_move.get((x - a, y - b)) for (a, b), (x, y) in pairwise(path)]
    if not path or path[0][1] != 1 or sum(path[-1]) != 3 or None in kinds:
        raise InputError("An NJ path goes from (n-2, 1) to three boughs by α, β and γ steps.")
    if any(stems < 0 or bouquets < 1 for stems, bouquets in path):
        raise InputError("An NJ path never has fewer than 0 stems or 1 bouquet.")
    return [kind for kind in kinds if kind]


def nj_to_motzkin(path: Iterable[Point]) -> LatticePath:
    """The partial Motzkin path of an NJ path."""
    points = tuple(path)
    _kinds(points)
    return tuple((place, bouquets - 1) for place, (_, bouquets) in enumerate(points))


def motzkin_to_nj(path: Iterable[Point]) -> LatticePath:
    """The NJ path of a partial Motzkin path that goes from (0, 0) to level 0, 1 or 2."""
    points = tuple(path)
    result = tuple((len(points) + 1 - place - level, level + 1) for place, level in points)
    try:
        _kinds(result)
    except InputError:
        raise InputError(
            "Expected a Motzkin path from (0, 0) that stays at or above 0 and ends at 0, 1 or 2."
        ) from None
    return result


def path_weight(path: Iterable[Point]) -> int:
    """How many ordered trees have this NJ path."""
    points = tuple(path)
    steps = zip(points, _kinds(points), strict=False)
    return comb(len(points) + 3, 2) * prod(step_weights(*point)[kind] for point, kind in steps)


def nj_paths(n: int) -> Iterator[LatticePath]:
    """Yield every NJ path for n taxa."""
    require_count("n", n, 4)
    stack: list[LatticePath] = [((n - 2, 1),)]
    while stack:
        path = stack.pop()
        if sum(path[-1]) == 3:
            yield path
        else:
            weights = reversed(step_weights(*path[-1]).items())
            stack += [(*path, moved(path[-1], kind)) for kind, weight in weights if weight]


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
    """Count weighted Motzkin paths by length k and level j. `weights(k, j)` weighs each move."""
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
