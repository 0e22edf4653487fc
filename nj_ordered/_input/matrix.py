"""`Distances`, and the checks that every matrix goes through."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from nj_ordered._input.measure import Measure
from nj_ordered._input.rounding import Rounding, is_whole, rounding_of
from nj_ordered._input.storage import Square, Storage
from nj_ordered._util.arrays import Array, Floats, mirror_lower, read_only
from nj_ordered._util.errors import InputError
from nj_ordered._util.jit import greater, kernel, unsigned
from nj_ordered._util.memory import require_memory
from nj_ordered._util.names import numbered_names, unique_names
from nj_ordered._util.threads import map_rows
from nj_ordered._util.toolkits import load

_TILE = 64
_READ_IN_PLACE = tuple(map(np.dtype, ("float64", "float32", "int64", "int32")))


class AsymmetryError(InputError):
    pass


@dataclass(frozen=True, kw_only=True)
class Origin:
    """How a `Distances` was obtained. Fields that do not apply are None or empty.

    Attributes:
        format: The file format.
        alphabet: `"dna"`, `"protein"`, `"standard"`, `"allele"` (profiles) or `"genotype"` (VCF).
        model: The distance model.
        deletion: `"pairwise"` or `"complete"`.
        gamma: The shape of the distribution of rates.
        fill_missing: Whether missing calls were filled from the nearest taxa.
        excluded: The taxa that `exclude` left out.
        dropped: The taxa that `drop_undefined` left out.
        notes: Whatever the reader decided that the user should know.
    """

    format: str | None = None
    alphabet: str | None = None
    model: str | None = None
    deletion: str | None = None
    gamma: float | None = None
    fill_missing: bool = False
    excluded: tuple[str, ...] = ()
    dropped: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


_NO_ORIGIN = Origin()


class Distances:
    """Named taxa with a finite, symmetric distance matrix whose diagonal is zero.

    Args:
        matrix: A square or condensed matrix, which is copied.
        names: One name for each row. By default they are the matrix's own. If it has none, the
            taxa are "0", "1", ... and stay in row order under every tie rule.

    Raises:
        InputError: If the matrix or the names are not valid.
    """

    _storage: Storage
    _names: tuple[str, ...]
    _named: bool
    _origin: Origin
    _measure: Measure | None = None

    def __init__(self, matrix: Any, names: Iterable[object] | None = None) -> None:
        if names is None and not isinstance(matrix, np.ndarray):
            from nj_ordered._formats.objects import with_own_names

            matrix, names = with_own_names(matrix)
        values = np.array(square(as_numbers(matrix)), np.float64)
        vars(self).update(vars(adopt(values, names)))

    @property
    def names(self) -> tuple[str, ...]:
        """The taxa, in row order."""
        return self._names

    @cached_property
    def matrix(self) -> Floats:
        """The distances: square, float64 and read-only."""
        return read_only(self._storage.square().astype(np.float64, copy=False))

    @property
    def origin(self) -> Origin:
        """The format, alphabet and model behind these distances."""
        return self._origin

    def __len__(self) -> int:
        return len(self._names)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.matrix, dtype) if copy else np.asarray(self.matrix, dtype)

    @cached_property
    def _rows(self) -> dict[str, int]:
        return dict(zip(self._names, self._storage.row_of.tolist(), strict=True))

    def __getitem__(self, pair: tuple[str, str]) -> float:
        """The distance between two taxa, as in `distances["a", "b"]`."""
        if not (isinstance(pair, tuple) and len(pair) == 2):
            raise TypeError('Give two names, as in distances["a", "b"], or index distances.matrix.')
        a, b = (self._rows[name] for name in pair)
        return float(self._storage.take(np.array([a]))[0, b])

    def to_dataframe(self) -> Any:
        """A pandas data frame with the names on both axes."""
        frame = load("pandas", package="pandas").DataFrame
        return frame(self.matrix, index=self._names, columns=self._names, copy=True)

    def __repr__(self) -> str:
        return f"<Distances of {len(self):,} taxa>"

    def __getstate__(self) -> dict[str, Any]:
        """Give the keys that pickles hold in every release, however the cells are stored."""
        kept = {key: getattr(self, key) for key in ("_names", "_named", "_origin", "_measure")}
        storage = self._storage
        kept["_rounding"] = storage.rounding and tuple(storage.rounding)
        return {**kept, "_values": storage.square(), "_largest": storage.largest}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._storage = Square(state["_values"], state["_largest"])
        self._names = state["_names"]
        self._named = state["_named"]
        self._origin = state["_origin"]
        self._measure = state.get("_measure")
        if state.get("_rounding"):
            self._storage.rounding = Rounding(*state["_rounding"])


def adopt(
    values: Array,
    names: Iterable[object] | None,
    origin: Origin | None = None,
    allowance: float = 0.0,
    rounding: Rounding | None = None,
) -> Distances:
    """Check an array and wrap it without a copy. Mirrored cells may differ by `allowance`."""
    taxa = _names_for(len(values), names)
    if values.dtype not in _READ_IN_PLACE:
        values = values.astype(np.float64)
    storage, is_valid = _scanned(values)
    if not is_valid:
        storage, _ = _scanned(_without_rounding_noise(values, taxa, allowance))
        rounding = rounding or (None if is_whole(values) else rounding_of(values))
    storage.rounding = rounding
    return stored(storage, taxa, origin, named=names is not None)


def _names_for(rows: int, names: Iterable[object] | None) -> tuple[str, ...]:
    if names is None and rows:
        return numbered_names(rows)
    taxa = unique_names(() if names is None else names)
    if len(taxa) != rows:
        raise InputError(f"There are {len(taxa)} names for {rows} rows.")
    return taxa


def stored(
    storage: Storage,
    names: tuple[str, ...],
    origin: Origin | None = None,
    *,
    named: bool = True,
    measure: Measure | None = None,
) -> Distances:
    """Wrap cells and names that are known to be valid."""
    result = Distances.__new__(Distances)
    result._storage = storage
    result._names = names
    result._named = named
    result._origin = origin or _NO_ORIGIN
    result._measure = measure
    return result


class Contents(NamedTuple):
    """The private parts of a `Distances` that the rest of the package uses."""

    storage: Storage
    named: bool  # False if the names are only row numbers
    measure: Measure | None  # the characters and the model, which a bootstrap needs


def contents_of(distances: Distances) -> Contents:
    return Contents(distances._storage, distances._named, distances._measure)


def with_origin(distances: Distances, origin: Origin) -> Distances:
    storage, named, measure = contents_of(distances)
    return stored(storage, distances.names, origin, named=named, measure=measure)


def with_names(distances: Distances, names: Iterable[object]) -> Distances:
    storage, _, measure = contents_of(distances)
    new = _names_for(len(distances), names)
    return stored(storage, new, distances.origin, measure=measure and measure.renamed(new))


def as_numbers(data: Any) -> Array:
    try:
        values = np.asarray(data)
        if hasattr(data, "mask") and np.ma.is_masked(data):  # `np.ma` is slow to import.
            return np.ma.filled(data.astype(np.float64), np.nan)
        if values.dtype.kind in "fiub":
            return values
        if values.dtype.kind in "OUS":
            return values.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"Cannot use this {type(data).__name__} as a distance matrix: {error}"
        ) from None
    raise InputError(f"Distances must be real numbers, not {values.dtype}.")


def square(values: Array) -> Array:
    """Expand a condensed vector, which lists the upper triangle row by row, as SciPy does."""
    if values.ndim == 0:
        raise InputError("Expected a distance matrix, an alignment or a path, not a single value.")
    if values.size == 0:
        raise InputError("There are no taxa.")
    if values.ndim != 1:
        if values.shape != (len(values),) * 2:
            raise InputError(f"A distance matrix must be square. This one is {values.shape}.")
        require_memory(len(values))
        return values
    taxa = (1 + math.isqrt(1 + 8 * len(values))) // 2
    if taxa * (taxa - 1) // 2 != len(values):
        raise InputError(f"A condensed matrix holds n(n-1)/2 values. {len(values)} fits no n.")
    require_memory(taxa)
    matrix = np.zeros((taxa, taxa))
    first = 0
    for i in range(taxa):
        matrix[i, i + 1 :] = values[first : first + taxa - i - 1]
        first += taxa - i - 1
    mirror_lower(matrix.T)
    return matrix


def _scan_in_numpy(matrix: Array, first: int, stop: int) -> tuple[int, float]:
    rows = matrix[first:stop, :stop]
    mirrored = matrix[:stop, first:stop].T
    largest = max(float(rows.max()), -float(rows.min())) + 0.0
    return int(np.count_nonzero(rows != mirrored)), largest


@kernel(python=_scan_in_numpy)
def _scan(matrix: Array, first: int, stop: int) -> tuple[int, float]:
    """Count the cells that differ from their mirror image (NaN does), and find the largest."""
    unequal = 0
    largest = 0.0
    for left in range(0, stop, _TILE):
        for i in range(first, stop):
            row = matrix[i, left : left + _TILE]
            for j in range(len(row)):
                unequal += row[j] != matrix[unsigned(left + j), unsigned(i)]
                largest = greater(largest, abs(np.float64(row[j])))
    return unequal, largest


def _scanned(values: Array) -> tuple[Square, bool]:
    """Wrap an array, and tell whether it is finite and symmetric with a zero diagonal."""
    # A valid matrix is its own transpose, so one in column order needs no copy.
    storage = Square(values.T if values.flags.f_contiguous else np.ascontiguousarray(values), 0.0)
    rows = storage.values
    scans = map_rows(partial(_scan, rows), len(rows), len(rows), _TILE)
    unequal, largest = zip(*scans, strict=True)
    storage.largest = max(largest)
    is_finite = math.isfinite(storage.largest)
    return storage, is_finite and not any(unequal) and not np.count_nonzero(rows.diagonal())


def _without_rounding_noise(values: Array, names: Sequence[str], allowance: float) -> Floats:
    """Average mirrored cells and zero the diagonal, or refuse if more than rounding is amiss."""
    for i, row in enumerate(values):
        if len(faulty := np.flatnonzero(~np.isfinite(row))):
            j = faulty[0]
            raise InputError(
                f"The distance between {names[i]!r} and {names[j]!r} is {row[j]}. "
                "NJ needs a finite number for every pair: supply one, or leave out a taxon."
            )
    largest = max(float(values.max()), -float(values.min()))
    if len(faulty := np.flatnonzero(np.abs(values.diagonal()) > 1e-7 * largest)):
        i = faulty[0]
        raise InputError(
            f"The diagonal is not zero: {names[i]!r} is at {values[i, i]} from itself. "
            "NJ needs distances, which a similarity matrix does not hold."
        )
    result = np.empty(values.shape)
    for i, row in enumerate(values):
        half = row / np.float64(2)
        mirrored = values[:, i] / np.float64(2)
        allowed = 1e-6 * np.abs(half) + 1e-12 * largest + allowance / 2
        if len(faulty := np.flatnonzero(np.abs(half - mirrored) > allowed)):
            j = faulty[0]
            raise AsymmetryError(
                f"The matrix is not symmetric: {names[i]!r} to {names[j]!r} is {row[j]}, but "
                f"{names[j]!r} to {names[i]!r} is {values[j, i]}."
            )
        result[i] = half + mirrored
        result[i, i] = 0
    return result
