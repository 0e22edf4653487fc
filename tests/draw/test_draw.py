import os
import re
import sys
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from corpus import ETE4, FASTA, SEVEN, outbreak
from matplotlib.image import imread
from pictures import run_script, texts_in

import nj_ordered as njo
from nj_ordered import draw
from nj_ordered.draw._look import Look
from nj_ordered.draw._picture import picture_of
from nj_ordered.draw._scene import FAINT
from nj_ordered.draw._tips import coloring_of, tip_colors

NAMES = ["Homo_sapiens", "<b>&amp;", "$x^2$", "Müller", "O'Brien", "two words", "007"]
TREE = njo.nj(njo.distances(SEVEN).matrix, NAMES, tie_break="lexicographic")
SKY_BLUE, VERMILION = (0x56, 0xB4, 0xE9), (0xD5, 0x5E, 0x00)


@pytest.fixture(autouse=True)
def _no_display(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)


def pixels_of(path, color):
    return (np.rint(imread(path)[..., :3] * 255) == color).all(axis=2).sum()


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["ete3", ETE4, "matplotlib"])
def test_svg_has_names_and_steps_as_text(backend, tmp_path):
    draw.render(TREE, tmp_path / "tree.svg", backend=backend)
    assert texts_in(tmp_path / "tree.svg") >= {*NAMES, *"1234∞", "tied step", "0.05"}


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize("package", ["ete3", ETE4])
def test_users_own_render(package, tmp_path):
    script = f"""
ordered = njo.OrderedTree.from_json({TREE.to_json()!r})
tree = ordered.to_{package}()
tree.set_outgroup(next(iter(tree)))
ordered.annotate(tree).render("rerooted.svg", layout=njo.draw.ete_layout)
tree = ordered.to_{package}()
tree.render("styled.svg", tree_style=njo.draw.ete_tree_style(tree))
"""
    run_script(script, tmp_path)
    assert texts_in(tmp_path / "styled.svg") >= {*NAMES, *"1234∞"}
    assert texts_in(tmp_path / "rerooted.svg") >= {*"1234∞"}


# A ladder of identical taxa at 0, and tips at 1, 2 and 4.
LADDER = njo.Phylogram.read(
    "((((a:0,b:0):0[&&NHX:nj_step=1],c:0):0[&&NHX:nj_step=2],(d:1,e:3):1[&&NHX:nj_step=3]):0"
    "[&&NHX:nj_step=4],f:1,g:0);"
)
DEPTHS = dict(zip("abcdefg", [0, 0, 0, 2, 4, 1, 0], strict=True))


def name_places(path):
    """Where each one-letter name starts, through any transforms."""
    places, stack = {}, [(ElementTree.parse(path).getroot(), np.eye(3))]
    while stack:
        node, to_page = stack.pop()
        for numbers in re.findall(r"matrix\((.*?)\)", node.get("transform", "")):
            columns = np.array(numbers.split(","), float).reshape(3, 2)
            to_page = to_page @ np.vstack([columns.T, [0, 0, 1]])
        if node.text in DEPTHS:
            places[node.text] = (to_page @ [float(node.get("x")), float(node.get("y")), 1])[0]
        stack += [(child, to_page) for child in node]
    return places


def assert_to_scale(path):
    places = name_places(path)
    unit = (places["e"] - places["a"]) / 4
    assert unit > 50
    assert {x: (places[x] - places["a"]) / unit for x in DEPTHS} == pytest.approx(DEPTHS, abs=0.002)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["ete3", ETE4, "matplotlib"])
def test_a_tips_position_depends_on_lengths_alone(backend, tmp_path):
    draw.render(LADDER, tmp_path / "t.svg", backend=backend, dependent_splits=["ab"])
    assert_to_scale(tmp_path / "t.svg")


@pytest.mark.parametrize("package", ["ete3", ETE4])
def test_etes_own_layout_is_to_scale_too(package, tmp_path):
    script = f"""
tree = njo.Phylogram.read({LADDER.to_newick(annotations=True)!r}).to_{package}()
tree.render("t.svg", tree_style=njo.draw.ete_tree_style(tree, dependent_splits=["ab"]))
"""
    run_script(script, tmp_path)
    assert_to_scale(tmp_path / "t.svg")


def test_the_scale_bar_and_the_circular_layout_are_true():
    colors = tip_colors(coloring_of(dict.fromkeys(DEPTHS, "x")), LADDER.names, [])
    scene = picture_of(LADDER, Look(layout="circular"), colors)
    guides = [line.points[0] for line in scene.lines if line.color == FAINT]
    bar = next(line for line in reversed(scene.lines) if line.points[0][1] == line.points[1][1])
    unit = bar.points[1][0] - bar.points[0][0]
    assert "1" in [text.text for text in scene.texts]
    short_of_the_rim = [depth for depth in DEPTHS.values() if depth < 4]
    assert [np.hypot(*point) / unit for point in guides] == pytest.approx(short_of_the_rim)


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["rectangular", "circular", "unrooted"])
@pytest.mark.parametrize("n", [7, 15, 120, 900])
def test_circles_never_collide_and_the_figure_fits_a_page(layout, n, rng):
    scene = picture_of(njo.nj(outbreak(rng, n)), Look(layout=layout))
    circles = [dot for dot in scene.dots if dot.radius > 6]
    for a, b in combinations(circles, 2):
        assert np.hypot(*np.subtract(a.center, b.center)) >= a.radius + b.radius - 2
    by_color = any("Branch colour" in text.text for text in scene.texts)
    assert by_color != bool(circles)
    assert by_color == (n > 100)
    assert np.all(np.array(scene.bounds()[2:]) / 96 < [7.5, 10.2])


