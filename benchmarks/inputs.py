"""Seeded matrices for the benchmarks."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def _grow(taxa: int, rng: np.random.Generator, parents: list[int], edges: Floats) -> Floats:
    """Path lengths in the tree where each taxon hangs from an earlier one, in shuffled order."""
    order = rng.permutation(taxa)
    matrix = np.zeros((taxa, taxa))
    for new in range(1, taxa):
        row = matrix[order[parents[new]]] + edges[new]
        row[order[new]] = 0
        matrix[order[new]] = matrix[:, order[new]] = row
    return matrix


def _random_parents(taxa: int, rng: np.random.Generator) -> list[int]:
    return [int(share * new) for new, share in enumerate(rng.random(taxa))]


def tree_like(taxa: int, seed: int = 0) -> Floats:
    """A random tree with exponential branch lengths, each distance off by up to 5%."""
    rng = np.random.default_rng(seed)
    matrix = _grow(taxa, rng, _random_parents(taxa, rng), rng.exponential(0.02, taxa))
    pendants = rng.exponential(0.02, taxa)
    for i in range(taxa):
        row = (matrix[i, :i] + pendants[:i] + pendants[i]) * rng.uniform(0.95, 1.05, i)
        matrix[i, :i] = matrix[:i, i] = row
    return matrix


def outbreak(taxa: int, seed: int = 0) -> Floats:
    """Each case copies an earlier one: half of them exactly, the rest with 1 to 3 mutations."""
    rng = np.random.default_rng(seed)
    mutations = rng.integers(1, 4, taxa) * (rng.random(taxa) < 0.5)
    return _grow(taxa, rng, _random_parents(taxa, rng), mutations.astype(float))


def uniform(taxa: int, seed: int = 0) -> Floats:
    lower = np.tril(np.random.default_rng(seed).random((taxa, taxa)), -1)
    return lower + lower.T


def identical(taxa: int) -> Floats:
    return np.full((taxa, taxa), 0.0)


def star(taxa: int) -> Floats:
    """All distances equal: no two rows are identical, yet every pair is tied."""
    return 1 - np.eye(taxa)
