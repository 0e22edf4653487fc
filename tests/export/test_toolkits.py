"""Each toolkit's data goes in with its names, and its tree comes back."""

import array
import io

import dendropy
import numpy as np
import pandas as pd
import pytest
import skbio
from Bio.Align import substitution_matrices
from corpus import SEVEN, untied
from scipy import sparse

import nj_ordered as njo

# Not in sorted order, so that a row cannot get the right name by luck.
NAMES = ["zed", "b b", "Homo_sapiens", "10", "9", "a", "c"]
DNA = {name: row + end for name, row, end in zip(NAMES, SEVEN.values(), "A-NGCCA", strict=True)}


def cogent3():
    return pytest.importorskip("cogent3")


def in_dendropy(sequences, kind):
    return getattr(dendropy, f"{kind.title()}CharacterMatrix").from_dict(sequences)


def skbio_class(kind):
    return skbio.Protein if kind == "protein" else getattr(skbio, kind.upper())


def in_skbio_by_index(sequences, kind):
    return skbio.TabularMSA(map(skbio_class(kind), sequences.values()), index=list(sequences))


def in_skbio_by_id(sequences, kind):
    make = skbio_class(kind)
    return skbio.TabularMSA(make(row, metadata={"id": name}) for name, row in sequences.items())


def in_cogent3(sequences, kind):
    return cogent3().make_aligned_seqs(sequences, moltype=kind)


MAKERS = [
    in_dendropy,
    in_skbio_by_index,
    in_skbio_by_id,
    pytest.param(in_cogent3, marks=pytest.mark.slow),
]


def assert_equal(found, expected):
    assert (found.names, found.origin) == (expected.names, expected.origin)
    assert found.matrix.tolist() == expected.matrix.tolist()


@pytest.mark.parametrize("make", MAKERS)
@pytest.mark.parametrize("kind", ["dna", "rna", "protein"])
def test_alignments_keep_their_names_and_alphabet(make, kind):
    """As protein, the same letters give other distances: N is an amino acid."""
    sequences = {x: row.replace("T", "U") if kind == "rna" else row for x, row in DNA.items()}
    alphabet = "protein" if kind == "protein" else "dna"
    alignment = make(sequences, kind)
    expected = njo.distances(sequences, alphabet=alphabet)
    assert_equal(njo.distances(alignment), expected)
    assert njo.nj(alignment) == njo.nj(expected)
    assert njo.audit(alignment, bootstrap=5).edges == njo.audit(expected, bootstrap=5).edges
    assert_equal(
        njo.distances(alignment, exclude="b b"),
        njo.distances(sequences, alphabet=alphabet, exclude="b b"),
    )


def test_skbio_rows_keep_their_ids_when_reordered_and_none_may_lack_one():
    alignment = in_skbio_by_id(DNA, "dna")
    assert njo.distances(alignment[[4, 0, 1]]).names == ("9", "zed", "b b")
    del alignment[2].metadata["id"]
    with pytest.raises(njo.InputError, match="Sequence 2 of this TabularMSA has no id"):
        njo.nj(alignment)
    bare = skbio.TabularMSA(map(skbio.DNA, DNA.values()))
    assert njo.distances(bare).names == tuple("0123456")


@pytest.mark.parametrize(
    ("kind", "rows"),
    [("standard", "a 01{01}?1\nb 0(12)1-0\nc 22100"), ("dna", "a AC(AG)TA\nb A(CT)GTC\nc ACGAA")],
)
def test_dendropys_choices_of_states_are_read_as_in_the_file(kind, rows, write):
    text = f"#NEXUS\nbegin data; dimensions ntax=3 nchar=5; format datatype={kind} gap=-;\n"
    path = write(f"{text}matrix\n{rows}\n;\nend;")
    matrix = dendropy.DataSet.get(path=path, schema="nexus").char_matrices[0]
    assert njo.distances(matrix, "p").matrix.tolist() == njo.read_distances(path).matrix.tolist()


def test_dendropy_may_hold_a_short_sequence_and_taxa_without_any():
    matrix = in_dendropy({"bad": "AC"} | DNA, "dna")
    matrix.taxon_namespace.new_taxon("unsequenced")
    with pytest.raises(njo.InputError, match="'bad' has length 2"):
        njo.nj(matrix)
    assert njo.distances(matrix, exclude="bad").names == tuple(NAMES)


@pytest.mark.slow
def test_cogent3_distances_keep_their_names_and_the_tree_goes_back(rng):
    make_tree = cogent3().make_tree
    from cogent3.evolve.fast_distance import DistanceMatrix
    from cogent3.util.dict_array import DictArray

    values = untied(rng, 7)
    expected = njo.nj(values, NAMES)
    assert njo.nj(DistanceMatrix.from_array_names(values, NAMES)) == expected
    assert njo.nj(DictArray.from_array_names(values[:, ::-1], NAMES, NAMES[::-1])) == expected
    computed = in_cogent3(DNA, "dna").distance_matrix(calc="pdist")
    assert njo.nj(computed) == njo.nj(computed.array, NAMES)

    back = make_tree(expected.phylogram().to_newick())
    assert sorted(back.get_tip_names()) == sorted(NAMES)
    assert back.total_length() == pytest.approx(sum(expected.lengths))
    with pytest.raises(njo.InputError, match="This is a tree"):
        njo.nj(back)
    with pytest.raises(njo.InputError, match="Table"):
        njo.nj(computed.to_table())


