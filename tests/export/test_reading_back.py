"""Every export of a Phylogram reads back with all that it can hold."""

import io
import pickle

import dendropy
import pytest
from Bio import Phylo
from Bio.Align import MultipleSeqAlignment
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from corpus import SEVEN, outbreak

import nj_ordered as njo
from nj_ordered._nodes.outline import STEP, TIE, TRUSTED, clades
from nj_ordered._tree.exports import outline_of
from nj_ordered._tree.phylogram import phylogram_of


def needing(package, export):
    return lambda tree: pytest.importorskip(package) and export(tree)


EXPORTS = {
    "plain newick": lambda tree: tree.to_newick(),
    "newick": lambda tree: tree.to_newick(annotations=True),
    "newick with step labels": lambda tree: tree.to_newick(annotations=True, step_labels=True),
    "ete3": lambda tree: tree.to_ete3(),
    "ete4": needing("ete4", lambda tree: tree.to_ete4()),
    "skbio": needing("skbio", lambda tree: tree.to_skbio()),
    "newick through Biopython": lambda tree: Phylo.read(
        io.StringIO(tree.to_newick(annotations=True)), "newick"
    ),
}
SAY_IF_ROOTED = {
    "nexus": lambda tree: tree.to_nexus(),
    "phyloxml": lambda tree: tree.to_phyloxml(),
    "biopython": lambda tree: tree.to_biopython(),
    "dendropy": lambda tree: tree.to_dendropy(),
    "pickle": lambda tree: pickle.loads(pickle.dumps(tree)),
    "nexus through DendroPy": lambda tree: dendropy.Tree.get(data=tree.to_nexus(), schema="nexus"),
}
EXPORTS |= SAY_IF_ROOTED
SUPPORTS = {
    "mixed": lambda step: [0.01, 1.0, 0.03, 0.0, 0.575, None][(step - 1) % 6],
    "each its step": lambda step: step / 100,
    "at most 1%": lambda step: step % 2 / 100,
    "none": lambda step: None,
}


def audited(tree, support_of):
    nodes = outline_of(tree)
    for node in nodes:
        if step := node.annotations.get(STEP):
            node.support = support_of(step)
            node.annotations[TIE] = ["dependent", "proved", "sampled"][step % 3]
            node.annotations[TRUSTED] = ["no", "yes"][step % 2]
    return phylogram_of(nodes, tree.names)


def edges(tree, with_annotations):
    nodes, bits = outline_of(tree), {name: 1 << i for i, name in enumerate(sorted(tree.names))}
    return {
        clade: (node.length, node.percent, with_annotations and node.annotations)
        for clade, node in zip(clades(nodes, bits), nodes, strict=True)
    }


@pytest.mark.parametrize("supports", SUPPORTS)
@pytest.mark.parametrize("export", EXPORTS)
def test_every_export_reads_back_whole(export, supports, rng):
    for n in (4, 5, 12):
        whole = audited(njo.nj(outbreak(rng, n), [f"t{i}" for i in range(n)]), SUPPORTS[supports])
        inner = min(whole.splits(), key=sorted)
        shapes = [{}, {"root": "t1"}, {"root": inner}, {"root": "midpoint", "collapse_ties": True}]
        for shape in shapes:
            tree = whole.phylogram(**shape)
            back, with_annotations = (
                njo.Phylogram.read(EXPORTS[export](tree)),
                export != "plain newick",
            )
            assert edges(back, with_annotations) == edges(tree, with_annotations)
            if "collapse_ties" not in shape:
                assert back.rooted == tree.rooted


@pytest.mark.parametrize("export", SAY_IF_ROOTED)
def test_a_root_whose_edge_was_collapsed_is_still_a_root(export):
    tree = audited(njo.nj(SEVEN), lambda step: step / 4)
    weakest = min(tree.support(), key=tree.support().get)
    rooted = tree.phylogram(root=weakest, min_support=0.3)
    assert len(outline_of(rooted)[0].children) > 2
    assert njo.Phylogram.read(EXPORTS[export](rooted)).rooted


@pytest.mark.parametrize("export", ["biopython", "dendropy", "ete3", "ete4", "skbio"])
def test_toolkits_trees_keep_their_order(export):
    tree = njo.nj(SEVEN)
    assert njo.OrderedTree.from_tree(njo.Phylogram.read(EXPORTS[export](tree))) == tree


def test_the_constructors_tree_keeps_its_order():
    alignment = MultipleSeqAlignment([SeqRecord(Seq(SEVEN[name]), name) for name in SEVEN])
    tree = njo.DistanceTreeConstructor(njo.DistanceCalculator("identity")).build_tree(alignment)
    read = njo.Phylogram.read(tree)
    assert njo.OrderedTree.from_tree(read) == tree.ordered_tree
    assert (read.rooted, set(read.support().values())) == (False, {None})
