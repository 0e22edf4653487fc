"""The functions of `Bio.Phylo.Consensus`: the same replicates, faster, and consensus by name."""

from nj_ordered._dropin.consensus import (
    adam_consensus,
    get_support,
    majority_consensus,
    strict_consensus,
)
from nj_ordered._dropin.resampling import bootstrap, bootstrap_consensus, bootstrap_trees

__all__ = [
    "adam_consensus",
    "bootstrap",
    "bootstrap_consensus",
    "bootstrap_trees",
    "get_support",
    "majority_consensus",
    "strict_consensus",
]
