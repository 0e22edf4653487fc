"""`constructor.audit` is about the very tree that the constructor builds."""

import pickle

import numpy as np
import pytest
from Bio import AlignIO
from Bio.Align import substitution_matrices
from Bio.Phylo import TreeConstruction as stock
from test_construction import modern, msa

import nj_ordered as njo
from nj_ordered import DistanceCalculator, DistanceTreeConstructor
from nj_ordered._input.matrix import contents_of


def clonal(seed=3):
    """Few changes, with gaps, Ns and twins, so that steps tie."""
    rng = np.random.default_rng(seed)
    rows = [rng.choice(list("ACGT"), 40)]
    for _ in range(9):
        row = rows[rng.integers(len(rows))].copy()
        row[rng.integers(40, size=3)] = rng.choice(list("ACGTACGT-N"), 3)
        rows.append(row)
    return ["".join(row) for row in [*rows, rows[2], rows[2], rows[7]]]


class Purines(DistanceCalculator):
    def _pairwise(self, seq1, seq2):
        return sum((a in "AG") != (b in "AG") for a, b in zip(seq1, seq2, strict=True)) / 7


class Squared(stock.DistanceCalculator):
    def get_distance(self, msa):
        found = super().get_distance(msa)
        found.matrix = [[x * x for x in row] for row in found.matrix]
        return found


def asymmetric():
    calculator = DistanceCalculator("blastn")
    scores = np.random.default_rng(0).random((5, 5)) + 3 * np.eye(5)
    calculator.scoring_matrix = substitution_matrices.Array("ACGTN", 2, scores)
    return calculator


CALCULATORS = {
    "identity": stock.DistanceCalculator(),
    "blastn": DistanceCalculator("blastn"),
    "identity (skip_letters='-N')": DistanceCalculator("identity", "-N"),
    "trans (skip_letters=('N', '-'))": stock.DistanceCalculator("trans", ("N", "-")),
    "custom scoring matrix": asymmetric(),
    "Purines": Purines(),
    "Squared": Squared(),
}


@pytest.mark.parametrize("model", CALCULATORS)
@pytest.mark.parametrize("make", [msa, modern])
def test_the_tree_and_the_replicates_are_the_calculators(model, make):
    sequences, calculator = clonal(), CALCULATORS[model]
    constructor = DistanceTreeConstructor(calculator)
    found = constructor.audit(make(sequences), bootstrap=3)
    assert found.tree == constructor.build_tree(make(sequences)).ordered_tree
    assert (found.origin.model, found.settings["tie_break"]) == (model, "biopython")
    assert found.tree.tied_steps or model == "custom scoring matrix"
    assert found.bootstrap.undefined == 0

    distances = found._distances
    measure = contents_of(pickle.loads(pickle.dumps(distances))).measure
    columns = np.random.default_rng(1).integers(40, size=40)
    replicate = make(["".join(row[at] for at in columns) for row in sequences])
    matrix = measure.storage(np.bincount(columns, minlength=40).astype(float)).square()
    theirs = calculator.get_distance(replicate)
    assert matrix == pytest.approx(np.array([theirs[name] for name in theirs.names]), abs=1e-14)


def test_decisive_sites_follow_a_subclass():
    sequences, constructor = clonal(), DistanceTreeConstructor(Purines())
    found = constructor.audit(msa(sequences), sites=True)
    without = [
        constructor.build_tree(msa([x[:at] + x[at + 1 :] for x in sequences])) for at in range(40)
    ]
    for edge in found.edges:
        lost = [at for at, x in enumerate(without, 1) if edge.split not in x.ordered_tree.splits()]
        assert list(edge.decisive_sites) == lost
    assert any(edge.decisive_sites for edge in found.edges)


@pytest.mark.parametrize("rule", ["biopython", "name", "lexicographic", "uniform", "baggage", max])
def test_the_tie_rule_is_the_constructors(rule):
    alignment = msa(clonal())
    matrix = DistanceCalculator().get_distance(alignment)
    for data, build in ((alignment, "build_tree"), (matrix, "nj")):
        constructor = DistanceTreeConstructor(DistanceCalculator(), tie_break=rule, seed=5)
        before = constructor.audit(data).tree
        assert before == getattr(constructor, build)(data).ordered_tree
        assert before == constructor.audit(data).tree


def test_a_random_rule_must_be_repeatable():
    alignment = msa(clonal())
    with pytest.raises(njo.InputError, match="seed=1"):
        DistanceTreeConstructor(DistanceCalculator(), tie_break="uniform").audit(alignment)
    seeded = DistanceTreeConstructor(DistanceCalculator(), tie_break="uniform", seed=1)
    with pytest.raises(njo.InputError, match="the audit none"):
        seeded.audit(alignment, seed=2)
    first, _ = seeded.build_tree(alignment), seeded.build_tree(alignment)
    with pytest.warns(UserWarning, match="has built 2 trees"):
        assert seeded.audit(alignment).tree == first.ordered_tree


def test_what_cannot_be_audited_says_why():
    class Trimming(DistanceTreeConstructor):
        def build_tree(self, msa):
            return super().build_tree(msa[:, :40])

    class Sorting(DistanceCalculator):
        def get_distance(self, alignment):
            return super().get_distance(type(alignment)(sorted(alignment, key=lambda x: x.id)))

    alignment, plain = msa(clonal()), DistanceTreeConstructor(DistanceCalculator())
    longer = msa([a + b for a, b in zip(clonal(), clonal(4), strict=True)])
    assert Trimming(DistanceCalculator()).audit(alignment).tree == plain.audit(alignment).tree
    for constructor, data, options, words in [
        (DistanceTreeConstructor(DistanceCalculator(), "upgma"), alignment, {}, "Only NJ trees"),
        (DistanceTreeConstructor(), alignment, {}, "no calculator"),
        (DistanceTreeConstructor(Sorting()), alignment, {}, "Audit its matrix"),
        (Trimming(DistanceCalculator()), longer, {}, "Trimming builds another tree"),
        (plain, alignment, {"tie_break": "name"}, "With tie_break"),
        (plain, "genes.fasta", {}, "AlignIO.read"),
        (plain, plain.build_tree(alignment), {}, r"constructor.audit\(alignment\)"),
    ]:
        with pytest.raises(njo.InputError, match=words):
            constructor.audit(data, **options)


@pytest.mark.parametrize("toolkit", ["biopython", "dendropy", "ete3", "ete4", "skbio", None])
def test_a_tree_in_place_of_data_says_what_to_call(toolkit):
    ours = njo.nj(msa(clonal()))
    trees = [ours, ours.phylogram()]
    if toolkit:
        pytest.importorskip("Bio" if toolkit == "biopython" else toolkit)
        trees = [getattr(ours, f"to_{toolkit}")()]
    for tree in trees:
        for function in (njo.audit, njo.nj):
            with pytest.raises(njo.InputError, match=r"constructor.audit\(alignment\)"):
                function(tree)


def test_brca1(data):
    alignment = AlignIO.read(data("brca1_55.fasta"), "fasta")
    constructor = DistanceTreeConstructor(DistanceCalculator("identity"))
    tree = constructor.build_tree(alignment)
    assert constructor.audit(alignment).tree == tree.ordered_tree
