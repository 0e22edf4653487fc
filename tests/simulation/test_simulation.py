import json
from collections import Counter

import numpy as np
import pytest
from scipy.spatial.distance import squareform
from scipy.stats import binomtest, chisquare

import nj_ordered as njo
from nj_ordered import combinatorics
from nj_ordered._simulation.sampling import joins_under


@pytest.mark.parametrize("rule", ["lexicographic", "biopython", "baggage", "balanced", max])
@pytest.mark.parametrize("n", [5, 7, 13])
def test_batch_equals_the_engine(rule, n, rng):
    condensed = rng.random((150, n * (n - 1) // 2))
    for row, pairs in zip(condensed, joins_under(rule, condensed, n, rng), strict=True):
        joins = njo.nj(squareform(row), tie_break=rule).joins
        assert [[join.left, join.right] for join in joins] == pairs.tolist()


@pytest.mark.parametrize("n", [4, 7, 30])
def test_groups_agree_with_the_trees_themselves(n):
    result = njo.simulate(n, samples=400, tie_break="uniform", seed=1)
    assert result.counts == {row.label: row.count for row in result.shares("tree")}
    trees = Counter({njo.OrderedTree.from_newick(t): c for t, c in result.counts.items()})
    for by, key in {
        "cone": lambda tree: tree.cone,
        "cone_type": lambda tree: tree.cone.type,
        "topology": lambda tree: frozenset(tree.splits()),
        "path": combinatorics.word,
    }.items():
        expected, rows = Counter(map(key, trees.elements())), result.shares(by)
        assert [row.count for row in rows] == sorted(expected.values(), reverse=True)
        assert len({row.label for row in rows}) == len(rows)
        if by in ("cone_type", "path"):
            assert {row.label: row.count for row in rows} == expected


def test_volumes_at_six_taxa():
    result = njo.simulate(6, samples=300_000, tie_break="uniform", seed=2)
    rows = result.shares("cone_type")
    assert [row.share for row in rows] == pytest.approx([0.4998, 0.3156, 0.1846], abs=0.003)
    assert [row.expected for row in rows] == [0.4, 0.4, 0.2]
    assert list(result.volume_bias.volumes.values()) == pytest.approx([1.25, 0.79, 0.92], abs=0.02)
    assert result.volume_bias.test.p_value < 1e-9
    assert result.representative_bias.test.p_value > 0.001


@pytest.mark.parametrize(
    ("rule", "trees"), [("lexicographic", 30), ("baggage", 30), ("uniform", 60)]
)
def test_five_taxa_have_equal_cones(rule, trees):
    result = njo.simulate(5, samples=120_000, tie_break=rule, seed=3)
    assert list(result.counts.values()) == pytest.approx([120_000 / trees] * trees, rel=0.09)
    assert result.volume_bias.test.p_value > 0.001
    assert result.representative_bias.favoured_share == pytest.approx(30 / trees, abs=0.01)


def test_biopythons_rounding_favours_three_trees():
    for result, error in (
        (njo.measure_bias("biopython", 4, samples=5000, seed=4), 0.02),
        (njo.simulate(4, samples=200_000, tie_break="biopython", seed=4), 0.006),
    ):
        for tree, count in result.counts.items():
            expected = 0.064 if "d" in tree[:7] else 0.269
            assert count / result.samples == pytest.approx(expected, abs=error)
        assert result.representative_bias.test.p_value < 1e-9


@pytest.mark.parametrize("implementation", ["biopython", "dendropy", "anjl"])
def test_adapters_recover_the_true_order(implementation):
    def ours(matrix):
        return [(join.left, join.right) for join in njo.nj(matrix).joins]

    found, expected = (njo.measure_bias(x, 8, samples=60, seed=5) for x in (implementation, ours))
    assert found.shares("cone") == expected.shares("cone")


def test_statistics_agree_with_scipy():
    result = njo.simulate(5, samples=700, seed=6)
    counts = [*result.counts.values(), *[0] * 30]
    assert result.test("tree").statistic == pytest.approx(chisquare(counts).statistic)
    assert result.test("cone").p_value == pytest.approx(chisquare(counts[:30]).pvalue)
    row = result.shares("path")[0]
    assert (row.low, row.high) == pytest.approx(
        binomtest(row.count, 700).proportion_ci(0.95, "wilson")
    )
    assert njo.simulate(12, samples=700, seed=6).test("cone").p_value is None


def test_an_even_choice_is_rarely_called_biased():
    runs = (njo.simulate(6, samples=600, tie_break="uniform", seed=seed) for seed in range(300))
    assert 0.02 < np.mean([run.representative_bias.test.p_value < 0.05 for run in runs]) < 0.09


@pytest.mark.parametrize(
    ("options", "message"),
    [({"n": 3}, "at least 4"), ({"n": 61}, "up to 60"), ({"n": 5, "n_jobs": 0}, "n_jobs")],
)
def test_bad_options(options, message):
    with pytest.raises(njo.InputError, match=message):
        njo.simulate(**options)


def test_commands(cli, tmp_path):
    assert cli("count", 8).stdout.split()[-7:] == [
        "8",
        "4",
        "10,395",
        "264,600",
        "529,200",
        "30",
        "48",
    ]
    assert "Representative bias" in cli("simulate", 5, "--seed", 1).stdout
    chart = tmp_path / "shares.png"
    stored = json.loads(cli("simulate", 4, "--seed", 1, "--json", "--plot", chart).stdout)
    assert stored == njo.simulate(4, seed=1).to_dict()
    assert chart.read_bytes().startswith(b"\x89PNG")
