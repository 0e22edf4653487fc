"""`audit()`, and the order of the work that it does."""

import math
import os
from collections.abc import Iterable
from functools import partial
from typing import Any

from nj_ordered._audit.evidence.bootstrap import bootstrap as run_bootstrap
from nj_ordered._audit.evidence.bootstrap import require_sites
from nj_ordered._audit.evidence.cautions import cautions
from nj_ordered._audit.evidence.edges import gather
from nj_ordered._audit.evidence.limits import on_long_branches, on_single_sites, with_gamma_check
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
from nj_ordered._audit.options import AuditOptions
from nj_ordered._audit.result import Audit
from nj_ordered._audit.ties.dependence import Dependence, compare_rules, settle
from nj_ordered._audit.ties.problem import Budget, Problem
from nj_ordered._audit.ties.witnesses import Ledger
from nj_ordered._engine.run import expect_runs
from nj_ordered._formats.files import read_distances
from nj_ordered._formats.objects import as_distances
from nj_ordered._formats.options import ReadOptions
from nj_ordered._input.alignment import is_alignment
from nj_ordered._input.formulas import usual_name
from nj_ordered._input.matrix import Distances, Origin, contents_of
from nj_ordered._input.models import distances as compute_distances
from nj_ordered._tree.build import (
    TieBreak,
    identical_groups,
    rule_name,
    run_nj,
)
from nj_ordered._tree.ordered_tree import order_of
from nj_ordered._util import arrays
from nj_ordered._util.arrays import StagedProgress
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import as_names
from nj_ordered._util.notes import no_effect, warn_of_doubts
from nj_ordered._util.options import (
    BUDGET,
    TIE_RULES,
    TOLERANCE,
    require_jobs,
)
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
    model: str | None = None,
    deletion: str | None = None,
    gamma: float | None = None,
    fill_missing: bool = False,
    exclude: str | Iterable[str] | None = None,
    n_jobs: int | None = None,
    progress: StagedProgress | None = None,
) -> Audit:
    """Find which of a tree's splits the data decided, and which rest on a tie or on rounding.

    Args:
        data: As in `nj`.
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
        model: As in `distances`, for an alignment or a path. This and the next four let the
            `settings` of an audit's JSON repeat it. `Distances` must have been made with them.
        deletion: As in `distances`.
        gamma: As in `distances`.
        fill_missing: As in `distances`.
        exclude: As in `distances`.
        n_jobs: Parallel workers for the bootstrap and the sites, as in joblib.
        progress: Called now and then with the work done, the work in all and the stage's title.

    Raises:
        InputError: If the data or an option is not valid.
    """
    options = AuditOptions(
        tie_break=tie_break,
        seed=concrete_seed(seed),
        tolerance=tolerance,
        budget=budget,
        runs=runs,
        bootstrap=bootstrap,
        sites=sites,
        subsets=subsets,
        subset_size=subset_size,
    )
    require_jobs(n_jobs)
    reading = ReadOptions(
        model=model,
        deletion=deletion or "pairwise",
        gamma=gamma,
        fill_missing=fill_missing,
        exclude=exclude,
    )
    distances = as_distances(_read_as_asked(data, reading), names, copy=True)
    return run_audit(distances, options, n_jobs, progress)


def _read_as_asked(data: Any, reading: ReadOptions) -> Any:
    """Apply the options of reading, or make sure that distances were already made with them."""
    if reading == ReadOptions():
        return data
    if isinstance(data, str | os.PathLike):
        return read_distances(data, **vars(reading))
    if is_alignment(data):
        return compute_distances(data, exclude=reading.exclude, **vars(reading.method))
    origin = data.origin if isinstance(data, Distances) else Origin()
    differing = {
        "model": reading.model and usual_name(reading.model) != origin.model,
        "deletion": reading.deletion not in ("pairwise", origin.deletion),
        "gamma": reading.gamma not in (None, origin.gamma),
        "fill_missing": reading.fill_missing and not origin.fill_missing,
        "exclude": {*as_names(reading.exclude)} - {*origin.excluded, *origin.dropped},
    }
    options = " and ".join(option for option, differs in differing.items() if differs)
    if options and (origin.model or differing["exclude"]):
        raise InputError(
            f"These distances were not made with that {options}. Pass the alignment or the path."
        )
    if options:
        warn_of_doubts([no_effect(options, "the data are distances already")])
    return data


