"""Neighbor-Joining that records the order of its joins, and which of them a tie decided."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nj_ordered import combinatorics, draw
    from nj_ordered._cones.cone import Cone
    from nj_ordered._dropin import DistanceCalculator, DistanceTreeConstructor
    from nj_ordered._errors import InputError
    from nj_ordered._input.files import read_distances
    from nj_ordered._input.matrix import Distances, Origin
    from nj_ordered._input.models import distances
    from nj_ordered._simulation.result import Simulation
    from nj_ordered._simulation.sampling import measure_bias, simulate
    from nj_ordered._simulation.statistics import ChiSquare, RepresentativeBias, Share, VolumeBias
    from nj_ordered._tree.build import nj
    from nj_ordered._tree.join import Join
    from nj_ordered._tree.ordered_tree import OrderedTree

__version__ = "0.1.0"

__all__ = [
    "ChiSquare",
    "Cone",
    "DistanceCalculator",
    "DistanceTreeConstructor",
    "Distances",
    "InputError",
    "Join",
    "OrderedTree",
    "Origin",
    "RepresentativeBias",
    "Share",
    "Simulation",
    "VolumeBias",
    "combinatorics",
    "distances",
    "draw",
    "measure_bias",
    "nj",
    "read_distances",
    "simulate",
]

# Names load on first use, so that `--help` and the combinatorics do not wait for numba.
_HOMES = {
    "ChiSquare": "_simulation.statistics",
    "Cone": "_cones.cone",
    "DistanceCalculator": "_dropin",
    "DistanceTreeConstructor": "_dropin",
    "Distances": "_input.matrix",
    "InputError": "_errors",
    "Join": "_tree.join",
    "OrderedTree": "_tree.ordered_tree",
    "Origin": "_input.matrix",
    "RepresentativeBias": "_simulation.statistics",
    "Share": "_simulation.statistics",
    "Simulation": "_simulation.result",
    "VolumeBias": "_simulation.statistics",
    "distances": "_input.models",
    "measure_bias": "_simulation.sampling",
    "nj": "_tree.build",
    "read_distances": "_input.files",
    "simulate": "_simulation.sampling",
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
