import pytest

from nj_ordered import draw
from nj_ordered._util.toolkits import load


@pytest.mark.parametrize("values", [(0.95, 0.40, 0.729), (95, 40, 72.9)])
def test_the_ete_style_reads_support_on_the_scale_that_render_does(values, monkeypatch):
    tree = load("ete3").Tree("((a:1,b:1){}:1,(c:1,d:1){}:1,(e:1,f:1){}:1);".format(*values))
    texts = []
    monkeypatch.setattr(draw._ete, "_floating", lambda _, scene, __: texts.extend(scene.texts))
    monkeypatch.setattr(load("ete3.treeview").faces, "add_face_to_node", lambda *_, **__: None)
    (paint,) = draw.ete_tree_style(tree).layout_fn
    for node in tree.children:
        paint(node)
    assert [text.text for text in texts] == ["95%", "40%", "72%"]
