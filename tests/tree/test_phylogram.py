import io

import dendropy
import numpy as np
import pytest
from Bio import Phylo
from corpus import AWKWARD_NAMES, SEVEN, non_metric, outbreak, untied

import nj_ordered as njo
from nj_ordered import Phylogram


def depths(newick):
    tree = Phylo.read(io.StringIO(newick), "newick")
    return {leaf.name: tree.distance(leaf) for leaf in tree.get_terminals()}


def top_sides(newick):
    root = Phylo.read(io.StringIO(newick), "newick").root
    return {frozenset(leaf.name for leaf in child.get_terminals()) for child in root}


def test_midpoint_agrees_with_dendropy(rng):
    negative = 0
    for n in [3, 4, 5, 8, 13, 30] * 4:
        tree = njo.nj(untied(rng, n), [f"t{i}" for i in range(n)])
        negative += min(tree.lengths) < 0
        theirs = tree.to_dendropy()
        theirs.reroot_at_midpoint()
        expected = depths(theirs.as_string("newick", suppress_rooting=True))
        assert depths(tree.phylogram(root="midpoint").to_newick()) == pytest.approx(expected)
    assert negative > 5


def test_outgroups_agree_with_ape(rng, write, program):
    found = njo.audit(
        {f"t{i}": "".join(rng.choice(list("AC"), 30)) for i in range(12)}, bootstrap=9
    )
    write(found.support_newick(), "tree")
    for side in list(found.tree.splits())[::3]:
        call = f"root(read.tree('tree'), c{(*side,)}, resolve.root=TRUE, edgelabel=TRUE)"
        theirs = program("Rscript", "-e", f"library(ape); cat(write.tree({call}))")
        ours = found.phylogram(root=side)
        assert top_sides(ours.to_newick()) == top_sides(theirs)
        assert ours.splits() == pytest.approx(Phylogram.read(theirs).splits())
        assert ours.support() == pytest.approx(Phylogram.read(theirs).support(), abs=1e-4)


@pytest.mark.parametrize("make", [outbreak, non_metric, lambda _, n: np.zeros((n, n))])
def test_every_root_keeps_all_on_its_edge(make, rng):
    found = njo.audit(make(rng, 11), budget=50, runs=2)
    names, ties = frozenset(found.tree.names), {edge.split: edge.tie for edge in found.edges}
    for root in ["midpoint", *names, *ties, *(names - split for split in ties)]:
        rooted = found.phylogram(root="7").phylogram(root=root)
        assert rooted.rooted
        assert rooted.splits() == pytest.approx(found.tree.splits())
        tree = rooted.to_biopython()
        assert len(tree.root.clades) == 2
        assert tree.total_branch_length() == pytest.approx(sum(found.tree.lengths))
        for clade in tree.get_nonterminals()[1:]:
            below = frozenset(leaf.name for leaf in clade.get_terminals())
            join = found.tree.join_of(below)
            assert clade.nj_step == (join and join.step)
            assert getattr(clade, "nj_tie", None) == ties.get(below, ties.get(names - below))


@pytest.mark.parametrize("n", [1, 2, 3])
def test_tiny_trees(n):
    tree = njo.nj(2 - 2 * np.eye(n)).phylogram(root="midpoint")
    assert sorted(Phylogram.read(tree.to_newick()).names) == list("012"[:n])
    assert set(depths(tree.to_newick()).values()) == {0 if n == 1 else 1}


def test_bad_outgroups_say_why():
    tree = Phylogram.read("((a,b),(c,d),((e,f),g));")
    with pytest.raises(njo.InputError, match=r"not a clade.*also has 'f'"):
        tree.phylogram(root=["e", "g"])
    with pytest.raises(njo.InputError, match="No taxon is named 'x'"):
        tree.phylogram(root="x")
    with pytest.raises(njo.InputError, match="Did you mean 'e'"):
        tree.phylogram(root="E")
    with pytest.raises(njo.InputError, match="leave at least one out"):
        tree.phylogram(root=list("abcdefg"))


def test_an_outgroup_may_be_part_of_a_polytomy():
    rooted = Phylogram.read("(a,b,c,(d,e),f);").phylogram(root=["b", "d", "e"])
    assert rooted.to_newick() == "((a,c,f),(b,(d,e)));"


