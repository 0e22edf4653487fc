"""`audit()`."""

from collections.abc import Callable, Iterable
from typing import Any

from nj_ordered._audit.result import Audit
from nj_ordered._engine.rules import UNIFORM
from nj_ordered._engine.run import expect_runs
from nj_ordered._formats.objects import as_distances
from nj_ordered._input.matrix import contents_of
from nj_ordered._input.rounding import printed_unit
from nj_ordered._measures.bootstrap import bootstrap as run_bootstrap
from nj_ordered._measures.location import locate
from nj_ordered._measures.subsets import draw_subsets
from nj_ordered._support.arrays import Progress
from nj_ordered._support.errors import InputError, require_count
from nj_ordered._support.options import BUDGET, SUBSET_SIZES, TIE_RULES, TOLERANCE
from nj_ordered._support.seeds import Seed, concrete_seed, stream
from nj_ordered._ties.dependence import Dependence
from nj_ordered._ties.problem import Budget, Problem
from nj_ordered._ties.search import Search
from nj_ordered._ties.witnesses import Ledger
from nj_ordered._tree.build import TieBreak, check_options, rule_name, run_nj, tree_from_table
from nj_ordered._tree.ordered_tree import order_of

RUN_STREAM = 0


def audit(
    data: Any,
    names: Iterable[object] | None = None,
    *,
    tie_break: TieBreak = "name",
    seed: Seed = 0,
    tolerance: float = TOLERANCE,
    budget: int = BUDGET,
    runs: int | None = None,
    bootstrap: int = 0,
    subsets: int = 0,
    subset_size: int = 6,
    n_jobs: int | None = None,
    progress: Callable[[int, int, str], None] | None = None,
) -> Audit:
    """Find where a matrix lies among the cones, and which of its tree's splits a tie decided.

    Args:
        data: As in `nj`. For another model than `p`, pass the result of `distances`.
        names: As in `nj`.
        tie_break: The rule of the tree that is audited.
        seed: For random rules, sampled runs, replicates and subsets. None draws one.
        tolerance: As in `nj`.
        budget: How much work the search of all tie-breaks may do. One unit is about two joins.
        runs: How many random tie-breaks to sample if that is not enough. By default 200, and
            fewer above 1,000 taxa, down to 20.
        bootstrap: The number of bootstrap replicates. It needs an alignment.
        subsets: How many random subsets of the taxa to compare with the cone volumes.
        subset_size: The taxa in each subset, from 5 to 8.
        n_jobs: Parallel workers for the bootstrap, as in joblib.
        progress: Called now and then with the work done, the work in all and the stage's title.

    Raises:
        InputError: If the data or an option is not valid.
    """
    settings = checked_settings(
        tie_break=tie_break,
        seed=seed,
        tolerance=tolerance,
        budget=budget,
        runs=runs,
        bootstrap=bootstrap,
        subsets=subsets,
        subset_size=subset_size,
    )
    distances, seed = as_distances(data, names), settings["seed"]
    contents = contents_of(distances)
    if bootstrap and contents.measure is None:
        raise InputError("A bootstrap needs an alignment, with no site weights, and not a matrix.")
    if subsets and len(distances) < subset_size:
        raise InputError(f"Subsets of {subset_size} cannot be drawn from {len(distances)} taxa.")

    def stage(title: str) -> Progress:
        return lambda done, total: progress(done, total, title) if progress else None

    expect_runs(len(distances), 3 + bootstrap)  # the tree, its margins and the search
    tree = run_nj(distances, tie_break, seed, tolerance, stage("Joining"))[0]
    problem = Problem(distances, tree.names, tolerance)
    ledger = Ledger(problem, tree)
    margins, ties = locate(problem, tree, Budget(budget), stage("Measuring margins"))
    differences = _compare_rules(ledger, tie_break, seed, bool(ties), stage("Comparing rules"))
    sampled = 0
    if ties:
        search = Search(ledger, Budget(budget))
        search.settle(stage("Searching"), reserve=budget / 2)
        if not ledger.is_settled:  # Samples find dependent splits cheaply, which may settle it.
            sampled = _sample(ledger, runs, seed, stage("Sampling tie-breaks"))
            search.settle(stage("Searching"))
    else:
        ledger.prove_all()
    replicates = drawn = None
    if bootstrap and contents.measure:
        replicates = run_bootstrap(
            contents.measure, tree, tolerance, bootstrap, seed, n_jobs, stage("Bootstrap")
        )
    if subsets:
        drawn = draw_subsets(problem, subsets, subset_size, seed, stage("Subsets"))
    return Audit(
        tree=tree,
        exhaustive=ledger.is_settled,
        runs=0 if ledger.is_settled else sampled,
        margins=tuple(margins),
        ties=tuple(ties),
        identical_groups=_identical_groups(problem),
        rounding=0.0 if distances.origin.model else printed_unit(distances.matrix) / 2,
        rule_differences=differences,
        bootstrap=replicates,
        subsets=drawn,
        origin=distances.origin,
        settings=settings,
        _dependence=Dependence(order_of(tree), ledger, budget),
    )


