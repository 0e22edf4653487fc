"""The values that options take, and what counts as a tie. No imports, so `--help` is quick."""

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
