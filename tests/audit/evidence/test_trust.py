import csv
import io
import itertools
import re
import warnings

import dendropy
import pytest
from corpus import SEVEN
from simulated import simulations

import nj_ordered as njo
from nj_ordered._audit.evidence.doubts import doubts
from nj_ordered._audit.evidence.edges import Evidence, judged
from nj_ordered._audit.evidence.rivals import Move, Rivals

OUTBREAK = "examples/data/simulated_outbreak.fasta"


def move(lead, extra=None, sites=None, **others):
    extra = lead if extra is None else extra
    fields = {"node": 0, "taxa": 1, "first_name": "x", "is_member": True, "lacks": ()}
    fields |= {"is_most": False} | others
    return Move(lead, extra, abs(extra) if sites is None else sites, **fields)


@pytest.mark.parametrize(
    ("tie", "pro", "rival", "support", "why"),
    [
        ("proved", 1, move(1), 0.5, ""),
        ("sampled", 1, move(1), None, ""),
        ("proved", 9, move(4, sites=14), 0.58, ""),
        (
            *("proved", 1, move(1), 0.49),
            "its support is under 50%; x could lie outside it at a cost of 1 change",
        ),
        (
            *("proved", 52, move(2, sites=102, is_member=False), 0.9),
            "x could lie inside it at a cost of 2 changes (52 sites to 50)",
        ),
        (
            *("proved", 3, move(0, -12, taxa=3), 0.95),
            "a tree without it is 12 changes shorter, with x and 2 more outside it",
        ),
        (
            *("proved", 0, move(0, lacks=(1234,)), None),
            "x could lie outside it at no cost: it lacks the call at site 1234",
        ),
        (
            *("proved", 1, move(0, taxa=90, is_most=True, is_member=False), None),
            "the rest of the tree (90 taxa) could lie inside it at no cost",
        ),
        ("proved", 0, move(0), 0.95, "no site supports it; x could lie outside it at no cost"),
        (
            *("dependent", 4, move(4), 1.0),
            "a tie decided it; x could lie outside it at a cost of 4 changes",
        ),
    ],
)
def test_the_rule_and_its_reasons(tie, pro, rival, support, why):
    unused = {"separates_identical": False, "rounding_support": None, "decisive_sites": None}
    is_beaten = rival.lead >= max(1, rival.sites**0.5 / 2)
    sites = {"sites_for": tuple(range(pro)), "rivals": Rivals(rival, None if is_beaten else rival)}
    edge = Evidence(step=1, length=1, units=1, tie=tie, support=support, **sites, **unused)
    assert (judged(edge).trusted, doubts(edge)) == (not why, why)


@pytest.fixture
def outbreak(request):
    return request.config.rootpath / OUTBREAK


def test_the_verdict_counts_what_the_edges_say():
    found = njo.audit(simulations.on_a_tree(0, 43, 2000, per_branch=1).sequences, bootstrap=100)
    trusted = [edge for edge in found.edges if edge.trusted]
    single = sum(len(edge.sites_for) == 1 for edge in trusted)
    assert 1 < single < len(trusted) < 40
    assert found.verdict.splitlines()[0] == (
        f"{len(trusted)} of 40 groups are trusted, and {single} of those rest on a single site "
        "(model p, 100 replicates)."
    )
    assert found.to_dict()["summary"]["trusted_splits"] == len(trusted)
    rows = list(csv.DictReader(io.StringIO(found.to_tsv()), delimiter="\t"))
    for row, edge in zip(rows, found.edges, strict=True):
        assert (row["trusted"], bool(row["why"])) == (str(edge.trusted), not edge.trusted)


def test_advice_is_python_in_python_and_flags_in_the_command(outbreak, cli):
    for options in ({}, {"bootstrap": 100}, {"budget": 0}):
        found = njo.audit(outbreak, **options)
        assert not re.search(r"--\w", found.to_text(verbose=True))
    assert "audit.trusted_newick()" in njo.audit(outbreak, bootstrap=100)._repr_html_()
    printed = cli("audit", outbreak).stdout
    assert "--trusted FILE" in printed
    assert "audit." not in printed


@pytest.mark.parametrize("rooting", [[], ["--root", "midpoint"], ["--outgroup", "case_01"]])
def test_the_trusted_tree_has_those_groups_and_no_lengths(rooting, outbreak, cli, tmp_path):
    assert cli("audit", outbreak, "--trusted", tmp_path / "t", *rooting).exit_code == 0
    edges = njo.audit(outbreak, bootstrap=100).edges
    assert njo.Phylogram.read(tmp_path / "t").support() == {
        edge.split: pytest.approx(edge.support) for edge in edges if edge.trusted
    }
    tree = dendropy.Tree.get(path=tmp_path / "t", schema="newick")
    assert {edge.length for edge in tree.edges()} == {None}


