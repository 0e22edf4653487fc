"""One meaning of `seed` for the whole library."""

from __future__ import annotations

from typing import Union

import numpy as np

from nj_ordered._util.errors import require_count

Seed = Union[int, "np.random.Generator", None]  # `np.random` is slow to import.


def generator(seed: Seed) -> np.random.Generator:
    if seed is not None and not isinstance(seed, np.random.Generator):
        require_count("seed", seed, 0)
    return np.random.default_rng(seed)


def concrete_seed(seed: Seed) -> int:
    """Turn a seed into a whole number that can be reported, so that any run can be repeated."""
    source = generator(seed)
    if seed is None or isinstance(seed, np.random.Generator):
        return int(source.integers(1 << 32))
    return int(seed)


def stream(seed: int, *path: int) -> np.random.Generator:
    """The generator of one piece of work: the same whichever worker runs it, and whenever."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=path))
