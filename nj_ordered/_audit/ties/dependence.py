"""Find which splits depend on a tie: by the other rules, the search and random tie-breaks."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TypeVar

from nj_ordered._audit.ties.patterns import find_patterns
from nj_ordered._audit.ties.problem import Budget, OverBudgetError, Problem
from nj_ordered._audit.ties.search import Search
from nj_ordered._audit.ties.signatures import Groups
from nj_ordered._audit.ties.topologies import Topologies
from nj_ordered._audit.ties.witnesses import Ledger
from nj_ordered._engine.rules import UNIFORM
from nj_ordered._engine.run import expect_runs, run_bytes
from nj_ordered._input.matrix import contents_of
from nj_ordered._tree.build import TieBreak, run_nj, tree_from_table
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._util.arrays import Progress
from nj_ordered._util.options import TIE_RULES
from nj_ordered._util.seeds import stream
from nj_ordered._util.threads import in_order, threads_for

RUN_STREAM = 0

T = TypeVar("T")


class Dependence:
    def __init__(self, order: JoinOrder, ledger: Ledger, budget: int) -> None:
        self.ledger = ledger
        self._budget = budget
        #: The steps whose splits are dependent.
        self.steps = frozenset(ledger.table.steps[mask] for mask in ledger.lost)
        #: Those of them whose edges have a length, the longest first.
        self.nonzero_steps = sorted(
            self.steps - order.zero_steps(), key=lambda step: (-abs(order.length_of(step)), step)
        )

    @cached_property
    def topologies(self) -> Topologies | None:
        """None if the budget does not allow a count. It takes a search to the very end."""
        ledger = self.ledger
        table = self.ledger.table
        budget = Budget(self._budget)
        if not ledger.is_settled:
            return None
        try:
            if not ledger.lost:
                return Topologies([table.masks], Groups(()), table, budget)
            graph = Search(ledger, Budget(self._budget)).whole_graph()
            return Topologies(*find_patterns(graph, table, budget), table, budget)
        except OverBudgetError:
            return None


def _trees(
    problem: Problem, build: Callable[[T], OrderedTree], items: Sequence[T], progress: Progress
) -> Iterator[OrderedTree]:
    """Built side by side, and yielded in order."""
    size = run_bytes(len(problem.names), contents_of(problem.distances).storage.size)
    progress(0, len(items))
    for done, tree in enumerate(in_order(build, items, threads_for(size)), 1):
        yield tree
        progress(done, len(items))


def compare_rules(
    ledger: Ledger, tree: OrderedTree, audited: TieBreak, seed: int, progress: Progress
) -> dict[str, dict[str, int]]:
    """For each two rules, how many splits of one's tree the other's lacks."""
    problem = ledger.problem

    def build(rule: str) -> OrderedTree:
        return (
            tree if rule == audited else run_nj(problem.distances, rule, seed, problem.tolerance)[0]
        )

    trees = _trees(problem, build, TIE_RULES, progress)
    splits = dict(zip(TIE_RULES, map(ledger.add_tree, trees), strict=True))
    return {a: {b: len(splits[a] - splits[b]) for b in TIE_RULES} for a in TIE_RULES}


def settle(
    ledger: Ledger, budget: int, runs: int, seed: int, stage: Callable[[str], Progress]
) -> None:
    stage("Searching")(0, len(ledger.table.masks))
    problem = ledger.problem
    search = Search(ledger, Budget(budget))
    search.settle(stage("Searching"), reserve=budget / 2)
    if ledger.is_settled:
        return

    start = problem.start()  # Copying a run is quicker than loading it.

    def sample(number: int) -> OrderedTree:
        run = start.copy()
        run.state.now["random"] = int(stream(seed, RUN_STREAM, number).integers(1 << 63))
        return tree_from_table(problem.names, run.finish(UNIFORM))

    # Samples find dependent splits cheaply, and then the search need not reach their steps.
    expect_runs(len(problem.names), runs)
    for tree in _trees(problem, sample, range(runs), stage("Sampling tie-breaks")):
        ledger.add_tree(tree)
    search.settle(stage("Searching"))
