"""Infer the coarsest rounding that fits a printed matrix, so that a proof holds for any finer."""

from typing import NamedTuple

import numpy as np

from nj_ordered._util.arrays import Array, Floats, Ints

_MOST_DIGITS = 10
_SINGLE_DIGITS = 7  # that a float32 holds, though it may be printed with nine
_SAMPLED_ROWS = 200
_SAMPLED_VALUES = 100_000
# So many distinct values do not all end in 0, or in 0 or 5, by chance.
_TELLING_ZEROS, _TELLING_FIVES = 6, 12


class Rounding(NamedTuple):
    """How a matrix was printed: to fixed decimals or significant digits, whichever is coarser."""

    widest: float  # the last digit of the largest value
    narrowest: float  # the last decimal, or 0 if no number of decimals fits
    digits: int  # significant ones

    def widths(self, values: Floats) -> Floats:
        """Each value's last digit."""
        significant = 10.0 ** (_decades(np.abs(values)) + 1 - self.digits)
        return significant.clip(self.narrowest, self.widest)


def sampled_rows(rows: int) -> Ints:
    return np.arange(0, rows, max(1, rows // _SAMPLED_ROWS))


def _decades(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        decades: Floats = np.floor(np.log10(values) + 1e-13)  # 0.09999999999999998 is 0.1.
    return decades


def _sample(values: Array) -> Floats:
    """Sample the values. Those left out can only make the rounding look coarser."""
    rows = values[sampled_rows(len(values))] if values.ndim == 2 else values
    some = np.abs(rows.ravel()[:: 1 + rows.size // _SAMPLED_VALUES].astype(np.float64))
    return np.unique(some[np.isfinite(some) & (some > 0)])


def is_whole(values: Array) -> bool:
    sample = _sample(values)
    return bool((sample == np.rint(sample)).all())


def _are_printed_singles(values: Floats) -> bool:
    with np.errstate(over="ignore"):
        return bool((values.astype(np.float32).astype(str).astype(np.float64) == values).all())


def rounding_of(values: Array, largest: float | None = None) -> Rounding | None:
    """Infer how these values were rounded. None means full precision.

    Give the `largest` value if `values` may lack it.
    """
    sample = _sample(values)
    if not sample.size or not 1e-100 < sample[-1] < 1e100:
        return None
    if largest is None:
        largest = float(np.max(values, initial=sample[-1], where=np.isfinite(values)))
    decades = _decades(sample.clip(1e-200))
    top = int(_decades(np.array(largest)))

    def fits(unit: float | Floats) -> bool:
        return bool(np.abs(sample - unit * np.rint(sample / unit)).max() < 1e-14 * 10.0**top)

    def fits_means(unit: float) -> bool:
        """Tell whether the values look like means of a pair's two directions.

        Such a mean has a last digit that nobody measured.
        """
        return len(sample) >= _TELLING_FIVES and unit < 1 and fits(unit / 2)

    counts = range(1, _MOST_DIGITS + 1)
    digits = next((n for n in counts if fits(10.0 ** (decades + 1 - n))), None)
    if digits is None:
        return None
    if digits > _SINGLE_DIGITS and _are_printed_singles(sample):
        digits = _SINGLE_DIGITS
    units = (10.0 ** (top + 1 - n) for n in counts)
    narrowest = next((unit for unit in units if fits(unit) or fits_means(unit)), 0.0)
    # Significant digits would give the small values more decimals than the large ones.
    if np.count_nonzero(10.0 ** (decades + 1 - digits) < narrowest / 2) >= _TELLING_ZEROS:
        return Rounding(narrowest, narrowest, digits)
    return Rounding(max(narrowest, 10.0 ** (top + 1 - digits)), narrowest, digits)


def mirror_allowance(values: Array) -> float:
    """How far two printings of one distance may differ: a last digit, if that is a fine one."""
    rounding = None if is_whole(values) else rounding_of(values)
    unit = rounding.widest if rounding else 0.0
    return 1.01 * unit if 0 < unit <= 1e-3 and unit < np.nanmax(values) / 100 else 0.0
