"""Compare the cones of small subsets of the taxa with the cones' volumes."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from nj_ordered._audit.ties.problem import Problem
from nj_ordered._input.matrix import adopt, contents_of
from nj_ordered._simulation.sampling import type_volumes
from nj_ordered._tree.build import run_nj
from nj_ordered._util.arrays import Progress
from nj_ordered._util.seeds import stream

SUBSET_STREAM = 2


@dataclass(frozen=True)
class Subsets:
    """Random subsets of the taxa. They overlap, so no p-value is given.

    Attributes:
        size: The taxa in each subset.
        drawn: The number of subsets.
        on_wall: How many have a tie, and so no one cone. Walls have no volume.
        counts: How many of the others fall in each cone type.
        volumes: Each type's share of 200,000 random matrices.
    """

    size: int
    drawn: int
    on_wall: int
    counts: dict[str, int]
    volumes: dict[str, float]


def draw_subsets(problem: Problem, drawn: int, size: int, seed: int, progress: Progress) -> Subsets:
    distances = problem.distances
    tolerance = problem.tolerance
    rng = stream(seed, SUBSET_STREAM)
    found = Counter[str | None]()
    by_name = np.array(sorted(range(len(distances)), key=distances.names.__getitem__))
    for number in range(1, drawn + 1):
        rows = rng.choice(by_name, size, replace=False)
        subset = adopt(contents_of(distances).storage.among(rows), None)
        tree, _ = run_nj(subset, "name", None, tolerance)
        found[None if tree.tied_steps else tree.cone.type] += 1
        progress(number, drawn)
    volumes = dict(type_volumes(size))
    return Subsets(size, drawn, found[None], {label: found[label] for label in volumes}, volumes)
