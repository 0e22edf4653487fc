"""The counts of the paper's Table 1, and two more."""

from collections import Counter
from math import comb, factorial, prod

from nj_ordered._tree.join import Kind
from nj_ordered._util.errors import require_choice, require_count
from nj_ordered.combinatorics._paths import motzkin_number, triangle, weighted_motzkin_triangle


def _taxa(n: int, least: int) -> int:
    require_count("n", n, least)
    return int(n)  # A numpy integer would overflow.


def count_tree_shapes(n: int) -> int:
    """Count the unrooted binary trees with n unlabelled leaves."""
    n = _taxa(n, 3)
    rooted = [0, 1]

    def multisets(*sizes: int) -> int:
        return prod(comb(rooted[size] + m - 1, m) for size, m in Counter(sizes).items())

    for size in range(2, n // 2 + 1):
        rooted.append(sum(multisets(a, size - a) for a in range(1, size // 2 + 1)))
    # Either one edge halves the leaves, or one node has fewer than half on each of its sides.
    halved = 0 if n % 2 else multisets(n // 2, n // 2)
    return halved + sum(
        multisets(n - b - c, b, c)
        for c in range(1, (n + 1) // 2)
        for b in range((n - c + 1) // 2, c + 1)
    )


def count_labelled_trees(n: int) -> int:
    """Count the unrooted binary trees on n taxa: (2n-5)!!."""
    return prod(range(1, 2 * _taxa(n, 3) - 4, 2))


def count_ordered_trees(n: int, *, method: str = "formula") -> int:
    """Count the ordered trees on n taxa, Φ(n), by the `formula` or the Motzkin `triangle`."""
    require_choice("method", method, ("formula", "triangle"))
    n = _taxa(n, 3)
    if method == "triangle":
        return sum(weighted_motzkin_triangle(n)[-1])
    return n * factorial(n - 1) ** 2 // (3 << (n - 1))


def count_cones(n: int) -> int:
    """Count the NJ cones for n taxa: Φ(n)/2, since a tree and its partner share a cone."""
    return count_ordered_trees(_taxa(n, 4)) // 2


def count_nj_paths(n: int) -> int:
    """Count the NJ paths for n taxa: the Motzkin number M(n-3, 1)."""
    return motzkin_number(_taxa(n, 4) - 3, 1)


def count_cone_types(n: int) -> int:
    """Count the NJ cones for n taxa, up to relabelling."""
    n = _taxa(n, 4)

    def choices(k: int, level: int) -> dict[Kind, int]:
        # Stems are all alike, and bouquets differ by their steps.
        stems, bouquets = n - k - level - 2, level + 1
        return {
            "alpha": 1 if stems > 1 else 0,
            "beta": comb(bouquets, 2),
            "gamma": bouquets if stems > 0 else 0,
        }

    # Four boughs of which 1, 2, 3 or 4 are bouquets pair off in this many ways.
    forests = zip(triangle(1, n - 5, choices)[-1], (1, 2, 3, 3), strict=False)
    return sum(count * pairings for count, pairings in forests)
