"""Find which splits depend on a tie: by the other rules, the search and random tie-breaks."""

import threading
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from nj_ordered._audit.ties.patterns import find_patterns
from nj_ordered._audit.ties.problem import Budget, OverBudgetError, Problem
from nj_ordered._audit.ties.search import Search
from nj_ordered._audit.ties.signatures import Groups
from nj_ordered._audit.ties.topologies import Topologies
from nj_ordered._audit.ties.witnesses import Ledger
from nj_ordered._engine.rules import RULE_CODES, UNIFORM
from nj_ordered._engine.run import expect_runs, run_bytes
from nj_ordered._input.matrix import contents_of
from nj_ordered._tree.build import TieBreak, random_state, run_nj, tree_from_table
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._util.arrays import Progress
from nj_ordered._util.options import TIE_RULES
from nj_ordered._util.seeds import stream
from nj_ordered._util.threads import in_order, threads_for

RUN_STREAM = 0

_BYTES_SIDE_BY_SIDE = 64 << 20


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
        """All NJ topologies, from a search to the very end. None if that is over the budget."""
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
    problem: Problem, rules: Sequence[tuple[int, int]], progress: Progress
) -> Iterator[OrderedTree]:
    """Build a tree for each rule and its random state, side by side, and yield them in order."""
    progress(0, len(rules))
    start = problem.start()  # Copying a run is quicker than loading it.
    latest = threading.local()

    def build(job: tuple[int, int]) -> OrderedTree:
        rule, random = job
        latest.run = start.copy(spent=getattr(latest, "run", None))
        latest.run.state.now["random"] = random
        return tree_from_table(problem.names, latest.run.finish(rule))

    size = run_bytes(len(problem.names), contents_of(problem.distances).storage.size)
    # Each thread holds a run. With many cores, large runs would take many times the tree's memory.
    threads = min(threads_for(size), max(2, _BYTES_SIDE_BY_SIDE // size))
    for done, tree in enumerate(in_order(build, rules, threads), 1):
        yield tree
        progress(done, len(rules))


def compare_rules(
    ledger: Ledger, tree: OrderedTree, audited: TieBreak, seed: int, progress: Progress
) -> dict[str, dict[str, int]]:
    """For each two rules, how many splits of one's tree the other's lacks."""
    distances = ledger.problem.distances
    tolerance = ledger.problem.tolerance
    trees = {audited: tree} if isinstance(audited, str) else {}
    if "name" not in trees:
        trees["name"] = run_nj(distances, "name", seed, tolerance)[0]
    # The other rules number the taxa by row, so they have one start.
    others = [rule for rule in TIE_RULES if rule not in trees]
    jobs = [(RULE_CODES[rule], random_state(rule, seed)) for rule in others]
    by_row = Problem(distances, distances.names, tolerance)
    trees.update(zip(others, _trees(by_row, jobs, progress), strict=True))
    splits = {rule: ledger.add_tree(trees[rule]) for rule in TIE_RULES}
    return {a: {b: len(splits[a] - splits[b]) for b in TIE_RULES} for a in TIE_RULES}


def settle(
    ledger: Ledger, budget: int, runs: int, seed: int, stage: Callable[[str], Progress]
) -> None:
    """Search the tie-breaks, and sample them if the budget leaves some split undecided."""
    stage("Searching")(0, len(ledger.table.masks))
    problem = ledger.problem
    search = Search(ledger, Budget(budget))
    search.settle(stage("Searching"), reserve=budget / 2)
    if ledger.is_settled:
        return

    # Samples find dependent splits cheaply, and then the search need not reach their steps.
    expect_runs(len(problem.names), runs)
    states = (stream(seed, RUN_STREAM, number).integers(1 << 63) for number in range(runs))
    jobs = [(UNIFORM, int(state)) for state in states]
    for tree in _trees(problem, jobs, stage("Sampling tie-breaks")):
        ledger.add_tree(tree)
    search.settle(stage("Searching"))
