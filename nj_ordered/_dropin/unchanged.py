"""The classes of `Bio.Phylo.TreeConstruction` that are passed on as they are."""

from Bio.Phylo.TreeConstruction import (
    DistanceMatrix,
    NNITreeSearcher,
    ParsimonyScorer,
    ParsimonyTreeConstructor,
    Scorer,
    TreeConstructor,
    TreeSearcher,
    _DistanceMatrix,
    _Matrix,
)

__all__ = [
    "DistanceMatrix",
    "NNITreeSearcher",
    "ParsimonyScorer",
    "ParsimonyTreeConstructor",
    "Scorer",
    "TreeConstructor",
    "TreeSearcher",
    "_DistanceMatrix",
    "_Matrix",
]
