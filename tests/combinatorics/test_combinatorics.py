import math
from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, islice

import pytest
from corpus import ladder_pairs
from scipy.stats import chisquare

import nj_ordered as njo
from nj_ordered import combinatorics as comb

PAPER_TREE = njo.OrderedTree.from_newick("(③(c,①(a,b)),②(e,f),d)")


@cache
def brute_force(n):
    states = [(set(range(n)), [])]
    for node in range(n, 2 * n - 3):
        states = [
            (boughs - set(pair) | {node}, [*pairs, pair])
            for boughs, pairs in states
            for pair in combinations(boughs, 2)
        ]
    return [njo.OrderedTree("abcdefg"[:n], pairs) for _, pairs in states]


@pytest.mark.parametrize(
    ("count", "expected"),
    [
        (comb.count_tree_shapes, [1, 1, 2, 2, 4, 6, 11, 18, 37, 66, 135]),
        (comb.count_labelled_trees, [3, 15, 105, 945, 10_395]),
        (comb.count_cones, [3, 30, 450, 9_450, 264_600, 9_525_600]),
        (comb.count_ordered_trees, [6, 60, 900, 18_900, 529_200, 19_051_200]),
        (comb.count_nj_paths, [1, 2, 5, 12, 30, 76]),
        (comb.count_cone_types, [1, 1, 3, 11, 48]),
    ],
)
def test_published_counts(count, expected):
    assert [count(n) for n in range(4, 4 + len(expected))] == expected
    with pytest.raises(njo.InputError, match="at least"):
        count(2)


@pytest.mark.slow
@pytest.mark.parametrize("n", [4, 5, 6, 7])
def test_formulas_match_enumeration(n):
    trees = brute_force(n)
    assert len(trees) == comb.count_ordered_trees(n)
    assert len({tree.cone for tree in trees}) == comb.count_cones(n)
    assert len({tree.cone.type for tree in trees}) == comb.count_cone_types(n)
    weights = {path: comb.path_weight(path) for path in comb.nj_paths(n)}
    assert weights == Counter(map(comb.nj_path, trees))
    assert len(weights) == comb.count_nj_paths(n)
    by_topology = defaultdict(list)
    for tree in trees:
        by_topology[frozenset(tree.splits())].append(tree)
    assert len(by_topology) == comb.count_labelled_trees(n)
    for group in by_topology.values():
        assert Counter(comb.orders(group[0])) == Counter(group)
    counts = [comb.count_orders(group[0]) for group in by_topology.values()]
    assert counts == [len(group) for group in by_topology.values()]
    assert sum(counts) == comb.count_ordered_trees(n)


def test_triangles_match_closed_forms():
    rows = comb.motzkin_triangle(12)
    assert rows[4] == [9, 12, 9, 4, 1]
    assert rows == [[comb.motzkin_number(k, j) for j in range(k + 1)] for k in range(13)]
    for n in range(4, 40):
        assert comb.count_ordered_trees(n, method="triangle") == comb.count_ordered_trees(n)


def test_the_papers_example():
    assert comb.word(PAPER_TREE) == "ααγ"
    assert comb.bough_vectors(PAPER_TREE) == ((6, 0), (4, 1), (2, 2), (1, 2))
    assert comb.motzkin_path(PAPER_TREE) == ((0, 0), (1, 1), (2, 1))


def test_paths_go_both_ways():
    for path in comb.nj_paths(10):
        assert comb.motzkin_to_nj(comb.nj_to_motzkin(path)) == path
    for bad in ([(0, 0), (1, -1)], [(0, 0), (1, 1), (2, 2), (3, 3)], [(0, 0), (2, 0)], []):
        with pytest.raises(njo.InputError, match="Motzkin path"):
            comb.motzkin_to_nj(bad)


def test_rank_is_a_bijection():
    trees = list(comb.ordered_trees(6))
    assert set(trees) == set(brute_force(6))
    assert list(map(comb.rank, trees)) == list(range(900))
    large = comb.random_ordered_tree(500, seed=1)
    assert comb.unrank(500, comb.rank(large)) == large
    assert comb.from_weighted_path(large.names, comb.weighted_path(large)) == large
    assert comb.rank(next(comb.ordered_trees(100))) == 0
    with pytest.raises(njo.InputError, match="below"):
        comb.unrank(6, 900)


def test_random_trees_are_uniform(rng):
    counts = Counter(comb.rank(comb.random_ordered_tree(5, seed=rng)) for _ in range(3000))
    assert chisquare([counts[rank] for rank in range(60)]).pvalue > 0.001


def test_orders_of_foreign_trees():
    rooted = "(((a,b),(c)),(d,(e,f)));"
    views = [PAPER_TREE.to_biopython(), PAPER_TREE.to_dendropy(), PAPER_TREE.to_ete3(), rooted]
    assert list(map(comb.count_orders, views)) == [8] * 4
    with pytest.raises(njo.InputError, match="polytomies"):
        comb.count_orders("(a,b,c,(d,e));")


def test_orders_of_a_long_ladder():
    ladder = njo.OrderedTree(range(5000), ladder_pairs(5000))
    assert math.log2(comb.count_orders(ladder)) == 4997
    assert len(set(islice(comb.orders(ladder), 3))) == 3
