"""The audit and the check against a brute force in exact fractions."""

import io
import math
from collections import Counter
from itertools import count

import numpy as np
import pytest
from Bio import Phylo
from corpus import TIED, duplicate_heavy, outbreak, small_integers, untied
from reference import all_topologies, assert_is_nj

import nj_ordered as njo
from nj_ordered import combinatorics
from nj_ordered._audit.ties.problem import Budget, Problem
from nj_ordered._audit.ties.search import Search
from nj_ordered._audit.ties.witnesses import Ledger


def numbered(splits):
    return frozenset(frozenset(map(int, split)) for split in splits)


def splits_in(text, n):
    clades = Phylo.read(io.StringIO(text), "newick").get_nonterminals()[1:]
    sides = numbered([leaf.name for leaf in clade.get_terminals()] for clade in clades)
    return frozenset(frozenset(range(n)) - side if 0 in side else side for side in sides)


def cases(make, rng):
    """With few distinct rows nearly every tree is an NJ tree, and the brute force is slow."""
    varied = make in (small_integers, outbreak) or "metric" in make.__name__
    sizes = (
        [4, 5, 6, 6, 7] * 15 + [8] * 4
        if varied
        else [4, 5, 6, 7] * 12
        if make is duplicate_heavy
        else [4, 5, 6]
    )
    return (make(rng, n) for n in sizes)


def non_metric_duplicates(rng, n):
    distinct = rng.integers(n // 2, n - 1)
    rows = rng.permutation([*range(distinct), *rng.integers(0, 2, n - distinct)])
    return TIED[1](rng, distinct)[np.ix_(rows, rows)]


@pytest.mark.parametrize("make", [*TIED, non_metric_duplicates])
def test_exhaustive_audit_equals_brute_force(make, rng):
    for matrix in cases(make, rng):
        n, expected = len(matrix), all_topologies(matrix)
        rule, scale = rng.choice(["name", "uniform", "biopython"]), rng.choice([1, 1 / 3])
        found = njo.audit(matrix * scale, tie_break=rule)
        shared = frozenset.intersection(*expected)
        assert found.exhaustive
        assert numbered(found.dependent_splits) == numbered(found.tree.splits()) - shared
        assert splits_in(found.consensus_newick(), n) == shared
        assert found.topology_count == len(expected)
        assert Counter(splits_in(text, n) for text in found.topologies()) == Counter(expected)
        assert found.tied_steps == found.tree.tied_steps
        for split in found.dependent_splits:
            assert split not in found.witness(split).splits()
            assert_is_nj(found.witness(split), matrix, "uniform", scale)
        assert any(tie.effect == "splits" for tie in found.ties) == (len(expected) > 1)


def test_a_sampled_audit_claims_only_what_it_proved(rng):
    sampled = 0
    for matrix in cases(small_integers, rng):
        found, whole = njo.audit(matrix, budget=0, runs=2), njo.audit(matrix)
        assert all(
            x.tie in ("sampled", y.tie) for x, y in zip(found.edges, whole.edges, strict=True)
        )
        assert found.dependent_splits <= whole.dependent_splits
        if not found.exhaustive:
            sampled += 1
            assert (found.runs, found.topology_count) == (2, None)
            assert "not contradicted in 2 runs" in found.to_text(verbose=True)
            on_ties = found.verdict.splitlines()[1]
            if any(x.tie == "dependent" and not x.separates_identical for x in found.edges):
                assert on_ties.startswith("At least")
            elif not found.dependent_splits:
                assert on_ties == "None was found to rest on a tie."
        for split in found.dependent_splits:
            assert split not in found.witness(split).splits()
    assert sampled > 20


def test_duplicates_alone_do_not_exhaust_the_budget(rng):
    sizes = [60, 45, 30, 20, 11, 1, 1]
    rows = np.repeat(range(7), sizes)
    found = njo.audit((untied(rng, 7) + 1 - np.eye(7))[np.ix_(rows, rows)], budget=100)
    assert found.exhaustive
    assert list(map(len, found.identical_groups)) == sizes[:5]
    assert len(found.dependent_splits) == sum(size - 2 for size in sizes[:5])
    assert found.topology_count == math.prod(math.prod(range(1, 2 * m - 2, 2)) for m in sizes)
    assert njo.audit(np.zeros((300, 300))).topology_count == combinatorics.count_labelled_trees(300)


def test_duplicates_that_join_one_by_one_are_counted():
    """Against the triangle inequality, two ladders take the duplicates in turn, in any order."""
    rows = np.repeat(range(4), [1, 1, 1, 12])
    base = np.array([[0, 900, 1, 9], [900, 0, 900, 1], [1, 900, 0, 9], [9, 1, 9, 0]])
    found = njo.audit(base[np.ix_(rows, rows)])
    assert found.exhaustive
    assert found.topology_count == math.factorial(12)


@pytest.mark.slow
@pytest.mark.parametrize("make", [*TIED[:5], non_metric_duplicates])
def test_check_equals_brute_force(make, rng):
    for matrix in list(cases(make, rng))[:25]:
        n, valid = len(matrix), all_topologies(matrix)
        trees = [njo.nj(matrix, tie_break="uniform", seed=rng) for _ in range(3)]
        trees += [njo.nj(matrix + untied(rng, n) * noise) for noise in (0.01, 0.5, 1, 3, 9)]
        for tree in trees:
            for text in (tree.to_newick(), tree.to_newick(collapse_zero=True)):
                wanted, result = splits_in(text, n), njo.check(matrix, text)
                assert result.answer == ("yes" if any(wanted <= x for x in valid) else "no")
                if result:
                    assert wanted <= numbered(result.tree.splits())
                    assert_is_nj(result.tree, matrix, "uniform")
                else:
                    assert 1 <= result.step <= n - 3


def test_check_is_undecided_without_budget():
    cherries = np.arange(10) // 2
    matrix = np.where(cherries[:, None] == cherries, 2, 6) - 2 * np.eye(10)
    wrong = "((0,1),(2,3),((4,5),((6,8),(7,9))));"
    assert [njo.check(matrix, wrong, budget=x).answer for x in (0, 1000)] == ["undecided", "no"]


@pytest.mark.parametrize("make", [*TIED, non_metric_duplicates])
def test_proved_is_never_wrong_at_any_budget(make, rng):
    for matrix in list(cases(make, rng))[::3]:
        shared = frozenset.intersection(*all_topologies(matrix))
        tree = njo.nj(matrix, tie_break="uniform", seed=rng)
        for budget in count(0, 0.5):
            # With no sampled trees to help, only the search stands between a split and "proved".
            ledger = Ledger(Problem(njo.Distances(matrix), tree.names, 1e-12), tree)
            Search(ledger, Budget(budget)).settle(lambda *_: None)
            for step, split in enumerate(tree.splits(), 1):
                wrong = "dependent" if numbered([split]) <= shared else "proved"
                assert ledger.status(step) != wrong
            if ledger.is_settled:
                break
