"""What is support in other programs' trees, and what only looks like it."""

import warnings

import pytest

import nj_ordered as njo


def read(first, second, lengths=(0.1, 0.2)):
    """Give the support of two groups, and the warnings."""
    text = f"((a:1,b:1){first}:{lengths[0]},(c:1,d:1){second}:{lengths[1]},e:1);"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        support = njo.Phylogram.read(text).support()
    found = [support.get(frozenset(group)) for group in ("cde", "cd")]
    return found, " ".join(str(x.message) for x in caught)


@pytest.mark.parametrize(
    "comment",
    ["[&state=coast,prob={}]", "[&prob={},anc_state=2]", '[&host="bat",prob={}]'],
)
def test_the_probability_of_a_state_is_no_support(comment):
    support, said = read(comment.format(0.9), comment.format(0.6))
    assert support == [None, None]
    assert "'prob' was taken for the probability of" in said


@pytest.mark.parametrize(
    "comment",
    [
        '[&prob={},prob_stddev=0.0e+00,prob_range={{0.5,1}},prob(percent)="90",rate=NaN]',
        '[&!color=#ff0000,!name="Clade",prob={}]',
        "[&state=coast,prob=0.1,posterior={}]",
        "[&location=UK,location.prob=0.1,posterior={}]",
    ],
)
def test_the_probability_of_a_group_is(comment):
    assert read(comment.format(0.9), comment.format(0.6))[0] == [0.9, 0.6]


@pytest.mark.parametrize(
    "comment", ['[&label="{}"]', "[&label={}]", '[&!rotate=true,support="{}"]']
)
@pytest.mark.parametrize("labels", [("97.4/100", "0/55"), ("97.4/1/100", "/0.3/55")])
def test_figtree_changes_nothing_in_iqtrees_labels(comment, labels):
    found = read(*map(comment.format, labels))
    assert found == read(*labels)
    assert found[0] == [1, 0.55]


@pytest.mark.parametrize(
    ("labels", "lengths", "is_repeated"),
    [
        ((93, 57), (93, 57), True),
        ((93, 57), (0.93, 0.57), True),
        (("[&prob=0.93]", "[&prob=0.57]"), (0.93, 0.57), True),
        ((100, 100), (100, 100), True),
        ((93, 57), (93, 12), False),
        ((1, 1), (1, 1), False),
    ],
)
def test_lengths_that_repeat_the_support(labels, lengths, is_repeated):
    support, said = read(*labels, lengths)
    assert None not in support
    assert ("lengths only repeat the support" in said) == is_repeated
