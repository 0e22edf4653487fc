"""Any toolkit's tree, under any root, shows the order as NJ made it."""

import io
import math
from itertools import combinations

import pytest
from Bio import AlignIO
from corpus import FASTA, SEVEN, untied
from pictures import scene_of, texts_in, words_of

import nj_ordered as njo
from nj_ordered._nodes.outline import clades
from nj_ordered._tree.exports import outline_of
from nj_ordered._tree.phylogram import context_of
from nj_ordered._util.options import LAYOUTS
from nj_ordered.draw._layout import Unrooted
from nj_ordered.draw._look import Look
from nj_ordered.draw._order import Order


def parts_at_each_mark(phylogram):
    """For each step and the center, the three sets of taxa that meet at its node."""
    nodes = outline_of(phylogram)
    order = Order(nodes, 99, "kind", context_of(phylogram).center)
    below = clades(nodes, {name: 1 << i for i, name in enumerate(sorted(phylogram.names))})
    marks = {notes["nj_step"]: index for index, notes in order.made.items()} | {"∞": order.center}
    return {
        mark: {below[0] ^ below[index], *(below[x] for x in nodes[index].children)} - {0}
        for mark, index in marks.items()
    }


def rerooted(tree, name):
    yield tree.phylogram(root=name)
    yield tree.phylogram(root="midpoint")
    yield tree.phylogram(root=name).to_newick(annotations=True)
    (ete := tree.to_ete3()).set_outgroup(name)
    yield ete
    (biopython := tree.to_biopython()).root_with_outgroup(name)
    yield biopython
    dendropy = tree.to_dendropy()
    dendropy.reroot_at_edge(dendropy.find_node_with_taxon_label(name).edge)
    yield dendropy


def test_circles_stay_on_the_nodes_that_their_steps_made(rng):
    tree = njo.nj(untied(rng, 12), "abcdefghijkl")
    expected = parts_at_each_mark(tree.phylogram())
    assert len(expected) == 10
    for name in tree.names:
        for other in rerooted(tree, name):
            assert parts_at_each_mark(njo.Phylogram.read(other)) == expected


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("taxa", [8, 200])
def test_every_layout_marks_and_explains_the_center(layout, taxa, rng):
    tree = njo.nj(untied(rng, taxa)).phylogram(root="midpoint")
    words = words_of(scene_of(tree, layout=layout))
    assert words.count("∞") == 2
    assert any(text.startswith("the center") for text in words)
    assert "∞" not in words_of(scene_of(tree, layout=layout, show_order=False))


@pytest.mark.parametrize("toolkit", ["constructor", "biopython", "dendropy", "ete3", "skbio"])
def test_pictures_take_any_tree(toolkit, tmp_path):
    constructor = njo.DistanceTreeConstructor(njo.DistanceCalculator("identity"))
    tree = constructor.build_tree(AlignIO.read(io.StringIO(FASTA), "fasta"))
    if toolkit != "constructor":
        tree = getattr(tree.ordered_tree, f"to_{toolkit}")()
    njo.draw.render(tree, tmp_path / "t.svg", backend="matplotlib")
    assert texts_in(tmp_path / "t.svg") >= {*SEVEN, *"1234∞"}
    assert len(njo.draw.path_figure(tree).axes) == 2


def test_steps_that_no_longer_hold_are_not_shown(rng):
    tree = njo.nj(untied(rng, 9), "abcdefghi").to_biopython()
    cherry = next(x for x in tree.get_nonterminals() if x.nj_step == 1).clades[0]
    other = next(x for x in tree.get_terminals() if not tree.get_path(x)[0].is_parent_of(cherry))
    cherry.name, other.name = other.name, cherry.name
    tree.root_with_outgroup(cherry)
    with pytest.warns(UserWarning, match="order is not shown"):
        figure = njo.draw.tree_figure(tree)
    assert "∞" not in [text.get_text() for text in figure.axes[0].texts]


def test_the_unrooted_layout_has_true_lengths_and_equal_angles():
    nodes = outline_of(njo.Phylogram.read("((a:1,b:2):1,(c:3,(d:1,e:0.5):2):0.5,f:4);"))
    leaves = [index for index, node in enumerate(nodes) if not node.children]
    layout = Unrooted(nodes, dict.fromkeys(leaves, 2.0), Look(), 17)
    for index, node in enumerate(nodes[1:], 1):
        drawn = math.dist(layout.point(index), layout.point(node.parent))
        assert drawn == pytest.approx(node.length * layout.scale)
    turns = [layout.heading(leaf) - layout.heading(leaves[0]) for leaf in leaves]
    assert turns == pytest.approx([math.pi / 3 * i for i in range(6)])


def test_a_tree_with_no_length_and_no_room_for_names_still_has_its_legend():
    star = njo.Phylogram.read("(" + ",".join(f"t{i}:0" for i in range(900)) + ");")
    scene = scene_of(star, layout="unrooted", merge_identical=False)
    assert "No branch has any length." in words_of(scene)


@pytest.mark.parametrize("newick", ["a;", "(a:1,b:1);", "(a:0,b:0,c:0,d:0);", "((a,b),(c,d));"])
def test_the_smallest_unrooted_pictures(newick):
    scene = scene_of(njo.Phylogram.read(newick), layout="unrooted")
    names = [text for text in scene.texts if text.text in "abcd"]
    assert all(math.dist(a.at, b.at) > 5 for a, b in combinations(names, 2))
    assert max(scene.bounds()[2:]) < 1000
