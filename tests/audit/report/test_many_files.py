"""Where many genes fall among the cones: the text, the page and the small pictures."""

import re
import runpy
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest
from browser import browser_window, select
from corpus import FASTA, SEVEN, untied

import nj_ordered as njo
from nj_ordered._cones.types import tree_of_type
from nj_ordered._simulation.sampling import type_volumes
from nj_ordered.draw._charts.cones import cone_scene, decades, radius_scene

EXAMPLE = Path(__file__).parents[3] / "examples/gene_cones.py"


@pytest.fixture(scope="module")
def genes(tmp_path_factory):
    """The example's folder, and what `nj` makes of each of its genes."""
    folder = tmp_path_factory.mktemp("genes")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setattr(sys, "argv", [EXAMPLE.name, "60"])
        runpy.run_path(str(EXAMPLE))
    return folder, {path.name: njo.nj(path) for path in (folder / "simulated_genes").iterdir()}


def test_the_text_has_the_commonest_topologies_and_cones(genes, cli):
    folder, trees = genes
    text = cli("audit", folder / "simulated_genes").stdout
    topologies = Counter(frozenset(tree.splits()) for tree in trees.values())
    rows = re.findall(r"(?m)^ +\d+ +(\d+) +\d+ +\S+ +(\(.*;)$", text)
    assert [int(count) for count, _ in rows] == [x for _, x in topologies.most_common(5)]
    for count, newick in rows:
        assert topologies[frozenset(njo.Phylogram.read(newick).splits())] == int(count)

    cones = Counter(tree.cone for tree in trees.values())
    tied = Counter(tree.cone for tree in trees.values() if tree.tied_steps)
    rows = re.findall(r"(?m)^ +\d+ +(\d+) +(\d+) +\S+ +(\(③.*\))$", text)
    assert [int(row[0]) for row in rows] == [x for _, x in cones.most_common(5)]
    for count, on_wall, newick in rows:
        cone = njo.OrderedTree.from_newick(newick).cone
        assert (cones[cone], tied[cone]) == (int(count), int(on_wall))
    assert f"picks the cone: {tied.total()}." in text
    assert tied


@pytest.mark.slow
def test_the_page_puts_every_gene_under_its_cone(genes):
    folder, trees = genes
    with browser_window(folder / "genes.html") as page:
        cards = page.execute_script(
            "return [...document.querySelectorAll('article')].map(card => ["
            "card.querySelector('.cone').title,"
            "card.querySelectorAll('.radii circle, .radii rect:not(:first-child)').length,"
            "[...card.querySelectorAll('td')].map(cell => cell.textContent)])"
        )
        types = [row.text.split()[-4:] for row in select(page, "tr:has(.picture svg)")]
        assert sum(card.is_displayed() for card in select(page, "article")) == 9
        assert page.get_log("browser") == []
    seen = {}
    for newick, dots, cells in cards:
        assert dots == len(cells) // 2
        for name, radius in zip(cells[::2], cells[1::2], strict=True):
            assert trees[name].cone == njo.OrderedTree.from_newick(newick).cone
            seen[name] = radius
    for name in trees:
        radius = njo.audit(folder / "simulated_genes" / name).radius
        assert seen[name] == ("on a wall" if trees[name].tied_steps else f"{radius:.3g}")
    inside = Counter(tree.cone.type for tree in trees.values() if not tree.tied_steps)
    assert sorted(types) == sorted(
        [label, str(inside[label]), f"{inside[label] / inside.total():.1%}", f"{volume:.1%}"]
        for label, volume in type_volumes(6).items()
    )


def test_names_stay_text_and_no_file_is_lost(cli, write, tmp_path):
    marked = FASTA.replace(">a", "><img/src=x>")
    texts = {"<b>1.fa": marked, "2.fa": marked, "3.fa": FASTA, "4.fa": FASTA[:-3], "5.fa": ">a\nA"}
    for name, text in texts.items():
        write(text, name)
    result = cli("audit", tmp_path, "--html", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert result.exit_code == 2
    assert not re.search("<img|<b>", page)
    for words in ("&lt;img/src=x&gt;</text>", "Not tallied: 2 files", "4.fa: The sequences are"):
        assert words in page
    assert "one file at a time" in cli("audit", tmp_path, "--table", "x").stderr


def test_large_trees_are_printed_only_if_shared(rng, write, tmp_path):
    for name in "ab":
        rows = [f"t{i} {' '.join(map(str, row))}" for i, row in enumerate(untied(rng, 101))]
        write("\n".join(["101", *rows]), name)
    batch = njo.audit_files(tmp_path)
    assert "No two files share a cone" in str(batch)
    assert batch.to_html().count("<textarea") == 2


@pytest.mark.parametrize("taxa", [4, 5, 6, 8])
def test_each_type_has_a_tree_and_a_picture_of_its_own(taxa):
    labels = set(type_volumes(taxa))
    assert len(labels) == njo.combinatorics.count_cone_types(taxa)
    assert {tree_of_type(label).cone.type for label in labels} == labels
    assert len({repr(cone_scene(tree_of_type(x), named=False)) for x in labels}) == len(labels)


def test_a_picture_shows_the_joins_of_its_cone(rng):
    """Read the tree back from the lines, the badges and the names."""
    tree = njo.nj(untied(rng, 12), list("abcdefghijkl"))
    scene = cone_scene(tree)
    steps = {text.at: int(text.text) for text in scene.texts if text.text.isdigit()}
    below = {
        (x + (4 if text.align == "right" else -4), y): {text.text}
        for text in scene.texts
        if text.text.isalpha()
        for x, y in [text.at]
    }

    def at(points, x, y):
        (point,) = (p for p in points if p == pytest.approx((x, y)))
        return points[point]

    found = []
    for a, (x, _), _, b in (line.points for line in scene.lines[1:]):
        middle = x, (a[1] + b[1]) / 2
        below[middle] = at(below, *a) | at(below, *b)
        found.append((at(steps, *middle), tree.join_of(below[middle]).step))
    assert sorted(found) == [(step, step) for step in [*range(1, 10), 9]]


def test_radii_stand_on_a_logarithmic_axis():
    radii = [0.001, 0.01, 0.1, 0.0]
    scene = radius_scene(radii, decades(radii))
    ticks = {text.text: text.at[0] for text in scene.texts}
    expected = [ticks[label] for label in ("0.001", "0.01", "0.1", "wall")]
    assert [dot.center[0] for dot in scene.dots] == pytest.approx(expected)
    assert len(radius_scene([0.0], decades([0.0])).dots) == 1


def test_subsets_are_drawn_beside_their_shares():
    found = njo.audit(SEVEN, subsets=40, subset_size=6)
    rows = re.findall(r'(?s)<td class="picture">(.*?)</td><td class="text">(.*?)<', found.to_html())
    assert {label for _, label in rows} == set(found.subsets.volumes)
    for svg, _ in rows:
        texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
        assert sorted(text.text for text in texts) == ["1", "2", "3", "3"]
