"""The combinatorics of Davidson and Martín del Campo (2020), in exact integers."""

from nj_ordered.combinatorics._counts import (
    count_cone_types,
    count_cones,
    count_labelled_trees,
    count_nj_paths,
    count_ordered_trees,
    count_tree_shapes,
)
from nj_ordered.combinatorics._orders import count_orders, orders
from nj_ordered.combinatorics._paths import (
    bough_vectors,
    motzkin_number,
    motzkin_path,
    motzkin_to_nj,
    motzkin_triangle,
    nj_path,
    nj_paths,
    nj_to_motzkin,
    path_weight,
    weighted_motzkin_triangle,
    word,
)
from nj_ordered.combinatorics._ranking import (
    from_weighted_path,
    ordered_trees,
    random_ordered_tree,
    rank,
    unrank,
    weighted_path,
)

__all__ = [
    "bough_vectors",
    "count_cone_types",
    "count_cones",
    "count_labelled_trees",
    "count_nj_paths",
    "count_ordered_trees",
    "count_orders",
    "count_tree_shapes",
    "from_weighted_path",
    "motzkin_number",
    "motzkin_path",
    "motzkin_to_nj",
    "motzkin_triangle",
    "nj_path",
    "nj_paths",
    "nj_to_motzkin",
    "ordered_trees",
    "orders",
    "path_weight",
    "random_ordered_tree",
    "rank",
    "unrank",
    "weighted_motzkin_triangle",
    "weighted_path",
    "word",
]
