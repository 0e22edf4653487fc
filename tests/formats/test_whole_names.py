"""Whole FASTA headers as names, and the advice to use them wherever a cut name fails."""

import shlex
from pathlib import Path

import pytest
from corpus import SEVEN

import nj_ordered as njo

SPECIES = ["Homo sapiens", "Pan paniscus", "Mus musculus", "Bos taurus", "NC_01 Sus scrofa"]
FASTA = "".join(f">{name}\n{row}\n" for name, row in zip(SPECIES, SEVEN.values(), strict=False))
TREE = "((Homo_sapiens,Pan_paniscus),(Mus_musculus,Bos_taurus),NC_01_Sus_scrofa);"
FILES = {
    "data.fa": FASTA,
    "all.csv": "species,diet\n" + "".join(f"{name},{name[0] < 'N'}\n" for name in SPECIES),
    "some.csv": "species,diet\nHomo sapiens,x\nPan,x\nMus,y\nBos,y\n",
    "tree.nwk": TREE,
}


@pytest.mark.parametrize("above", ["", "; a comment, which takes the general reader\n"])
def test_a_header_is_kept_whole_if_asked(above, write):
    path = write(above + FASTA)
    assert njo.read_distances(path, whole_names=True).names == tuple(SPECIES)
    assert njo.read_distances(path).names == ("Homo", "Pan", "Mus", "Bos", "NC_01")


def test_first_words_that_collide(write):
    found = njo.read_distances(write(FASTA.replace("Pan p", "Homo p")))
    assert found.names[:2] == ("Homo sapiens", "Homo paniscus")
    assert "whole_names=True" in found.origin.notes[0]
    with pytest.raises(njo.InputError, match=r"Duplicate names: 'Bos taurus'\."):
        njo.read_distances(write(FASTA.replace("Pan p", "Homo p") + ">Bos taurus\n" + SEVEN["a"]))


@pytest.mark.parametrize(
    "command",
    [
        "tree data.fa --exclude 'Homo sapiens'",
        "tree data.fa --outgroup NC_01_Sus_scrofa",
        "audit data.fa --bootstrap 0 --group 'Homo sapiens' --group 'Pan paniscus'",
        "audit data.fa --bootstrap 0 --against tree.nwk",
        "audit data.fa --bootstrap 0 --metadata all.csv --groups-by diet",
        "audit data.fa --bootstrap 0 --metadata some.csv --groups-by diet",
        "check data.fa tree.nwk",
    ],
)
def test_a_cut_name_that_fails_to_match_gets_advice_that_works(command, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    assert cli(*shlex.split(command)).stderr.count("--whole-names") == 1
    followed = cli(*shlex.split(command), "--whole-names")
    assert followed.exit_code < 2
    assert "--whole-names" not in followed.stderr
