import math
import re

import pytest
from corpus import ETE4, FASTA
from pictures import run_script, scene_of, texts_in, words_of

import nj_ordered as njo
from nj_ordered import draw
from nj_ordered._util.options import LAYOUTS

# The group with more support is the one that is not trusted.
NEWICK = "((a:1,b:1)95:3[&&NHX:nj_trusted=no],(c:1,d:1)60:2[&&NHX:nj_trusted=yes],e:1);"
TREE = njo.Phylogram.read(NEWICK)
LEGEND = "not trusted: the data do not settle this group"


def dash_patterns(path):
    return re.findall(r'stroke-dasharray(?:="|: )(\d[^";]*)', path.read_text("utf-8"))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("root", [None, "a", "midpoint"])
def test_an_untrusted_edge_is_dashed_and_keeps_its_length(layout, root):
    scene = scene_of(TREE.phylogram(root=root), layout=layout)
    sure = njo.Phylogram.read(NEWICK.replace("=no", "=yes")).phylogram(root=root)
    plain = scene_of(sure, layout=layout)
    assert LEGEND in words_of(scene)
    assert "Every group is trusted." in words_of(plain)
    assert not any(line.dashed for line in plain.lines)
    *dashed, _in_legend = [line.points for line in scene.lines if line.dashed]
    assert dashed
    assert all(points in [line.points for line in plain.lines] for points in dashed)


def test_only_the_untrusted_group_is_dashed():
    scene = scene_of(TREE)
    rows = {text.text: text.at[1] for text in scene.texts}
    branch, bracket, _ = (line.points for line in scene.lines if line.dashed)
    assert [y for _, y in bracket] == [rows["a"], rows["b"]]
    leaf = next(
        line.points
        for line in scene.lines
        if line.points[0] == bracket[0] != bracket[1] and not line.dashed
    )
    assert math.dist(*branch) == pytest.approx(3 * math.dist(*leaf))


def test_dashed_brackets_do_not_fill_each_others_gaps():
    no = "[&&NHX:nj_trusted=no]"
    ladder = njo.Phylogram.read(f"((((a:1,b:1):0{no},c:1):0{no},d:1):1{no},e:1,f:1);")
    upright = [x for x in scene_of(ladder).lines if x.dashed and x.points[0][0] == x.points[1][0]]
    assert len(upright) == 1


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["ete3", ETE4, "matplotlib"])
def test_every_backend_paints_dashes(backend, tmp_path):
    draw.render(TREE, tmp_path / "t.svg", backend=backend)
    assert len(dash_patterns(tmp_path / "t.svg")) == 3
    assert LEGEND in texts_in(tmp_path / "t.svg")


def test_plain_svg_has_dashes():
    assert TREE._repr_svg_().count("stroke-dasharray") == 3


@pytest.mark.parametrize("package", ["ete3", ETE4])
def test_etes_own_layouts_have_dashes(package, tmp_path):
    script = f"""
read = njo.Phylogram.read({NEWICK!r}).to_{package}
read().render("layout.svg", layout=njo.draw.ete_layout)
for layout in {LAYOUTS[:2]}:
    tree = read()
    tree.render(layout + ".svg", tree_style=njo.draw.ete_tree_style(tree, layout=layout))
"""
    run_script(script, tmp_path)
    assert len(dash_patterns(tmp_path / "layout.svg")) >= 2
    for layout in LAYOUTS[:2]:
        assert len(dash_patterns(tmp_path / f"{layout}.svg")) >= 2
        assert LEGEND in texts_in(tmp_path / f"{layout}.svg")


def test_dots_for_good_support_give_way_to_trust():
    def crowd(note):
        cherries = ",".join(f"(a{i}:1,b{i}:1)90:1{note}" for i in range(150))
        return scene_of(njo.Phylogram.read(f"({cherries});"))

    assert len(crowd("").dots) == 150 + 1
    judged = crowd("[&&NHX:nj_trusted=no]")
    assert judged.dots == []
    assert "Percentages of support do not fit." in words_of(judged)
    assert not any("70%" in words for words in words_of(judged))


def test_the_command_dashes_what_the_audit_does_not_trust(cli, write, tmp_path):
    data, path = write(FASTA), tmp_path / "t.svg"
    command = ["draw", data, "-o", path, "--backend", "matplotlib", "--bootstrap", "20"]
    found = njo.audit(data, bootstrap=20)
    assert found.verdict.splitlines()[0] in cli(*command).stderr
    untrusted = [edge for edge in found.edges if not edge.trusted]
    assert len(dash_patterns(path)) > len(untrusted) > 0
    assert LEGEND in texts_in(path)
    assert "split depends on a tie" not in texts_in(path)
    cli(*command, "--mark-dependent")
    assert texts_in(path) >= {LEGEND, "split depends on a tie"}


def test_trust_needs_characters_but_no_bootstrap(cli, write, tmp_path):
    data, path = write(FASTA), tmp_path / "t.svg"
    flags = ["-o", path, "--backend", "matplotlib", "--mark-dependent"]
    found = njo.audit(data, bootstrap=0)
    assert "trusted" in (line := found.verdict.splitlines()[0])
    assert line in cli("draw", data, *flags).stderr
    assert LEGEND in texts_in(path)
    assert LEGEND in words_of(scene_of(found.phylogram()))
    cli("distances", data, "-o", tmp_path / "d.csv")
    notes = cli("draw", tmp_path / "d.csv", *flags).stderr
    assert "a tie" in notes
    assert "trusted" not in notes
    assert LEGEND not in texts_in(path)


def test_an_audit_in_place_of_its_tree_is_told_what_to_pass(write, tmp_path):
    found = njo.audit(write(FASTA))
    with pytest.raises(njo.InputError, match=r"not Audit. Pass its phylogram\(\)"):
        draw.render(found, tmp_path / "tree.svg")
