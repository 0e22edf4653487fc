import io

import numpy as np
import pytest
from corpus import SEVEN, untied

import nj_ordered as njo
from nj_ordered._audit.evidence.units import unit_of

MODELS = ["p", "snp", "k80", "tn93", "allele-sharing", "identity", "blastn"]


def tied_alignment(rng, letters="ACGTN-"):
    rows = np.tile(rng.choice(list("ACGT"), 60), (9, 1))
    for i in range(1, 9):
        rows[i] = rows[rng.integers(i)]
        rows[i, rng.integers(60, size=i % 4)] = rng.choice(list(letters), i % 4)
    return {name: "".join(row) for name, row in zip("ihgfedcba", rows, strict=True)}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("rule", ["name", "uniform", "biopython"])
def test_decisive_sites_equal_leaving_each_out(model, rule, rng):
    rows = tied_alignment(rng, "ACGTRY" if model == "allele-sharing" else "ACGT-")
    for deletion in ["pairwise", "complete"][: 1 if model in ("identity", "blastn") else 2]:
        options = {"model": model, "deletion": deletion, "alphabet": "dna"}
        found = njo.audit(njo.distances(rows, **options), tie_break=rule, seed=4, sites=True)
        without = [
            njo.nj(njo.distances(rows, weights=weights, **options), tie_break=rule, seed=4).splits()
            for weights in 1 - np.eye(60)
        ]
        assert any(edge.decisive_sites for edge in found.edges)
        for edge in found.edges:
            expected = [site for site, kept in enumerate(without, 1) if edge.split not in kept]
            assert edge.decisive_sites == tuple(expected)


def test_sites_go_by_the_files_own_names():
    table = "FILE\tadk\tfum\tgyr\na\t1\t1\t1\nb\t4\t2\t2\nc\t2\t1\t3\nd\t3\t2\t4\n"
    found = njo.audit(njo.read_distances(io.StringIO(table)), sites=True)
    assert [(sorted(x.split), x.decisive_sites, x.units) for x in found.edges] == [
        (["b", "d"], ("fum",), 1)
    ]


def test_a_site_that_a_distance_needs_is_not_tested():
    found = njo.audit({**SEVEN, "fragment": "A" + "-" * 11}, sites=True)
    assert not any(1 in edge.decisive_sites for edge in found.edges)
    assert found.to_dict()["untested_sites"] == [1]


def test_sites_are_the_same_on_two_workers(rng):
    rows = {str(i): "".join(rng.choice(list("AAAC"), 200)) for i in range(8)}
    assert njo.audit(rows, sites=True, n_jobs=2).edges == njo.audit(rows, sites=True).edges


def test_units(rng):
    for model in ("p", "snp", "identity"):
        assert [x.units for x in njo.audit(njo.distances(SEVEN, model)).edges] == [
            x.length for x in njo.audit(njo.distances(SEVEN, "snp").matrix, SEVEN).edges
        ]
    matrix = untied(rng, 6)
    rounded, whole = njo.audit(matrix.round(3)).edges[0], njo.audit(matrix).edges[0]
    assert rounded.units == pytest.approx(1000 * rounded.length)
    assert (whole.units, whole.rounding_support, whole.support, whole.decisive_sites) == (None,) * 4


def test_rounding_support_is_the_chance_of_keeping_the_split():
    """ab|cd wins by one last digit, and each of the two sums has two errors of half a digit."""
    matrix = np.array([[0, 12, 13, 31], [12, 0, 33, 11], [13, 33, 0, 11], [31, 11, 11, 0]]) / 100
    (edge,) = njo.audit(matrix, "abcd", runs=3000).edges
    assert (edge.tie, edge.rounding_support) == ("proved", pytest.approx(23 / 24, abs=0.012))
    rows = [2, 0, 3, 1]
    shuffled = njo.audit(matrix[np.ix_(rows, rows)], "cadb", runs=3000)
    assert shuffled.edges[0].rounding_support == edge.rounding_support


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "with_a_site", "longest"),
    [
        ("woodmouse_15.fasta", 2, None),
        ("pythonidae_33.nex", 2, 14),
        ("pkinase_38.sto", 16, None),
        ("brca1_55.fasta", 6, 12),
        ("h1n1pdm_ha_433.fasta.gz", 108, None),
    ],
)
def test_decisive_sites_in_public_data(data, name, with_a_site, longest):
    edges = njo.audit(data(name), sites=True, budget=0).edges
    found = [edge.units for edge in edges if edge.decisive_sites and edge.tie != "dependent"]
    assert len(found) == with_a_site
    assert longest in (None, round(max(found)))


def test_rounding_in_public_data(data):
    coarse, fine = (
        njo.audit(data("mega_lowerleft_70.meg")),
        njo.audit(data("phylip_wrapped_39.dist")),
    )
    assert 33 <= sum(edge.rounding_support < 1 for edge in coarse.edges) <= 41
    assert {edge.rounding_support for edge in fine.edges} == {1}
    assert fine.to_dict()["summary"]["redraws"] == 0


@pytest.mark.slow
def test_ties_in_public_data(data):
    assert njo.audit(data("hiv_pol_1190.fasta.gz")).exhaustive
    edges = njo.audit(data("h1n1pdm_ha_433.fasta.gz")).edges
    assert sum(edge.tie == "proved" for edge in edges) >= 60
    assert sum(edge.separates_identical and edge.tie == "dependent" for edge in edges) == 286


ONE_SNP = {"a": "ACGTAC", "b": "ACGTAC", "c": "ACGTAT", "d": "ACGTAT"}


@pytest.mark.parametrize("model", ["p", "snp", "allele-sharing", "identity"])
@pytest.mark.parametrize("first", ["N" * 9, "A" * 9, "-" * 9])
def test_columns_that_no_pair_has_do_not_inflate_units(model, first):
    padded = {name: row + (first if name == "a" else "N" * 9) for name, row in ONE_SNP.items()}
    assert njo.audit(njo.distances(padded, model)).edges[0].units == 1


@pytest.mark.parametrize(
    ("calls", "expected"),
    [("0 0 1 1", "1 substitution"), ("0/0 0/0 0/1 0/1", "1 allele"), ("0/1 0/1 1/1 1", "1 allele")],
)
def test_one_snp_in_a_vcf_is_one_unit(calls, expected, write):
    pytest.importorskip("cyvcf2")
    header = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b c d"
    body = f"{header}\nx 5 . A C . . . GT {calls}\nx 9 . A C . . . GT 0 0 0 0\n".replace(" ", "\t")
    distances = njo.read_distances(write("##fileformat=VCFv4.2\n" + body))
    assert f"{njo.audit(distances).edges[0].units:g} {unit_of(distances).noun}" == expected
