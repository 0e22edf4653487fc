"""Report pairs with no defined distance, or choose the fewest taxa to drop."""

from collections.abc import Sequence

import numpy as np

from nj_ordered._util.arrays import Array, Floats, Ints
from nj_ordered._util.errors import InputError, counted, quoted

_MOST_PAIRS_SOLVED_EXACTLY = 5_000


def undefined_error(matrix: Floats, names: Sequence[str], model: str) -> InputError:
    undefined = ~np.isfinite(matrix)
    i, j = divmod(int(undefined.argmax()), len(matrix))
    if np.isnan(matrix[i, j]):
        cause = "have no comparable site"
        other_way = ""
    else:
        cause = f"are too different for {model}: the distance is saturated"
        other_way = "--model p"
    message = f"{names[i]!r} and {names[j]!r} {cause}."
    involved = undefined.sum(axis=0)
    if involved.sum() > 2:
        worst = [names[k] for k in np.argsort(-involved, kind="stable") if involved[k]]
        pairs = counted(int(involved.sum()) // 2, "pair")
        message += f" In all, {pairs} have no distance. The most affected taxa: {quoted(worst)}."
    return InputError(
        f"{message} Use {other_way + ', or ' if other_way else ''}--drop-undefined "
        "(drop_undefined=True) to leave out as few taxa as possible."
    )


def fewest_to_drop(undefined: Array, names: Sequence[str], known_sites: Ints) -> list[str]:
    """Choose the fewest taxa whose removal leaves no undefined pair (a vertex cover).

    Sequences with fewer known sites go first.
    """
    involved = np.flatnonzero(undefined.any(axis=0)).tolist()
    involved.sort(key=lambda i: (known_sites[i], names[i]))
    graph = undefined[np.ix_(involved, involved)]
    dropped = np.zeros(len(involved), bool)

    degrees = graph.sum(axis=0)
    while degrees.sum() > 2 * _MOST_PAIRS_SOLVED_EXACTLY:
        worst = degrees.argmax()
        dropped[worst] = True
        degrees = (degrees - graph[worst]) * ~dropped
    dropped |= graph.diagonal()
    pairs = np.argwhere(np.triu(graph) & ~dropped & ~dropped[:, None])
    if len(pairs):
        dropped |= _least_cover(pairs, len(involved))
    for taxon in np.flatnonzero(dropped)[::-1]:
        dropped[taxon] = graph[taxon, taxon] or (graph[taxon] & ~dropped).any()
    return sorted(names[involved[taxon]] for taxon in np.flatnonzero(dropped))


def _least_cover(pairs: Ints, taxa: int) -> Array:
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csc_matrix

    rows = np.repeat(np.arange(len(pairs)), 2)
    ends = csc_matrix((np.ones(pairs.size), (rows, pairs.ravel())), shape=(len(pairs), taxa))
    result = milp(
        1 + np.arange(taxa) / taxa**2,  # The preference never adds up to a whole taxon.
        constraints=LinearConstraint(ends, lb=1),
        integrality=np.ones(taxa),
        bounds=Bounds(0, 1),
        options={"node_limit": 200},
    )
    cover: Array = (np.ones(taxa) if result.x is None else result.x) > 0.5
    return cover
