"""Find the bridge to the toolkit that a tree comes from."""

import importlib
from typing import Any, Protocol, cast

from nj_ordered._nodes.outline import Annotations, Outline
from nj_ordered._util.errors import InputError
from nj_ordered._util.toolkits import comes_from

# For each package: our module, and an attribute that tells its trees from its other objects.
_BRIDGES = {
    "Bio": ("biopython", "root"),
    "dendropy": ("dendropy", "seed_node"),
    "ete3": ("ete3", "children"),
    "ete4": ("ete4", "children"),
    "skbio": ("skbio", "children"),
}


class Bridge(Protocol):
    """What each toolkit's module offers."""

    def outline_of(self, tree: Any) -> Outline: ...

    def set_annotations(self, node: Any, annotations: Annotations) -> None: ...


def bridge_for(tree: object) -> Bridge:
    for package, (module, attribute) in _BRIDGES.items():
        if comes_from(tree, package) and hasattr(tree, attribute):
            return cast(Bridge, importlib.import_module(f"nj_ordered._export.{module}"))
    raise InputError(
        f"Expected a Biopython, DendroPy, ETE or scikit-bio tree, not {type(tree).__name__}."
    )
