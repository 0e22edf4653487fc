"""The bijections between ordered trees, weighted paths and the numbers below Φ(n)."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from math import comb, isqrt

from nj_ordered._tree.join import Kind
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._util.errors import InputError, require_count
from nj_ordered._util.names import lettered_names, unique_names
from nj_ordered._util.seeds import Seed, generator
from nj_ordered.combinatorics._counts import count_ordered_trees
from nj_ordered.combinatorics._paths import bough_vectors, moved, step_weights

Taxa = int | Iterable[object]
WeightedPath = tuple[tuple[Kind, int], ...]


def _names(taxa: Taxa) -> tuple[str, ...]:
    if isinstance(taxa, Iterable):
        return unique_names(taxa)
    require_count("The number of taxa", taxa, 3)
    return lettered_names(taxa)


def weighted_path(tree: OrderedTree) -> WeightedPath:
    """Each step's kind, and which of the pairs of that kind it joins, counted from 0 by node id."""
    taxa = len(tree.names)
    stems = list(range(taxa))
    bouquets: list[int] = []
    path = []
    for join in tree.joins:
        low, high = (stems if node < taxa else bouquets for node in (join.left, join.right))
        i, j = bisect_left(low, join.left), bisect_left(high, join.right)
        path.append((join.kind, i + (comb(j, 2) if low is high else j * len(stems))))
        del high[j], low[i]
        bouquets.append(taxa + join.step - 1)
    return tuple(path)


def from_weighted_path(taxa: Taxa, path: Iterable[tuple[Kind, int]]) -> OrderedTree:
    """The tree with this weighted path. `taxa` is the names, or their number for a, b, c..."""
    names = _names(taxa)
    stems = list(range(len(names)))
    bouquets: list[int] = []
    pairs = []
    for step, (kind, choice) in enumerate(path, 1):
        weight = step_weights(len(stems), len(bouquets)).get(kind, 0)
        if not 0 <= choice < weight:
            raise InputError(f"Step {step} has {weight} pairs of kind {kind!r}: no pair {choice}.")
        low = bouquets if kind == "beta" else stems
        high = stems if kind == "alpha" else bouquets
        if low is high:
            j = (1 + isqrt(1 + 8 * choice)) // 2
            i = choice - comb(j, 2)
        else:
            j, i = divmod(choice, len(stems))
        pairs.append((high.pop(j), low.pop(i)))
        bouquets.append(len(names) + step - 1)
    return OrderedTree(names, pairs)


def _from_digits(names: tuple[str, ...], digits: Iterable[int]) -> OrderedTree:
    """Build the tree in which each digit picks a step's pair, counting α first, then β, then γ."""
    point = (len(names), 0)
    path = []
    for digit in digits:
        for kind, weight in step_weights(*point).items():
            if digit < weight:
                path.append((kind, digit))
                point = moved(point, kind)
                break
            digit -= weight
    return from_weighted_path(names, path)


def rank(tree: OrderedTree) -> int:
    """The tree's place, from 0, in `ordered_trees(tree.names)`."""
    number = 0
    for (kind, choice), point in zip(weighted_path(tree), bough_vectors(tree), strict=False):
        weights = step_weights(*point)
        earlier = sum(weight for other, weight in weights.items() if other < kind)
        number = number * sum(weights.values()) + earlier + choice
    return number


def unrank(taxa: Taxa, number: int) -> OrderedTree:
    """The tree of this rank. `taxa` is the names, or their number for a, b, c..."""
    names = _names(taxa)
    digits = []
    require_count("A rank", number, 0)
    for boughs in range(4, len(names) + 1):
        number, digit = divmod(int(number), comb(boughs, 2))
        digits.append(digit)
    if number:
        raise InputError(f"A rank must be below count_ordered_trees({len(names)}).")
    return _from_digits(names, reversed(digits))


def ordered_trees(taxa: Taxa) -> Iterator[OrderedTree]:
    """Yield all Φ(n) ordered trees, by rank."""
    names = _names(taxa)
    return (unrank(names, number) for number in range(count_ordered_trees(len(names))))


def random_ordered_tree(taxa: Taxa, *, seed: Seed = None) -> OrderedTree:
    """One of the Φ(n) ordered trees, each with the same probability."""
    names = _names(taxa)
    radices = [comb(boughs, 2) for boughs in range(len(names), 3, -1)]
    return _from_digits(names, generator(seed).integers(radices).tolist() if radices else [])
