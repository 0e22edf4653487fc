import numpy as np
import pytest

import nj_ordered as njo


def test_subsets_of_a_random_matrix_follow_the_volumes(rng):
    lower = np.tril(np.abs(rng.standard_normal((150, 150))), -1)
    found = njo.audit(lower + lower.T, subsets=2000).subsets
    assert found.on_wall == 0
    assert {label: count / 2000 for label, count in found.counts.items()} == pytest.approx(
        found.volumes, abs=0.04
    )
    assert njo.audit(np.zeros((9, 9)), subsets=10, subset_size=5).subsets.on_wall == 10
