"""Replacing `Bio` with `nj_ordered` in an import of `Bio.Phylo`."""

import copy
import importlib
import io
import pickle
import pkgutil
import random
import subprocess
import sys
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import Bio.Phylo
import corpus
import numpy as np
import pytest
from Bio.Phylo import TreeConstruction as stock
from release.check_installs import check_swap
from test_construction import assert_same, distance_matrix, msa, shape

import nj_ordered as njo
from nj_ordered import Phylo
from nj_ordered.Phylo import TreeConstruction as ours

REPLACED = {
    "": {"Consensus", "TreeConstruction"},
    ".Consensus": {*njo.consensus.__all__},
    ".TreeConstruction": {
        "DistanceCalculator",
        "DistanceMatrix",
        "DistanceTreeConstructor",
        "_DistanceMatrix",
    },
}


def starred(module):
    names = {}
    exec(f"from {module} import *", names)
    return names


@pytest.mark.parametrize("part", REPLACED)
def test_every_name_is_biopythons_unless_we_replace_it(part):
    importlib.import_module("Bio.Phylo.Consensus")
    theirs = importlib.import_module(f"Bio.Phylo{part}")
    module = importlib.import_module(f"nj_ordered.Phylo{part}")
    names = {name for name in vars(theirs) if not name.startswith("__")}
    differing = {name for name in names if getattr(module, name) is not getattr(theirs, name)}
    assert differing == REPLACED[part]
    assert names <= {*dir(module)}
    found = starred(module.__name__)
    assert found.keys() == starred(theirs.__name__).keys()
    assert all(found[name] is getattr(module, name) for name in found.keys() & names)


def test_every_other_submodule_is_biopythons_own():
    listed = [each.name for each in pkgutil.walk_packages(Bio.Phylo.__path__, "Bio.Phylo.")]
    assert "Bio.Phylo.PAML.codeml" in listed
    for name in listed:
        swapped = name.replace("Bio", "nj_ordered", 1)
        try:
            theirs = importlib.import_module(name)
        except ImportError as error:  # Some need a package that is not installed.
            with pytest.raises(type(error)):
                importlib.import_module(swapped)
            continue
        is_replaced = name.removeprefix("Bio.Phylo") in REPLACED
        assert (importlib.import_module(swapped) is theirs) != is_replaced
        assert theirs.__spec__.name == name


@pytest.mark.parametrize(
    "statement",
    [
        "import nj_ordered.Phylo.absent",
        "import nj_ordered.Phylo.PAML.absent",
        "from nj_ordered.Phylo import absent",
        "from nj_ordered.Phylo.Consensus import absent",
        "from nj_ordered.Phylo.TreeConstruction import absent",
    ],
)
def test_what_biopython_lacks_is_an_import_error(statement):
    with pytest.raises(ImportError, match="absent"):
        exec(statement, {})


def test_the_released_star_import_leaves_a_scripts_phylo_alone():
    assert "Phylo" not in starred("nj_ordered")


@pytest.mark.slow
def test_a_swapped_script_prints_the_same():
    check_swap(Path(sys.executable))


@pytest.mark.slow
def test_submodules_load_on_first_use():
    script = """
from nj_ordered import Phylo
import nj_ordered.Phylo.PAML.codeml as codeml
print(Phylo.Consensus.bootstrap.__module__, Phylo.TreeConstruction.__name__, codeml.__name__)
"""
    found = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert [name.partition(".")[0] for name in found] == ["nj_ordered", "nj_ordered", "Bio"]


EDITS = [
    "result = dm[x, y]",
    "result = dm[a, b]",
    "result = dm[i, j]",
    "result = dm[[a, b]]",
    "result = dm[a, b, a]",
    "result = dm[x]",
    "result = list(dm)",
    *["dm[a, b] = value"] * 8,
    *["dm[i, j] = value"] * 4,
    "dm[x, y] = value",
    "dm[x] = [value] * len(dm)",
    "del dm[x]",
    "dm.insert(a, [1.5] * (len(dm) + 1))",
    "dm.insert(b, [2] * (len(dm) + 1), abs(i) % (len(dm) + 1))",
    "dm.names[i] = a",
    "dm.names.reverse()",
    "dm.names = sorted(dm.names)",
    "dm.matrix[i][j] = 3",
    "dm.matrix[i][i] = 4",
    "dm.matrix = [[5] * (row + 1) for row in range(len(dm))]",
    "dm = copy.deepcopy(dm)",
    "dm = pickle.loads(pickle.dumps(dm))",
    "result = repr(dm)",
    "out = io.StringIO(); dm.format_phylip(out); result = out.getvalue()",
]


