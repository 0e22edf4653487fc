"""Neighbor-Joining that records the order of its joins, and which of them a tie decided."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nj_ordered._cones.cone import Cone
    from nj_ordered._dropin import DistanceCalculator, DistanceTreeConstructor
    from nj_ordered._errors import InputError
    from nj_ordered._input.files import read_distances
    from nj_ordered._input.matrix import Distances, Origin
    from nj_ordered._input.models import distances
    from nj_ordered._tree.build import nj
    from nj_ordered._tree.join import Join
    from nj_ordered._tree.ordered_tree import OrderedTree

__version__ = "0.1.0"

__all__ = [
    "Cone",
    "DistanceCalculator",
    "DistanceTreeConstructor",
    "Distances",
    "InputError",
    "Join",
    "OrderedTree",
    "Origin",
    "distances",
    "nj",
    "read_distances",
]

# Names load on first use, so that `--help` and the combinatorics do not wait for numba.
_HOMES = {
    "Cone": "_cones.cone",
    "DistanceCalculator": "_dropin",
    "DistanceTreeConstructor": "_dropin",
    "Distances": "_input.matrix",
    "InputError": "_errors",
    "Join": "_tree.join",
    "OrderedTree": "_tree.ordered_tree",
    "Origin": "_input.matrix",
    "distances": "_input.models",
    "nj": "_tree.build",
    "read_distances": "_input.files",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = import_module(f"{__name__}.{_HOMES.get(name, name)}")
        globals()[name] = getattr(module, name) if name in _HOMES else module
        return globals()[name]


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
