import io
import json

import numpy as np
import pytest
from Bio import Phylo
from corpus import SEVEN, outbreak, untied
from test_cli_tree import FASTA

import nj_ordered as njo


def as_text(splits):
    return sorted("".join(sorted(split)) for split in splits)


def test_a_tie_that_moves_real_edges():
    found = njo.audit(njo.distances(SEVEN, "snp"))
    assert (found.exhaustive, found.topology_count, found.radius) == (True, 2, 0)
    assert found.ties == (njo.Tie(2, 3, ((1, 5), (2, 3), (4, 5)), "splits"),)
    assert as_text(found.nonzero_dependent_splits) == ["bcdf", "bf"]
    assert not found.zero_dependent_splits
    assert as_text(found.witness("bf").splits()) == ["bcdef", "cd", "cdef", "ef"]
    assert str(found).startswith("2 of 4 splits were decided by a tie and not by the data.\n2 of")
    with pytest.raises(njo.InputError, match="no witness"):
        found.witness("cd")


def test_a_tie_that_only_swaps_joins_is_harmless():
    cherries = np.arange(6) // 2
    found = njo.audit(np.where(cherries[:, None] == cherries, 2, 6) - 2 * np.eye(6))
    assert [(tie.step, tie.effect) for tie in found.ties] == [(1, "order"), (2, "order")]
    assert (found.on_wall, found.dependent_splits, found.topology_count) == (True, set(), 1)
    assert "harmless" in str(found)


def test_says_when_rounding_exceeds_the_radius(rng):
    matrix = untied(rng, 30)
    coarse = njo.audit(matrix.round(2))
    assert 0 < coarse.radius < coarse.rounding == 0.005
    assert "smaller than the rounding" in str(coarse)
    assert "rounding" not in str(njo.audit(matrix))


@pytest.mark.parametrize("n", [1, 2, 3])
def test_too_few_taxa_for_a_split(n):
    found = njo.audit(np.zeros((n, n)))
    assert (found.exhaustive, found.topology_count, len(list(found.topologies()))) == (True, 1, 1)
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["summary"]["radius"] is None
    assert "0 of 0 splits" in found.to_html()
    assert len(found.identical_groups) == (n > 1)


def test_json_repeats_the_run(rng):
    matrix = outbreak(rng, 40)
    found = njo.audit(matrix, tie_break="uniform", seed=None, budget=0, runs=3, subsets=5)
    stored = json.loads(json.dumps(found.to_dict()))
    assert njo.audit(matrix, **stored["settings"]).to_dict() == stored
    assert njo.OrderedTree.from_json(json.dumps(stored)) == found.tree


def test_identical_sequences_get_no_support():
    found = njo.audit(dict.fromkeys("abcdef", "ACGTACGT"), bootstrap=300).bootstrap
    assert len(found.support) == 3
    assert max(found.support.values()) < 0.25


def test_support_counts_unrooted_splits():
    blocks = ["CCAAAA"] * 30 + ["AAAAGG"] * 30 + ["TTTAAA"] * 30
    found = njo.audit(
        {x: "".join(site[i] for site in blocks) for i, x in enumerate("fbdace")}, bootstrap=60
    )
    assert list(found.bootstrap.support.values()) == [1, 1, 1]
    assert 0 < found.bootstrap.same_cone < found.bootstrap.same_topology == 60
    labelled = Phylo.read(io.StringIO(found.support_newick()), "newick")
    assert [clade.confidence for clade in labelled.get_nonterminals()] == [None, 100, 100, 100]


def test_undefined_replicates_are_counted():
    found = njo.audit({**SEVEN, "fragment": "A" + "-" * 11}, bootstrap=400)
    assert found.bootstrap.undefined / 400 == pytest.approx((11 / 12) ** 12, abs=0.07)
    assert f"{found.bootstrap.undefined} had an undefined distance" in str(found)
    with pytest.raises(njo.InputError, match="needs an alignment"):
        njo.audit(np.zeros((4, 4)), bootstrap=1)


def test_subsets_of_a_random_matrix_follow_the_volumes(rng):
    lower = np.tril(np.abs(rng.standard_normal((150, 150))), -1)
    found = njo.audit(lower + lower.T, subsets=2000).subsets
    assert found.on_wall == 0
    assert {label: count / 2000 for label, count in found.counts.items()} == pytest.approx(
        found.volumes, abs=0.04
    )
    assert njo.audit(np.zeros((9, 9)), subsets=10, subset_size=5).subsets.on_wall == 10


