"""Test a matrix against a cone by replaying the cone's joins on it."""

from collections.abc import Iterable
from typing import Any

from nj_ordered._formats.objects import as_distances
from nj_ordered._tree.build import check_options, start_run
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._util.names import require_same_taxa


def contains(
    tree: OrderedTree, data: Any, names: Iterable[object] | None, strict: bool, tolerance: float
) -> bool:
    check_options("name", tolerance)
    distances = as_distances(data, names)
    require_same_taxa(tree.names, distances.names)
    if not order_of(tree).pairs:
        return True
    run = start_run(distances, tree.names, tolerance)
    for a, b in order_of(tree).pairs:
        run.search()
        if not run.is_tied(a, b) or (strict and run.has_tie()):
            return False
        run.join(a, b)
    return True
