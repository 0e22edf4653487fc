"""Small files in other tools' layouts, each with its right reading or the cause of its refusal."""

import json
import shutil
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from test_alignments import mutated

import nj_ordered as njo
from nj_ordered.draw._tips import coloring_of, tip_colors

FOLDER = Path(__file__).with_name("cases")
CASES = json.loads((FOLDER / "expected.json").read_text("utf-8"))

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def case_id(case):
    return " ".join([case["file"], *case.get("options", ())])


def having(key):
    return pytest.mark.parametrize("case", [case for case in CASES if key in case], ids=case_id)


def read(case):
    path = FOLDER / case["file"]
    if "support" in case:
        return njo.Phylogram.read(path)
    if "colors" in case:
        taxa = njo.Phylogram.read(path.with_name("plain.nwk")).names
        return tip_colors(coloring_of(path, case["colors"]), taxa, [])
    return njo.read_distances(path, **case.get("options", {}))


@having("refusal_says")
def test_refusals(case):
    with pytest.raises(njo.InputError) as refusal:
        read(case)
    assert case["refusal_says"] in str(refusal.value).replace(case["file"], "")


@having("warning_says")
def test_warnings(case, recwarn):
    read(case)
    assert any(case["warning_says"] in str(x.message) for x in recwarn)


@having("matrix")
def test_distances(case):
    found = read(case)
    assert list(found.names) == case["names"]
    assert found.matrix == pytest.approx(np.array(case["matrix"]), abs=6e-5)


@pytest.mark.parametrize("case", [case for case in CASES if case.get("support")], ids=case_id)
def test_trees(case, recwarn):
    tree = read(case)
    for members, expected in case["support"].items():
        sides = frozenset(members.split()), frozenset(tree.names).difference(members.split())
        found = [tree.support()[side] for side in sides if tree.support().get(side) is not None]
        assert found == ([] if expected is None else [pytest.approx(expected, abs=0.002)])
    assert [case["or_says"] in str(x.message) for x in recwarn] == [True] * ("or_says" in case)


@having("legend")
def test_metadata(case):
    assert sorted(read(case).key.values()) == case["legend"]


@pytest.mark.slow
@having("matrix")
def test_damaged_cases_raise_only_input_errors(case, rng, tmp_path):
    for file in FOLDER.glob(case["file"] + ".id"):
        shutil.copy(file, tmp_path)
    content, path = (FOLDER / case["file"]).read_bytes(), tmp_path / case["file"]
    for _ in range(40):
        path.write_bytes(mutated(content, rng))
        with suppress(njo.InputError):
            matrix = njo.read_distances(path, **case.get("options", {})).matrix
            assert np.isfinite(matrix).all()
            assert np.array_equal(matrix, matrix.T)
