"""From the cells of a matrix file to the distances that its writer meant."""

from collections.abc import Sequence

import numpy as np

from nj_ordered._formats import similarity
from nj_ordered._formats.options import ReadOptions
from nj_ordered._formats.parsed import ParsedMatrix
from nj_ordered._input.matrix import AsymmetryError, Distances, Origin, adopt
from nj_ordered._input.rounding import mirror_allowance
from nj_ordered._input.undefined import fewest_to_drop
from nj_ordered._util.arrays import Array, mirror_lower
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import numbered_names
from nj_ordered._util.notes import Doubt


def as_meant(parsed: ParsedMatrix, options: ReadOptions, notes: list[str]) -> Distances:
    names = parsed.names or numbered_names(len(parsed.values))
    if parsed.names is None:
        notes.append(f"The file has no names, so its rows are called 0 to {len(names) - 1}.")
    if options.triangle:
        parsed = parsed._replace(values=_one_half(parsed.values, options.triangle))
    if options.similarity is None:
        similarity.refuse_similarities(parsed, notes)
    values = similarity.converted(parsed, names, notes) if options.similarity else parsed.values
    if options.triangle:
        np.fill_diagonal(values, 0)  # Some programs put the diversity within each group there.
    dropped: list[str] = []
    if not (values.min() >= 0 and np.isfinite(values.max())):
        unusable = _unusable_cells(parsed._replace(values=values), names, options, notes)
        if unusable.any():
            dropped = fewest_to_drop(unusable | unusable.T, names, (~unusable).sum(axis=0))
            gone = set(dropped)
            kept = [row for row, name in enumerate(names) if name not in gone]
            values = values[np.ix_(kept, kept)]
            names = [names[row] for row in kept]
    given_names = names if parsed.names or dropped else None
    origin = Origin(dropped=tuple(dropped))
    rounding = similarity.rounding_after(parsed.values) if options.similarity else parsed.rounding
    try:
        return adopt(values, given_names, origin, mirror_allowance(values), rounding)
    except AsymmetryError as error:
        raise InputError(
            f"{error} If one half holds something else, such as standard errors, choose the "
            "distances with --triangle lower or --triangle upper."
        ) from None


def _one_half(values: Array, triangle: str) -> Array:
    result = values.astype(np.float64)
    mirror_lower(result if triangle == "lower" else result.T)
    return result


def _unusable_cells(
    parsed: ParsedMatrix, names: Sequence[str], options: ReadOptions, notes: list[str]
) -> Array:
    """The cells whose taxa may be dropped. Any other that is not a distance is refused."""
    values = parsed.values
    undefined = ~np.isfinite(values)
    negative = values < 0
    below_zero = np.unique(values[negative & ~undefined])
    # PHYLIP writes -1, and other programs -9 or -999, where they could not compute a distance.
    is_marker = len(below_zero) == 1 and below_zero[0] <= -1
    if is_marker and options.allow_negative:
        notes.append(Doubt(f"{below_zero[0]:g} was read as a distance, but often means unknown."))
    elif is_marker:
        undefined |= negative
    elif len(below_zero) and not options.allow_negative:
        advice = "If such values are real, as estimates of Fst can be, use --allow-negative."
        raise _bad_cell(parsed, names, negative & ~undefined, advice)
    if undefined.any() and not options.drop_undefined:
        advice = "Supply that distance, or leave out as few taxa as possible with --drop-undefined."
        raise _bad_cell(parsed, names, undefined, advice)
    return undefined


def _bad_cell(parsed: ParsedMatrix, names: Sequence[str], bad: Array, advice: str) -> InputError:
    i, j = divmod(int(bad.argmax()), len(bad))
    value = parsed.values[i, j]
    if np.isnan(value):
        fault = "blank or not a number (NaN)"
    else:
        fault = "infinite" if np.isinf(value) else f"negative ({value:g})"
    place = f"line {parsed.line_of(i, j)}: " if parsed.line_of else ""
    return InputError(
        f"{place}The distance between {names[i]!r} and {names[j]!r} is {fault}. {advice}"
    )
