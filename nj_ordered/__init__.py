"""Neighbor-Joining that records the order of its joins, and which of them a tie decided."""

import lazy_loader

__version__ = "0.4.0"

# The names are in `__init__.pyi`. They load on first use, so that `--help` waits for nothing.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
