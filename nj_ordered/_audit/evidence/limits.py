"""Where the verdict is often wrong: among long branches, and where sites change repeatedly."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nj_ordered._audit.evidence.cautions import is_divergent
from nj_ordered._audit.evidence.edges import Evidence
from nj_ordered._audit.evidence.reruns import Rerun
from nj_ordered._input.alignment import Letters
from nj_ordered._input.formulas import CORRECTED_MODELS
from nj_ordered._input.matrix import Distances
from nj_ordered._input.measure import Measure
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._util.errors import counted
from nj_ordered._util.notes import how
from nj_ordered._util.plain_text import listed, printable

_GAMMA = 0.5
_LEAST_CONSISTENCY = 0.9
_MOST_GROUPS = 2


def _models_for_gamma(measure: Measure) -> list[str]:
    """The user's own if it takes a gamma shape. jc69 has a value where the others have none."""
    if measure.alphabet == "protein":
        return ["poisson"]
    first = measure.model if measure.model in CORRECTED_MODELS else "tn93"
    return list(dict.fromkeys([first, "jc69"]))


def _steps_kept_under_gamma(
    measure: Measure, tree: OrderedTree, tolerance: float
) -> set[int] | None:
    """Run NJ with rates that vary among sites. None if some distance is too large to correct."""
    names = measure.characters.names
    for model in _models_for_gamma(measure):
        method = replace(measure.method, model=model, alphabet=measure.alphabet, gamma=_GAMMA)
        storage = Measure(measure.characters, method).storage(np.ones(measure.sites))
        if math.isfinite(storage.largest):
            rerun = Rerun(tree, names, tolerance, leaves=sorted(names))
            return set(rerun.kept_steps(storage, "name", None))
    return None


def with_gamma_check(
    edges: Sequence[Evidence],
    distances: Distances,
    measure: Measure,
    tree: OrderedTree,
    tolerance: float,
) -> tuple[Evidence, ...]:
    """Mark the trusted groups of divergent sequences that NJ loses under a gamma model.

    They stay trusted, since on real genes most of them are true.
    """
    if not (
        isinstance(measure.characters, Letters)
        and any(edge.trusted for edge in edges)
        and is_divergent(distances, measure)
    ):
        return tuple(edges)
    kept = _steps_kept_under_gamma(measure, tree, tolerance)
    if kept is None:  # The caution on large distances says to check the alignment.
        return tuple(edges)
    return tuple(
        replace(edge, is_lost_under_gamma=True) if edge.trusted and edge.step not in kept else edge
        for edge in edges
    )


def on_long_branches(edges: Sequence[Evidence], tree: OrderedTree) -> str:
    """Name the groups that the check under a gamma model lost."""
    lost = [edge for edge in edges if edge.is_lost_under_gamma]
    if not lost:
        return ""
    table = order_of(tree).split_table
    groups = [
        f"({listed(table.sorted_names_in(table.group(edge.step)), 2)})"
        for edge in lost[:_MOST_GROUPS]
    ]
    if len(lost) > _MOST_GROUPS:
        listing = how("`nj-ordered audit --verbose`", "to_text(verbose=True)")
        groups.append(f"and {len(lost) - _MOST_GROUPS:,} more ({listing} lists all)")
    return printable(
        f"If rates vary among sites (gamma {_GAMMA}), NJ loses "
        f"{counted(len(lost), 'trusted group')}: {', '.join(groups)}. Long branches can attract "
        f"each other, so confirm {'it' if len(lost) == 1 else 'them'} with a likelihood program."
    )


def on_single_sites(edges: Sequence[Evidence], consistency: float) -> str:
    """Warn of the trusted groups on one site, if the same change often arises twice."""
    single = sum(1 for edge in edges if edge.trusted and len(edge.sites_for or ()) == 1)
    if not single or consistency >= _LEAST_CONSISTENCY:
        return ""
    shown = math.floor(100 * consistency) / 100  # Rounded down, so that it is never the bound.
    return (
        f"Sites change repeatedly here (consistency index {shown:.2f}), and then groups on a "
        f"single site are often wrong: treat {'that one' if single == 1 else f'those {single:,}'} "
        "as tentative."
    )
