"""`simulate()` and `measure_bias()`: sample matrices in seeded chunks, and tally their trees."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import islice
from math import comb
from typing import Any

import numpy as np

from nj_ordered._engine.small import join_all
from nj_ordered._input.matrix import square
from nj_ordered._simulation import batches
from nj_ordered._simulation.result import Simulation
from nj_ordered._tree.build import TieBreak, guarded, rule_name
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._util.arrays import Array, Floats, Progress
from nj_ordered._util.errors import InputError, require_choice, require_count
from nj_ordered._util.options import check_options
from nj_ordered._util.parallel import run_tasks
from nj_ordered._util.seeds import Seed, concrete_seed, stream
from nj_ordered._util.toolkits import load

Implementation = Callable[[Floats], Iterable[Sequence[int]]]

_CHUNK_CELLS = 1_000_000
_CHUNK_CALLS = 500

Joiner = Callable[[Floats, int, np.random.Generator], Array]

_SAMPLES = 200_000


def _biopython(matrix: Floats) -> list[list[int]]:
    """Run Biopython's NJ and return its joins, in the order of its names Inner1, Inner2..."""
    from Bio.Phylo.TreeConstruction import DistanceMatrix, DistanceTreeConstructor

    taxa = len(matrix)
    names = [*map(str, range(taxa)), *(f"Inner{step}" for step in range(1, taxa - 1))]
    lower = [row[: i + 1] for i, row in enumerate(matrix.tolist())]
    clades = [DistanceTreeConstructor().nj(DistanceMatrix(names[:taxa], lower)).root]
    children = {}
    for clade in clades:
        children[clade.name] = [names.index(child.name) for child in clade.clades]
        clades += clade.clades
    return [children[name] for name in names[taxa:]]


def _dendropy(matrix: Floats) -> list[list[int]]:
    """Run DendroPy's NJ and return its joins, in the order in which it asks for new nodes."""
    import dendropy

    made: list[Any] = []

    def node_factory(**options: Any) -> Any:
        made.append(dendropy.Node(**options))
        return made[-1]

    def tree_factory(**options: Any) -> Any:
        tree = dendropy.Tree(**options)
        tree.node_factory = node_factory
        return tree

    namespace = dendropy.TaxonNamespace(list(map(str, range(len(matrix)))))
    rows = (dict(zip(namespace, row, strict=True)) for row in matrix.tolist())
    distances = dendropy.PhylogeneticDistanceMatrix()
    distances.compile_from_dict(dict(zip(namespace, rows, strict=True)), namespace)
    distances.nj_tree(tree_factory=tree_factory)
    ids = {node: int(node.taxon.label) if node.taxon else i for i, node in enumerate(made)}
    return [[ids[child] for child in node.child_nodes()] for node in made[len(matrix) :]]


def _anjl(matrix: Floats) -> list[list[int]]:
    """Run anjl's NJ and return its joins, which it lists in order."""
    table = load("anjl", extra="benchmark").canonical_nj(matrix.astype(np.float32), parallel=False)
    pairs: list[list[int]] = table[:, :2].astype(int).tolist()
    return pairs


ADAPTERS: dict[str, Implementation] = {
    "biopython": _biopython,
    "dendropy": _dendropy,
    "anjl": _anjl,
}


