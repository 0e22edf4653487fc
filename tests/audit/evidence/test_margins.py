"""Margins against explicit inequalities in exact fractions."""

import numpy as np
import pytest
from corpus import PAPER_D, PAPER_D2, TIED, untied
from reference import Reduction
from scipy.spatial.distance import squareform

import nj_ordered as njo


@pytest.mark.parametrize("make", [*TIED[:4], untied])
def test_margins_and_ties_equal_explicit_inequalities(make, rng):
    for n in [4, 5, 6, 7, 9, 12] * 8:
        matrix = make(rng, n)
        found, state = njo.audit(matrix, budget=100, runs=1), Reduction(matrix)
        rows = found.cone.inequalities()
        walls = rows @ squareform(matrix) / np.abs(rows).sum(axis=1)
        assert found.radius == pytest.approx(walls.min(), abs=1e-14)
        assert found.on_wall == (walls.min() == 0)
        ties = {tie.step: tie for tie in found.ties}
        for join, margin in zip(found.tree.joins, found.margins, strict=True):
            q, pair = state.q(), (join.left, join.right)
            gaps = {x: q[x] - q[pair] for x in q if x != pair and (len(q) > 6 or {*x} & {*pair})}
            assert margin.gap == pytest.approx(float(min(gaps.values())), abs=1e-12)
            assert margin.gap == pytest.approx(float(gaps[margin.runner_up]), abs=1e-12)
            if tie := ties.get(join.step):
                assert tie.count == len(state.tied_pairs())
                assert len({*tie.pairs} & {*state.tied_pairs()}) == min(tie.count, 20)
            state = state.joined(*pair)


def test_margins_past_a_squeeze(rng):
    matrix = untied(rng, 260)
    found, d = njo.audit(matrix), np.pad(matrix, (0, 257))
    boughs = list(range(260))
    for join, margin in zip(found.tree.joins[:-1], found.margins, strict=False):
        live, a, b = d[np.ix_(boughs, boughs)], join.left, join.right
        q = (len(boughs) - 2) * live - live.sum(axis=0) - live.sum(axis=0)[:, None]
        best, second = np.sort(q[np.triu_indices(len(q), 1)])[:2]
        assert margin.gap == pytest.approx(second - best, abs=1e-9)
        node = 259 + join.step
        d[node] = d[:, node] = (d[a] + d[b] - d[a, b]) / 2
        d[node, node], boughs = 0, [x for x in boughs if x not in (a, b)] + [node]


def test_the_papers_radii():
    assert [njo.audit(d).radius for d in (PAPER_D, PAPER_D2)] == pytest.approx([1 / 6, 1 / 4])