def words(tree, **options):
    return [text.get_text() for text in draw.tree_figure(tree, **options).axes[0].texts]


@pytest.mark.slow
def test_support_cannot_be_taken_for_a_step():
    found = njo.audit(SEVEN, bootstrap=10)
    shown = words(found.phylogram(), show_order=True)
    assert sorted(x for x in shown if x.isdecimal()) == [*"1234"]
    assert sorted(x for x in shown if x.endswith("%")) == sorted(
        f"{edge.support:.0%}" for edge in found.edges
    )


def test_identical_taxa_can_be_one_tip():
    assert {"a ×4", "d", "e", "f"} <= {*words(LADDER, merge_identical=True)} - {*"bcg"}
    assert "b" not in words(LADDER, merge_identical=True)
    assert "2" not in words(LADDER, collapse_zero=True)


def test_tips_are_coloured_from_a_table(cli, write, tmp_path):
    rows = ["town;id", *(f"{'<Ely>' if x < 'c' else 'Bath'};{x}" for x in "abcdefx")]
    flags = ["--metadata", write("\n".join(rows), "m.csv"), "--color-tips"]
    command = ["draw", write(FASTA), "-o", tmp_path / "t.svg", "--backend", "matplotlib", *flags]
    result = cli(*command, "Town")
    assert "no row for 1 taxon: 'g'" in result.stderr
    assert "lacks 1 name of the metadata: 'x'" in result.stderr
    assert texts_in(tmp_path / "t.svg") >= {"<Ely>", "Bath", "no data"}
    assert "There are 'town', 'id'" in cli(*command, "city").stderr


@pytest.mark.parametrize("layout", ["rectangular", "circular"])
def test_the_command_says_how_to_get_names_that_do_not_fit(layout, cli, write, tmp_path):
    names, path = [f"t{i}" for i in range(600)], tmp_path / "t.svg"
    star = write(f"({','.join(f'{name}:1' for name in names)});")
    command = ["draw", star, "-o", path, "--layout", layout, "--backend", "matplotlib"]
    assert "--no-fit-page" in cli(*command).stderr
    assert texts_in(path).isdisjoint(names)
    assert "--no-fit-page" not in cli(*command, "--no-fit-page").stderr
    assert texts_in(path) >= {*names}


def test_the_command_draws_the_audits_own_files(cli, write, tmp_path):
    files = [tmp_path / "consensus", tmp_path / "support"]
    cli("audit", write(FASTA), "--consensus", files[0], "--support", files[1], "--outgroup", "e")
    for file in files:
        cli("draw", file, "-o", tmp_path / "t.svg", "--backend", "matplotlib")
        assert texts_in(tmp_path / "t.svg") >= {*SEVEN, "Percentages are support."}


def test_path_figure():
    nj_axes, motzkin_axes = draw.path_figure(TREE).axes
    assert nj_axes.lines[0].get_xydata().tolist() == [
        *map(list, njo.combinatorics.bough_vectors(TREE))
    ]
    assert len(motzkin_axes.lines[0].get_xydata()) == 4


@pytest.mark.parametrize("n", [1, 2, 3])
def test_tiny_trees(n, tmp_path):
    draw.render(njo.nj(np.zeros((n, n))), tmp_path / "t.png", backend="matplotlib")
    assert pixels_of(tmp_path / "t.png", (0, 0, 0)) > 100


@pytest.mark.parametrize(("name", "message"), [("no/t.png", "does not exist"), ("t.gif", ".svg")])
def test_bad_paths(name, message, tmp_path):
    with pytest.raises(njo.InputError, match=message):
        draw.render(TREE, tmp_path / name)


def test_without_qt_and_then_without_matplotlib(tmp_path, monkeypatch):
    (tmp_path / "PyQt5.py").write_text("raise ImportError('not installed')")
    monkeypatch.syspath_prepend(tmp_path)
    draw.render(TREE, tmp_path / "t.png")
    assert pixels_of(tmp_path / "t.png", SKY_BLUE) > 1500
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    draw.render(LADDER, tmp_path / "t.svg")
    assert_to_scale(tmp_path / "t.svg")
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


def test_each_tree_is_beside_its_partner():
    result = njo.simulate(5, samples=3000, tie_break="baggage", seed=1)
    sides = draw.shares_figure(result).axes
    labels = [[label.get_text() for label in axes.get_yticklabels()] for axes in sides]
    for tree, partner in zip(*labels, strict=True):
        assert njo.OrderedTree.from_newick(tree).partner().ordered_newick() == partner
    widths = [bar.get_width() for axes in sides for bar in axes.patches]
    assert (len(widths), widths.count(0), sum(widths)) == (60, 30, pytest.approx(100))


@pytest.mark.parametrize(
    "text",
    [
        "sep=,\nExported in May\n\nid,town\na,Ely\nb,Bath\n",
        '"town"\n"a"\t"Ely"\n"b"\t"Bath"\n',
        '\ufeffnote;Town;id;\r\n"x\ny";Ely;a;\r\n;Bath;b;\r\n',
    ],
)
def test_tables_as_people_save_them(text, write):
    colors = tip_colors(coloring_of(write(text), "town"), ["a", "b"], [])
    assert {name: colors.key[fill] for name, fill in colors.of.items()} == {"a": "Ely", "b": "Bath"}


def test_accents_match_however_they_are_stored():
    colors = tip_colors(
        coloring_of({"Sa\u0303o": "north", "Sao": "south"}), ["S\u00e3o", "Sao"], []
    )
    assert [colors.key[fill] for fill in colors.of.values()] == ["north", "south"]
