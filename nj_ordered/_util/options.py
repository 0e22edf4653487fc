"""The values that options take, and what counts as a tie. It is light, for `--help`."""

import math
import numbers

from nj_ordered._util.errors import InputError, require_choice

TIE_RULES = ("name", "lexicographic", "biopython", "uniform", "baggage", "balanced")
RANDOM_RULES = ("uniform", "baggage", "balanced")
TOLERANCE = 1e-12
BUDGET = 20_000
SUBSET_SIZES = (5, 6, 7, 8)

GROUPINGS = ("tree", "cone", "cone_type", "topology", "path")
IMPLEMENTATIONS = ("biopython", "dendropy", "anjl")

LAYOUTS = ("rectangular", "circular", "unrooted")
COLORINGS = ("kind", "step")
BACKENDS = ("ete3", "ete4", "matplotlib")

MODELS = ("p", "snp", "jc69", "k80", "tn93", "poisson", "allele-sharing")
ALPHABETS = ("dna", "protein", "standard")
DELETIONS = ("pairwise", "complete")
TRIANGLES = ("lower", "upper")
DECIMAL_MARKS = (".", ",")


def data_tie(tied_pairs: int, is_last_step: bool) -> bool:
    """Whether the data tie. At the last step, any pair ties with its complement."""
    return tied_pairs > (2 if is_last_step else 1)


def check_options(tie_break: object, tolerance: float = TOLERANCE) -> None:
    if not callable(tie_break):
        require_choice("tie_break", tie_break, TIE_RULES)
    if not (isinstance(tolerance, numbers.Real) and 0 <= tolerance < math.inf):
        raise InputError(f"tolerance must be a finite number of at least 0, not {tolerance!r}.")


def require_jobs(n_jobs: object) -> None:
    if n_jobs is not None and (not isinstance(n_jobs, numbers.Integral) or n_jobs == 0):
        raise InputError(f"n_jobs must be a number of workers, or -1 for all, not {n_jobs!r}.")