def settings_of(options: AuditOptions) -> dict[str, Any]:
    """The options as plain values, which repeat the audit and can be written as JSON."""
    return {
        "tie_break": rule_name(options.tie_break),
        "seed": int(options.seed),
        "tolerance": float(options.tolerance),
        "runs": options.runs and int(options.runs),
        "sites": bool(options.sites),
        "budget": int(options.budget),
        "bootstrap": int(options.bootstrap),
        "subsets": int(options.subsets),
        "subset_size": int(options.subset_size),
    }


def run_audit(
    distances: Distances,
    options: AuditOptions,
    n_jobs: int | None = None,
    progress: StagedProgress | None = None,
) -> Audit:
    """Build the tree, search its tie-breaks, and gather the evidence on each group."""
    rule = options.tie_break
    seed = options.seed
    tolerance = options.tolerance
    measure = contents_of(distances).measure
    if options.bootstrap or options.sites:
        require_sites(distances, "A bootstrap" if options.bootstrap else "Finding decisive sites")
    if options.subsets and len(distances) < options.subset_size:
        raise InputError(
            f"Subsets of {options.subset_size} cannot be drawn from {len(distances)} taxa."
        )
    stage = partial(arrays.stage, progress)

    expect_runs(len(distances), 3 + options.bootstrap)  # the tree, its margins and the search
    tree = run_nj(distances, rule, seed, tolerance, stage("Joining"))[0]
    order = order_of(tree)
    problem = Problem(distances, tree.names, tolerance)
    ledger = Ledger(problem, tree)
    margins, ties = locate(problem, tree, Budget(options.budget), stage("Measuring margins"))
    runs = options.runs or default_runs(len(distances))
    if ties:
        differences = compare_rules(ledger, tree, rule, seed, stage("Comparing rules"))
        settle(ledger, options.budget, runs, seed, stage)
    else:  # No rule is ever asked.
        differences = {each: dict.fromkeys(TIE_RULES, 0) for each in TIE_RULES}
        ledger.prove_all()

    unit = unit_of(distances)
    rounding = unit.rounding if unit else None
    radius = min((margin.wall_distance for margin in margins), default=math.inf)
    redraws = 0
    kept = (1.0,) * len(margins) if rounding else ()
    if rounding and radius <= rounding.widest / 2:
        redraws = runs
        kept = rounding_support(problem, tree, rounding, runs, seed, stage("Rounding"))

    replicates = drawn = None
    support: list[float] = []
    decisive = Decisive((), ())
    if measure and options.bootstrap:
        replicates, support = run_bootstrap(
            measure, tree, tolerance, options.bootstrap, seed, n_jobs, stage("Bootstrap")
        )
    if measure and options.sites:
        decisive = decisive_sites(measure, tree, rule, seed, tolerance, n_jobs, stage("Sites"))
    if options.subsets:
        drawn = draw_subsets(problem, options.subsets, options.subset_size, seed, stage("Subsets"))
    counted = site_evidence(measure, order, stage("Trying moves")) if measure else None

    groups = identical_groups(distances)
    site_count = measure.sites if measure else 0
    edges = gather(order, ledger, groups, unit, support, kept, decisive.by_step, counted)
    found_cautions = cautions(distances)
    if measure and counted:
        edges = with_gamma_check(edges, distances, measure, tree, tolerance)
        found_cautions = found_cautions._replace(
            long_branches=on_long_branches(edges, tree),
            single_sites=on_single_sites(edges, counted.consistency),
        )
    return Audit(
        tree=tree,
        exhaustive=ledger.is_settled,
        runs=0 if ledger.is_settled else int(runs),
        margins=tuple(margins),
        ties=tuple(ties),
        identical_groups=groups,
        rounding=rounding.widest / 2 if rounding else 0.0,
        rule_differences=differences,
        bootstrap=replicates,
        subsets=drawn,
        origin=distances.origin,
        settings=settings_of(options),
        taxa=taxon_rows(order, unit, counted and counted.changes, measure),
        _distances=distances,
        _dependence=Dependence(order, ledger, options.budget),
        _evidence=edges,
        _unit=unit,
        _redraws=redraws,
        _untested_sites=decisive.untested,
        _sites=site_count,
        _cautions=found_cautions,
        _context=picture_context(distances, groups),
    )
