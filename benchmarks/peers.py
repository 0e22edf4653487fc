"""Other NJ implementations, each given the input in the form that it prefers."""

from collections.abc import Callable
from pathlib import Path

import anjl
import numpy as np
import skbio

from benchmarks.inputs import Floats
from benchmarks.timing import Contender, call


def anjl_dynamic(matrix: Floats, timed: Callable[..., Contender] = call) -> Contender:
    return timed(anjl.dynamic_nj, matrix.astype(np.float32))


def scikit_bio(matrix: Floats, timed: Callable[..., Contender] = call) -> Contender:
    return timed(skbio.tree.nj, skbio.DistanceMatrix(matrix))


def write_phylip(matrix: Floats, path: Path) -> Path:
    """The square matrix that QuickTree reads."""
    cells = " %.6f" * len(matrix)
    with path.open("w") as out:
        print(len(matrix), file=out)
        for index, row in enumerate(matrix):
            print(f"t{index:<9}{cells % tuple(row.tolist())}", file=out)
    return path
