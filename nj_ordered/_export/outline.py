"""Where the pickles of releases before 0.4 look for the nodes of a `Phylogram`."""

from nj_ordered._nodes.outline import Node

__all__ = ["Node"]
