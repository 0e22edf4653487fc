"""A VCF gives the distances of the alignment that it came from."""

import ctypes
import io

import numpy as np
import pytest
from Bio import bgzf

import nj_ordered as njo
from nj_ordered._input.matrix import contents_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def vcf(records, samples="a b c"):
    lines = [
        "##fileformat=VCFv4.2",
        '##FORMAT=<ID=DP,Number=1,Type=Integer,Description="">',
        '##INFO=<ID=END,Number=1,Type=Integer,Description="">',
        f"#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT {samples}",
        *records,
    ]
    return "".join(x + "\n" if x[:2] == "##" else x.replace(" ", "\t") + "\n" for x in lines)


def read(text, **options):
    return njo.read_distances(io.StringIO(text), **options)


def snp_sites(columns):
    for position, column in enumerate(columns, 1):
        letters = [x.replace("-", "*") for x in column]
        alleles = list(dict.fromkeys(letters))
        calls = " ".join(str(alleles.index(x)) for x in letters)
        yield f"1 {position} . {alleles[0]} {','.join(alleles[1:]) or '.'} . . . GT {calls}"


def one_allele_to_a_record(columns):
    for position, column in enumerate(columns, 1):
        for allele in "CGT":
            calls = ("./." if x not in "ACGT" else "1/1" if x == allele else "0/0" for x in column)
            yield f"1 {position} . A {allele} . . . GT {' '.join(calls)}"


def gubbins(columns):
    for position, column in enumerate(columns, 1):
        yield f"1 {position} . A C . . . AB {' '.join(column)} "


@pytest.mark.parametrize("seed", range(10))
def test_one_data_set_in_every_layout_gives_one_matrix(seed):
    rng = np.random.default_rng(seed)
    rows = rng.choice(list("ACGTN-Ry"), (7, 30), p=[0.5, 0.1, 0.1, 0.1] + [0.05] * 4)
    rows[5] = rows[2]
    names, columns = [f"s{i}" for i in range(7)], rows.T.tolist()
    fasta = "".join(f">{name}\n{''.join(row)}\n" for name, row in zip(names, rows, strict=True))

    def table(cell):
        header = "\t".join(["FILE", *(f"l{i}" for i in range(30))])
        body = ("\t".join([name, *map(cell, row)]) for name, row in zip(names, rows, strict=True))
        return "\n".join([header, *body])

    others = [
        *(
            (vcf(x(columns), " ".join(names)), None)
            for x in (snp_sites, one_allele_to_a_record, gubbins)
        ),
        (table(lambda x: str("ACGT".find(x) + 1)), None),
        (table(lambda x: x if x in "ACGT" else "?"), "characters"),
    ]
    for options in ({"model": "p"}, {"model": "snp", "fill_missing": True}):
        expected = read(fasta, **options).matrix.tolist()
        for text, format in others:
            assert read(text, format=format, **options).matrix.tolist() == expected


@pytest.mark.parametrize("other", ["0", "."])
def test_a_split_site_of_diploids_is_the_whole_one(other):
    whole = ["1 5 . A C,G . . . GT 1/2 0/1 2/2 0/0", "1 9 . A C . . . GT 0/0 0/0 0/0 0/0"]
    split = [
        f"1 5 . A C . . . GT 1/{other} 0/1 {other}/{other} 0/0",
        f"1 5 . A G . . . GT {other}/1 0/0 1/1 0/0",
        whole[1],
    ]
    found, expected = (read(vcf(x, "a b c d")) for x in (split, whole))
    assert found.matrix.tolist() == expected.matrix.tolist()


def test_notes_say_what_became_of_other_records():
    records = [
        "1 5 . A C . . . GT 0 1 1",
        "1 5 . A AT . . . GT 0 0 1",
        "1 9 . N <DEL> . . END=90 GT 1 1 1",
        "1 100 . A <NON_REF> . . END=900 GT 0 0 1",
    ]
    found = read(vcf(records), model="snp")
    assert found.matrix[0].tolist() == [0, 1, 2]
    notes = " ".join(found.origin.notes)
    assert all(f"1 record {x}" in notes for x in ("of an indel", "with a symbolic", "of a gVCF"))


@pytest.mark.parametrize(
    ("last", "cause", "is_cut"),
    [
        ("1 9 . A C . . . GT:DP 0:x 1:4 1:4", "line 6: A value does not fit its FORMAT", False),
        ("1 9 . A C . . . GT 0 1", "line 6: This record has 11 columns", True),
        ("1 9", "line 6: This record has 2 columns", True),
        ("1 9 . A C . . . GT 0 1 5", "allele 5, which the record lacks", False),
    ],
)
def test_a_bad_record_is_named_for_its_fault(last, cause, is_cut):
    with pytest.raises(njo.InputError, match=cause) as refusal:
        read(vcf(["1 5 . A C . . . GT 0 1 1", last]))
    assert ("truncated" in str(refusal.value)) == is_cut


@pytest.mark.parametrize("text", [vcf(["1 5 . A C . . . GT 0 1 1"]), ">a\nAC\n>b\nAG\n>c\nAG\n"])
def test_bgzip_needs_its_end_marker(text, write, tmp_path):
    with bgzf.BgzfWriter(tmp_path / "whole.gz") as packed:
        packed.write(text)
    assert len(njo.read_distances(tmp_path / "whole.gz")) == 3
    with pytest.raises(njo.InputError, match="truncated"):
        njo.read_distances(write((tmp_path / "whole.gz").read_bytes()[:-28]))


def test_htslibs_log_level_is_put_back():
    library = pytest.importorskip("cyvcf2", "0.33").cyvcf2
    library.set_htslib_log_level(1)
    read(vcf(["1 5 . A C . . . GT 0 1 1"]))
    assert ctypes.CDLL(library.__file__).hts_get_log_level() == 1
    library.set_htslib_log_level(3)


def test_sites_at_one_position_have_labels_of_their_own():
    places = [
        "5 . A C",
        "5 . A G",
        "5 . AT A",
        "7 . A C",
        "7 . A G",
        "9 . A C",
        "2 . A C",
        "9 . A T",
    ]
    found = read(vcf([f"1 {place} . . . GT 0 1 0" for place in places]))
    labels = contents_of(found).measure.characters.sites
    assert labels == ["1:5#1", "1:5#3", "1:7", "1:9#1", "1:2", "1:9#2"]
