"""A fork shares rows with its original, yet each goes on as if it were alone."""

import tracemalloc

import corpus
import numpy as np
import pytest

import nj_ordered as njo
from nj_ordered._engine.rules import UNIFORM
from nj_ordered._tree.build import start_run, tree_from_table


def start(distances):
    return start_run(distances, distances.names, 1e-12)


def join_some(run, pairs, count, rng):
    for _ in range(min(count, run.boughs - 3)):
        run.search()
        slots = run.tied_slots()
        pairs.append(run.pair_in(*slots[rng.integers(len(slots))]))
        run.join(*pairs[-1])


def assert_same_as_alone(run, pairs, distances):
    alone = start(distances)
    for pair in pairs:
        alone.search()
        alone.join(*pair)
    assert run.finish(UNIFORM) == alone.finish(UNIFORM)


@pytest.mark.parametrize("make", [corpus.small_integers, corpus.duplicate_heavy, corpus.outbreak])
@pytest.mark.usefixtures("either_way")
def test_forks_equal_runs_that_were_never_forked(make, rng):
    """There are taxa enough for squeezes, and runs are dropped so that some are left alone."""
    distances = njo.Distances(make(rng, 150) / 7)
    living = [(start(distances), [])]
    finished = 0
    while finished < 4:
        run, pairs = living.pop(rng.integers(len(living)))
        join_some(run, pairs, rng.integers(25), rng)
        if not living or rng.random() < 0.4:
            living.append((run.fork(), [*pairs]))
        if run.boughs > 3 and rng.random() < 0.7:
            living.append((run, pairs))
        elif run.boughs < 60:
            assert_same_as_alone(run, pairs, distances)
            finished += 1


@pytest.mark.usefixtures("either_way")
def test_forks_that_outgrow_their_array_move_together(rng):
    distances = njo.Distances(corpus.small_integers(rng, 20))
    run = start(distances)
    first_cells = run.state.cells
    forks = [(run.fork(), []) for _ in range(30)]
    for _ in range(17):
        for fork, _pairs in forks:
            fork.search()
        for fork, pairs in forks:  # As in the search, others take the room that a search found.
            slots = fork.tied_slots()
            pairs.append(fork.pair_in(*slots[rng.integers(len(slots))]))
            fork.join(*pairs[-1])
    assert all(fork.state.cells is run.state.cells for fork, _ in forks)
    assert run.state.cells is not first_cells
    for fork, pairs in [*forks, (run, [])]:
        assert_same_as_alone(fork, pairs, distances)


def test_a_fork_takes_a_small_part_of_a_copys_memory(rng):
    run = start(njo.Distances(corpus.untied(rng, 1500)))
    tracemalloc.start()
    forks = [run.fork() for _ in range(3)]
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak / len(forks) < run.bytes / 5


def test_a_copy_reuses_the_triangle_of_a_spent_one(rng):
    distances = njo.Distances(corpus.outbreak(rng, 200))
    run = start(distances)
    spent = run.copy()
    expected = tree_from_table(distances.names, spent.finish(UNIFORM))
    again = run.copy(spent)
    assert np.shares_memory(again.state.cells, spent.state.cells)
    assert tree_from_table(distances.names, again.finish(UNIFORM)) == expected
