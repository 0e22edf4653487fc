import copy
import functools
import io
import pickle
import random
import subprocess
import sys

import corpus
import joblib
import numpy as np
import pytest
from Bio import Phylo
from Bio.Align import Alignment, MultipleSeqAlignment, substitution_matrices
from Bio.Phylo import Consensus
from Bio.Phylo import TreeConstruction as stock
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from nj_ordered import DistanceCalculator, DistanceTreeConstructor, OrderedTree


def shape(clade):
    return clade.name, clade.branch_length, clade.confidence, [shape(c) for c in clade.clades]


def assert_same(ours, theirs):
    assert shape(ours.root) == shape(theirs.root)
    assert (type(ours), ours.rooted) == (type(theirs), theirs.rooted)


def distance_matrix(matrix):
    rows = [row[: i + 1] for i, row in enumerate(np.asarray(matrix).tolist())]
    return stock.DistanceMatrix([f"t{len(rows) - i}" for i in range(len(rows))], rows)


def msa(sequences):
    return MultipleSeqAlignment(SeqRecord(Seq(s), id=f"s{i}") for i, s in enumerate(sequences))


def modern(sequences):
    records = [SeqRecord(Seq(s.replace("-", "")), id=f"s{i}") for i, s in enumerate(sequences)]
    _, coordinates = Alignment.parse_printed_alignment([s.encode() for s in sequences])
    return Alignment(records, coordinates)


def random_sequences(rng, letters, taxa=6, sites=70):
    return ["".join(rng.choice(list(letters), sites)) for _ in range(taxa)]


@pytest.mark.parametrize("make", [*corpus.TIED, corpus.untied])
@pytest.mark.parametrize("scale", [1, 1 / 3, 1 / 1672])
@pytest.mark.usefixtures("either_way")
def test_nj_equals_biopython_to_the_bit(make, scale, rng):
    for n in [1, 2, 3, 3, 4, 4, 4, 5, 5, 6, 7, 9, 12, 17, 30]:
        matrix = distance_matrix(make(rng, n) * scale)
        before = copy.deepcopy(matrix)
        assert_same(
            DistanceTreeConstructor().nj(matrix), stock.DistanceTreeConstructor().nj(before)
        )
        assert (matrix.names, matrix.matrix) == (before.names, before.matrix)


@pytest.mark.slow
def test_nj_equals_biopython_past_a_squeeze(rng):
    matrix = distance_matrix(corpus.outbreak(rng, 170) / 97)
    assert_same(DistanceTreeConstructor().nj(matrix), stock.DistanceTreeConstructor().nj(matrix))


@pytest.mark.parametrize("model", sorted(set(stock.DistanceCalculator.models)))
@pytest.mark.parametrize("skip", [None, ["-", "G"], "-A"])
def test_every_model_equals_biopython(model, skip, rng):
    ours, theirs = DistanceCalculator(model, skip), stock.DistanceCalculator(model, skip)
    alphabet = "ACGTacN?" if model == "identity" else theirs.scoring_matrix.alphabet
    if len(alphabet[0]) > 1:  # A codon matrix has no score for any single letter.
        with pytest.raises(ValueError, match="Bad letter"):
            ours.get_distance(msa(["TTT", "TTC"]))
        return
    sequences = [*random_sequences(rng, [*alphabet, "-"]), "-" * 69 + alphabet[0]]
    for alignment in (msa(sequences), modern(sequences)):
        found, expected = ours.get_distance(alignment), theirs.get_distance(alignment)
        assert (found.names, found.matrix) == (expected.names, expected.matrix)
        assert type(found) is stock.DistanceMatrix


@pytest.mark.parametrize("kind", [msa, modern])
def test_users_own_asymmetric_scores(kind, rng):
    ours, theirs = DistanceCalculator("trans"), stock.DistanceCalculator("trans")
    scores = substitution_matrices.Array("ACGT", 2, rng.random((4, 4)))
    ours.scoring_matrix = theirs.scoring_matrix = scores
    alignment = kind(random_sequences(rng, "ACGT-"))
    assert ours.get_distance(alignment).matrix == theirs.get_distance(alignment).matrix


@pytest.mark.parametrize("sequences", [["", ""], ["AC"], ["AJ", "A-"], ["A-", "-C", "AC"]])
@pytest.mark.parametrize("model", ["identity", "blastn"])
def test_degenerate_alignments(sequences, model):
    found = DistanceCalculator(model).get_distance(msa(sequences))
    assert found.matrix == stock.DistanceCalculator(model).get_distance(msa(sequences)).matrix


