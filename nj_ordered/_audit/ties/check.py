"""`check()`: is this tree, from any program, an NJ tree of this matrix?"""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import Any, Literal, NamedTuple

from nj_ordered._audit.ties.problem import (
    MOST_LISTED_PAIRS,
    Budget,
    OverBudgetError,
    Problem,
    fits_in_memory,
)
from nj_ordered._engine.run import Run
from nj_ordered._formats.objects import as_distances
from nj_ordered._input.matrix import Distances, contents_of
from nj_ordered._input.measure import MODELS_OF_CALLS, Measure
from nj_ordered._input.models import measured
from nj_ordered._nodes.outline import with_names_matched
from nj_ordered._nodes.topology import Topology
from nj_ordered._tree.build import run_nj
from nj_ordered._tree.exports import outline_of
from nj_ordered._tree.join import Pair
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._tree.splits import SplitTable
from nj_ordered._util.errors import InputError, require_count
from nj_ordered._util.names import require_same_taxa
from nj_ordered._util.options import BUDGET, DELETIONS, MODELS, TOLERANCE, check_options

Bough = tuple[str, ...]

_LOOSER = (1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4)

# The likeliest first. Biopython's users often put blosum62 to DNA.
_COUNTING = {
    "dna": ("p", "identity", "k80", "jc69", "tn93", "snp", "allele-sharing"),
    "protein": ("p", "identity", "poisson", "snp"),
    "standard": ("p", "identity", "snp"),
}
_SCORING = {"dna": ("blastn", "trans", "blosum62"), "protein": ("blosum62", "pam250")}
_MOST_SCORED = 2_000_000_000  # taxa² × sites, which take a scoring matrix some seconds


@dataclass(frozen=True, repr=False)
class Check:
    """What `check` returns. It is true if the answer is yes. `print` it for what to do next.

    Attributes:
        answer: `yes`, `no`, or `undecided` if the budget ran out.
        tree: If yes, an NJ tree with that topology, and so an order.
        step: Otherwise, the step at which the order that got furthest fails.
        required: Up to 20 of the pairs that NJ can join there. The tree has none of them.
        passing_tolerance: After a no, the least looser tolerance, up to 1e-4, that gives yes.
        passing_model: After a no on an alignment, the first of the other likely models that
            gives yes.
        passing_deletion: The deletion that goes with it. Biopython's models have none.
    """

    answer: Literal["yes", "no", "undecided"]
    tree: OrderedTree | None = None
    step: int | None = None
    required: tuple[tuple[Bough, Bough], ...] = ()
    passing_tolerance: float | None = None
    passing_model: str | None = None
    passing_deletion: str | None = None
    _advice: str = field(default="", compare=False)

    def __bool__(self) -> bool:
        return self.answer == "yes"

    def __str__(self) -> str:
        if self:
            return "Yes: NJ can build this tree."
        return f"{failure(self)} {self._advice}".rstrip()

    def __repr__(self) -> str:
        return f"<Check: {self}>"


def failure(found: Check) -> str:
    if found.answer == "no":
        return f"No: every order fails by step {found.step}."
    return f"Undecided: the budget ran out. Every order tried fails by step {found.step}."


