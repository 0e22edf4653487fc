"""`nj()`: from distances, through the engine, to an `OrderedTree`."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from nj_ordered._engine.load import first_equal_rows
from nj_ordered._engine.rules import RULE_CODES
from nj_ordered._engine.run import JoinTable, Run
from nj_ordered._formats.objects import as_distances
from nj_ordered._input.matrix import Distances, contents_of
from nj_ordered._tree.join import Pair
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._tree.ordered_tree import OrderedTree, tree_of
from nj_ordered._util.arrays import Progress
from nj_ordered._util.errors import InputError
from nj_ordered._util.options import RANDOM_RULES, TOLERANCE, check_options
from nj_ordered._util.seeds import Seed, generator

UserRule = Callable[[list[Pair]], Pair]
TieBreak = str | UserRule


def nj(
    data: Any,
    names: Iterable[object] | None = None,
    *,
    tie_break: TieBreak = "name",
    seed: Seed = None,
    tolerance: float = TOLERANCE,
    progress: Progress | None = None,
) -> OrderedTree:
    """Run Neighbor-Joining, and record the order of its joins and their ties.

    Args:
        data: A `Distances`; a square or condensed array; nested lists; a labelled data frame;
            a distance matrix of Biopython, scikit-bio, DendroPy or cogent3; an alignment of any
            of those, for its p-distances; or a path. It is never changed.
        names: One name for each row. Without any, the taxa are "0", "1", ... in row order.
        tie_break: `name`, `lexicographic`, `biopython`, `uniform`, `baggage`, `balanced`, or
            a function. It is called whenever several pairs tie, with a sorted list of
            `(lower id, higher id)` pairs, and returns one of them.
        seed: Makes the random rules repeat.
        tolerance: With k boughs left, pairs tie if their Q/(k-2) is within this share of the
            largest distance from the minimum.
        progress: Called now and then with the steps done and the steps in all.

    Raises:
        InputError: If the data or an option is not valid.
    """
    check_options(tie_break, tolerance)
    return run_nj(as_distances(data, names), tie_break, seed, tolerance, progress)[0]


def rule_name(rule: object) -> str:
    return rule if isinstance(rule, str) else getattr(rule, "__name__", type(rule).__name__)


def start_run(
    distances: Distances,
    names: Iterable[str],
    tolerance: float,
    random: int = 0,
    loading: Progress | None = None,
) -> Run:
    """A run in which leaf i is `names[i]`."""
    if names is distances.names:
        order = np.arange(len(distances.names))
    else:
        rows = {name: row for row, name in enumerate(distances.names)}
        order = np.array([rows[name] for name in names])
    return Run(contents_of(distances).storage, order, tolerance, random, loading)


def identical_groups(distances: Distances) -> tuple[tuple[str, ...], ...]:
    """The taxa that have identical rows, the largest group first."""
    names = distances.names
    by_row = defaultdict(list)
    for name, row in zip(
        names, first_equal_rows(contents_of(distances).storage).tolist(), strict=True
    ):
        by_row[row].append(name)
    groups = map(sorted, by_row.values())
    return tuple(sorted((tuple(g) for g in groups if len(g) > 1), key=lambda g: (-len(g), g)))


def node_names(distances: Distances, tie_break: TieBreak) -> Sequence[str]:
    """The taxa in the order of their node ids."""
    by_name = tie_break == "name" and contents_of(distances).named
    return sorted(distances.names) if by_name else distances.names


def random_state(tie_break: TieBreak, seed: Seed) -> int:
    """The number from which the engine draws this rule's random choices."""
    return int(generator(seed).integers(1 << 63)) if tie_break in RANDOM_RULES else 0


def engine_rule(tie_break: TieBreak, seed: Seed) -> tuple[int | UserRule, int]:
    """The rule as the engine takes it, and the state of its random numbers."""
    rule = guarded(tie_break) if callable(tie_break) else RULE_CODES[tie_break]
    return rule, random_state(tie_break, seed)


def run_nj(
    distances: Distances,
    tie_break: TieBreak,
    seed: Seed = None,
    tolerance: float = TOLERANCE,
    progress: Progress | None = None,
) -> tuple[OrderedTree, JoinTable | None]:
    """The tree, and the engine's own table if there are three taxa or more."""
    names = node_names(distances, tie_break)
    if len(names) < 3:
        whole = float(distances.matrix[0, -1])
        return OrderedTree(names, [], lengths=[whole / 2, whole - whole / 2][: len(names)]), None
    rule, random = engine_rule(tie_break, seed)
    is_slow_to_load = len(names) > 10_000
    loading = (lambda *_: progress(0, len(names) - 3)) if progress and is_slow_to_load else None
    table = start_run(distances, names, tolerance, random, loading).finish(rule, progress)
    return tree_from_table(names, table), table


def tree_from_table(names: Sequence[str], table: JoinTable) -> OrderedTree:
    lengths = [length + 0.0 for length in table.lengths]  # The addition turns -0.0 into 0.0.
    return tree_of(JoinOrder.unchecked(names, table.pairs, table.center, lengths, table.tied_pairs))


def guarded(rule: UserRule) -> UserRule:
    """Wrap a user's rule, so that it is asked only at a tie and must answer with a tied pair."""

    def choose(pairs: list[Pair]) -> Pair:
        if len(pairs) == 1:
            return pairs[0]
        choice = rule(list(pairs))
        try:
            return pairs[pairs.index((min(choice), max(choice)) if len(choice) == 2 else choice)]
        except (TypeError, ValueError):
            raise InputError(
                f"The tie_break function returned {choice!r}, which is not one of the tied pairs."
            ) from None

    return choose
