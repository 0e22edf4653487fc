import json

import numpy as np
import pandas as pd
import pytest
from corpus import SEVEN, as_text, outbreak, untied

import nj_ordered as njo


def test_a_tie_that_moves_real_edges():
    found = njo.audit(njo.distances(SEVEN, "snp"))
    assert (found.exhaustive, found.topology_count, found.radius) == (True, 2, 0)
    assert found.ties == (njo.Tie(2, 3, ((1, 5), (2, 3), (4, 5)), "splits"),)
    assert as_text(found.nonzero_dependent_splits) == ["bcdf", "bf"]
    assert not found.zero_dependent_splits
    assert as_text(found.witness("bf").splits()) == ["bcdef", "cd", "cdef", "ef"]
    assert "\n2 rest on a tie (the longest: 0.62 substitutions).\n" in found.verdict
    with pytest.raises(njo.InputError, match="no witness"):
        found.witness("cd")


def test_a_tie_that_only_swaps_joins_is_harmless():
    cherries = np.arange(6) // 2
    found = njo.audit(np.where(cherries[:, None] == cherries, 2, 6) - 2 * np.eye(6))
    assert [(tie.step, tie.effect) for tie in found.ties] == [(1, "order"), (2, "order")]
    assert (found.on_wall, found.dependent_splits, found.topology_count) == (True, set(), 1)
    assert "harmless" in found.to_text(verbose=True)


def test_says_when_rounding_exceeds_the_radius(rng):
    matrix = untied(rng, 30)
    coarse = njo.audit(matrix.round(2))
    assert 0 < coarse.radius < coarse.rounding == 0.005
    assert "smaller than the rounding" in coarse.to_text(verbose=True)
    assert "rounding" not in str(njo.audit(matrix))


@pytest.mark.parametrize("n", [1, 2, 3])
def test_too_few_taxa_for_a_split(n):
    found = njo.audit(np.zeros((n, n)))
    assert (found.exhaustive, found.topology_count, len(list(found.topologies()))) == (True, 1, 1)
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["summary"]["radius"] is None
    assert "no groups to judge" in found.to_html()
    assert len(found.identical_groups) == (n > 1)


def test_json_repeats_the_run(rng):
    matrix = outbreak(rng, 40)
    found = njo.audit(matrix, tie_break="uniform", seed=None, budget=0, runs=3, subsets=5)
    stored = json.loads(json.dumps(found.to_dict()))
    assert njo.audit(matrix, **stored["settings"]).to_dict() == stored
    assert njo.OrderedTree.from_json(json.dumps(stored)) == found.tree


@pytest.mark.parametrize("name", ["brca1_55.fasta", "woodmouse_15.fasta"])
def test_divergent_alignments_have_no_dependent_split(data, name):
    found = njo.audit(data(name))
    assert (found.exhaustive, found.dependent_splits, found.on_wall) == (True, set(), False)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "model", "least", "nonzero"),
    [
        ("adh_protein_27.aln", "identity", 20, 0),
        ("h1n1pdm_ha_433.fasta.gz", "identity", 315, 1),
        ("phylip_lower_cgmlst_198.phylip", None, 180, 16),
    ],
)
def test_finds_all_that_row_shuffles_remove(data, rng, name, model, least, nonzero):
    distances = njo.read_distances(data(name), model=model)
    found = njo.audit(distances, tie_break="biopython")
    assert len(found.dependent_splits) >= least
    assert len(found.nonzero_dependent_splits) >= nonzero
    for _ in range(5):
        rows = rng.permutation(len(distances))
        shuffled = distances.matrix[np.ix_(rows, rows)], [distances.names[row] for row in rows]
        other = njo.nj(*shuffled, tie_break="biopython")
        assert found.tree.splits().keys() - other.splits() <= found.dependent_splits
        assert njo.check(distances, other.to_newick(annotations=False))


@pytest.mark.parametrize("wrap", [np.asarray, pd.DataFrame])
def test_an_audit_does_not_look_at_the_callers_array_again(wrap, rng):
    matrix = 1 - np.eye(5)
    found = njo.audit(wrap(matrix) if wrap is np.asarray else wrap(matrix, copy=False))
    matrix[:] = untied(rng, 5)
    assert found.topology_count == 15
    for split in found.dependent_splits:
        assert njo.check(1 - np.eye(5), found.witness(split))
