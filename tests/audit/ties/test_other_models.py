"""After a no, `check` says what to call. Each test follows that advice."""

import re

import numpy as np
import pytest
from Bio import AlignIO

import nj_ordered as njo


@pytest.fixture
def path(write):
    """Gaps and long branches, so that the models disagree."""
    rng = np.random.default_rng(4)
    rows = [rng.choice(list("ACGT"), 200)]
    for _ in range(29):
        rows.append(row := rows[rng.integers(len(rows))].copy())
        row[rng.integers(200, size=25)] = rng.choice(list("AGAGAGCT"), 25)
    for row in rows:
        start = rng.integers(60)
        row[start : start + rng.integers(30)] = "-"
    return write("".join(f">s{i}\n{''.join(row)}\n" for i, row in enumerate(rows)))


def follow(found, **variables):
    (call,) = re.findall(r"njo\.check\(.*tree\)", repr(found))
    return eval(call, {"njo": njo, **variables})


@pytest.mark.parametrize(
    ("model", "deletion"),
    [("identity", None), ("k80", "pairwise"), ("blosum62", None), ("k80", "complete")],
)
def test_the_model_of_a_tree_is_found(model, deletion, path, cli, write):
    tree = njo.nj(njo.read_distances(path, model=model, deletion=deletion or "pairwise"))
    alignment = AlignIO.read(path, "fasta")
    for data in (path, alignment):
        found = njo.check(data, tree)
        assert (found.answer, found.passing_model, found.passing_deletion) == (
            "no",
            model,
            deletion,
        )
        assert follow(found, path=path, alignment=alignment, tree=tree)
    newick = write(tree.to_newick(), "tree.nwk")
    for given in ([], ["--model", "snp", "--deletion", "complete"]):
        result = cli("check", path, newick, *given)
        flags = re.search(r"It passes with (--model.*?),", result.stdout)[1].split()
        assert (result.exit_code, cli("check", path, newick, *given, *flags).exit_code) == (1, 0)


def test_no_model_is_named_for_a_wrong_tree_or_a_matrix(path):
    wrong = njo.nj(njo.read_distances(path).matrix, [f"s{(7 * i) % 30}" for i in range(30)])
    found = njo.check(path, wrong)
    assert (found.answer, found.passing_model) == ("no", None)
    assert str(found).endswith("came from the same distances.")
    tree, distances = njo.nj(njo.read_distances(path, model="k80")), njo.read_distances(path)
    found = njo.check(distances.matrix, tree, distances.names)
    assert (found.answer, found.passing_model) == ("no", None)


def test_a_constructor_with_settings_of_its_own(path):
    alignment = AlignIO.read(path, "fasta")
    constructor = njo.DistanceTreeConstructor(njo.DistanceCalculator("identity", "A"))
    tree = constructor.build_tree(alignment)
    found = njo.check(alignment, tree)
    assert (found.answer, found.passing_model) == ("no", None)
    assert follow(found, constructor=constructor, alignment=alignment, tree=tree)


def test_brca1(data):
    alignment = AlignIO.read(data("brca1_55.fasta"), "fasta")
    tree = njo.DistanceTreeConstructor(njo.DistanceCalculator("identity")).build_tree(alignment)
    found = njo.check(alignment, tree)
    assert (found.answer, found.passing_model) == ("no", "identity")
    assert follow(found, alignment=alignment, tree=tree)


def test_the_printed_call_keeps_what_was_excluded(rng):
    followed = 0
    for _ in range(20):
        rows = rng.choice(list("AAAAACGT"), (9, 60))
        alignment = {f"t{row}": "".join(letters) for row, letters in enumerate(rows)}
        tree = njo.nj(njo.distances(alignment, "jc69", exclude="t0", drop_undefined=True))
        if len(tree.names) < 8:
            continue
        found = njo.check(njo.distances(alignment, exclude="t0"), tree)
        if found.passing_model:
            call = str(found).partition("This is a yes: ")[2].partition(" It passes")[0]
            assert eval(call.rstrip("."), {"njo": njo, "alignment": alignment, "tree": tree})
            followed += 1
    assert followed
