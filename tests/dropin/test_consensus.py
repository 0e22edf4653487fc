import io
import random
import warnings
from functools import partial
from itertools import permutations
from operator import attrgetter

import dendropy
import pytest
from Bio import Phylo
from Bio.Phylo import Consensus
from Bio.Phylo import TreeConstruction as stock
from Bio.SeqFeature import SeqFeature, SimpleLocation
from corpus import UPGMA
from test_construction import assert_same, modern, msa, random_sequences, shape

import nj_ordered as njo
from nj_ordered import consensus
from nj_ordered._export.newick import write as write_newick
from nj_ordered._tree.ordered_tree import outline_of


def parse(*texts):
    return [Phylo.read(io.StringIO(text), "newick") for text in texts]


def newick(tree):
    return write_newick(outline_of(tree))


def groups(tree, rooted=False):
    """Each group's confidence. A split is named by its side without the first name."""
    names, found = {leaf.name for leaf in tree.get_terminals()}, {}
    for clade in tree.get_nonterminals()[1:]:
        below = {leaf.name for leaf in clade.get_terminals()}
        side = names - below if min(names) in below and not rooted else below
        found[" ".join(sorted(side))] = clade.confidence
    return found


def seeded(work):
    random.seed(7)
    return list(work()), random.random()


@pytest.mark.parametrize("sites", [1, 2, 31, 32, 33])
@pytest.mark.parametrize("with_features", [False, True])
def test_replicates_are_biopythons(sites, with_features, rng):
    alignment = msa(random_sequences(rng, "ACGT-", 3, sites))
    alignment.column_annotations["mark"] = "".join(rng.choice(list("xyz"), sites))
    alignment[0].letter_annotations["quality"] = list(range(sites))
    alignment[0].annotations |= {"molecule_type": "DNA", "source": "a lake"}
    alignment[1].features += [SeqFeature(SimpleLocation(0, 1))] * with_features

    fields = attrgetter("seq", "id", "name", "description", "annotations", "letter_annotations")

    def contents(module):
        for x in module.bootstrap(alignment, 3):
            yield x.column_annotations, [repr(fields(record)) for record in x]

    assert seeded(lambda: contents(consensus)) == seeded(lambda: contents(Consensus))


def test_replicates_of_the_new_alignment_class(rng):
    alignment = modern(["ACGT" * 5, *random_sequences(rng, "ACGT-", 3, 20)])
    ours, theirs = (
        seeded(lambda m=module: (x.format("fasta") for x in m.bootstrap(alignment, 3)))
        for module in (consensus, Consensus)
    )
    assert ours == theirs


class Jittery:
    """A user's constructor, which draws from `random` too."""

    def build_tree(self, alignment):
        tree = stock.DistanceTreeConstructor(stock.DistanceCalculator()).build_tree(alignment)
        tree.root.branch_length = random.random()
        return tree


@pytest.mark.parametrize("make", [msa, modern])
@pytest.mark.parametrize("method", ["nj", UPGMA, "own"])
def test_bootstrap_trees_are_biopythons(make, method, rng):
    alignment = make(["ACGT" * 6, *random_sequences(rng, "AAAAC-", 6, 24)])

    def trees(module, home):
        constructor = Jittery()
        if method != "own":
            constructor = home.DistanceTreeConstructor(home.DistanceCalculator(), method)
        return seeded(lambda: module.bootstrap_trees(alignment, 4, constructor))

    (ours, our_state), (theirs, their_state) = trees(consensus, njo), trees(Consensus, stock)
    assert our_state == their_state
    for pair in zip(ours, theirs, strict=True):
        assert_same(*pair)


@pytest.fixture(params=["nj", "upgma"])
def replicates(request, rng):
    random.seed(1)
    constructor = njo.DistanceTreeConstructor(njo.DistanceCalculator(), request.param)
    rows = random_sequences(rng, "AC", 4, 40)
    rows += [
        row[:30] + other
        for row, other in zip(rows, random_sequences(rng, "AC", 4, 10), strict=True)
    ]
    return list(consensus.bootstrap_trees(msa(rows), 25, constructor))


