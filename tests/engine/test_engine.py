import multiprocessing
import signal
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import corpus
import numpy as np
import pytest
from reference import Reduction, allowed_pairs, assert_is_nj
from scipy.stats import chisquare

import nj_ordered as njo

RULES = ["lexicographic", "biopython", "uniform", "baggage", "balanced"]


@pytest.mark.parametrize("make", corpus.TIED)
@pytest.mark.parametrize("scale", [1, 1e-9, 1 / 3, 1e9])
@pytest.mark.usefixtures("either_way")
def test_matches_exact_reference(make, scale, rng):
    for n in [3, 4, 4, 5, 5, 6, 7, 8, 9, 11, 14]:
        matrix = make(rng, n)
        for rule in RULES:
            assert_is_nj(njo.nj(matrix * scale, tie_break=rule, seed=n), matrix, rule, scale)


@pytest.mark.parametrize("scale", [1e307, 1e-307])
@pytest.mark.usefixtures("either_way")
def test_extreme_magnitudes(scale, rng):
    matrix = corpus.small_integers(rng, 12)
    assert_is_nj(njo.nj(matrix * scale), matrix, "name", scale)


@pytest.mark.parametrize("make", corpus.TIED)
@pytest.mark.usefixtures("either_way")
def test_zero_tolerance_still_finds_exact_ties(make, rng):
    matrix = make(rng, 13)
    assert_is_nj(njo.nj(matrix, tolerance=0), matrix, "name")


@pytest.mark.slow
@pytest.mark.parametrize("make", [*corpus.TIED, corpus.untied])
@pytest.mark.parametrize("rule", ["lexicographic", "uniform", "biopython"])
def test_pruned_search_matches_full_search(make, rule, rng):
    """Large enough for several blocks to a row, and for dead slots to be squeezed out."""
    d = make(rng, 330).astype(float)
    tree, ids, band = njo.nj(d, tie_break=rule, seed=1), list(range(330)), 1e-12 * np.abs(d).max()
    d = d.astype(np.longdouble)
    for join in tree.joins:
        u = d.sum(axis=0) / (len(d) - 2)
        q = np.where(np.tri(len(d), dtype=bool), np.inf, d - u - u[:, None])
        tied = np.argwhere(q <= q.min() + band)
        a, b = ids.index(join.left), ids.index(join.right)
        assert join.tied_pairs == len(tied)
        assert (tied[: 1 if rule == "lexicographic" else None] == (a, b)).all(axis=1).any()
        assert abs(join.left_length - (d[a, b] + u[a] - u[b]) / 2) <= band
        rest = [i for i in range(len(d)) if i not in (a, b)]
        new = ((d[a] + d[b] - d[a, b]) / 2)[rest]
        d = np.block([[d[np.ix_(rest, rest)], new[:, None]], [new, np.zeros(1)]])
        ids = [*(ids[i] for i in rest), 329 + join.step]


def _chances(state, rule):
    if len(state.d) == 3:
        return {(): 1.0}
    pairs = allowed_pairs(state, rule)
    return {
        (pair, *rest): chance / len(pairs)
        for pair in pairs
        for rest, chance in _chances(state.joined(*pair), rule).items()
    }


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["uniform", "baggage", "balanced"])
@pytest.mark.parametrize("rows", [[0, 0, 0, 0, 0], [0, 0, 0, 1, 1, 2], [0, 0, 1, 1, 2, 2]])
def test_random_rules_choose_evenly(rule, rows, rng):
    matrix = np.array([[0, 2, 3], [2, 0, 3], [3, 3, 0]])[np.ix_(rows, rows)]
    chances, data = _chances(Reduction(matrix), rule), njo.Distances(matrix)
    trees = (njo.nj(data, tie_break=rule, seed=rng) for _ in range(2000))
    seen = Counter(tuple((join.left, join.right) for join in tree.joins) for tree in trees)
    assert seen.keys() <= chances.keys()
    assert chisquare([seen[k] for k in chances], [2000 * p for p in chances.values()]).pvalue > 1e-3


def test_seeded_runs_repeat():
    first, again, other = (
        njo.nj(np.zeros((30, 30)), tie_break="uniform", seed=s) for s in (1, 1, 2)
    )
    assert first == again != other


