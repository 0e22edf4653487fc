"""However the distances are counted and held, they and their tree are the same to the bit."""

import pickle

import numpy as np
import pytest
from corpus import as_dict, relatives

import nj_ordered as njo
from nj_ordered._engine import load, run, state
from nj_ordered._input import comparison, storage
from nj_ordered._input.matrix import contents_of


@pytest.mark.parametrize("weighted", [False, True])
def test_mended_counts_equal_a_plain_count(weighted, rng, either_way):
    rows = relatives(rng)
    weights = rng.integers(0, 3, rows.shape[1]) if weighted else np.ones(rows.shape[1])
    both = (rows != "N")[:, None] & (rows != "N")
    expected = ((rows[:, None] != rows) & both) @ weights / (both @ weights)
    found = njo.distances(as_dict(rows), weights=weights)
    assert contents_of(found).storage.size < len(rows)
    assert found.matrix.tolist() == expected.tolist()


@pytest.mark.parametrize("kind", [storage.Triangle, storage.Computed])
@pytest.mark.parametrize("rule", ["name", "uniform", "biopython"])
def test_shared_rows_give_the_square_matrixs_tree(kind, rule, rng, monkeypatch):
    if kind is storage.Computed:
        monkeypatch.setattr(comparison, "_LARGEST_TRIANGLE", 0)
    found = njo.distances(as_dict(relatives(rng, 150)), "tn93")
    assert type(contents_of(found).storage) is kind
    expected = njo.nj(found.matrix, found.names, tie_break=rule, seed=1)
    assert njo.nj(found, tie_break=rule, seed=1) == expected
    assert njo.nj(pickle.loads(pickle.dumps(found)), tie_break=rule, seed=1) == expected


def test_equal_sequences_with_no_known_site_have_no_distance():
    with pytest.raises(njo.InputError, match="no comparable site"):
        njo.distances({"a": "NN", "b": "NN"})


def test_a_triangle_that_starts_small_grows(rng, monkeypatch):
    found = njo.distances(as_dict(relatives(rng, 900)), "snp")
    expected, grown = njo.nj(found, tie_break="uniform", seed=1), []

    def tight(taxa, rows, *rest):
        whole = state.allocate(taxa, rows, *rest)
        room = whole.start[rows + 1]
        bounds = whole.block_bound[: room // state.BLOCK]
        return whole._replace(cells=whole.cells[:room], block_bound=bounds)

    monkeypatch.setattr(load, "allocate", tight)
    monkeypatch.setattr(run, "repacked", lambda x: grown.append(1) or state.repacked(x))
    assert njo.nj(found, tie_break="uniform", seed=1) == expected
    assert grown


def test_rows_with_one_hash_are_still_compared():
    rows = [0, 1, 2, 1, 0, 2]
    matrix = np.array([[0, 1, 2], [1, 0, 3], [2, 3, 0]])[np.ix_(rows, rows)]
    firsts = load._first_equals(storage.Square(matrix, 3), np.zeros(6, np.int64))
    assert firsts.tolist() == [0, 1, 2, 1, 0, 2]
