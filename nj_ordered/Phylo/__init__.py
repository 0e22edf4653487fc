"""`Bio.Phylo`, with a faster `TreeConstruction` and `Consensus`.

Replace `Bio` with `nj_ordered` in any import of `Bio.Phylo`. Every other name and submodule is
Biopython's own object.
"""

import importlib
import importlib.util
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

import Bio.Phylo

_REPLACED = ("Consensus", "TreeConstruction")


def _handed_on(module: ModuleType, name: str) -> Any:
    """Get a name from one of Biopython's modules, or list those that its star import gives."""
    if name == "__all__":  # It grows as submodules are loaded.
        return [each for each in vars(module) if not each.startswith("_")]
    return getattr(module, name)


def __getattr__(name: str) -> Any:
    if name in _REPLACED:
        return importlib.import_module(f"{__name__}.{name}")
    return _handed_on(Bio.Phylo, name)


def __dir__() -> list[str]:
    return sorted({*vars(Bio.Phylo), *_REPLACED})


def _in_biopython(module: str) -> str:
    return module.replace(__name__, "Bio.Phylo", 1)


class _SubmoduleImporter:
    """Makes `import nj_ordered.Phylo.BaseTree`, and the like, give Biopython's module itself.

    A second copy of the module would have classes that Biopython does not recognise.
    """

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        submodule = name.removeprefix(f"{__name__}.")
        if submodule == name or submodule in _REPLACED:
            return None
        if importlib.util.find_spec(_in_biopython(name)) is None:
            return None
        return ModuleSpec(name, self)  # type: ignore[arg-type]  # `importlib.abc` is slow to load.

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an empty module, which `exec_module` replaces."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(_in_biopython(module.__name__))


# It comes first, or Python's own finder would load the modules inside `PAML` a second time.
sys.meta_path.insert(0, _SubmoduleImporter())
