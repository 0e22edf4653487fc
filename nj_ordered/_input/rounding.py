"""Estimate how coarsely a matrix was rounded when it was printed."""

import numpy as np

from nj_ordered._support.arrays import Array

_MOST_DIGITS = 10
_SAMPLED_ROWS = 200
_TELLING_VALUES = 12


def printed_unit(matrix: Array) -> float:
    """The value of the last printed decimal of the largest distances.

    It is 0 for whole numbers, which are taken to be counts, and for full-precision values.
    """
    values = np.abs(matrix[:: max(1, len(matrix) // _SAMPLED_ROWS)].astype(np.float64))
    values = values[np.isfinite(values)]
    if not values.any() or (values == np.rint(values)).all():
        return 0.0
    # The largest values tell, whether the file fixes its decimals or its significant digits.
    # It takes several, since a few may end in zeros by chance.
    largest = np.unique(values[values > 0])[-_TELLING_VALUES:]
    decade = int(np.floor(np.log10(largest[-1])))
    for digits in range(_MOST_DIGITS if abs(decade) < 100 else 0):
        scaled = largest / 10.0 ** (decade - digits)
        if np.abs(scaled - np.rint(scaled)).max() < 1e-14 * 10.0**digits:
            return 10.0 ** (decade - digits)
    return 0.0


def mirror_allowance(matrix: Array) -> float:
    """How far two printings of one distance may differ: a last digit, if that is a fine one."""
    unit = printed_unit(matrix)
    return 1.01 * unit if unit and unit <= 1e-3 and unit < np.nanmax(matrix) / 100 else 0.0
