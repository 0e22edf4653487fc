"""Neighbor-Joining that records the order of its joins, and which of them a tie decided."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nj_ordered import combinatorics, draw
    from nj_ordered._audit.batch import BatchAudit, FileAudit, SharedTaxa, audit_files
    from nj_ordered._audit.result import Audit
    from nj_ordered._audit.run import audit
    from nj_ordered._cones.cone import Cone
    from nj_ordered._dropin.construction import DistanceCalculator, DistanceTreeConstructor
    from nj_ordered._formats.files import read_distances
    from nj_ordered._input.matrix import Distances, Origin
    from nj_ordered._input.models import distances
    from nj_ordered._measures.bootstrap import Bootstrap
    from nj_ordered._measures.location import Margin, Tie
    from nj_ordered._measures.subsets import Subsets
    from nj_ordered._simulation.result import Simulation
    from nj_ordered._simulation.sampling import measure_bias, simulate
    from nj_ordered._simulation.statistics import ChiSquare, RepresentativeBias, Share, VolumeBias
    from nj_ordered._support.errors import InputError
    from nj_ordered._ties.check import Check, check
    from nj_ordered._tree.build import nj
    from nj_ordered._tree.join import Join
    from nj_ordered._tree.ordered_tree import OrderedTree

__version__ = "0.1.0"

__all__ = [
    "Audit",
    "BatchAudit",
    "Bootstrap",
    "Check",
    "ChiSquare",
    "Cone",
    "DistanceCalculator",
    "DistanceTreeConstructor",
    "Distances",
    "FileAudit",
    "InputError",
    "Join",
    "Margin",
    "OrderedTree",
    "Origin",
    "RepresentativeBias",
    "Share",
    "SharedTaxa",
    "Simulation",
    "Subsets",
    "Tie",
    "VolumeBias",
    "audit",
    "audit_files",
    "check",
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
    "Audit": "_audit.result",
    "BatchAudit": "_audit.batch",
    "Bootstrap": "_measures.bootstrap",
    "Check": "_ties.check",
    "ChiSquare": "_simulation.statistics",
    "Cone": "_cones.cone",
    "DistanceCalculator": "_dropin.construction",
    "DistanceTreeConstructor": "_dropin.construction",
    "Distances": "_input.matrix",
    "FileAudit": "_audit.batch",
    "InputError": "_support.errors",
    "Join": "_tree.join",
    "Margin": "_measures.location",
    "OrderedTree": "_tree.ordered_tree",
    "Origin": "_input.matrix",
    "RepresentativeBias": "_simulation.statistics",
    "Share": "_simulation.statistics",
    "SharedTaxa": "_audit.batch",
    "Simulation": "_simulation.result",
    "Subsets": "_measures.subsets",
    "Tie": "_measures.location",
    "VolumeBias": "_simulation.statistics",
    "audit": "_audit.run",
    "audit_files": "_audit.batch",
    "check": "_ties.check",
    "distances": "_input.models",
    "measure_bias": "_simulation.sampling",
    "nj": "_tree.build",
    "read_distances": "_formats.files",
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
