import numpy as np
import pytest
from corpus import as_dict
from scipy.sparse.csgraph import connected_components
from simulated import simulations

import nj_ordered as njo
from nj_ordered._audit.evidence.cautions import cautions


def simulated(setting, seed=500):
    return simulations.SETTINGS[setting](seed).sequences


@pytest.mark.parametrize("command", ["tree", "audit", "draw"])
def test_each_command_says_so_once(command, cli, write, tmp_path):
    rows = simulated("lineages-3%-missing")
    path = write("".join(f">{name}\n{row}\n" for name, row in rows.items()))
    more = ["-o", tmp_path / "tree.svg", "--backend", "matplotlib"] if command == "draw" else []
    result = cli(command, path, "--model", "snp", "--bootstrap", 2, *more)
    assert (result.stdout + result.stderr).count("use --fill-missing or --model p.") == 1
    assert ("a negative length of over 1 substitution" in result.stderr) == (command == "tree")
    result = cli(command, path, "--model", "snp", "--fill-missing", *more)
    assert "Missing calls distort" not in result.stdout + result.stderr


def test_in_python_the_advice_is_python_and_row_order_does_not_matter():
    rows = simulations.on_a_tree(1, 300, 2000, 5, missing=0.05, coalescent=True).sequences
    line = cautions(njo.distances(rows, "snp")).missing_calls
    assert line.endswith('use fill_missing=True or model="p".')
    assert line in str(
        njo.audit(njo.distances(dict(sorted(rows.items())), "snp"), budget=0, runs=1)
    )


@pytest.mark.parametrize("model", ["snp", "p", "k80"])
@pytest.mark.parametrize("setting", ["outbreak", "transmission", "gene-no-clock"])
def test_complete_calls_raise_no_alarm(setting, model):
    rows = simulated(setting)
    first = next(iter(rows))
    for sequences in (rows, rows | {first: "N" + rows[first][1:]}):
        assert not cautions(njo.distances(sequences, model)).missing_calls


def test_large_uncorrected_distances(rng):
    gene = simulated("gene")
    assert cautions(njo.distances(gene)).saturation.endswith('use model="tn93".')
    assert not cautions(njo.distances(gene, "tn93")).saturation
    protein = as_dict(rng.choice(list("LEFPQ"), (9, 50)))
    assert cautions(njo.distances(protein, "snp")).saturation.endswith('use model="poisson".')
    unrelated = as_dict(rng.choice(list("ACGT"), (9, 50)))
    assert cautions(njo.distances(unrelated)).saturation.endswith("check the alignment.")


def test_an_alignment_of_snps_alone_is_not_saturated():
    rows = np.array([list(row) for row in simulated("outbreak").values()])
    snps = njo.distances(as_dict(rows[:12, (rows[:12] != rows[0]).any(axis=0)]))
    assert snps.matrix.max() > 0.2
    assert not cautions(snps).saturation


def test_real_data(data):
    brca1 = cautions(njo.read_distances(data("brca1*")))
    assert (bool(brca1.missing_calls), bool(brca1.saturation)) == (False, True)
    assert not cautions(njo.read_distances(data("h1n1*"))).lines


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "fires", "groups"),
    [({}, True, 111), ({"model": "p"}, False, 121), ({"fill_missing": True}, False, 121)],
)
def test_following_the_advice_on_listeria(options, fires, groups, data):
    path = next(data("human_203*").parent.glob("listeria*"))
    given, distances = njo.read_distances(path), njo.read_distances(path, **options)
    labels, names = connected_components(given.matrix <= 7)[1], np.array(given.names)
    clusters = [{*names[labels == x]} for x in set(labels) if (labels == x).sum() > 1]
    splits = njo.nj(distances).splits()
    found = sum(frozenset(x) in splits or frozenset({*names} - x) in splits for x in clusters)
    assert (bool(cautions(distances).missing_calls), len(clusters), found) == (fires, 127, groups)
