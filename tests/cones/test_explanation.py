import re
from itertools import combinations

import numpy as np
import pytest
from corpus import FASTA, PAPER_D, TIED, untied

import nj_ordered as njo
from nj_ordered._util.options import TIE_RULES
from nj_ordered.draw._charts import quartets


@pytest.mark.parametrize("make", TIED)
@pytest.mark.parametrize("rule", [*TIE_RULES, max])
def test_steps_agree_with_nj(make, rule, rng):
    matrix = make(rng, 8)
    found = njo.explain(matrix, "hgfedcba", tie_break=rule, seed=3)
    assert found.tree == njo.nj(matrix, "hgfedcba", tie_break=rule, seed=3)
    for step, join in zip(found, found.tree.joins, strict=True):
        assert {*step.tied} == {(i, j) for i, j in np.argwhere(step.q == step.q.min()) if i < j}
        assert step.joined in step.tied
        assert len(step.tied) == join.tied_pairs
        assert sum(step.lengths) == pytest.approx(step.distances[step.joined])


def test_the_papers_matrix_in_text_and_html():
    found = njo.explain(PAPER_D, ["<a>", *"bcde"])
    assert (found[0].q[0, 1], found[1].boughs) == (-33, ("c", "d", "e", "[step 1]"))
    assert "-33*" in str(found)
    assert "Join <a> (0.8333) and b (2.167) as [step 1]." in str(found)
    assert found._repr_html_().count("<mark>") == sum(len(step.tied) for step in found)
    assert "<a>" not in found._repr_html_()


@pytest.mark.parametrize("stem", ["t", "a_long_isolate_name_"])
def test_wide_tables_fit_a_screen_and_lose_no_cell(stem, rng):
    found = njo.explain(TIED[0](rng, 20) / 7, [f"{stem}{i:02}" for i in range(20)])
    text = str(found)
    assert max(len(line) for line in text.splitlines() if line.startswith(" ")) <= 80
    assert text.count("*") == sum(len(step.tied) + 1 for step in found)  # one in each title
    first_table = text[text.index("Step 1") : text.index("Q, with")]
    for name, row in zip(found[0].boughs, found[0].distances, strict=True):
        cells = " ".join(re.findall(rf"(?m)^  (?:. )?{name} +(.*)", first_table)).split()
        assert [*map(float, cells)] == pytest.approx([*row, row.sum()], rel=1e-3)


def test_sizes(cli, write):
    assert len(njo.explain(1 - np.eye(2))) == 0
    with pytest.raises(njo.InputError, match="up to 20 taxa"):
        njo.explain(1 - np.eye(21))
    shown = cli("explain", write(FASTA), "--inequalities").stdout
    assert "3 pairs tie, and the rule 'name' chooses." in shown
    assert shown.count(" ≤ ") == 20 + 14 + 9 + 2


def test_printed_inequalities_are_the_cones(rng):
    cone = njo.nj(untied(rng, 6), "abcdef").cone
    lines = re.findall(r":  (.*) ≤ (.*)", cone.to_text())
    terms = [f"{a},{b}" for a, b in combinations("abcdef", 2)]
    for sides, row in zip(lines, cone.inequalities(), strict=True):
        printed = np.zeros(15)
        for sign, side in zip((-1, 1), sides, strict=True):
            for factor, term in re.findall(r"(?:(\d+) )?d\((.,.)\)", side):
                printed[terms.index(term)] = sign * int(factor or 1)
        assert printed / printed.max() == pytest.approx(row / row.max())


def test_quartets_on_a_wall_are_those_where_nj_ties(rng):
    matrix = TIED[0](rng, 9) / 3
    found = quartets.of_data(njo.Distances(matrix), 1000, 1e-12, rng)
    tied = [bool(njo.nj(matrix[np.ix_(x, x)]).tied_steps) for x in combinations(range(9), 4)]
    assert 0 < found.on_wall.sum() == sum(tied) < len(found.sums) == 126
    words = [text.get_text() for text in njo.draw.quartet_figure(matrix).axes[0].texts]
    assert {f"{np.mean(tied):.1%} lie on a wall", "0.0% lie on a wall"} <= {*words}
