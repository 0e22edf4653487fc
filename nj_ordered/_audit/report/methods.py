"""The sentences that a paper's methods need."""

from __future__ import annotations

from typing import TYPE_CHECKING

from nj_ordered import __version__
from nj_ordered._audit.evidence.edges import LEAST_SUPPORT
from nj_ordered._input.matrix import Origin
from nj_ordered._util.errors import counted
from nj_ordered._util.options import RANDOM_RULES
from nj_ordered._util.plain_text import listed

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


_MODELS = {
    "p": "the proportion of differing {sites} (p-distance)",
    "snp": "the number of differing {sites}",
    "allele-sharing": "the proportion of alleles that are not shared",
    "jc69": "estimated under the JC69 model (Jukes and Cantor 1969)",
    "k80": "estimated under the K80 model (Kimura 1980)",
    "tn93": "estimated under the TN93 model (Tamura and Nei 1993)",
    "poisson": "estimated with the Poisson correction (Zuckerkandl and Pauling 1965)",
}
_RULES = {
    "name": "by the taxa's names",
    "lexicographic": "by the order of the rows",
    "biopython": "as Biopython breaks them",
}


def _distances(origin: Origin, sites: int) -> str:
    if not origin.model:
        return "Distances were taken from a matrix."
    nouns = ("locus", "loci") if origin.alphabet == "allele" else ("site", "sites")
    other = "computed with Biopython's model {model} (Cock et al. 2009)"
    text = _MODELS.get(origin.model, other).format(sites=nouns[1], model=origin.model)
    if origin.gamma:
        text += f" with gamma-distributed rates (shape {origin.gamma:g})"
    return f"Distances were {text}" + (f", over {counted(sites, *nouns)}." if sites else ".")


def _missing_calls(origin: Origin) -> str:
    if origin.fill_missing:
        return "Each missing call was given the state of the nearest taxon that had one."
    if origin.deletion == "complete":
        return "Sites with a missing call in any taxon were left out (complete deletion)."
    if origin.deletion:
        return "Missing calls were skipped for each pair (pairwise deletion)."
    return (
        "Gaps and ambiguity codes were treated as that model treats them." if origin.model else ""
    )


def _left_out(origin: Origin) -> list[str]:
    causes = {"Excluded": origin.excluded, "Dropped for undefined distances": origin.dropped}
    return [f"{cause}: {listed(names, 10)}." for cause, names in causes.items() if names]


def _ties(audit: Audit) -> str:
    rule, seed = audit.settings["tie_break"], audit.settings["seed"]
    way = _RULES.get(rule, f"by the rule '{rule}'")
    if rule in RANDOM_RULES:
        way = f"at random, by the rule '{rule}' with seed {seed}"
    search = "a search of all tie-breaks"
    if not audit.exhaustive:
        search = f"a partial search and {counted(audit.runs, 'random tie-break')} (seed {seed})"
    return (
        f"Ties were broken {way}, and groups that depend on a tie were identified by {search} "
        "(after Davidson and Martín del Campo 2020)."
    )


def _support(audit: Audit) -> str:
    found = audit.bootstrap
    seed = audit.settings["seed"]
    if redraws := audit._redraws:
        return f"The matrix was redrawn {redraws:,} times within its rounding (seed {seed})."
    if not (found and audit._has_support):
        return "Support was not measured."
    lost = f", of which {found.undefined:,} gave no tree" if found.undefined else ""
    return (
        f"Support is from {counted(found.replicates, 'bootstrap replicate')} (Felsenstein 1985; "
        f"seed {seed}; ties broken at random){lost}."
    )


def _trust(audit: Audit) -> str:
    if not audit._has_verdict:
        return ""
    support = f"its support was at least {LEAST_SUPPORT:.0%}, " if audit._has_support else ""
    return (
        f"A group was trusted if it depended on no tie, {support}at least one site favoured it "
        "over both neighbouring trees under parsimony (Fitch 1971), and every nearby "
        "prune-and-regraft move that lost it needed more changes than the best place for the "
        "pruned subtree, by at least 1 and by at least half the square root of the number of "
        "sites whose cost the move changed."
    )


def methods(audit: Audit) -> str:
    taxa = counted(len(audit.tree.names), "taxon", "taxa")
    origin = audit.origin
    sentences = [
        f"A Neighbor-Joining tree (Saitou and Nei 1987) of {taxa} was built with nj_ordered "
        f"{__version__}.",
        *_left_out(origin),
        _distances(origin, audit._sites),
        _missing_calls(origin),
        _ties(audit),
        _support(audit),
        _trust(audit),
    ]
    return " ".join(filter(None, sentences))