def outcome(edit, variables):
    try:
        exec(edit, variables)
    except (TypeError, ValueError, IndexError) as error:
        return repr(error)
    return repr(variables.pop("result", None))


@pytest.mark.parametrize("seed", range(30))
def test_the_matrix_follows_biopythons_through_any_edits(seed):
    choose = random.Random(seed).choice
    names = [*"abcdefgh", np.str_("a")]
    numbers = [*range(-2, 8)]
    keys = [*names, *numbers, True, 1.0, None, np.int64(1)]
    values = [0.5, 0.25, 7, np.float32(0.1), Fraction(1, 3), float("nan"), "1", None]
    modules = {"copy": copy, "pickle": pickle, "io": io}
    found, expected = ({"dm": home.DistanceMatrix([*"abcdef"])} | modules for home in (ours, stock))
    for _ in range(300):
        edit = choose(EDITS)
        arguments = {"value": choose(values)}
        for pair, options in (("ab", names), ("ij", numbers), ("xy", keys)):
            arguments |= {letter: choose(options) for letter in pair}
        found |= arguments
        expected |= arguments
        assert outcome(edit, found) == outcome(edit, expected), edit
        # Reading `matrix` itself would send the next write down the slow path.
        for key in ("names", "matrix"):
            assert repr(vars(found["dm"])[key]) == repr(vars(expected["dm"])[key]), edit


def test_filling_leaves_no_work_to_biopython_after_the_first_cell(monkeypatch):
    names = [f"t{i}" for i in range(20)]
    matrix = ours.DistanceMatrix(names)
    matrix["t0", "t1"] = 1
    monkeypatch.setattr(stock.DistanceMatrix, "__setitem__", None)
    monkeypatch.setattr(stock.DistanceMatrix, "__getitem__", None)
    for i, j in combinations(range(20), 2):
        matrix[i, j] = np.float32(j)
        matrix[names[j], names[i]] += i
    assert matrix["t3"] == [0 if other == 3 else other + 3 for other in range(20)]


@pytest.mark.parametrize("sequences", [corpus.SEVEN.values(), ["AC"]])
def test_the_calculator_returns_the_fast_matrix(sequences):
    found = ours.DistanceCalculator("blastn").get_distance(msa(sequences))
    expected = stock.DistanceCalculator("blastn").get_distance(msa(sequences))
    assert (type(found), repr(found)) == (ours.DistanceMatrix, repr(expected))
    assert_same(stock.DistanceTreeConstructor().nj(found), ours.DistanceTreeConstructor().nj(found))


def test_the_calculator_is_audited_as_its_model():
    alignment = msa(corpus.SEVEN.values())
    found, expected = (
        home.DistanceTreeConstructor(home.DistanceCalculator()).audit(alignment, bootstrap=5)
        for home in (ours, njo)
    )
    assert found.to_dict() == expected.to_dict()


# The differences that docs/biopython.md lists.


def test_float32_cells_are_joined_in_float64(rng):
    matrix = distance_matrix(corpus.untied(rng, 9).astype(np.float32))
    expected = stock.DistanceTreeConstructor().nj(matrix)
    matrix.matrix = [[*map(np.float32, row)] for row in matrix.matrix]
    assert_same(ours.DistanceTreeConstructor().nj(matrix), expected)
    assert repr(shape(stock.DistanceTreeConstructor().nj(matrix).root)) != repr(
        shape(expected.root)
    )


@pytest.mark.parametrize(
    ("edit", "cause"),
    [("dm.names[0] = dm.names[1]", "Duplicate names"), ("dm.matrix[2][2] = 1", "diagonal")],
)
def test_a_matrix_that_was_edited_into_a_bad_one_is_refused(edit, cause, rng):
    matrix = distance_matrix(corpus.untied(rng, 5))
    exec(edit, {"dm": matrix})
    assert stock.DistanceTreeConstructor().nj(matrix).count_terminals() == 5
    with pytest.raises(ValueError, match=cause):
        ours.DistanceTreeConstructor().nj(matrix)


def test_a_tree_without_its_ordered_tree_pickles_as_biopythons():
    tree = ours.DistanceTreeConstructor().nj(distance_matrix(corpus.PAPER_D))
    assert b"nj_ordered" in pickle.dumps(tree)
    del tree.ordered_tree
    assert b"nj_ordered" not in pickle.dumps(tree)


def test_support_from_trees_on_other_taxa_is_refused():
    target, other = Phylo.parse(io.StringIO("((a,b),c,d);\n((a,b),c,x);"), "newick")
    with pytest.raises(ValueError, match="unknown 'x' and lacks 'd'"):
        Phylo.Consensus.get_support(target, [other])