@pytest.mark.parametrize("kind", [msa, modern])
@pytest.mark.parametrize("method", ["nj", corpus.UPGMA])
@pytest.mark.parametrize("calculator", [DistanceCalculator, stock.DistanceCalculator])
def test_build_tree(kind, method, calculator, rng):
    alignment = kind(random_sequences(rng, "AAAAC-", 9, 12))
    expected = stock.DistanceTreeConstructor(stock.DistanceCalculator(), method)
    ours = DistanceTreeConstructor(calculator(), method).build_tree(alignment)
    assert_same(ours, expected.build_tree(alignment))
    assert format(ours, "newick") == format(expected.build_tree(alignment), "newick")


@pytest.mark.parametrize("base", [DistanceCalculator, stock.DistanceCalculator])
def test_subclasses_are_honoured(base):
    class OwnPairs(base):
        def _pairwise(self, a, b):
            return super()._pairwise(a, b) ** 2

    class OwnMatrix(base):
        def get_distance(self, msa):
            return distance_matrix(corpus.PAPER_D)

    alignment = msa(corpus.SEVEN.values())
    plain = DistanceTreeConstructor(base()).build_tree(alignment)
    for calculator in (OwnPairs(), OwnMatrix()):
        ours = DistanceTreeConstructor(calculator).build_tree(alignment)
        assert_same(ours, stock.DistanceTreeConstructor(calculator).build_tree(alignment))
        assert shape(ours.root) != shape(plain.root)


def squared(method):
    """A patch that passes for the method, as a decorator makes it."""

    @functools.wraps(method)
    def patch(self, *arguments):
        found = method(self, *arguments)
        if isinstance(found, stock.DistanceMatrix):
            found.matrix = [[cell**2 for cell in row] for row in found.matrix]
            return found
        return found**2

    return patch


@pytest.mark.parametrize("method", ["_pairwise", "get_distance"])
@pytest.mark.parametrize(
    ("patched", "used"),
    [
        (stock.DistanceCalculator, stock.DistanceCalculator),
        (stock.DistanceCalculator, DistanceCalculator),
        (DistanceCalculator, DistanceCalculator),
    ],
)
def test_patches_are_honoured(method, patched, used, monkeypatch):
    alignment = msa(corpus.SEVEN.values())
    matrix = squared(stock.DistanceCalculator.get_distance)(stock.DistanceCalculator(), alignment)
    expected = DistanceTreeConstructor().nj(matrix)
    monkeypatch.setattr(patched, method, squared(getattr(patched, method)))
    constructor = DistanceTreeConstructor(used())
    assert used().get_distance(alignment).matrix == matrix.matrix
    assert_same(constructor.build_tree(alignment), expected)
    assert constructor.audit(alignment).tree == expected.ordered_tree


@pytest.mark.slow
def test_a_patch_from_before_our_import_is_honoured():
    script = """
import sys
from Bio import AlignIO
from Bio.Phylo import TreeConstruction
TreeConstruction.DistanceCalculator._pairwise = lambda self, a, b: 7
from nj_ordered import DistanceCalculator
alignment = AlignIO.read(sys.stdin, "fasta")
print(DistanceCalculator().get_distance(alignment).matrix)
"""
    command = [sys.executable, "-c", script]
    assert subprocess.check_output(command, input=">a\nA\n>b\nC\n", text=True) == "[[0], [7, 0]]\n"


def test_a_method_borrowed_from_another_calculator_is_honoured():
    alignment = msa(corpus.SEVEN.values())
    other = stock.DistanceCalculator("blastn")
    calculator = DistanceCalculator()
    calculator._pairwise = other._pairwise
    assert calculator.get_distance(alignment).matrix == other.get_distance(alignment).matrix


@pytest.mark.slow
def test_a_worker_that_lacks_the_patch_refuses(monkeypatch):
    monkeypatch.setattr(
        stock.DistanceCalculator, "_pairwise", squared(stock.DistanceCalculator._pairwise)
    )
    constructor = DistanceTreeConstructor(DistanceCalculator())
    with joblib.parallel_config("loky"), pytest.raises(RuntimeError, match="not in force"):
        constructor.audit(msa(corpus.SEVEN.values()), bootstrap=40, n_jobs=2)


