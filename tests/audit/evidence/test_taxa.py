import csv
import io
import json

import numpy as np
import pytest
from corpus import SEVEN
from simulated import simulations

import nj_ordered as njo


def taxa_of(sequences, **options):
    found = njo.audit(njo.distances(sequences, **options), budget=0, runs=1)
    return {taxon.name: taxon for taxon in found.taxa}


def test_the_rows_by_hand():
    rows = {"d": "AACCAGN", "a": "TTAAAGA", "b": "TTAAAAA", "c": "AACCNNA", "e": "AAAAAAT"}
    found = taxa_of(rows, model="snp")
    assert list(found) == list("abcde")
    assert [round(7 * x.missing) for x in found.values()] == [0, 0, 2, 1, 0]
    assert [x.private for x in found.values()] == [0, 0, 0, 0, 1]
    leaves = njo.nj(njo.distances(rows, "snp")).to_biopython().get_terminals()
    assert {x.name: x.branch_length for x in leaves} == {x: y.length for x, y in found.items()}
    assert taxa_of(rows, fill_missing=True)["c"].missing == 2 / 7


def test_a_matrix_has_only_lengths():
    taxon = njo.audit(njo.distances(SEVEN, "snp").matrix).taxa[0]
    assert (taxon.missing, taxon.repeated, taxon.suspect) == (None, None, None)
    assert taxon.units == taxon.length


@pytest.mark.parametrize("taxa", [1, 2, 3])
def test_the_smallest_trees(taxa):
    assert not any(x.suspect for x in taxa_of(dict(list(SEVEN.items())[:taxa])).values())


def spiked(setting, seed):
    data, rng = simulations.SETTINGS[setting](seed), np.random.default_rng(seed)
    snps, rows = njo.distances(data.complete, "snp"), list(data.sequences.values())
    far = np.unravel_index(snps.matrix.argmax(), snps.matrix.shape)
    return data.sequences | {
        "thin": simulations.thinned(rng, rows[0], 0.8),
        "mixed": simulations.mixed(rng, rows[far[0]], rows[far[1]]),
    }


@pytest.mark.parametrize("setting", ["outbreak-3%-missing", "lineages-3%-missing", "gene"])
def test_bad_samples_are_found_and_few_others_accused(setting):
    accused = clean = 0
    for seed in range(500, 505):
        found = taxa_of(spiked(setting, seed))
        assert (found.pop("thin").thin, found.pop("mixed").maybe_mixed) == (True, True)
        accused, clean = accused + sum(x.suspect for x in found.values()), clean + len(found)
    assert accused < clean / 100


def test_the_source_of_a_mixture_is_not_accused():
    """The mixture has most of b's changes, which then look repeated on b's branch."""
    rows = {f"s{i}": "A" * 40 + "A" * i + "C" + "A" * (29 - i) for i in range(30)}
    rows["a"], rows["b"] = "C" * 32 + "A" * 38, "A" * 32 + "C" * 8 + "A" * 30
    rows["mixed"] = "C" * 24 + "A" * 8 + "C" * 7 + "A" * 31
    found = taxa_of(rows)
    assert found["b"].repeated == 7
    assert [name for name, taxon in found.items() if taxon.suspect] == ["mixed"]


def test_many_thin_samples_are_all_named():
    rows = {f"s{i}": "ACGTACGTAC" if i > 3 else "ACNNNNNNNN" for i in range(10)}
    assert [x.suspect for x in taxa_of(rows).values()] == [True] * 4 + [False] * 6


def test_the_command_names_suspects_and_its_advice_removes_them(cli, write, tmp_path):
    sequences = spiked("outbreak", 500)
    sequences["=thin"] = sequences.pop("thin")
    path = write("".join(f">{name}\n{row}\n" for name, row in sequences.items()))
    text = cli("audit", path, "--bootstrap", 0, "--taxa", tmp_path / "taxa.tsv").stdout
    assert "2 suspect taxa: check, or leave out with --exclude NAME" in text
    assert "=thin  80% of its calls are missing" in text
    assert "mixed  may be a mixture" in text
    table = list(csv.DictReader(io.StringIO((tmp_path / "taxa.tsv").read_text()), delimiter="\t"))
    assert [row["name"] for row in table if row["why"]] == ["'=thin", "mixed"]
    flags = ["--exclude", "=thin", "--exclude", "mixed", "--bootstrap", 0, "--json"]
    stored = json.loads(cli("audit", path, *flags).stdout)
    assert (stored["summary"]["suspects"], len(stored["taxa"])) == ([], 120)
