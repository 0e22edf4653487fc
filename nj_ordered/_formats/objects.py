"""Accept whatever holds distances in memory, without importing the libraries that it is from."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from numbers import Integral
from typing import Any

import numpy as np

from nj_ordered._input.alignment import is_alignment
from nj_ordered._input.matrix import Distances, adopt, as_numbers, contents_of, square, with_names
from nj_ordered._input.models import distances
from nj_ordered._util.arrays import Array, Floats, mirror_lower
from nj_ordered._util.errors import InputError, quoted
from nj_ordered._util.memory import require_memory
from nj_ordered._util.names import unique_names
from nj_ordered._util.toolkits import comes_from

# For each package, an attribute that tells its trees from its other objects.
_TREES = {
    "Bio": "root",
    "cogent3": "children",
    "dendropy": "postorder_node_iter",
    "ete3": "children",
    "ete4": "children",
    "skbio": "children",
    "nj_ordered": "to_newick",
}

# Where the arrays and tables of other libraries keep their labels.
_LABELS = ("names", "ids", "labels", "taxa", "alphabet", "index", "indexes", "column_names")


def as_distances(
    data: Any, names: Iterable[object] | None = None, *, copy: bool = False
) -> Distances:
    """Turn any `data` of `nj()` into `Distances`.

    The caller's array is used in place where possible. A result that keeps it must `copy` it.
    """
    if type(data) is np.ndarray:  # Loops over small trees cannot afford the questions below.
        values = square(as_numbers(data))
        return adopt(values.copy() if copy else values, names)
    if isinstance(data, str | os.PathLike):
        from nj_ordered._formats.files import read_distances  # The drop-in needs no reader.

        data = read_distances(data)
    elif is_alignment(data):
        data = distances(data)
    if isinstance(data, Distances):
        return data if names is None else with_names(data, _renamed(data.names, names))
    refuse_tree(data)
    values, own_names = with_own_names(data) if names is None else _unpack(data)
    values = values.copy() if copy else values
    return adopt(values, own_names if names is None else _renamed(own_names or (), names))


def with_own_names(data: Any) -> tuple[Array, Sequence[str] | None]:
    """The values of any matrix, and its names if it has some."""
    values, names = _unpack(data)
    if names is None and not isinstance(data, Distances):
        _refuse_labelled(data)
    return values, names


def refuse_tree(data: object) -> None:
    """Raise if a tree was given in place of data, and say what to call."""
    if any(comes_from(data, package) and hasattr(data, mark) for package, mark in _TREES.items()):
        raise InputError(
            "This is a tree, and the data behind it is needed. To audit the tree of a "
            "DistanceTreeConstructor, call constructor.audit(alignment). For a tree from nj(data), "
            "call audit(data) with the same options. For another program's, call check(data, tree)."
        )


def _has_labels(data: object) -> bool:
    for attribute in _LABELS:
        labels = getattr(data, attribute, None)
        # Row numbers are no names, and neither are the Nones of a PyTorch tensor.
        if isinstance(labels, Iterable) and not all(isinstance(x, Integral | None) for x in labels):
            return True
    return False


def _refuse_labelled(data: Any) -> None:
    """Raise if an object that was read as bare numbers has labels, which would be lost."""
    parts = [data, data[0]] if isinstance(data, list | tuple) else [data]
    for part in parts:
        if _has_labels(part):
            raise InputError(
                f"This {type(part).__name__} has labels that cannot be read as the names of taxa. "
                "Give one name for each row with names=, or pass a data frame."
            )


def _renamed(old: Sequence[str], names: Iterable[object]) -> tuple[str, ...]:
    new = unique_names(names)
    if new != tuple(old) and set(new) == set(old):
        raise InputError(
            "`names` holds the data's own names in another order, which would mislabel the rows. "
            "Leave `names` out."
        )
    return new


def _unpack(data: Any) -> tuple[Array, Sequence[str] | None]:
    if isinstance(data, Distances):
        return data.matrix, data.names if contents_of(data).named else None
    if comes_from(data, "Bio") and hasattr(data, "matrix"):
        return from_lower_rows(data.matrix), data.names
    if comes_from(data, "skbio") and hasattr(data, "ids"):
        return square(as_numbers(data.data)), unique_names(data.ids)
    if comes_from(data, "dendropy") and hasattr(data, "taxon_iter"):
        present = set(data.taxon_iter())
        taxa = [taxon for taxon in data.taxon_namespace if taxon in present]
        rows = [[data.distance(a, b) for b in taxa[:i]] for i, a in enumerate(taxa)]
        return from_lower_rows(rows), [taxon.label for taxon in taxa]
    if comes_from(data, "cogent3") and hasattr(data, "template") and data.array.ndim == 2:
        return _aligned_by_name(_unknown_as_numbers(data), *map(list, data.template.names))
    if hasattr(data, "columns") and hasattr(data, "to_numpy"):
        return _unpack_frame(data)
    if isinstance(data, list | tuple) and _is_lower_triangle(data):
        return from_lower_rows(data), None
    if isinstance(data, list | tuple | np.ndarray):
        return square(as_numbers(data)), None
    return square(_unknown_as_numbers(data)), None


def _unknown_as_numbers(data: object) -> Array:
    """The numbers in an object of any other type, if NumPy finds a matrix or a vector in it."""
    with suppress(InputError):
        values = as_numbers(data)
        if values.ndim == 1 or (values.ndim == 2 and len(values) == values.shape[1]):
            return values
    raise InputError(
        f"Cannot use this {type(data).__name__}. Expected a square matrix of distances, an "
        "alignment, a dict from names to sequences, or a path."
    )


def _is_lower_triangle(rows: Sequence[Any]) -> bool:
    lengths = [len(row) if isinstance(row, list | tuple) else -1 for row in rows]
    return len(rows) > 1 and lengths in (list(range(len(rows))), list(range(1, len(rows) + 1)))


def from_lower_rows(rows: Sequence[Sequence[Any]]) -> Floats:
    """Build the square matrix from the rows of its lower triangle."""
    require_memory(len(rows))
    matrix = np.zeros((len(rows), len(rows)))
    for i, row in enumerate(rows):
        matrix[i, : len(row)] = as_numbers(row)
    mirror_lower(matrix)
    return matrix


def _unpack_frame(frame: Any) -> tuple[Array, Sequence[str] | None]:
    columns = list(frame.columns)
    rows = list(getattr(frame, "index", range(len(frame))))
    if len(rows) != len(columns):
        raise InputError(
            f"The data frame has {len(rows)} rows and {len(columns)} columns. "
            "If a column holds the names, make it the index."
        )
    return _aligned_by_name(as_numbers(frame.to_numpy()), rows, columns)


def _aligned_by_name(
    values: Array, rows: list[Any], columns: list[Any]
) -> tuple[Array, Sequence[str] | None]:
    """Put the columns in the order of the rows. An axis that is only numbered follows the other."""
    unlabelled = list(range(len(rows)))
    if rows == columns == unlabelled:
        return values, None
    row_names, column_names = unique_names(rows), unique_names(columns)
    if row_names == column_names:
        return values, row_names
    place = {name: index for index, name in enumerate(column_names)}
    if strangers := [name for name in row_names if name not in place]:
        if unlabelled in (rows, columns):
            return values, column_names if rows == unlabelled else row_names
        raise InputError(f"The table has rows with no column: {quoted(strangers)}.")
    return values[:, [place[name] for name in row_names]], row_names
