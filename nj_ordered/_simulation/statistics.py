"""Shares with their intervals, and the tests of bias."""

from dataclasses import dataclass

import numpy as np

from nj_ordered._util.arrays import Floats, Ints

_Z_95 = 1.959963984540054


@dataclass(frozen=True, slots=True)
class Share:
    """How often one class of outcomes was sampled.

    Attributes:
        label: The tree, cone, cone type, topology or word.
        count: The samples in this class.
        share: Their share of all samples.
        low: The lower end of its 95% Wilson interval.
        high: The upper end.
        expected: Its share if there were no bias.
    """

    label: str
    count: int
    share: float
    low: float
    high: float
    expected: float


@dataclass(frozen=True, slots=True)
class ChiSquare:
    """A chi-square test. `p_value` is None if there are too few samples for it to hold."""

    statistic: float
    degrees_of_freedom: float
    p_value: float | None


@dataclass(frozen=True, slots=True)
class RepresentativeBias:
    """Whether the last step favours a tree over its partner, the other tree of the same cone.

    Attributes:
        favoured_share: How often a cone gives the tree that it favours: 0.5 for no bias, and 1
            if the partner is never given. None if no cone was sampled twice.
        test: The test that both trees of every cone are equally likely.
    """

    favoured_share: float | None
    test: ChiSquare


@dataclass(frozen=True, slots=True)
class VolumeBias:
    """Whether random matrices fall in some cones more often than in others.

    Attributes:
        volumes: For each cone type that was sampled, the volume of its cones over the mean.
        test: The test that all cones have the same volume.
    """

    volumes: dict[str, float]
    test: ChiSquare


def wilson(counts: Ints, samples: int) -> tuple[Floats, Floats]:
    middle = (counts + _Z_95**2 / 2) / (samples + _Z_95**2)
    half = _Z_95 * np.sqrt(counts * (1 - counts / samples) + _Z_95**2 / 4) / (samples + _Z_95**2)
    return np.maximum(middle - half, 0), np.minimum(middle + half, 1)


def _tested(statistic: float, freedom: float, holds: bool) -> ChiSquare:
    from scipy.special import chdtrc

    p_value = float(chdtrc(freedom, statistic)) if holds and freedom > 0 else None
    return ChiSquare(statistic, freedom, p_value)


def goodness_of_fit(counts: Ints, expected: Floats, classes: int) -> ChiSquare:
    """Pearson's chi-square test of counts against shares. `classes` includes the unsampled."""
    samples = int(counts.sum())
    statistic = max(0.0, float((counts / expected * counts).sum() / samples - samples))
    # With equal classes the test holds even for sparse tables, as long as many samples collide.
    equal = bool(np.allclose(expected * float(classes), 1))
    enough = samples**2 >= 100 * classes if equal else samples * expected.min() >= 5
    return _tested(statistic, classes - 1, bool(enough))


def even_choice(first: Floats, both: Floats) -> RepresentativeBias:
    """Test for bias between partners, from each cone's count of its first tree and of both."""
    first = first[both > 1]
    both = both[both > 1]
    if not len(both):
        return RepresentativeBias(None, ChiSquare(0.0, 0, None))
    squares = (2 * first - both) ** 2
    # An unbiased estimate of (2p-1)², where the larger count would overstate p in small samples.
    lean = max(0.0, float((squares - both).sum() / (both * (both - 1)).sum()))
    # A cone's term has mean 1 and variance 2(1 - 1/m), so the chi-square is scaled to match.
    scale = float((1 - 1 / both).mean())
    test = _tested(float((squares / both).sum()) / scale, len(both) / scale, both.sum() >= 30)
    return RepresentativeBias((1 + lean**0.5) / 2, test)
