"""`Bio.Phylo.Consensus`, with the functions of `nj_ordered.consensus` in place of its own."""

from typing import Any

from Bio.Phylo import Consensus as _biopython

from nj_ordered.consensus import adam_consensus as adam_consensus
from nj_ordered.consensus import bootstrap as bootstrap
from nj_ordered.consensus import bootstrap_consensus as bootstrap_consensus
from nj_ordered.consensus import bootstrap_trees as bootstrap_trees
from nj_ordered.consensus import get_support as get_support
from nj_ordered.consensus import majority_consensus as majority_consensus
from nj_ordered.consensus import strict_consensus as strict_consensus
from nj_ordered.Phylo import _handed_on


def __getattr__(name: str) -> Any:
    return _handed_on(_biopython, name)


def __dir__() -> list[str]:
    return dir(_biopython)