def simulate(
    n: int,
    *,
    samples: int = 100_000,
    tie_break: TieBreak = "name",
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """Run NJ on matrices drawn evenly from the positive orthant of the unit ball.

    Args:
        n: The number of taxa, from 4 to 60.
        samples: The number of matrices. Memory grows only with the number of distinct trees.
        tie_break: As in `nj`. It settles the last step, the only tie in such matrices.
        seed: One seed gives the same matrices for any `n_jobs` and any rule.
        n_jobs: Parallel workers, as in joblib.
        progress: Called now and then with the samples done and the samples in all.
    """
    check_options(tie_break)
    _check_size(n, samples)
    joiner = partial(joins_under, tie_break)
    chunk = _CHUNK_CELLS // comb(n, 2)
    return _run(joiner, f"rule {rule_name(tie_break)}", n, samples, chunk, seed, n_jobs, progress)


def measure_bias(
    implementation: str | Implementation,
    n: int,
    *,
    samples: int = 10_000,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """Run the experiment of `simulate` on any NJ implementation.

    Args:
        implementation: `biopython`, `dendropy`, `anjl`, or a function from a square matrix to
            its joins, in order, as pairs of node ids. Rows are 0 to n-1, and step s makes node
            n+s-1. Joins after step n-3 are ignored.
        n: As in `simulate`.
        samples: As in `simulate`.
        seed: As in `simulate`.
        n_jobs: As in `simulate`.
        progress: As in `simulate`.
    """
    _check_size(n, samples)
    if not callable(implementation):
        require_choice("implementation", implementation, ADAPTERS)
    call = implementation if callable(implementation) else ADAPTERS[implementation]
    joiner = partial(_joins_by, call)
    source = f"implementation {rule_name(implementation)}"
    return _run(joiner, source, n, samples, _CHUNK_CALLS, seed, n_jobs, progress)


def _check_size(taxa: int, samples: int) -> None:
    require_count("n", taxa, 4)
    require_count("samples", samples, 1)
    if taxa > batches.MOST_TAXA:
        raise InputError(f"Simulation takes up to {batches.MOST_TAXA} taxa, not {taxa:,}.")


def joins_under(rule: TieBreak, condensed: Floats, taxa: int, rng: np.random.Generator) -> Array:
    pairs = join_all(condensed, taxa)
    if rule == "biopython":
        return pairs
    pairs = batches.lexicographic(pairs)
    if rule in ("name", "lexicographic"):
        return pairs
    others = batches.partner_pairs(pairs)
    if callable(rule):
        choose = guarded(rule)
        tied = zip(map(tuple, pairs[:, -1].tolist()), map(tuple, others.tolist()), strict=True)
        return batches.with_last_step(
            pairs, others, np.array([choose([a, b]) == b for a, b in tied])
        )
    swap = rng.random(len(pairs)) < 0.5
    if rule != "uniform":
        held = batches.summed_upwards(pairs, np.ones(taxa, np.int64))[:, -1]
        swap = np.where(2 * held == taxa, swap, (2 * held < taxa) == (rule == "baggage"))
    return batches.with_last_step(pairs, others, swap)


def _joins_by(call: Implementation, condensed: Floats, taxa: int, _: object) -> Array:
    trees = (OrderedTree(range(taxa), islice(call(square(row)), taxa - 3)) for row in condensed)
    return np.array([order_of(tree).pairs for tree in trees], np.uint8)


def _sample(joiner: Joiner, taxa: int, samples: int, seed: int, chunk: int) -> batches.Tally:
    rng = stream(seed, chunk)
    # NJ ignores scale, so the direction of a normal vector is all that a sample needs.
    condensed = rng.standard_normal((samples, comb(taxa, 2)))
    return batches.tally(joiner(np.abs(condensed, out=condensed), taxa, rng))


def _run(
    joiner: Joiner,
    source: str,
    taxa: int,
    samples: int,
    chunk: int,
    seed: Seed,
    n_jobs: int | None,
    progress: Progress | None,
) -> Simulation:
    seed = concrete_seed(seed)
    firsts = range(0, samples, chunk)
    tasks = ((joiner, int(taxa), min(chunk, samples - at), seed, at // chunk) for at in firsts)
    tallies = []
    for index, tally in enumerate(run_tasks(_sample, tasks, n_jobs), 1):
        tallies.append(tally)
        if sum(len(each.counts) for each in tallies) > 2 * len(tallies[0].counts) + _CHUNK_CELLS:
            tallies = [batches.merged(tallies)]
        if progress:
            progress(min(index * chunk, samples), samples)
    return Simulation(batches.merged(tallies), source, seed)


@cache
def type_volumes(taxa: int) -> dict[str, float]:
    """Each cone type's share of random matrices."""
    result = simulate(taxa, samples=_SAMPLES, seed=0, n_jobs=1)
    return {row.label: row.share for row in result.shares("cone_type")}