THREE = np.array([[0.0, 1, 2], [1, 0, 4], [2, 4, 0]])


class Foreign:
    """An array of a library that we do not know."""

    def __init__(self, values=THREE, **attributes):
        vars(self).update(attributes, values=values)

    def __array__(self, dtype=None, copy=None):
        return self.values


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        *((Foreign(**{x: [*"cab"]}), "Foreign") for x in ("names", "ids", "labels", "taxa")),
        (substitution_matrices.Array("CAG", 2, THREE), "Array"),
        (pd.Series([1, 2, 4], index=[("c", "a"), ("c", "b"), ("a", "b")]), "Series"),
        ([pd.Series(row, index=[*"cab"]) for row in THREE], "Series"),
    ],
)
def test_what_has_names_never_becomes_numbered_taxa(data, kind):
    with pytest.raises(njo.InputError, match=f"This {kind} has labels.*names="):
        njo.nj(data)
    assert njo.nj(data, "cab") == njo.nj(THREE, "cab")


@pytest.mark.parametrize(
    "data",
    [
        Foreign(),
        Foreign(names=(None, None)),
        pd.Series([1, 2, 4], index=[1, 2, 5]),
        pd.DataFrame(THREE),
        array.array("d", [1, 2, 4]),
    ],
)
def test_arrays_without_names_are_numbered(data):
    assert njo.nj(data) == njo.nj(THREE)


@pytest.mark.parametrize(
    "data",
    [
        object(),
        None,
        5,
        {1, 2, 3},
        iter([1, 2, 3]),
        {"a": {"b": 1}},
        Foreign(np.zeros((3, 8))),
        Foreign(np.zeros((3, 3, 3))),
        sparse.csr_matrix(THREE),
        skbio.DNA("ACG"),
        dendropy.ContinuousCharacterMatrix.from_dict({"a": [0.0, 1.0], "b": [1.0, 0.0]}),
    ],
    ids=lambda data: type(data).__name__,
)
@pytest.mark.parametrize("function", [njo.nj, njo.audit, njo.distances])
def test_an_unknown_object_is_refused_by_its_type(function, data):
    with pytest.raises(njo.InputError, match=rf"(this|not) {type(data).__name__}\."):
        function(data)


def test_another_tree_can_be_read_into_our_dendropy_namespace():
    tree = njo.nj(DNA)
    ours = tree.to_dendropy()
    text = tree.to_newick(quote_names=True)
    again = dendropy.Tree.get(data=text, schema="newick", taxon_namespace=ours.taxon_namespace)
    assert len(ours.taxon_namespace) == len(NAMES)
    assert dendropy.calculate.treecompare.symmetric_difference(ours, again) == 0


@pytest.mark.parametrize("pair", ["aA", "éÉ"])
def test_the_namespace_tells_case_apart_where_the_names_need_it(pair):
    namespace = njo.nj(THREE, [*pair, "b"]).to_dendropy().taxon_namespace
    assert [namespace.get_taxon(name).label for name in pair] == [*pair]


def test_the_recipe_for_dendropy_replaces_its_nj(rng):
    csv = njo.Distances(untied(rng, 7), NAMES).to_dataframe().to_csv()
    matrix = dendropy.PhylogeneticDistanceMatrix.from_csv(io.StringIO(csv))
    ours = njo.audit(matrix).tree.to_dendropy(taxon_namespace=matrix.taxon_namespace)
    assert dendropy.calculate.treecompare.euclidean_distance(ours, matrix.nj_tree()) < 1e-12


def test_the_recipe_for_skbio_replaces_its_nj(rng):
    matrix = skbio.DistanceMatrix(untied(rng, 7), NAMES)
    ours = njo.audit(matrix).tree.to_skbio().cophenet(NAMES)
    theirs = skbio.tree.nj(matrix, neg_as_zero=False).cophenet(NAMES)
    assert ours.data == pytest.approx(theirs.data)


def test_the_constructor_of_distances_keeps_names_too(rng):
    matrix = untied(rng, 7)
    named = njo.Distances(matrix, NAMES)
    shuffled_columns = pd.DataFrame(matrix, NAMES, NAMES)[sorted(NAMES)]
    for data in (shuffled_columns, skbio.DistanceMatrix(matrix, NAMES), named):
        assert_equal(njo.Distances(data), named)
    for data in (pd.DataFrame(matrix), matrix.tolist(), njo.Distances(matrix)):
        assert_equal(njo.Distances(data), njo.Distances(matrix))
