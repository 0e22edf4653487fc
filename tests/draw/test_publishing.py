"""What a journal would send back."""

from itertools import pairwise

import numpy as np
import pytest
from corpus import ETE4, SEVEN
from pictures import run_script, scene_of, texts_in, words_of
from simulated import simulations

import nj_ordered as njo
from nj_ordered._util.options import LAYOUTS
from nj_ordered.draw._scene import GREY, INK


def assert_no_line_crosses_a_label(scene):
    labels = [text for text in scene.texts if text.text.endswith("%")]
    segments = [ends for line in scene.lines for ends in pairwise(line.points)]
    x, y = np.concatenate([np.linspace(a, b, 400) for a, b in segments]).T
    for label in labels:
        (left, middle), (right, _) = label.ends()
        assert not ((x > left) & (x < right) & (abs(y - middle) < 0.37 * label.size)).any()
    return labels


@pytest.mark.parametrize("layout", LAYOUTS)
def test_no_branch_runs_through_a_support_label(layout):
    found = njo.audit(simulations.on_a_tree(0, 20, 500, 12).sequences, bootstrap=10)
    labels = assert_no_line_crosses_a_label(scene_of(found.phylogram(), layout=layout))
    assert len(labels) > 12


def test_brca1_has_every_label(data):
    tree = njo.audit(data("brca1*"), bootstrap=20).phylogram(root="midpoint")
    assert len(assert_no_line_crosses_a_label(scene_of(tree))) == 52


def test_a_figure_with_support_is_black_unless_the_order_is_asked_for():
    tree = njo.audit(simulations.on_a_tree(0, 90, 500, 1).sequences, bootstrap=5).phylogram()
    plain, ordered = (scene_of(tree, show_ties=False, show_order=x) for x in (None, True))
    assert {line.color for line in plain.lines} == {INK, GREY}
    assert len({line.color for line in ordered.lines}) > 20


def test_the_scale_bar_counts_changes_where_they_are_few():
    padded = {name: row + "A" * 1000 for name, row in SEVEN.items()}
    assert "1 substitution" in [
        x.strip() for x in words_of(scene_of(njo.audit(padded).phylogram()))
    ]
    gene = njo.audit(simulations.on_a_tree(0, 9, 5000, 200).sequences).phylogram()
    assert any(text.endswith("substitutions per site") for text in words_of(scene_of(gene)))


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["ete3", ETE4, "matplotlib"])
def test_another_reader_has_no_complaint_about_a_pdf(backend, program, tmp_path):
    tree = njo.audit(SEVEN, bootstrap=10).phylogram()
    njo.draw.render(tree, tmp_path / "t.pdf", backend=backend, show_order=True)
    program("pdftoppm", "-r", 20, "t.pdf", "page", silent=True)
    assert "Percentages are support" in program("pdftotext", "t.pdf", "-")


def test_nor_about_one_from_etes_own_render(program, tmp_path):
    script = f"""
tree = njo.nj({SEVEN!r}).to_ete3()
tree.render("t.pdf", tree_style=njo.draw.ete_tree_style(tree))
"""
    run_script(script, tmp_path)
    assert program("pdftoppm", "-r", 20, "t.pdf", "page", silent=True) == ""


def test_a_clade_has_its_own_names_scale_and_support(cli, write, tmp_path):
    tree = write("(((a:1,b:1)91:1,(c:1,d:2)82:2)99:500,(e:300,f:300)77:100,g:400);", "t.nwk")
    sheet = write("id,ward\n" + "".join(f"{x},w{x}\n" for x in "abcdefg"), "m.csv")
    flags = ["--clade", "a", "--clade", "d", "--metadata", sheet, "--color-tips", "ward"]
    result = cli("draw", tree, "-o", tmp_path / "t.svg", "--backend", "matplotlib", *flags)
    assert result.stderr == "Their smallest clade has 4 of the 7 taxa.\n"
    texts = texts_in(tmp_path / "t.svg")
    assert texts >= {*"abcd", "91%", "82%", "1", "One clade of a tree of 7 taxa."}
    assert not texts & {"e", "we", "77%"}


def test_a_wrong_clade_is_refused_before_the_bootstrap(cli, write, tmp_path):
    path = write("".join(f">{x}\n{SEVEN[x]}\n" for x in SEVEN))
    result = cli("draw", path, "-o", tmp_path / "t.svg", "--bootstrap", 9, "--clade", "a,b")
    assert result.exit_code == 2
    assert "repeating the option" in result.stderr
    assert "trusted" not in result.stderr


def test_without_a_root_a_clade_may_lie_across_the_top():
    tree = njo.Phylogram.read("(((a,b),(c,d)),e,(f,g));")
    assert sorted(tree.clade(["e", "f"]).names) == [*"efg"]
    assert len(tree.phylogram(root="e").clade(["e", "f"]).names) == 7
