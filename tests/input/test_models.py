import math
import re
from collections import Counter
from itertools import combinations

import dendropy
import numpy as np
import pandas as pd
import pytest
import skbio
from Bio.Align import MultipleSeqAlignment
from Bio.Phylo.TreeConstruction import DistanceCalculator, DistanceMatrix
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from corpus import PAPER_D, SEVEN
from scipy.spatial.distance import squareform

import nj_ordered as njo

GAPPY = {
    "a": "ACGTACGTTAGCCGATAGCTAAGGCTNCGATCGA-TCGGA",
    "b": "ACGTGCGTTAGCTGATAGCAAAGGCTACGATCGAATCGGA",
    "c": "AC-TACGCTAGCCGATCGCTAAGACTACGRTCGAATCGTA",
}
# dist.dna of ape 5.7 on GAPPY, for the pairs ab, ac, bc.
APE = {
    ("snp", "pairwise"): (3, 4, 7),
    ("snp", "complete"): (3, 4, 7),
    ("p", "pairwise"): (0.078947368421053, 0.11111111111111, 0.18421052631579),
    ("p", "complete"): (0.083333333333333, 0.11111111111111, 0.19444444444444),
    ("jc69", "pairwise"): (0.083419226332668, 0.12025698755638, 0.21138836410574),
    ("jc69", "complete"): (0.088337276742288, 0.12025698755638, 0.22507844433775),
    ("k80", "pairwise"): (0.084056104447522, 0.12060653731107, 0.21383721109269),
    ("k80", "complete"): (0.089055470445469, 0.12060653731107, 0.22790194599244),
    ("tn93", "pairwise"): (0.084136010366744, 0.12075320560878, 0.21441076669903),
    ("tn93", "complete"): (0.089145913281757, 0.12075320560878, 0.22856879010987),
}


def related(rng, letters, taxa=7, sites=150):
    ancestor = rng.choice(list(letters), sites)
    changes = rng.choice(list(letters + letters.lower() + "-?X"), (taxa, sites))
    rows = np.where(rng.random((taxa, sites)) < 0.2, changes, ancestor)
    return {f"t{i}": "".join(row) for i, row in enumerate(rows)}


@pytest.mark.parametrize(("model", "deletion"), APE)
def test_agrees_with_ape(model, deletion):
    found = squareform(njo.distances(GAPPY, model, deletion=deletion).matrix)
    assert found == pytest.approx(APE[model, deletion], abs=1e-12, rel=0)


@pytest.mark.parametrize("letters", ["ACGT", "ACDEFGHIKLMNPQRSTVWY"])
def test_counts_match_a_plain_loop(letters, rng):
    sequences = related(rng, letters)
    found = {model: njo.distances(sequences, model).matrix for model in ("snp", "p")}
    corrected = njo.distances(sequences, "jc69" if len(letters) == 4 else "poisson").matrix
    for (i, a), (j, b) in combinations(enumerate(sequences.values()), 2):
        sites = [x != y for x, y in zip(a.upper(), b.upper(), strict=True) if {x, y} <= {*letters}]
        p = sum(sites) / len(sites)
        assert (found["snp"][i, j], found["p"][i, j]) == (sum(sites), p)
        expected = -0.75 * math.log(1 - 4 * p / 3) if len(letters) == 4 else -math.log(1 - p)
        assert corrected[i, j] == pytest.approx(expected, abs=1e-14)


def test_case_and_uracil_do_not_matter():
    rna = {name: sequence.replace("T", "U").lower() for name, sequence in GAPPY.items()}
    assert np.array_equal(njo.distances(rna, "tn93").matrix, njo.distances(GAPPY, "tn93").matrix)


@pytest.mark.parametrize("model", ["p", "snp", "jc69", "k80", "tn93", "identity", "blosum62"])
def test_weights_equal_repeated_columns(model, rng):
    sequences = {name: s.upper().replace("?", "-") for name, s in related(rng, "ACGT").items()}
    weights = rng.multinomial(150, np.full(150, 1 / 150))
    repeated = {name: "".join(np.repeat(list(s), weights)) for name, s in sequences.items()}
    found = njo.distances(sequences, model, weights=weights).matrix
    assert found == pytest.approx(njo.distances(repeated, model).matrix, abs=1e-14)


def alignment(sequences):
    return MultipleSeqAlignment(SeqRecord(Seq(s), name) for name, s in sequences.items())


def test_biopythons_models_by_name():
    expected = DistanceCalculator("blastn").get_distance(alignment(GAPPY))
    assert njo.distances(GAPPY, "blastn").matrix.tolist() == [expected[i] for i in range(3)]


def test_saturation_names_the_pair():
    sequences = {"a": "AAAAAAAA", "b": "AAAAAAAC", "far": "AACCCCCC"}
    with pytest.raises(njo.InputError, match=r"'a' and 'far'.*saturated"):
        njo.distances(sequences, "jc69")