def test_majority_and_support_agree_with_dendropy(replicates):
    rooted = replicates[0].rooted
    rooting = "force-rooted" if rooted else "force-unrooted"
    text = "".join(map(newick, replicates))
    theirs = dendropy.TreeList.get(data=text, schema="newick", rooting=rooting)
    majority = theirs.consensus(min_freq=0.5, set_support_as_node_label=True)
    expected = groups(*parse(majority.as_string("newick", suppress_rooting=True)), rooted)
    found = groups(consensus.majority_consensus(iter(replicates), 0.5), rooted)
    assert len(found) > 2
    assert found == pytest.approx({group: 100 * share for group, share in expected.items()})
    for group, percent in groups(consensus.get_support(replicates[0], replicates), rooted).items():
        assert percent == pytest.approx(100 * theirs.frequency_of_bipartition(labels=group.split()))


@pytest.mark.slow
def test_strict_and_majority_agree_with_ape(replicates, write, program):
    rooted = replicates[0].rooted
    write("\n".join(map(newick, replicates)), "trees")
    for share, ours in (
        (1, consensus.strict_consensus(replicates)),
        (0.5, consensus.majority_consensus(replicates, 0.5)),
    ):
        call = f"consensus(read.tree('trees'), p={share}, rooted={str(rooted).upper()})"
        text = program("Rscript", "-e", f"library(ape); cat(write.tree({call}))")
        theirs = {x for x in groups(*parse(text), rooted) if rooted or 1 < len(x.split()) < 7}
        assert set(groups(ours, rooted)) == theirs


@pytest.mark.parametrize("method", ["strict_consensus", "majority_consensus", "adam_consensus"])
def test_the_order_of_trees_and_leaves_changes_nothing(method):
    trees = parse("((a:1,b:.1):.3,(c,d),e);", "(e,(d,b),(c,a:.2):.1);", "((c,b),e,(a:.7,d));")
    found = {repr(shape(getattr(consensus, method)(some).root)) for some in permutations(trees)}
    assert len(found) == 1


def test_leaves_are_matched_by_name_and_not_by_position():
    different = parse("((a,b),(c,d),e);", "((a,c),(b,d),e);", "((a,d),(b,c),e);")
    assert groups(consensus.strict_consensus(different)) == {}
    rotated = parse("((a,b),(c,d),e);", "(a,b,(e,(d,c)));")
    assert groups(consensus.majority_consensus(rotated)) == {"c d": 100, "c d e": 100}
    with pytest.raises(ValueError, match="unknown 'x' and lacks 'e'"):
        consensus.majority_consensus(parse("((a,b),(c,d),e);", "((a,b),(c,d),x);"))


def test_rooted_trees_count_clades_and_others_splits():
    target, rooted, unrooted = parse("((a,b),(c,d));", "(a,(b,(c,d)));", "(a,b,(c,d));")
    assert groups(consensus.get_support(target, [rooted]), True) == {"a b": 0, "c d": 100}
    assert groups(consensus.get_support(target, iter([unrooted])), True) == {"a b": 100, "c d": 100}


def test_biopythons_documented_example():
    trees = parse("(((A,B),C),(D,E));", "(((A,B),C),(D,E));", "(((A,B),(D,E)),C);")
    for name in ("strict_consensus", "adam_consensus"):
        ours, theirs = (getattr(home, name)(trees[:2]) for home in (consensus, Consensus))
        assert groups(ours, True) == groups(theirs, True)
    assert set(groups(consensus.adam_consensus(trees), True)) == {"A B", "D E"}
    # Biopython stops before "D E", which every tree has.
    majority = groups(consensus.majority_consensus(trees), True)
    assert majority == pytest.approx({"A B": 100, "D E": 100, "A B C": 200 / 3})


def test_adams_keeps_a_nesting_that_no_clade_shows():
    trees = parse("((((a,b),c),d),x);", "((((a,x),b),c),d);")
    assert set(groups(consensus.adam_consensus(trees), True)) == {"a b", "a b c"}


def test_a_cutoff_in_percent_is_warned_of(rng):
    trees = parse("((a,b),(c,d),e);", "((a,b),(c,e),d);")
    with pytest.warns(UserWarning, match=r"share.*For 70%, pass cutoff=0\.7\.") as caught:
        assert len(consensus.majority_consensus(trees, 70).root.clades) == 5
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(consensus.majority_consensus(trees, 1).get_nonterminals()) == 2

    constructor = njo.DistanceTreeConstructor(njo.DistanceCalculator())
    run = partial(consensus.bootstrap_consensus, msa(random_sequences(rng, "ACGT")), 2, constructor)
    with pytest.warns(UserWarning, match=r"cutoff=0\.5"):
        run(partial(consensus.majority_consensus, cutoff=50))
    with pytest.raises(TypeError, match="must be a function, not 70"):
        run(70)
