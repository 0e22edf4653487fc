import os
import subprocess
import sys
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from corpus import ETE4, FASTA, SEVEN, outbreak
from matplotlib.image import imread
from matplotlib.patches import Circle

import nj_ordered as njo
from nj_ordered import draw

NAMES = ["Homo_sapiens", "<b>&amp;", "$x^2$", "Müller", "O'Brien", "two words", "007"]
TREE = njo.nj(njo.distances(SEVEN).matrix, NAMES, tie_break="lexicographic")
SKY_BLUE, VERMILION = (0x56, 0xB4, 0xE9), (0xD5, 0x5E, 0x00)


@pytest.fixture(autouse=True)
def _no_display(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)


def pixels_of(path, color):
    return (np.rint(imread(path)[..., :3] * 255) == color).all(axis=2).sum()


def texts_in(path):
    return {node.text for node in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")}


@pytest.mark.parametrize("backend", ["ete3", ETE4])
def test_ete_writes_names_and_steps_as_text(backend, tmp_path):
    draw.render(TREE, tmp_path / "tree.svg", backend=backend)
    assert texts_in(tmp_path / "tree.svg") >= {*NAMES, *"1234∞", "tied step", "0.1"}


@pytest.mark.parametrize("backend", ["ete3", ETE4, "matplotlib"])
def test_png_and_pdf(backend, tmp_path):
    marked = list(TREE.splits())[:2]
    draw.render(
        TREE, tmp_path / "t.png", backend=backend, layout="circular", dependent_splits=marked
    )
    assert pixels_of(tmp_path / "t.png", SKY_BLUE) > 1500
    assert pixels_of(tmp_path / "t.png", VERMILION) > 300
    draw.render(TREE, tmp_path / "t.pdf", backend=backend, color_by="step", ignore_lengths=True)
    assert (tmp_path / "t.pdf").read_bytes().startswith(b"%PDF")
    assert sorted(os.listdir(tmp_path)) == ["t.pdf", "t.png"]


@pytest.mark.parametrize("package", ["ete3", ETE4])
def test_users_own_render(package, tmp_path):
    script = f"""
import nj_ordered as njo
ordered = njo.OrderedTree.from_json({TREE.to_json()!r})
tree = ordered.to_{package}()
tree.set_outgroup(next(iter(tree)))
ordered.annotate(tree).render("rerooted.svg", layout=njo.draw.ete_layout)
tree = ordered.to_{package}()
tree.render("styled.svg", tree_style=njo.draw.ete_tree_style(tree))
"""
    subprocess.run([sys.executable, "-X", "utf8", "-c", script], cwd=tmp_path, check=True)
    assert texts_in(tmp_path / "styled.svg") >= {*NAMES, *"1234∞"}
    assert texts_in(tmp_path / "rerooted.svg") & {*"1234∞"} == {*"1234"}


@pytest.mark.parametrize("layout", ["rectangular", "circular"])
def test_circles_never_overlap_and_ties_stand_out(layout, rng):
    tree = njo.nj(outbreak(rng, 120))
    axes = draw.tree_figure(tree, layout=layout).axes[0]
    circles = [patch for patch in axes.patches if isinstance(patch, Circle)]
    assert len(circles) == 118 + 5
    for a, b in combinations(circles, 2):
        assert np.hypot(*np.subtract(a.center, b.center)) >= a.radius + b.radius
    assert sum(circle.get_linewidth() > 1 for circle in circles) == len(tree.tied_steps) + 1


def test_collapsing_leaves_out_zero_length_steps():
    figure = draw.tree_figure(njo.nj(1 - np.eye(30)), collapse_zero=True)
    assert len(figure.axes[0].patches) == 1 + 5


def test_path_figure():
    nj_axes, motzkin_axes = draw.path_figure(TREE).axes
    assert nj_axes.lines[0].get_xydata().tolist() == [
        *map(list, njo.combinatorics.bough_vectors(TREE))
    ]
    assert len(motzkin_axes.lines[0].get_xydata()) == 4


@pytest.mark.parametrize("n", [1, 2, 3])
def test_tiny_trees(n, tmp_path):
    draw.render(njo.nj(np.zeros((n, n))), tmp_path / "t.png", backend="matplotlib")
    assert pixels_of(tmp_path / "t.png", SKY_BLUE) > 100


@pytest.mark.parametrize(("name", "message"), [("no/t.png", "does not exist"), ("t.gif", ".svg")])
def test_bad_paths(name, message, tmp_path):
    with pytest.raises(njo.InputError, match=message):
        draw.render(TREE, tmp_path / name)


def test_missing_extra_is_named(tmp_path, monkeypatch):
    (tmp_path / "PyQt5.py").write_text("raise ImportError('not installed')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(ImportError, match="`draw` extra"):
        draw.render(TREE, tmp_path / "t.png")


@pytest.mark.parametrize("content", [TREE.to_json(), TREE.to_newick(), TREE.ordered_newick()])
def test_command_draws_stored_trees(content, cli, write, tmp_path):
    result = cli("draw", write(content), "-o", tmp_path / "t.png", "--backend", "matplotlib")
    assert result.exit_code == 0
    assert pixels_of(tmp_path / "t.png", SKY_BLUE) > 1500


def test_draw_marks_dependent_edges(cli, write, tmp_path):
    cli("draw", write(FASTA), "-o", tmp_path / "t.svg", "--mark-dependent")
    assert "split depends on a tie" in (tmp_path / "t.svg").read_text(encoding="utf-8")