def check(
    data: Any,
    tree: object,
    names: Iterable[object] | None = None,
    *,
    tolerance: float = TOLERANCE,
    budget: int = BUDGET,
) -> Check:
    """Find out whether some sequence of tie-breaks makes NJ build this topology.

    After a no it tries looser tolerances and, for an alignment, the other likely models.

    Args:
        data: As in `nj`.
        tree: A path, Newick or NEXUS text, one of our trees, or a Biopython, DendroPy or ETE
            tree. Its root and lengths are ignored. A polytomy may be resolved in any way.
        names: As in `nj`.
        tolerance: As in `nj`.
        budget: As in `audit`.
    """
    check_options("name", tolerance)
    require_count("budget", budget, 0)
    distances = as_distances(data, names)
    target = Topology.of(with_names_matched(outline_of(tree), distances.names))
    require_same_taxa(target.names, distances.names)
    if len(distances) < 4:
        return Check("yes", run_nj(distances, "name")[0])

    def at(tolerance: float, distances: Distances = distances) -> Check:
        return find_order(distances, target, tolerance, budget)

    found = at(tolerance)
    looser = [each for each in _LOOSER if each > tolerance]
    if found.answer != "no":
        return found
    if looser and at(looser[-1]).answer != "no":
        found = replace(found, passing_tolerance=next(filter(at, looser), None))
    if measure := contents_of(distances).measure:
        passing = (other.origin for other in under_other_models(measure) if at(tolerance, other))
        if origin := next(passing, None):
            found = replace(found, passing_model=origin.model, passing_deletion=origin.deletion)
    return replace(found, _advice=_advice(found, distances, tree))


def find_order(distances: Distances, target: Topology, tolerance: float, budget: int) -> Check:
    """Search for an order of joins that builds the target, on the same four or more taxa."""
    problem = Problem(distances, sorted(distances.names), tolerance)
    return _Guided(problem, target).run(Budget(budget))


def _advice(found: Check, distances: Distances, tree: object) -> str:
    origin = distances.origin
    parts = []
    if found.passing_model:
        options = f'model="{found.passing_model}"'
        if found.passing_deletion == "complete":
            options += ', deletion="complete"'
        if origin.fill_missing:
            options += ", fill_missing=True"
        if left_out := [*origin.excluded, *origin.dropped]:
            options += f", exclude={left_out!r}"
        if origin.format in ("characters", "profiles"):  # They may have had to be named.
            options += f', format="{origin.format}"'
        call = "read_distances(path, " if origin.format else "distances(alignment, "
        call += f"{options})"
        parts.append(f"This is a yes: njo.check(njo.{call}, tree).")
    if found.passing_tolerance:
        parts.append(f"It passes with tolerance={found.passing_tolerance:g}, as after rounding.")
    if origin.model and not found.passing_model and hasattr(tree, "ordered_tree"):
        parts.append(
            "For a constructor's tree, use its own distances: "
            "njo.check(constructor.distance_calculator.get_distance(alignment), tree)."
        )
    advice = " ".join(parts) or "Check that the tree came from the same distances."
    return f"That is under the model {origin.model}. {advice}" if origin.model else advice


class _Fork(NamedTuple):
    run: Run | None  # None if it must be replayed
    made: int  # the number of joins so far
    state: int
    choices: list[Pair]