def checked_settings(**given: Any) -> dict[str, Any]:
    """The options that repeat an audit. Those not given have the defaults of `audit` itself."""
    options = (audit.__kwdefaults__ or {}) | given
    tie_break, tolerance, runs = options["tie_break"], options["tolerance"], options["runs"]
    check_options(tie_break, tolerance)
    counts = {key: options[key] for key in ("budget", "bootstrap", "subsets", "subset_size")}
    for option, value in counts.items():
        require_count(option, value, 0)
    if runs is not None:
        require_count("runs", runs, 1)
    if counts["subset_size"] not in SUBSET_SIZES:
        raise InputError(f"subset_size must be from 5 to 8, not {counts['subset_size']}.")
    return {
        "tie_break": rule_name(tie_break),
        "seed": concrete_seed(options["seed"]),
        "tolerance": float(tolerance),
        "runs": runs and int(runs),
        **{option: int(value) for option, value in counts.items()},
    }


def _sample(ledger: Ledger, runs: int | None, seed: int, progress: Progress) -> int:
    problem = ledger.problem
    runs = int(runs or min(200, max(20, 200_000_000 // len(problem.names) ** 2)))
    expect_runs(len(problem.names), runs)
    for number in range(runs):
        random = int(stream(seed, RUN_STREAM, number).integers(1 << 63))
        ledger.add_tree(tree_from_table(problem.names, problem.start(random).finish(UNIFORM)))
        progress(number + 1, runs)
    return runs


def _compare_rules(
    ledger: Ledger, audited: TieBreak, seed: int, tied: bool, progress: Progress
) -> dict[str, dict[str, int]]:
    """With no tie, no rule is ever asked."""
    problem, splits = ledger.problem, dict.fromkeys(TIE_RULES, frozenset[int]())
    for done, rule in enumerate(TIE_RULES if tied else (), 1):
        table = ledger.table
        if rule != audited:
            tree = run_nj(problem.distances, rule, seed, problem.tolerance)[0]
            ledger.add_tree(tree)
            table = order_of(tree).split_table
        splits[rule] = frozenset(table.masks)
        progress(done, len(TIE_RULES))
    return {a: {b: len(splits[a] - splits[b]) for b in TIE_RULES} for a in TIE_RULES}


def _identical_groups(problem: Problem) -> tuple[tuple[str, ...], ...]:
    if len(problem.names) < 3:
        same = len(problem.names) == 2 and not problem.distances.matrix.any()
        return (tuple(sorted(problem.names)),) if same else ()
    run = problem.start()
    groups = (
        sorted(problem.names[leaf] for leaf in run.members(slot)) for slot in range(run.slots)
    )
    return tuple(sorted((tuple(g) for g in groups if len(g) > 1), key=lambda g: (-len(g), g)))
