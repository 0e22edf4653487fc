"""How far apart the taxa of a group are, and how near the rest come."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from nj_ordered._audit.evidence.units import Unit, in_units
from nj_ordered._input.matrix import Distances, contents_of
from nj_ordered._util.arrays import Floats, Ints

_BAND = 256  # rows at a time


class PairDistance(NamedTuple):
    """The distance between two taxa. Of equal pairs it is the first by name.

    Attributes:
        distance: As in the matrix.
        pair: The two names. The first is always one of those that were asked about.
        units: The distance in the units of `Edge.units`, if there are any.
    """

    distance: float
    pair: tuple[str, str]
    units: float | None


def rows_of(distances: Distances, names: Sequence[str]) -> Ints:
    """Where the storage has these taxa. Identical ones may share a row."""
    row_of = dict(zip(distances.names, contents_of(distances).storage.row_of.tolist(), strict=True))
    return np.array([row_of[name] for name in names], np.int64)


def _each_row(
    distances: Distances, names: Sequence[str], columns: Sequence[str]
) -> Iterator[Floats]:
    storage = contents_of(distances).storage
    rows, at = rows_of(distances, names), rows_of(distances, columns)
    for first in range(0, len(rows), _BAND):
        yield from storage.take(rows[first : first + _BAND]).take(at, axis=1)


def widest(distances: Distances, names: Sequence[str], unit: Unit | None) -> PairDistance | None:
    found = None
    for index, row in enumerate(_each_row(distances, names[:-1], names)):
        other = index + 1 + int(row[index + 1 :].argmax())
        if found is None or (float(row[other]) > found.distance):
            distance = float(row[other])
            found = PairDistance(distance, (names[index], names[other]), in_units(distance, unit))
    return found


def nearest(
    distances: Distances, names: Sequence[str], others: Sequence[str], unit: Unit | None
) -> PairDistance | None:
    if not others:
        return None
    found = None
    for name, row in zip(names, _each_row(distances, names, others), strict=True):
        other = int(row.argmin())
        if found is None or float(row[other]) < found.distance:
            distance = float(row[other])
            found = PairDistance(distance, (name, others[other]), in_units(distance, unit))
    return found


def widest_in_ranges(
    distances: Distances, names: Sequence[str], ranges: Sequence[range]
) -> list[float]:
    """Find the widest distance within each range of the `names`, in one pass over the matrix."""
    ending_at: list[list[int]] = [[] for _ in names]
    for index, each in enumerate(ranges):
        ending_at[each[-1]].append(index)
    found = [0.0] * len(ranges)
    # After row i, `widest_from[j]` is the widest distance among the names from j to i.
    widest_from = np.full(len(names), -np.inf)
    for last, row in enumerate(_each_row(distances, names, names)):
        to_last = np.maximum.accumulate(row[:last][::-1])[::-1]
        widest_from[:last] = np.maximum(widest_from[:last], to_last)
        for index in ending_at[last]:
            found[index] = float(widest_from[ranges[index].start])
    return found