def test_collapsing():
    tree = Phylogram.read("(((a:1,b:1)90:2,c:1)40:3,(d:1,e:1)70:0.1,f:9);")
    with pytest.warns(UserWarning, match="moves two taxa by 3"):
        assert tree.phylogram(min_support=0.7).to_newick().count("(") == 3
    assert [*map(sorted, tree.phylogram(min_length=2.5).splits())] == [["d", "e", "f"]]
    rooted = tree.phylogram(root="f", min_length=99)
    assert rooted.to_newick() == "(f:4.5,(a:1.0,b:1.0,c:1.0,d:1.0,e:1.0):4.5);"
    with pytest.raises(njo.InputError, match="from 0 to 1"):
        tree.phylogram(min_support=70)
    found = njo.audit(SEVEN)
    kept = found.phylogram(root="midpoint", collapse_ties=True).splits()
    assert kept.keys() == found.tree.splits().keys() - found.dependent_splits
    with pytest.raises(njo.InputError, match="no support"):
        found.phylogram(min_support=0.7)


@pytest.mark.slow
def test_a_ladder_of_20000_leaves():
    n = 20_000
    pairs = [(0, 1), *((i + 2, n + i) for i in range(n - 4))]
    ladder = njo.OrderedTree(range(n), pairs, lengths=[1.0] * (2 * n - 3))
    for root, first in (("midpoint", 10_000), ("0", 1)):
        rooted = Phylogram.read(ladder.phylogram(root=root).to_nexus())
        linkage = rooted.to_linkage()
        sizes = [1 if x < n else linkage[int(x) - n, 4] for x in linkage[-1, :2]]
        assert sizes == [first, n - first]


@pytest.mark.parametrize(
    "text",
    [
        "((a:1,b:1)95:1,c:1,d:1);",
        "((a:1,b:1)0.950:1,c:1,d:1);",
        "((a:1,b:1)80.2/95:1,c:1,d:1);",
        "((a:1,b:1):1[95],c:1,d:1);",
        "[&R] ((a:1,b:1)95:0.25,(c:1,d:1):0.75);",
        "((a:1,b:1):1[&&NHX:B=95],c:1,d:1);",
        "#NEXUS\n[it's; a comment]\nbegin trees;\ntranslate 1 a, 2 'b', 3 c,\n4 d;\n"
        "tree con [&lnP=-3] = [&U] ((1:1,2:1)[&prob=9.5e-01,range={1,2}]:1[&x=1],3:1,4:1);\nend;",
        "#nexus\nbegin taxa; taxlabels a b c d; end;\n"
        "begin trees; tree * t = ((1,2)[&label=95]:1,3,4); end;",
        '<?xml version="1.0"?>\n<!-- a comment -->\n<phyloxml xmlns="http://www.phyloxml.org">'
        '<phylogeny rooted="false"><clade><clade branch_length="1">'
        '<confidence type="bootstrap">95</confidence><clade><name>a</name></clade>'
        "<clade><taxonomy><scientific_name>b</scientific_name></taxonomy></clade></clade>"
        "<clade><sequence><name>c</name></sequence></clade>"
        "<clade><taxonomy><code>d</code></taxonomy></clade></clade></phylogeny></phyloxml>",
    ],
)
def test_other_programs_trees(text, write):
    for source in (text, write(text), str(write(text))):
        tree = Phylogram.read(source)
        assert (tree.support(), tree.splits()) == ({frozenset("cd"): 0.95}, {frozenset("cd"): 1})


def test_exports_come_back_whole():
    found = njo.audit(SEVEN, AWKWARD_NAMES[3:10], bootstrap=10)
    tree = found.phylogram(root="midpoint")
    texts = [tree.to_newick(), tree.to_nexus(), tree.to_phyloxml()]
    for form in (*texts, tree.to_biopython(), tree.to_dendropy(), tree.to_ete3()):
        back = Phylogram.read(form)
        assert (back.rooted, back.support(), back.splits()) == (True, tree.support(), tree.splits())
    assert dendropy.Tree.get(data=tree.to_nexus(), schema="nexus").is_rooted


def test_step_labels_are_not_taken_for_support():
    tree = njo.nj(SEVEN)
    for annotations in (True, False):
        back = Phylogram.read(tree.to_newick(step_labels=True, annotations=annotations))
        assert set(back.support().values()) == {None}
        assert njo.OrderedTree.from_tree(back).splits() == tree.splits()


def test_a_clade_is_the_smallest_that_holds_the_names():
    tree = njo.Phylogram.read("(((a:1,b:2)90:1,c:1)80:1,(d:1,e:1):1);")
    assert tree.clade(["a", "c"]).to_newick() == "((a:1.0,b:2.0)90:1.0,c:1.0);"
