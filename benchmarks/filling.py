"""Fill a `DistanceMatrix` by name, as a script with distances of its own does."""

from collections.abc import Iterator
from itertools import combinations

from Bio.Phylo import TreeConstruction

from benchmarks.timing import Contender, call
from nj_ordered.Phylo.TreeConstruction import DistanceMatrix


def _fill(matrix_class: type, names: list[str]) -> None:
    matrix = matrix_class(names)
    for a, b in combinations(names, 2):
        matrix[a, b] = 0.5


def filling() -> Iterator[tuple[str, dict[str, Contender]]]:
    for taxa in (300, 500):
        names = [f"taxon_{number}" for number in range(taxa)]
        contenders = {
            "drop-in": call(_fill, DistanceMatrix, names),
            "Biopython": call(_fill, TreeConstruction.DistanceMatrix, names),
        }
        yield f"DistanceMatrix filled by name, {taxa}", contenders
