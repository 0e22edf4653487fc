from collections import Counter

import numpy as np
import pytest
from corpus import TIED, ladder_pairs, untied
from scipy.spatial.distance import squareform

import nj_ordered as njo
from nj_ordered import combinatorics


def cones(n):
    return list({tree.cone: None for tree in combinatorics.ordered_trees(n)})


@pytest.mark.parametrize("n", [4, 5, 6])
def test_a_random_matrix_lies_in_its_own_cone_only(n, rng):
    walls = {cone: cone.inequalities() for cone in cones(n)}
    assert {rows.shape for rows in walls.values()} == {{4: (2, 6), 5: (11, 10), 6: (25, 15)}[n]}
    for _ in range(30):
        matrix = untied(rng, n)
        inside = [cone for cone, rows in walls.items() if (rows @ squareform(matrix) >= 0).all()]
        assert inside == [njo.nj(matrix, "abcdef"[:n]).cone]


@pytest.mark.parametrize("make", [*TIED, untied])
def test_membership_agrees_with_the_inequalities_on_walls_too(make, rng):
    for _ in range(3):
        matrix = make(rng, 5)
        for cone in cones(5):
            slack = (cone.inequalities() @ squareform(matrix)).min()
            assert cone.contains(matrix, "abcde") == (slack >= 0)
            assert cone.contains(matrix[::-1, ::-1], "edcba", strict=True) == (slack > 0)


def test_inner_points_of_all_cones_at_six_taxa():
    assert len(cones(6)) == 450
    for cone in cones(6):
        point = cone.inner_point()
        assert njo.nj(point).cone == cone
        assert (cone.inequalities() @ squareform(point.matrix)).min() > 0


def test_inner_points_of_large_cones(rng):
    trees = [combinatorics.random_ordered_tree(n, seed=rng) for n in (9, 20, 40, 700)]
    ladder = njo.OrderedTree(range(700), ladder_pairs(700))
    for tree in (*trees, ladder, njo.nj(np.zeros((700, 700)))):
        point = tree.cone.inner_point()
        assert njo.nj(point).cone == tree.cone
        assert tree.cone.contains(point, strict=True)


def test_types_at_six_taxa():
    assert Counter(cone.type for cone in cones(6)) == {
        "(•,①(•,•))|(•,②(•,•))": 180,
        "(•,•)|(①(•,•),②(•,•))": 90,
        "(•,•)|(•,②(•,①(•,•)))": 180,
    }


def test_limits():
    cone = combinatorics.random_ordered_tree(61, seed=0).cone
    with pytest.raises(njo.InputError, match="up to 60 taxa"):
        cone.inequalities()
    with pytest.raises(njo.InputError, match="taxa differ"):
        cone.contains(np.zeros((61, 61)))