class _Guided:
    """A depth-first search over the joins that are both tied and in the target."""

    def __init__(self, problem: Problem, target: Topology) -> None:
        self.problem = problem
        self.table = SplitTable(problem.names, ())
        taxa = len(target.names)
        parents = target.parents(len(target.names))
        below = [self.table.bits[name] for name in target.names] + [0] * taxa
        #: The node of the target from which a bough with these leaves hangs.
        self.hangs_from: dict[int, int] = {}
        for node in reversed([*parents][1:]):
            below[parents[node]] |= below[node]
            self.hangs_from |= {below[node]: parents[node], self.table.everyone ^ below[node]: node}
        self.sides = set(self.hangs_from)
        self.clades = list(self.table.clades)
        self.pairs = list[Pair]()
        # A state is a set of clades, named by the exclusive or of their 128-bit tags.
        self.tags: dict[int, int] = defaultdict(partial(random.Random(0).getrandbits, 128))
        self.furthest = Check("no", step=0)

    def _choices(self, run: Run) -> list[Pair]:
        """List the tied pairs that the target has, with one for all that are interchangeable."""
        tied = run.tied_slots().tolist()
        choices = []
        groups: dict[int, dict[int, list[int]]] = {}
        for slot in {slot for pair in tied for slot in pair}:
            groups[slot] = defaultdict(list)
            for node in run.members(slot):
                groups[slot][self.hangs_from[self.clades[node]]].append(node)
        for a, b in tied:
            if a != b:
                choices += [
                    (groups[a][at][0], groups[b][at][0]) for at in groups[a].keys() & groups[b]
                ]
                continue
            inside = [(nodes[0], nodes[1]) for nodes in groups[a].values() if len(nodes) > 1]
            # If the pool is a whole side of the target, the order within it cannot matter.
            closed = sum(self.clades[node] for node in run.members(a)) in self.sides
            choices += inside[:1] if closed else inside
        return choices

    def _note_failure(self, run: Run) -> None:
        if len(self.pairs) >= (self.furthest.step or 0):
            pairs = islice(run.each_tied_pair(), MOST_LISTED_PAIRS)
            required = tuple((self._names(a), self._names(b)) for a, b in pairs)
            self.furthest = Check("no", None, len(self.pairs) + 1, required)

    def _names(self, node: int) -> Bough:
        return tuple(self.table.sorted_names_in(self.clades[node]))

    def _join(self, run: Run, pair: Pair) -> None:
        run.join(*pair)
        self.pairs.append(pair)
        self.clades.append(self.clades[pair[0]] | self.clades[pair[1]])
        if self.clades[-1] not in self.hangs_from:  # It resolves part of a polytomy.
            self.hangs_from[self.clades[-1]] = self.hangs_from[self.clades[pair[0]]]

    def _return_to(self, fork: _Fork, budget: Budget) -> Run:
        del self.pairs[fork.made :], self.clades[len(self.table.clades) + fork.made :]
        if fork.run:
            return budget.copy(fork.run)
        run = self.problem.after(self.pairs)
        budget.spend(fork.made * (1 + run.taxa / 400))
        run.search()
        return run

    def _search(self, budget: Budget) -> bool:
        run = self.problem.start()
        state = 0
        forks: list[_Fork] = []
        seen: set[int] = set()
        while run.boughs > 3:
            run.search()
            choices = self._choices(run)
            if not choices:
                self._note_failure(run)
            if self.furthest.step:  # The first descent is free.
                budget.pay_for_join(run)
            while not (choices := [x for x in choices if self._after(state, x) not in seen]):
                if not forks:
                    return False
                fork = forks.pop()
                run = self._return_to(fork, budget)
                state = fork.state
                choices = fork.choices
            if len(choices) > 1:
                kept = run.fork() if fits_in_memory(len(forks) * 4, run) else None
                forks.append(_Fork(kept, len(self.pairs), state, choices[1:]))
            state = self._after(state, choices[0])
            seen.add(state)
            self._join(run, choices[0])
        return True

    def _after(self, state: int, pair: Pair) -> int:
        return state ^ self.tags[self.clades[pair[0]] | self.clades[pair[1]]]

    def run(self, budget: Budget) -> Check:
        try:
            found = self._search(budget)
        except OverBudgetError:
            return Check("undecided", None, self.furthest.step, self.furthest.required)
        return Check("yes", self.problem.tree(self.pairs)) if found else self.furthest


def _likely(measure: Measure) -> list[tuple[str, str]]:
    """List the other models to try with their deletions, the user's own deletion first."""
    models = _COUNTING.get(measure.alphabet, MODELS_OF_CALLS)
    if len(measure.characters.names) ** 2 * measure.sites <= _MOST_SCORED:
        models += _SCORING.get(measure.alphabet, ())
    (other,) = set(DELETIONS) - {measure.deletion}
    likely = [(model, measure.deletion if model in MODELS else "pairwise") for model in models]
    likely += [(model, other) for model in models if model in MODELS]
    return [each for each in likely if measure.gamma or each != (measure.model, measure.deletion)]


def under_other_models(measure: Measure) -> Iterator[Distances]:
    """Yield the distances under each likely model that gives one for every pair."""
    for model, deletion in _likely(measure):
        method = replace(measure.method, model=model, deletion=deletion, gamma=None)
        try:
            distances = measured(Measure(measure.characters, method), [])
        except InputError:
            continue
        yield distances
