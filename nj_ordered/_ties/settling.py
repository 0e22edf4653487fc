"""Settle each split of a tree: by the other rules, by the search, and by random tie-breaks."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from nj_ordered._engine.rules import UNIFORM
from nj_ordered._engine.run import expect_runs, run_bytes
from nj_ordered._input.matrix import contents_of
from nj_ordered._ties.problem import Budget, Problem
from nj_ordered._ties.search import Search
from nj_ordered._ties.witnesses import Ledger
from nj_ordered._tree.build import TieBreak, run_nj, tree_from_table
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._util.arrays import Progress
from nj_ordered._util.options import TIE_RULES
from nj_ordered._util.seeds import stream
from nj_ordered._util.threads import in_order, threads_for

RUN_STREAM = 0

T = TypeVar("T")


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
    problem, search = ledger.problem, Search(ledger, Budget(budget))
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