def test_drops_as_few_as_possible(rng):
    for _ in range(25):
        starts, lengths = rng.integers(0, 12, 9), rng.integers(2, 12, 9)
        spans = {f"t{i}": range(s, s + lengths[i]) for i, s in enumerate(starts)}
        sequences = {t: "".join("-A"[x in span] for x in range(24)) for t, span in spans.items()}
        # Intervals that overlap in pairs share a site.
        most = max(sum(site in span for span in spans.values()) for site in range(24))
        found = njo.distances(sequences, drop_undefined=True)
        assert len(found) == most
        assert sorted(found.names + found.origin.dropped) == sorted(sequences)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "k81"}, "Unknown model"),
        ({"model": "poisson"}, "is for protein"),
        ({"weights": [1, 2]}, "each of 40 sites"),
        ({"weights": [-1] * 40}, "not negative"),
        ({"model": "identity", "deletion": "complete"}, "no complete deletion"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(njo.InputError, match=message):
        njo.distances(GAPPY, **options)


def test_every_kind_of_data_in_memory():
    names, matrix = list("abcde"), np.array(PAPER_D)
    lower = [row[: i + 1] for i, row in enumerate(PAPER_D)]
    frame = pd.DataFrame(matrix, names, names)
    from_csv = dendropy.PhylogeneticDistanceMatrix.from_csv
    expected = njo.nj(PAPER_D, names)
    for unnamed in (matrix, matrix.astype("f4"), matrix.astype("u1").T, squareform(matrix), lower):
        assert njo.nj(unnamed, names) == expected
    for named in (
        njo.Distances(matrix, names),
        DistanceMatrix(names, lower),
        skbio.DistanceMatrix(matrix, names),
        from_csv(iter(frame.to_csv().splitlines())),
        frame,
        frame[names[::-1]],
    ):
        assert njo.nj(named) == expected
    assert njo.nj(alignment(SEVEN)) == njo.nj(alignment(SEVEN).alignment) == njo.nj(SEVEN)


@pytest.mark.parametrize(
    ("data", "names", "message"),
    [
        ([], None, "no taxa"),
        (np.zeros((2, 3)), None, "square"),
        ([1, 2], None, "condensed"),
        ([[0, 1], [1, 0]], "abc", "3 names for 2 rows"),
        ([[0, 1], [1, 0]], "aa", "Duplicate"),
        ([[0, 1], [2, 0]], "ab", "not symmetric"),
        ([[0, math.nan], [math.nan, 0]], "ab", "'a' and 'b' is nan"),
        ([[1, 0], [0, 1]], "ab", "similarity"),
        (np.broadcast_to(0.0, (10**7, 10**7)), None, "would need"),
    ],
)
def test_bad_data_in_memory(data, names, message):
    with pytest.raises(njo.InputError, match=message):
        njo.nj(data, names)


@pytest.mark.parametrize("symbols", ["01", "0123456789AB"])
def test_standard_characters_match_a_plain_loop(symbols, rng):
    rows = rng.choice(list(symbols + "?-"), (6, 90))
    found = njo.distances({f"t{i}": "".join(row) for i, row in enumerate(rows)}, "snp")
    known = np.isin(rows, list(symbols))
    assert found.origin.alphabet == "standard"
    assert np.array_equal(found.matrix, ((rows[:, None] != rows) & known[:, None] & known).sum(2))


@pytest.mark.parametrize("deletion", ["pairwise", "complete"])
def test_allele_sharing_matches_a_plain_loop(deletion, rng):
    pairs = {"R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC"}
    pairs |= {base: base * 2 for base in "ACGT"}
    pools = [[*pairs, "N"], list("AGR"), list("CTY"), ["A"]]
    rows = np.array([rng.choice(pools[site % 4], 6) for site in range(150)]).T
    weights = rng.integers(0, 4, 150)
    sequences = {f"t{i}": "".join(row) for i, row in enumerate(rows)}
    found = njo.distances(sequences, "allele-sharing", deletion=deletion, weights=weights).matrix
    if deletion == "complete":
        weights = weights * (rows != "N").all(axis=0)
    for i, j in combinations(range(6), 2):
        sites = np.flatnonzero((rows[i] != "N") & (rows[j] != "N"))
        lost = [(Counter(pairs[rows[i, s]]) - Counter(pairs[rows[j, s]])).total() for s in sites]
        assert found[i, j] == (lost @ weights[sites]) / 2 / weights[sites].sum()


@pytest.mark.parametrize(
    ("sequences", "model", "message"),
    [
        (["RYRYAC", "RYKMAT"], "p", "read as dna. If they are protein"),
        (["ACGTRAAA", "ACGTAAAA"], "p", "1 heterozygous.*allele-sharing"),
        (["ACGT", "acgt"], "identity", "lower case are mixed"),
        (["0101N", "01100"], "p", "N and X were read as states"),
    ],
)
def test_guesses_that_could_change_the_tree_are_warnings(sequences, model, message):
    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        found = njo.distances(dict(zip("ab", sequences, strict=True)), model)
    assert re.search(message, str(caught[0].message))
    assert (caught[0].filename, found.origin.notes[0]) == (__file__, str(caught[0].message))
