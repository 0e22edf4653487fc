"""Small files in other tools' layouts, each with its right reading or the cause of its refusal."""

import json
import shutil
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from test_alignments import mutated

import nj_ordered as njo

FOLDER = Path(__file__).with_name("cases")
CASES = json.loads((FOLDER / "expected.json").read_text("utf-8"))

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def case_id(case):
    return " ".join([case["file"], *case.get("options", ())])


@pytest.mark.parametrize("case", CASES, ids=case_id)
def test_case(case):
    path, options = FOLDER / case["file"], case.get("options", {})
    if "refusal_says" in case:
        with pytest.raises(njo.InputError) as refusal:
            njo.read_distances(path, **options)
        assert case["refusal_says"] in str(refusal.value).replace(str(path), "")
    else:
        found = njo.read_distances(path, **options)
        assert list(found.names) == case["names"]
        assert found.matrix == pytest.approx(np.array(case["matrix"]), abs=6e-5)


@pytest.mark.parametrize("case", [case for case in CASES if "matrix" in case], ids=case_id)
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
