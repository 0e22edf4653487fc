import pickle

import corpus
import numpy as np
import pytest

import nj_ordered as njo
from nj_ordered import InputError, OrderedTree

PAPER_TREE = "(③(c,①(a,b)),②(e,f),d)"


def test_joins_splits_and_center():
    tree = njo.nj(corpus.PAPER_D, "abcde")
    assert [(j.step, j.left, j.right, j.kind, j.tied_pairs) for j in tree.joins] == [
        (1, 0, 1, "alpha", 1),
        (2, 2, 4, "alpha", 2),
    ]
    assert tree.splits() == {frozenset("cde"): 15 / 8, frozenset("ce"): 11 / 8}
    assert (tree.center, tree.tied_steps) == ((6, 5, 3), ())
    assert tree.join_of("ab") == tree.join_of("cde") == tree.joins[0]
    assert tree.join_of("ac") is None


@pytest.mark.parametrize("make", [corpus.untied, corpus.outbreak])
def test_partner_shares_splits_and_cone(make, rng):
    for n in range(4, 12):
        tree = njo.nj(make(rng, n))
        partner = tree.partner()
        assert partner != tree == partner.partner()
        assert partner.joins[:-1] == tree.joins[:-1]
        assert partner.splits() == tree.splits()
        assert len({tree.cone, partner.cone}) == 1


def test_same_topology_can_lie_in_different_cones():
    first, second = (njo.nj(matrix, "abcde") for matrix in (corpus.PAPER_D, corpus.PAPER_D2))
    assert first.splits().keys() == second.splits().keys()
    assert first.cone != second.cone


def test_is_immutable_and_picklable():
    tree = njo.nj(corpus.PAPER_D)
    for target, attribute in ((tree, "names"), (tree, "joins"), (tree.joins[0], "step")):
        with pytest.raises(AttributeError):
            setattr(target, attribute, 1)
    assert {pickle.loads(pickle.dumps(tree))} == {tree}


@pytest.mark.parametrize("n", [1, 2, 3, 4, 20, 130])
@pytest.mark.parametrize("rule", ["name", "uniform"])
def test_both_notations_read_back(n, rule, rng):
    names = [*corpus.AWKWARD_NAMES, "'", " x ", "tab\tnew\nline", *map(str, range(200))][:n]
    tree = njo.nj(corpus.non_metric(rng, n) / 3, names, tie_break=rule, seed=1)
    for text in (tree.to_newick(), tree.to_newick(step_labels=True, quote_names=True)):
        assert OrderedTree.from_newick(text) == tree
    assert OrderedTree.from_newick(tree.to_newick()).to_newick() == tree.to_newick()
    assert OrderedTree.from_newick(tree.ordered_newick()).ordered_newick() == tree.ordered_newick()
    labelled = OrderedTree.from_newick(tree.to_newick(annotations=False, step_labels=True))
    assert (labelled.cone, labelled.splits()) == (tree.cone, tree.splits())


def test_circled_numbers():
    text = OrderedTree(range(104), corpus.ladder_pairs(104)).ordered_newick()
    for leaf, label in (
        (20, "⑳"),
        (21, "㉑"),
        (35, "㉟"),
        (36, "㊱"),
        (50, "㊿"),
        (51, "⑤①"),
        (100, "①⓪⓪"),
    ):
        assert f",{label}({leaf}," in text


def test_paper_notation_has_no_lengths():
    tree = OrderedTree.from_newick(" (③(c, ①(a,b)),②(e,f), d);\n")
    assert tree.ordered_newick() == PAPER_TREE
    assert [join.kind for join in tree.joins] == ["alpha", "alpha", "gamma"]
    assert set(tree.lengths) == {None}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(①(c,③(a,b)),②(e,f),d)", "later step"),
        ("(③(c,①(a,b)),①(e,f),d)", "each of the steps"),
        ("(④(c,①(a,b)),②(e,f),d)", "each of the steps"),
        ("((c,①(a,b)),②(e,f),d)", "has no step"),
        ("((a,b),c,d);", "no steps"),
        ("((a,b)95,c,d);", "each of the steps"),
        ("((a,b)0.9,c,d);", "whole number"),
        ("(①(a,b),②(c,d))", "2 children"),
        ("(①(a,a),c,d)", "Duplicate"),
        ("(①(a,),c,d)", "no name"),
        ("((a,b)[&&NHX:nj_step=1:nj_kind=beta],c,d);", "marked beta"),
        ("(①(a,b),c,d", "not closed"),
        ("(①(a,b),c,d));", "not expected"),
        ("(①(a,'b),c,d)", "quote"),
        ("(a:x,b,c);", "finite number"),
        ("(a,b,c);(a,b,c);", "more than one"),
        ("", "no name"),
    ],
)
def test_from_newick_refuses(text, message):
    with pytest.raises(InputError, match=message):
        OrderedTree.from_newick(text)


@pytest.mark.parametrize("pairs", [[(0, 0), (1, 2)], [(0, 1), (1, 2)], [(0, 6), (1, 2)], [(0, 1)]])
def test_constructor_refuses_what_is_no_order(pairs):
    with pytest.raises(InputError):
        OrderedTree("abcde", pairs)


def test_negative_and_zero_lengths():
    tree = OrderedTree("abcde", [(0, 1), (2, 3)], lengths=[-1, 1, 1, 1, 1, 1e-17, -0.5])

    def text(**options):
        return tree.to_newick(annotations=False, **options)

    assert text() == "((c:1.0,d:1.0):-0.5,(a:-1.0,b:1.0):1e-17,e:1.0);"
    assert text(clamp_negative=True) == "((c:1.0,d:1.0):0.0,(a:0.0,b:1.0):1e-17,e:1.0);"
    assert text(collapse_zero=True) == "((c:1.0,d:1.0):-0.5,a:-1.0,b:1.0,e:1.0);"
    assert text(collapse_zero=True, clamp_negative=True) == "(c:1.0,d:1.0,a:0.0,b:1.0,e:1.0);"


@pytest.mark.slow
def test_a_ladder_of_20000_leaves(rng):
    n = 20_000
    tree = OrderedTree(range(n), corpus.ladder_pairs(n), lengths=rng.random(2 * n - 3))
    assert OrderedTree.from_newick(tree.to_newick()) == tree
    assert OrderedTree.from_newick(tree.ordered_newick()).cone == tree.partner().cone
    assert OrderedTree.from_json(tree.to_json()) == pickle.loads(pickle.dumps(tree))


def test_identical_sequences_make_a_shallow_tree():
    text = njo.nj(np.zeros((256, 256))).ordered_newick()
    assert max(np.cumsum([(c == "(") - (c == ")") for c in text])) == 8