def test_tolerance_widens_ties():
    matrix = corpus.all_equal(None, 6) + corpus.symmetric(np.arange(36).reshape(6, 6) ** 2 * 1e-9)
    assert njo.nj(matrix).joins[0].tied_pairs == 1
    assert njo.nj(matrix, tolerance=1e-4).joins[0].tied_pairs == 15


@pytest.mark.parametrize("make", corpus.TIED)
def test_user_rule_is_given_the_tied_pairs(make, rng):
    matrix, calls = make(rng, 10), []
    tree = njo.nj(matrix, tie_break=lambda pairs: calls.append(pairs) or pairs[-1])
    state = Reduction(matrix)
    for join in tree.joins:
        tied = state.tied_pairs()
        assert (join.left, join.right) == tied[-1]
        if len(tied) > 1:
            assert calls.pop(0) == tied
        state = state.joined(*tied[-1])
    assert calls == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tie_break": "first"}, "lexicographic"),
        ({"tie_break": lambda pairs: (0, 99)}, "not one of the tied pairs"),
        ({"tie_break": lambda pairs: 0}, "not one of the tied pairs"),
        ({"tolerance": -1}, "tolerance"),
        ({"tolerance": np.nan}, "tolerance"),
        ({"tie_break": "uniform", "seed": -1}, "seed"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(njo.InputError, match=message):
        njo.nj(corpus.PAPER_D, **options)


@pytest.mark.parametrize(
    ("matrix", "lexicographic", "baggage"),
    [
        (corpus.PAPER_D, "(②(c,e),①(a,b),d)", "(②(d,①(a,b)),c,e)"),
        (corpus.PAPER_D2, "(②(a,b),①(c,e),d)", "(②(d,①(c,e)),a,b)"),
    ],
)
def test_the_papers_matrices(matrix, lexicographic, baggage):
    assert njo.nj(matrix, "abcde", tie_break="lexicographic").ordered_newick() == lexicographic
    assert njo.nj(matrix, "abcde", tie_break="baggage").ordered_newick() == baggage


@pytest.mark.parametrize("make", [*corpus.TIED, corpus.untied])
def test_name_rule_ignores_row_order(make, rng):
    matrix, names = make(rng, 150) / 7, np.array([f"t{i}" for i in range(150)])
    order = rng.permutation(150)
    shuffled = njo.nj(matrix[np.ix_(order, order)], names[order])
    assert shuffled.to_newick() == njo.nj(matrix, names).to_newick()


def test_unnamed_taxa_stay_in_row_order():
    assert njo.nj(np.zeros((12, 12))).names == tuple(map(str, range(12)))


@pytest.mark.parametrize("rule", RULES)
def test_callers_matrix_is_left_alone(rule, rng):
    matrix = corpus.outbreak(rng, 40).astype(float)
    before = matrix.copy()
    njo.nj(matrix, tie_break=rule)
    assert np.array_equal(matrix, before)
    assert matrix.flags.writeable


def test_ladder_metric_gives_a_ladder():
    places = np.arange(1500)
    tree = njo.nj(corpus.symmetric(np.abs(places[:, None] - places) + 2))
    assert set(tree.splits()) == {frozenset(map(str, range(i, 1500))) for i in range(2, 1499)}
    assert set(tree.splits().values()) == {1}


def _newick(seed):
    matrix = corpus.untied(np.random.default_rng(seed), 1500).round(1)
    return njo.nj(matrix, tie_break="uniform", seed=seed).to_newick()


@pytest.mark.filterwarnings("ignore:This process.*multi-threaded")
def test_threads_and_forks_give_the_same_trees(monkeypatch):
    expected = [_newick(seed) for seed in range(2)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(_newick, [0, 1, 0, 1])) == expected * 2
    if "fork" in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map(_newick, range(2)) == expected
    for threads in "13":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        assert _newick(0) == expected[0]


def test_interrupt_stops_a_run_midway():
    # Under this rule every step of a star is a full search, so the run is a long one.
    script = """
import signal, numpy, nj_ordered
signal.signal(signal.SIGINT, signal.default_int_handler)  # Background jobs inherit "ignore".
try:
    nj_ordered.nj(1 - numpy.eye(3000), tie_break="biopython", progress=lambda *_: print(flush=True))
except KeyboardInterrupt:
    print("interrupted")
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.communicate()[0].split() == [b"interrupted"]
