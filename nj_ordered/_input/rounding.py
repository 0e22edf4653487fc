"""Estimate how coarsely a matrix was rounded when it was printed."""

import numpy as np

from nj_ordered._support.arrays import Array, Floats, Ints

_MOST_DIGITS = 10
_SAMPLED_ROWS = 200
_TELLING_VALUES = 12


def sampled_rows(rows: int) -> Ints:
    return np.arange(0, rows, max(1, rows // _SAMPLED_ROWS))


def printed_unit(matrix: Array) -> float:
    """The value of the last printed decimal of the largest distances.

    It is 0 for whole numbers, which are taken to be counts, and for full-precision values.
    """
    values = np.abs(matrix[sampled_rows(len(matrix))].astype(np.float64))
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


def cell_units(values: Floats, unit: float) -> Floats:
    """Each value's last digit. It is finer in small values if the file fixes significant digits."""
    digits = np.abs(values) / unit
    if np.abs(digits - np.rint(digits)).max() < 1e-3:
        return np.full(len(values), unit)
    with np.errstate(divide="ignore"):
        decades = np.floor(np.log10(np.abs(values)))
    units: Floats = unit * 10.0 ** (decades - decades.max())
    return units


def mirror_allowance(matrix: Array) -> float:
    """How far two printings of one distance may differ: a last digit, if that is a fine one."""
    unit = printed_unit(matrix)
    return 1.01 * unit if unit and unit <= 1e-3 and unit < np.nanmax(matrix) / 100 else 0.0
