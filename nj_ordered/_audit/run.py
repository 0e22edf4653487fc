"""`audit()`."""

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

from nj_ordered._audit.evidence.bootstrap import bootstrap as run_bootstrap
from nj_ordered._audit.evidence.bootstrap import require_sites
from nj_ordered._audit.evidence.cautions import cautions
from nj_ordered._audit.evidence.edges import gather
from nj_ordered._audit.evidence.location import locate
from nj_ordered._audit.evidence.parsimony import site_evidence
from nj_ordered._audit.evidence.reruns import (
    Decisive,
    decisive_sites,
    default_runs,
    rounding_support,
)
from nj_ordered._audit.evidence.subsets import draw_subsets
from nj_ordered._audit.evidence.taxa import taxon_rows
from nj_ordered._audit.evidence.units import picture_context, unit_of
from nj_ordered._audit.result import Audit
from nj_ordered._audit.ties.dependence import Dependence, compare_rules, settle
from nj_ordered._audit.ties.problem import Budget, Problem
from nj_ordered._audit.ties.witnesses import Ledger
from nj_ordered._engine.run import expect_runs
from nj_ordered._formats.objects import as_distances
from nj_ordered._input.matrix import contents_of
from nj_ordered._tree.build import (
    TieBreak,
    check_options,
    identical_groups,
    rule_name,
    run_nj,
)
from nj_ordered._tree.ordered_tree import order_of
from nj_ordered._util import arrays
from nj_ordered._util.arrays import StagedProgress
from nj_ordered._util.errors import InputError, require_count
from nj_ordered._util.options import BUDGET, SUBSET_SIZES, TIE_RULES, TOLERANCE
from nj_ordered._util.seeds import Seed, concrete_seed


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
    sites: bool = False,
    subsets: int = 0,
    subset_size: int = 6,
    n_jobs: int | None = None,
    progress: StagedProgress | None = None,
) -> Audit:
    """Find which of a tree's splits the data decided, and which rest on a tie or on rounding.

    Args:
        data: As in `nj`. For another model than `p`, pass the result of `distances`.
        names: As in `nj`.
        tie_break: The rule of the tree that is audited.
        seed: For random rules, sampled runs, replicates and subsets. None draws one.
        tolerance: As in `nj`.
        budget: How much work the search of all tie-breaks may do. One unit is about two joins.
        runs: How many random tie-breaks to sample if that is not enough, and how many times to
            redraw a rounded matrix. By default 200, and fewer above 1,000 taxa, down to 20.
        bootstrap: The number of bootstrap replicates. It needs an alignment.
        sites: Find each split's decisive sites, with one run for each distinct column.
        subsets: How many random subsets of the taxa to compare with the cone volumes.
        subset_size: The taxa in each subset, from 5 to 8.
        n_jobs: Parallel workers for the bootstrap and the sites, as in joblib.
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
        sites=sites,
        subsets=subsets,
        subset_size=subset_size,
    )
    distances, seed = as_distances(data, names, copy=True), settings["seed"]
    measure = contents_of(distances).measure
    if bootstrap or sites:
        require_sites(distances, "A bootstrap" if bootstrap else "Finding decisive sites")
    if subsets and len(distances) < subset_size:
        raise InputError(f"Subsets of {subset_size} cannot be drawn from {len(distances)} taxa.")

    stage = partial(arrays.stage, progress)
    expect_runs(len(distances), 3 + bootstrap)  # the tree, its margins and the search
    tree = run_nj(distances, tie_break, seed, tolerance, stage("Joining"))[0]
    problem = Problem(distances, tree.names, tolerance)
    ledger = Ledger(problem, tree)
    margins, ties = locate(problem, tree, Budget(budget), stage("Measuring margins"))
    runs = settings["runs"] or default_runs(len(distances))
    if ties:
        differences = compare_rules(ledger, tree, tie_break, seed, stage("Comparing rules"))
        settle(ledger, budget, runs, seed, stage)
    else:  # No rule is ever asked.
        differences = {rule: dict.fromkeys(TIE_RULES, 0) for rule in TIE_RULES}
        ledger.prove_all()

    unit, radius = unit_of(distances), min((x.wall_distance for x in margins), default=math.inf)
    rounding = unit.rounding if unit else None
    redraws, kept = 0, (1.0,) * len(margins) if rounding else ()
    if rounding and radius <= rounding.widest / 2:
        redraws = runs
        kept = rounding_support(problem, tree, rounding, runs, seed, stage("Rounding"))
    replicates = drawn = None
    support: list[float] = []
    decisive = Decisive((), ())
    if measure and bootstrap:
        replicates, support = run_bootstrap(
            measure, tree, tolerance, bootstrap, seed, n_jobs, stage("Bootstrap")
        )
    if measure and sites:
        decisive = decisive_sites(measure, tree, tie_break, seed, tolerance, n_jobs, stage("Sites"))
    if subsets:
        drawn = draw_subsets(problem, subsets, subset_size, seed, stage("Subsets"))

    counted = site_evidence(measure, order_of(tree), stage("Counting sites")) if measure else None
    groups, site_count = identical_groups(distances), measure.sites if measure else 0
    evidence = gather(
        order_of(tree), ledger, groups, unit, support, kept, decisive.by_step, counted
    )
    return Audit(
        tree=tree,
        exhaustive=ledger.is_settled,
        runs=0 if ledger.is_settled else runs,
        margins=tuple(margins),
        ties=tuple(ties),
        identical_groups=groups,
        rounding=rounding.widest / 2 if rounding else 0.0,
        rule_differences=differences,
        bootstrap=replicates,
        subsets=drawn,
        origin=distances.origin,
        settings=settings,
        _distances=distances,
        _dependence=Dependence(order_of(tree), ledger, budget),
        _evidence=evidence,
        _unit=unit,
        _redraws=redraws,
        _untested_sites=decisive.untested,
        _sites=site_count,
        taxa=taxon_rows(order_of(tree), unit, counted and counted.changes, site_count),
        _cautions=cautions(distances),
        _context=picture_context(distances, groups),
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
        "sites": bool(options["sites"]),
        **{option: int(value) for option, value in counts.items()},
    }
