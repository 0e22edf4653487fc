import dataclasses
import io
import pickle
import threading

import corpus
import numpy as np
import pytest
from Bio import Phylo
from corpus import SEVEN

import nj_ordered as njo
from nj_ordered._audit.evidence import bootstrap
from nj_ordered._audit.evidence.bootstrap import BOOTSTRAP_STREAM
from nj_ordered._tree.splits import SplitTable
from nj_ordered._util import threads
from nj_ordered._util.seeds import stream


def test_identical_sequences_get_no_support():
    found = njo.audit(dict.fromkeys("abcdef", "ACGTACGT"), bootstrap=300).bootstrap
    assert len(found.support) == 3
    assert max(found.support.values()) < 0.25


def test_support_counts_unrooted_splits():
    blocks = ["CCAAAA"] * 30 + ["AAAAGG"] * 30 + ["TTTAAA"] * 30
    found = njo.audit(
        {x: "".join(site[i] for site in blocks) for i, x in enumerate("fbdace")}, bootstrap=60
    )
    assert list(found.bootstrap.support.values()) == [1, 1, 1]
    assert 0 < found.bootstrap.same_cone < found.bootstrap.same_topology == 60
    labelled = Phylo.read(io.StringIO(found.support_newick()), "newick")
    assert [clade.confidence for clade in labelled.get_nonterminals()] == [None, 100, 100, 100]


def test_undefined_replicates_are_counted():
    found = njo.audit({**SEVEN, "fragment": "A" + "-" * 11}, bootstrap=400)
    assert found.bootstrap.undefined / 400 == pytest.approx((11 / 12) ** 12, abs=0.07)
    assert f"{found.bootstrap.undefined} had an undefined distance" in str(found)
    with pytest.raises(njo.InputError, match="needs an alignment"):
        njo.audit(np.zeros((4, 4)), bootstrap=1)


def plain_bootstrap(sequences, tree, replicates, seed):
    """A whole tree for each replicate, from columns that are really drawn."""
    letters, trees = np.array([list(row) for row in sequences.values()]), []
    for number in range(replicates):
        rng = stream(seed, BOOTSTRAP_STREAM, number)
        drawn = letters[:, rng.integers(letters.shape[1], size=letters.shape[1])]
        resampled = dict(zip(sequences, map("".join, drawn), strict=True))
        trees.append(njo.nj(resampled, tie_break="uniform", seed=rng))
    splits = [other.splits().keys() for other in trees]
    return njo.Bootstrap(
        replicates,
        0,
        sum(other.cone == tree.cone for other in trees),
        sum(other == tree.splits().keys() for other in splits),
        {split: sum(split in other for other in splits) / replicates for split in tree.splits()},
    )


@pytest.fixture
def three_threads(monkeypatch):
    monkeypatch.setattr(threads, "_LEAST_TASK_BYTES", 0)
    monkeypatch.setattr(threads, "_most_threads", lambda: 3)
    monkeypatch.setenv("OMP_NUM_THREADS", "3")


@pytest.mark.slow
@pytest.mark.parametrize("taxa", [2, 3, 4, 5, 6, 40])
@pytest.mark.parametrize("n_jobs", [None, 1, 2])
def test_counts_equal_those_of_whole_trees(taxa, n_jobs, rng, three_threads):
    sequences = corpus.as_dict(corpus.relatives(rng, taxa))
    found = njo.audit(sequences, bootstrap=60, seed=3, n_jobs=n_jobs, budget=0, runs=1)
    assert found.bootstrap == plain_bootstrap(sequences, found.tree, 60, 3)


@pytest.mark.parametrize(("n_jobs", "on_main"), [(None, False), (2, False), (1, True)])
def test_replicates_run_on_threads(n_jobs, on_main, three_threads, monkeypatch):
    seen, replicate = set(), bootstrap._replicate

    def watched(*arguments):
        seen.add(threading.current_thread() is threading.main_thread())
        return replicate(*arguments)

    monkeypatch.setattr(bootstrap, "_replicate", watched)
    njo.audit(SEVEN, bootstrap=60, n_jobs=n_jobs)
    assert seen == {on_main}


def test_threads_fit_in_memory(three_threads, monkeypatch):
    monkeypatch.setattr(threads, "memory_limit", lambda: 1000)
    assert [threads.threads_for(size) for size in (10, 200, 300, 5000)] == [3, 2, 1, 1]


def test_a_run_stops_once_nobody_waits_for_it(rng):
    started, outcomes = threading.Event(), []

    def work(interrupts):
        if interrupts:
            started.wait()
            raise KeyboardInterrupt
        started.set()
        threads._abandoned.get().wait()
        try:
            outcomes.append(njo.nj(corpus.untied(rng, 9)))
        except threads.AbandonedError:
            outcomes.append("stopped")

    with pytest.raises(KeyboardInterrupt):
        list(threads.in_order(work, [True, False], 2))
    assert outcomes == ["stopped"]


def test_splits_are_named_only_when_support_is_read(monkeypatch):
    with monkeypatch.context() as patch:
        patch.delattr(SplitTable, "names_in")
        found = njo.audit(SEVEN, bootstrap=10)
        shares = found.to_dict()["bootstrap"]["support"]
        assert "Bootstrap" in found.to_text(verbose=True)
        copied = pickle.loads(pickle.dumps(found.bootstrap))
    expected = dict(zip(found.tree.splits(), shares, strict=True))
    assert dataclasses.asdict(copied)["support"] == found.bootstrap.support == expected
    assert type(found.bootstrap.support) is dict