@pytest.mark.parametrize("rule", ["biopython", "name", "uniform"])
def test_annotations(rule):
    constructor = DistanceTreeConstructor(DistanceCalculator(), tie_break=rule, seed=1)
    tree = pickle.loads(pickle.dumps(constructor)).build_tree(msa(corpus.SEVEN.values()))
    for clade in tree.find_clades():
        notes = clade.nj_step, clade.nj_kind, clade.nj_tied_pairs
        if clade is tree.root or clade.is_terminal():
            assert notes == (None, None, None)
        else:
            join = tree.ordered_tree.join_of(leaf.name for leaf in clade.get_terminals())
            assert notes == (join.step, join.kind, join.tied_pairs)
            assert clade.name == f"Inner{join.step}"
    assert next(tree.find_clades(nj_step=2)).nj_tied_pairs == 3
    assert OrderedTree.from_tree(pickle.loads(pickle.dumps(tree))) == tree.ordered_tree
    Phylo.write(copy.deepcopy(tree), io.StringIO(), "phyloxml")


def test_inside_bootstrap_and_parsimony():
    alignment = msa([*corpus.SEVEN.values(), corpus.SEVEN["a"]])

    def pipeline(constructor):
        random.seed(5)
        trees = list(Consensus.bootstrap_trees(alignment, 8, constructor))
        trees.append(
            Consensus.bootstrap_consensus(alignment, 8, constructor, Consensus.majority_consensus)
        )
        searcher = stock.NNITreeSearcher(stock.ParsimonyScorer())
        parsimony = stock.ParsimonyTreeConstructor(searcher, constructor.build_tree(alignment))
        return [shape(tree.root) for tree in [*trees, parsimony.build_tree(alignment[:, :])]]

    assert pipeline(DistanceTreeConstructor(DistanceCalculator())) == pipeline(
        stock.DistanceTreeConstructor(stock.DistanceCalculator())
    )


@pytest.mark.parametrize("value", [np.nan, np.inf])
@pytest.mark.parametrize("taxa", [2, 5])
def test_non_finite_distance_names_the_pair(value, taxa):
    matrix = distance_matrix(np.ones((taxa, taxa)))
    matrix["t1", "t2"] = value
    with pytest.raises(ValueError, match="'t2' and 't1'"):
        DistanceTreeConstructor().nj(matrix)


@pytest.mark.parametrize("kind", [msa, modern])
def test_bad_letter(kind):
    with pytest.raises(ValueError, match="Bad letter 'J' in sequence 's1' at position '2'"):
        DistanceCalculator("blosum62").get_distance(kind(["ACD", "ACJ"]))


def test_biopythons_own_errors_are_kept():
    for misuse in (
        lambda: DistanceTreeConstructor("identity"),
        lambda: DistanceTreeConstructor(method="other"),
        lambda: DistanceTreeConstructor().build_tree(msa(["A", "C"])),
        lambda: DistanceTreeConstructor().nj(corpus.PAPER_D),
        lambda: DistanceCalculator().get_distance(["A", "C"]),
    ):
        with pytest.raises(TypeError):
            misuse()


def test_upgma_leaves_are_equally_far_from_the_root(rng):
    tree = DistanceTreeConstructor().upgma(distance_matrix(corpus.outbreak(rng, 17)))
    depths = [tree.distance(leaf) for leaf in tree.get_terminals()]
    assert 0 < min(depths) == pytest.approx(max(depths))


@corpus.NEEDS_SOUND_UPGMA
@pytest.mark.parametrize("make", [*corpus.TIED, corpus.untied])
@pytest.mark.parametrize("scale", [1, 1 / 3, 1 / 1672])
def test_upgma_equals_biopython_to_the_bit(make, scale, rng):
    for n in [2, 3, 4, 5, 6, 9, 17, 40]:
        matrix = distance_matrix(make(rng, n) * scale)
        ours = DistanceTreeConstructor().upgma(matrix)
        assert_same(ours, stock.DistanceTreeConstructor().upgma(matrix))


def test_every_class_of_biopythons_module_imports():
    starred = {}
    exec("from nj_ordered import *", starred)
    for name, value in vars(stock).items():
        if isinstance(value, type) and value.__module__ == stock.__name__:
            assert issubclass(starred[name], value)
