"""Where sets of four taxa fall among the three cones of four taxa."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from nj_ordered._input.matrix import Distances, contents_of
from nj_ordered._util.arrays import Array, Floats
from nj_ordered._util.errors import InputError

_MOST_TAXA = 1000  # From more, so many are drawn first.


class Quartets(NamedTuple):
    sums: Floats  # for each: d(a,b) + d(c,d), d(a,c) + d(b,d) and d(a,d) + d(b,c)
    on_wall: Array  # whether its two least sums tie
    is_sample: bool


def _judged(sums: Floats, largest: Floats, tolerance: float, is_sample: bool) -> Quartets:
    """With four boughs, Q/(k-2) is half the sum, less a constant."""
    least = np.sort(sums, axis=1)
    return Quartets(sums, (least[:, 1] - least[:, 0]) / 2 <= tolerance * largest, is_sample)


def of_data(
    distances: Distances, count: int, tolerance: float, rng: np.random.Generator
) -> Quartets:
    """All quartets, or `count` of them. Which taxon is called a, b, c or d is left to chance."""
    if len(distances) < 4:
        raise InputError(f"A quartet takes four taxa, and there are {len(distances)}.")
    by_name = np.array(sorted(range(len(distances)), key=distances.names.__getitem__))
    d = contents_of(distances).storage.among(rng.permutation(by_name)[:_MOST_TAXA])
    if is_sample := len(d) < len(distances) or math.comb(len(d), 4) > count:
        taxa = np.array([rng.choice(len(d), 4, replace=False) for _ in range(count)])
    else:
        taxa = rng.permuted(np.array([*combinations(range(len(d)), 4)]), axis=1)
    firsts, seconds = d[taxa[:, :1], taxa[:, 1:]], d[taxa[:, [2, 1, 1]], taxa[:, [3, 3, 2]]]
    largest = np.maximum(np.abs(firsts), np.abs(seconds)).max(axis=1)
    return _judged(firsts + seconds, largest, tolerance, is_sample)


def of_random_matrices(count: int, tolerance: float, rng: np.random.Generator) -> Quartets:
    """The paper's: each distance is the absolute value of a normal variable."""
    d = np.abs(rng.standard_normal((count, 3, 2)))
    return _judged(d.sum(axis=2), d.max(axis=(1, 2)), tolerance, is_sample=True)
