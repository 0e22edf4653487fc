"""The matrix under audit, and the allowance for searching it."""

from collections.abc import Iterable, Sequence

from nj_ordered._engine.rules import LEXICOGRAPHIC
from nj_ordered._engine.run import Run
from nj_ordered._input.matrix import Distances
from nj_ordered._tree.build import start_run, tree_from_table
from nj_ordered._tree.join import Pair
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._util.memory import memory_limit

MOST_LISTED_PAIRS = 20


class Problem:
    """Distances with their node ids: leaf i is `names[i]`."""

    def __init__(self, distances: Distances, names: Sequence[str], tolerance: float) -> None:
        self.distances = distances
        self.names = names
        self.tolerance = tolerance

    def start(self, random: int = 0) -> Run:
        return start_run(self.distances, self.names, self.tolerance, random)

    def after(self, pairs: Iterable[Pair]) -> Run:
        run = self.start()
        for pair in pairs:
            run.search()
            run.join(*pair)
        return run

    def tree(self, first_pairs: Iterable[Pair]) -> OrderedTree:
        """The NJ tree that starts with these joins."""
        return tree_from_table(self.names, self.after(first_pairs).finish(LEXICOGRAPHIC))


class OverBudgetError(Exception):
    pass


class Budget:
    """The work that a search may do, in copies of a small run: seconds would not repeat."""

    def __init__(self, joins: float) -> None:
        self.left = joins

    def spend(self, joins: float) -> None:
        self.left -= joins
        if self.left < 0:
            raise OverBudgetError

    def pay_for_join(self, run: Run) -> None:
        self.spend(0.5 + run.slots / 2000)

    def copy(self, run: Run) -> Run:
        self.spend(1 + run.bytes / 400_000)
        return run.fork()


def fits_in_memory(runs: int, like: Run) -> bool:
    """Whether so many runs may be held at once, were each to get a triangle of its own."""
    return runs * like.bytes < min(1 << 30, memory_limit() // 4)
