"""Ideas that several outputs share are decided in one place, so the outputs agree."""

import json
import re

import pytest

import nj_ordered as njo

HALVES = {"a": "AAAAC", "b": "AAAAC", "c": "AAAAA", "d": "TTTGA", "e": "TTTGA", "f": "TTTAA"}


@pytest.mark.parametrize("root", [None, "a", "f", "midpoint"])
def test_equal_halves_are_called_by_one_side_everywhere(root):
    found = njo.audit(HALVES)
    (edge,) = (edge for edge in found.edges if len(edge.split) == 3)
    assert edge.split == {"d", "e", "f"}
    assert "\td,e,f\t" in found.to_tsv()
    assert "puts d with e, f, apart from c" in str(found.ask(["c", "d"]))
    assert found.compare("((a,b,d),(c,e,f));").answers[0].names == ("c", "e", "f")
    data = json.loads(re.search(r'\{"[^\n]*"edges": [^\n]*\}', found.to_html(root=root))[0])
    leaves = [node["name"] for node in data["nodes"] if "name" in node] * 2
    on_page = data["edges"][edge.step - 1]
    assert {*leaves[on_page["first_row"] :][: on_page["size"]]} == edge.split
