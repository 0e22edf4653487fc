"""Sequences on the other strand, and unrelated ones, are named. Distant relatives are not."""

import gzip
import json

import numpy as np
import pytest

import nj_ordered as njo
from nj_ordered._input.alignment import as_letters
from nj_ordered._input.matrix import contents_of
from nj_ordered._input.measure import Measure, Method

PROTEIN = "ACDEFGHIKLMNPQRSTVWY"


def random_sequence(rng, length=600, letters="ACGT"):
    return "".join(rng.choice(list(letters), length))


def changed(sequence, share, rng, letters="ACGT"):
    others = (rng.choice([y for y in letters if y != x]) for x in sequence)
    return "".join(y if rng.random() < share else x for x, y in zip(sequence, others, strict=True))


def family(rng, taxa=6, letters="ACGT"):
    root = random_sequence(rng, letters=letters)
    return {f"t{i}": changed(root, 0.04, rng, letters) for i in range(taxa)}


def turned(sequence):
    return sequence[::-1].translate(str.maketrans("ACGT", "TGCA"))


def misfits(sequences):
    return Measure(as_letters(sequences), Method()).misfits


def realigned(sequences, name):
    """Align one sequence with the first, which leaves it well above chance."""
    from Bio.Align import PairwiseAligner

    aligner = PairwiseAligner(mismatch_score=-0.3, open_gap_score=-3, extend_gap_score=-0.1)
    top, own = aligner.align(sequences["t0"], sequences[name])[0]
    rows = {key: iter(row) for key, row in sequences.items()}
    spread = {key: "".join(x if x == "-" else next(rows[key]) for x in top) for key in rows}
    return spread | {name: own}


@pytest.mark.parametrize("gone", [["t0"], ["t1", "t4"], ["t0", "t1", "t2"]])
def test_reversed_sequences_are_named_in_any_order(gone, rng):
    sequences = family(rng, 7)
    sequences |= {name: turned(sequences[name]) for name in gone}
    assert misfits(sequences) == dict.fromkeys(gone, "reversed")
    assert misfits(dict(reversed(sequences.items()))) == dict.fromkeys(gone, "reversed")


@pytest.mark.parametrize("taxa", [2, 6, 100])
def test_with_half_on_each_strand_one_half_is_named(taxa, rng):
    rows = family(rng, taxa).items()
    found = misfits({name: turned(row) if int(name[1:]) % 2 else row for name, row in rows})
    assert list(found.values()) == ["reversed"] * (taxa // 2)
    assert len({int(name[1:]) % 2 for name in found}) == 1


def test_a_fragment_and_a_distant_relative_are_found_reversed(rng):
    sequences = family(rng)
    sequences["fragment"] = turned(sequences["t1"][:100]).center(600, "-")
    sequences["distant"] = turned(changed(sequences["t1"], 0.4, rng))
    assert misfits(sequences) == {"distant": "reversed", "fragment": "reversed"}


def test_an_aligner_hides_neither_kind(rng):
    sequences = family(rng)
    for kind, row in (("reversed", turned(sequences["t1"])), ("unrelated", random_sequence(rng))):
        assert misfits(realigned(sequences | {"x": row}, "x")) == {"x": kind}


@pytest.mark.parametrize("letters", ["ACGT", PROTEIN])
def test_an_unrelated_sequence_is_named_and_an_outgroup_is_not(letters, rng):
    sequences = family(rng, letters=letters)
    sequences["outgroup"] = changed(sequences["t0"], 0.45, rng, letters)
    sequences["stray"] = random_sequence(rng, letters=letters)
    sequences["empty"] = "-" * 600
    assert misfits(sequences) == {"stray": "unrelated"}


def test_an_outgroup_may_have_most_of_the_snps(rng):
    columns = []
    for site in range(600):
        usual, other = rng.choice(list("ACGT"), 2, replace=False)
        owner = 0 if site % 4 else rng.integers(1, 9)
        columns.append([other if taxon == owner else usual for taxon in range(9)])
    assert misfits({f"t{i}": "".join(row) for i, row in enumerate(np.array(columns).T)}) == {}


def test_none_stands_out_where_all_are_unrelated(rng):
    assert misfits({f"t{i}": random_sequence(rng) for i in range(40)}) == {}


@pytest.mark.parametrize("command", ["tree", "audit --bootstrap 0", "explain", "tree --model jc69"])
def test_commands_name_it_and_never_turn_it(command, cli, write, rng):
    sequences = family(rng)
    sequences["t3"] = turned(sequences["t3"])
    path = write("".join(f">{name}\n{row}\n" for name, row in sequences.items()))
    assert "1 sequence on the other strand: 't3'" in cli(*command.split(), path).stderr
    assert "strand" not in cli(*command.split(), path, "--exclude", "t3").stderr
    for read in (lambda: njo.read_distances(path), lambda: njo.distances(sequences)):
        with pytest.warns(UserWarning, match="other strand: 't3'"):
            assert read()["t0", "t3"] > 0.6


def test_a_saturated_distance_is_traced_to_it(rng):
    sequences = family(rng)
    sequences["x"] = sequences["t0"].translate(str.maketrans("ACGT", "CGTA"))
    sequences["y"] = random_sequence(rng)
    with pytest.raises(njo.InputError, match=r"saturated.*as chance: 'x', 'y'"):
        njo.distances(sequences, "jc69")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_public_alignments_raise_no_alarm(data):
    for path in data("brca1_55.fasta").parent.iterdir():
        assert contents_of(njo.read_distances(path, drop_undefined=True)).measure.misfits == {}
    for path in data("yeast_genes.json.gz").parent.iterdir():
        for case in json.loads(gzip.decompress(path.read_bytes())):
            assert misfits(case["sequences"]) == {}, case["name"]
