import csv
import io
import itertools
import re
import warnings

import dendropy
import pytest
from corpus import FASTA, SEVEN
from simulated import simulations

import nj_ordered as njo
from nj_ordered._audit.evidence.edges import Evidence, judged
from nj_ordered._audit.report.groups import doubts

OUTBREAK = "examples/data/simulated_outbreak.fasta"


@pytest.mark.parametrize(
    ("tie", "pro", "contra", "support", "trusted", "why"),
    [
        ("proved", 1, 0, 0.5, True, ""),
        ("sampled", 1, 0, 0.63, True, ""),
        ("proved", 1, 0, 0.49, False, "1 site for, support 49%"),
        ("proved", 2, 3, 0.7, True, ""),
        ("proved", 2, 3, 0.58, False, "2 sites for, 3 against, support 58%"),
        ("proved", 0, 0, 0.95, False, "no site supports it"),
        ("dependent", 4, 0, 1.0, False, "a tie decided it"),
        ("proved", 4, 0, None, None, ""),
        ("proved", 0, 0, None, None, "no site supports it"),
    ],
)
def test_the_rule_and_its_reasons(tie, pro, contra, support, trusted, why):
    unused = {"separates_identical": False, "rounding_support": None, "decisive_sites": None}
    sites = {"sites_for": tuple(range(pro)), "sites_against": tuple(range(contra))}
    edge = Evidence(step=1, length=1, units=1, tie=tie, support=support, **sites, **unused)
    assert (judged(edge).trusted, doubts(edge)) == (trusted, why)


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


def test_trust_needs_support(cli, write):
    assert {edge.trusted for edge in njo.audit(SEVEN).edges} == {None}
    with pytest.raises(njo.InputError, match="no support"):
        njo.audit(SEVEN).trusted_newick()
    result = cli("audit", write(FASTA), "--trusted", "-", "--bootstrap", 0)
    assert "--trusted needs --bootstrap" in result.stderr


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
    assert sum(edge.trusted for edge in edges) == 33
