"""Public data against values that were computed independently, in exact arithmetic or by ape."""

import gzip

import numpy as np
import pytest
from Bio import AlignIO

import nj_ordered as njo


@pytest.mark.parametrize(
    ("name", "taxa", "total", "first", "tied_steps", "most_tied"),
    [
        ("woodmouse_15.fasta", 15, 2_221, (5, 14), 0, 2),
        ("adh_protein_27.aln", 27, 1_278, (16, 17), 20, 78),
        ("pythonidae_33.nex", 33, 435_291, (29, 32), 0, 2),
        ("pkinase_38.sto", 38, 158_313, (14, 15), 0, 2),
        ("brca1_55.fasta", 55, 1_136_242, (51, 52), 0, 2),
        ("h1n1pdm_ha_433.fasta.gz", 433, 308_071, (101, 106), 332, 11_325),
        ("snpdists_15.tsv", 15, 54_029, (8, 14), 4, 21),
        ("phylip_lower_cgmlst_198.phylip", 198, 34_013_143, (3, 12), 180, 253),
    ],
)
def test_exact_figures(data, name, taxa, total, first, tied_steps, most_tied):
    if data(name).parent.name == "matrices":
        variants = [njo.read_distances(data(name)).matrix]
    else:
        identity = njo.read_distances(data(name), model="identity").matrix
        counts = np.rint(identity * total / (identity.sum() / 2))
        assert np.allclose(counts * identity.max(), identity * counts.max())
        variants = [counts, identity]
    assert (len(variants[0]), variants[0].sum() / 2) == (taxa, total)
    for matrix in variants:
        tree = njo.nj(matrix, tie_break="lexicographic")
        assert (tree.joins[0].left, tree.joins[0].right) == first
        assert len(tree.tied_steps) == tied_steps
        assert max(join.tied_pairs for join in tree.joins) == most_tied


@pytest.mark.parametrize("model", ["p", "tn93"])
def test_shuffling_h1n1_changes_nothing(data, rng, model):
    with gzip.open(data("h1n1pdm_ha_433.fasta.gz"), "rt") as handle:
        records = list(AlignIO.read(handle, "fasta"))
    texts = set()
    for _ in range(4):
        texts.add(njo.nj(njo.distances(records, model)).to_newick())
        records = [records[i] for i in rng.permutation(len(records))]
    assert len(texts) == 1


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("snp", (16, 13)),
        ("p", (0.0166840458811262, 0.0135416666666667)),
        ("jc69", (0.0168724162962683, 0.0136654095851462)),
        ("k80", (0.0169687546587915, 0.0137284231165197)),
        ("tn93", (0.0169971247289252, 0.0137495784251319)),
    ],
)
def test_woodmouse_agrees_with_ape(data, model, expected):
    found = njo.read_distances(data("woodmouse_15.fasta"), model=model).matrix[0, 1:3]
    assert found == pytest.approx(expected, abs=1e-12, rel=0)


@pytest.mark.parametrize(
    ("name", "taxa", "first_name", "first_distance"),
    [
        ("laurasiatherian_47.csv", 47, "Platypus", 0.202845210923869),
        ("mash_dist_149.tsv.gz", 149, "sample_098", 0.00742995),
        ("mash_triangle_4.tsv", 4, "data/interim/fasta/GCA_000056065.1.fna", 0.0276006),
        ("mega_lowerleft_70.meg", 70, "W._Pygmy_(1)_{African}", 0.014),
        ("nexus_distances_63.nex", 63, "Caes_0741", 0.049255136),
        ("phylip_lower_cgmlst_198.phylip", 198, "1.fasta", 2833),
        ("phylip_square_17.dist", 17, "LngfishAu", 0.4394262),
        ("phylip_wrapped_39.dist", 39, "CBG01299", 0.0817),
        ("snpdists_15.tsv", 15, "sample1", 1),
        ("snpdists_molten.tsv", 5, "sample1", 87535),
    ],
)
def test_matrix_files(data, name, taxa, first_name, first_distance):
    found = njo.read_distances(data(name))
    assert (len(found), found.names[0], found.matrix[0, 1]) == (taxa, first_name, first_distance)


@pytest.mark.parametrize(
    ("name", "taxa", "alphabet"),
    [("dhfr_protein_3629.fasta.gz", 3629, "protein"), ("hiv_pol_1190.fasta.gz", 1190, "dna")],
)
def test_large_alignments(data, name, taxa, alphabet):
    found = njo.read_distances(data(name))
    assert (len(found), found.origin.alphabet) == (taxa, alphabet)


def test_sparse_edge_list_is_refused(data):
    with pytest.raises(njo.InputError, match="63,758 of the 67,161 pairs are missing"):
        njo.read_distances(data("tn93_sparse_edges.csv"))


def test_nexus_and_phylip_give_the_same_distances(data):
    nexus, phylip = (njo.read_distances(data(f"pythonidae_33.{end}")) for end in ("nex", "phy"))
    assert [name.replace(" ", "_") for name in nexus.names] == list(phylip.names)
    assert np.array_equal(nexus.matrix, phylip.matrix)


def test_human_genotypes(data):
    matrix = njo.read_distances(data("human_203.vcf.gz")).matrix
    assert matrix[0, 1] == pytest.approx(0.021764032073310458, abs=1e-15)
    assert matrix.sum() / (203 * 202) == pytest.approx(0.028177979039080092, abs=1e-15)


def test_salmonella_profiles(data):
    found = njo.read_distances(data("salmonella_agona_67.profile.gz"))
    pair = found.names.index("73"), found.names.index("72")
    assert (found.matrix[pair], found.matrix.max(), found.matrix.sum() / 2) == (281, 284, 109_363)


def test_ani_is_refused_until_it_is_converted(data):
    with pytest.raises(njo.InputError, match="--similarity"):
        njo.read_distances(data("fastani_7.matrix"))
    assert 0 < njo.read_distances(data("fastani_7.matrix"), similarity=True).matrix.max() < 0.3


@pytest.mark.parametrize(
    ("name", "taxa", "alphabet"),
    [("cynmix_32.nex", 32, "standard"), ("crab_rrna_13.meg", 13, "dna")],
)
def test_mixed_and_mega_characters(data, name, taxa, alphabet):
    found = njo.read_distances(data(name))
    assert (len(found), found.origin.alphabet) == (taxa, alphabet)