def test_a_verdict_needs_no_bootstrap_and_no_seed(outbreak, cli, tmp_path):
    found = njo.audit(outbreak)
    trusted = {edge.split for edge in found.edges if edge.trusted}
    assert found.verdict.startswith(f"{len(trusted)} of 13 groups are trusted")
    assert "(model p, no bootstrap)" in found.verdict
    assert found.edges == njo.audit(outbreak, seed=5).edges
    assert {found.ask(split).verdict for split in trusted} == {"trusted"}
    assert set(njo.Phylogram.read(found.trusted_newick()).splits()) == trusted
    written = cli("audit", outbreak, "--trusted", tmp_path / "t", "--bootstrap", 0)
    assert written.stdout.startswith(found.verdict.splitlines()[0])
    assert (tmp_path / "t").read_text().strip() == found.trusted_newick()
    assert f" {len(trusted)} of 13 " in str(njo.audit_files([outbreak]))


@pytest.mark.parametrize("seed", range(4))
def test_a_bootstrap_only_takes_trust_away(seed):
    rows = simulations.on_a_tree(seed, 40, 500, per_branch=2, missing=0.05).sequences
    pairs = [*zip(njo.audit(rows).edges, njo.audit(rows, bootstrap=20).edges, strict=True)]
    assert all(b.trusted == (a.trusted and b.support >= 0.5) for a, b in pairs)
    assert any(a.trusted and not b.trusted for a, b in pairs)


def test_a_matrix_has_no_verdict(cli, write):
    found = njo.audit(njo.distances(SEVEN).matrix)
    assert {(edge.trusted, edge.lead, edge.rival) for edge in found.edges} == {(None, None, None)}
    with pytest.raises(njo.InputError, match="a matrix has no support"):
        found.trusted_newick()
    matrix = write("4\na 0 1 2 3\nb 1 0 2 3\nc 2 2 0 1\nd 3 3 1 0\n")
    assert (
        "--trusted needs an alignment"
        in cli("audit", matrix, "--trusted", "-", "-o", write("", "o")).stderr
    )


def test_a_doubt_names_the_sample_that_lacks_the_call():
    rows = {"a": "TAAAA", "b": "TAAAC", "x": "NAAAA", "c": "AAAAA", "d": "AGGAA", "e": "AGGTA"}
    found = njo.audit(rows)
    whys = [row["why"] for row in csv.DictReader(io.StringIO(found.to_tsv()), delimiter="\t")]
    lacking = [why for why in whys if "lacks" in why]
    assert len(lacking) == 2
    for why in lacking:
        assert re.search(
            "x could lie (in|out)side it at no cost: it lacks the call at site 1$", why
        )


def test_no_pooled_count_against_a_group_is_printed(outbreak):
    found = njo.audit(outbreak, bootstrap=20)
    opposed = [edge for edge in found.edges if edge.sites_against]
    texts = [found.to_text(verbose=True), *(str(found.ask(edge.split)) for edge in opposed)]
    assert opposed
    assert not any("against" in text for text in texts)


def test_every_table_has_the_lead_and_the_rival_on_the_right(outbreak):
    found = njo.audit(outbreak)
    expected = [(edge.lead, sorted(edge.rival)) for edge in found.edges]
    header, *rows = csv.reader(io.StringIO(found.to_tsv()), delimiter="\t")
    assert header[-3:] == ["why", "lead", "rival"]
    assert [(int(row[-2]), row[-1].split(",")) for row in rows] == expected
    assert [tuple(edge.values())[-2:] for edge in found.to_dict()["edges"]] == expected
    assert list(found.to_dataframe().columns[-4:]) == ["split", "members", "lead", "rival"]


def path_lengths(phylogram):
    tree = phylogram.to_biopython()
    return [tree.distance(*pair) for pair in itertools.combinations(phylogram.names, 2)]


@pytest.mark.parametrize("root", [None, "midpoint", "a"])
@pytest.mark.parametrize("least", [0.05, 0.3, 0.6, 1.0])
def test_min_support_warns_if_it_moves_a_distance_by_a_unit(least, root, rng):
    rows = {name: "".join(rng.choice(list("AAAACN"), 60)) for name in "abcdefghij"}
    found = njo.audit(njo.distances(rows, "snp"), bootstrap=20)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        collapsed = found.phylogram(root=root, min_support=least)
    pairs = zip(path_lengths(found.phylogram()), path_lengths(collapsed), strict=True)
    moved = int(max(abs(a - b) for a, b in pairs) + 1e-9)
    told = [(x.filename, int(re.search(r"by (\d+) subst", str(x.message))[1])) for x in caught]
    assert told == ([(__file__, moved)] if moved else [])
    assert moved or least < 1


def test_the_command_says_so_in_a_plain_note(outbreak, cli):
    notes = cli("tree", outbreak, "--bootstrap", 20, "--min-support", 1).stderr.splitlines()
    assert notes[-1].startswith("Collapsing drops branch lengths")
    assert "--trusted FILE" in notes[-1]


def test_a_group_with_high_support_and_no_site_is_not_trusted(data):
    edges = njo.audit(data("brca1_55.fasta"), bootstrap=100).edges
    (apes,) = (edge for edge in edges if edge.split == {"Chimpanzee", "Gorilla"})
    assert (apes.support > 0.9, apes.sites_for, apes.trusted) == (True, (), False)
    assert sum(edge.trusted for edge in edges) == 32