@pytest.mark.parametrize("name", ["brca1_55.fasta", "woodmouse_15.fasta"])
def test_divergent_alignments_have_no_dependent_split(data, name):
    found = njo.audit(data(name))
    assert (found.exhaustive, found.dependent_splits, found.on_wall) == (True, set(), False)


@pytest.mark.parametrize(
    ("name", "model", "least", "nonzero"),
    [
        ("adh_protein_27.aln", "identity", 20, 0),
        ("h1n1pdm_ha_433.fasta.gz", "identity", 315, 1),
        ("phylip_lower_cgmlst_198.phylip", None, 180, 16),
    ],
)
def test_finds_all_that_row_shuffles_remove(data, rng, name, model, least, nonzero):
    distances = njo.read_distances(data(name), model=model)
    found = njo.audit(distances, tie_break="biopython")
    assert len(found.dependent_splits) >= least
    assert len(found.nonzero_dependent_splits) >= nonzero
    for _ in range(5):
        rows = rng.permutation(len(distances))
        shuffled = distances.matrix[np.ix_(rows, rows)], [distances.names[row] for row in rows]
        other = njo.nj(*shuffled, tie_break="biopython")
        assert found.tree.splits().keys() - other.splits() <= found.dependent_splits
        assert njo.check(distances, other.to_newick(annotations=False))


def test_command_writes_every_output(cli, write, tmp_path):
    names = ["html", "consensus", "witnesses", "topologies", "support"]
    flags = [x for name in names for x in (f"--{name}", tmp_path / name)]
    result = cli("audit", write(FASTA), "--json", "--fail-on-ties", "--bootstrap", 5, *flags)
    expected = njo.audit(SEVEN, bootstrap=5)
    assert result.exit_code == 1
    assert json.loads(result.stdout)["input"]["model"] == "p"
    assert (tmp_path / "consensus").read_text().strip() == expected.consensus_newick()
    assert (tmp_path / "support").read_text().strip() == expected.support_newick()
    assert len((tmp_path / "topologies").read_text().split()) == 2
    assert cli("check", write(FASTA), tmp_path / "witnesses").exit_code == 0
    assert cli("audit", write(FASTA)).exit_code == 0


def test_zero_length_ties_do_not_fail_a_pipeline(cli, write):
    result = cli("audit", write("".join(f">{x}\nACGT\n" for x in "abcde")), "--fail-on-ties")
    assert (result.exit_code, result.stdout[:13]) == (0, "2 of 2 splits")


def test_one_bad_file_does_not_lose_the_rest(cli, write, tmp_path):
    swapped = FASTA.replace(">a", ">x").replace(">b", ">a").replace(">x", ">b")
    for name, text in {"1.fa": FASTA, "2.fa": FASTA[:-3], "3.fa": FASTA, "4.fa": swapped}.items():
        write(text, name)
    result = cli("audit", tmp_path, tmp_path / "absent")
    assert result.exit_code == 2
    for text in ("Audited 3 files", "2 topologies in 2 cones", "2.fa: The seq", "absent: No such"):
        assert text in result.stdout
    (group,) = njo.audit_files(tmp_path, model="snp").shared_taxa
    assert [[path[-4:] for path in same] for same in group.cones] == [["1.fa", "3.fa"], ["4.fa"]]


def test_check_command(cli, write):
    source = write(FASTA)
    yes = cli("check", source, write("(((a,g),b),((c,d),(e,f)));", "t"))
    assert yes.exit_code == 0
    assert as_text(njo.OrderedTree.from_newick(yes.stdout.split()[-1]).splits()) == [
        "bcdef",
        "cd",
        "cdef",
        "ef",
    ]
    no = cli("check", source, write("(((a,g),b),((c,e),(d,f)));", "t"))
    assert (no.exit_code, no.stdout[:31]) == (1, "No: every order fails by step 2")
    assert cli("check", source, write("((a,g),b,c);", "t")).exit_code == 2


def test_check_is_undecided_without_budget():
    cherries = np.arange(10) // 2
    matrix = np.where(cherries[:, None] == cherries, 2, 6) - 2 * np.eye(10)
    wrong = "((0,1),(2,3),((4,5),((6,8),(7,9))));"
    assert [njo.check(matrix, wrong, budget=x).answer for x in (0, 1000)] == ["undecided", "no"]


def test_draw_marks_dependent_edges(cli, write, tmp_path):
    cli("draw", write(FASTA), "-o", tmp_path / "t.svg", "--mark-dependent")
    assert "split depends on a tie" in (tmp_path / "t.svg").read_text(encoding="utf-8")
