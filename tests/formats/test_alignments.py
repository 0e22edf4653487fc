import io
from contextlib import suppress

import numpy as np
import pytest
from Bio import AlignIO
from Bio.Align import MultipleSeqAlignment
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from corpus import SEVEN
from layouts import LAYOUTS
from test_matrices import CELLS, NAMES, SAVED_AS, read

import nj_ordered as njo

FORMATS = [
    *["fasta", "phylip", "phylip-relaxed", "phylip-sequential"],
    *["nexus", "clustal", "stockholm"],
]
LETTERS = {"DNA": "AACCGGTT-N", "RNA": "AACCGGUU-", "protein": "ACDEFGHIKLMNPQRSTVWY-X"}
SMALL = {"one": "ACGTACGTAC", "two": "ACGTTCGAAC", "three": "AC-TACGTCC"}


def written(sequences, format, molecule="DNA"):
    notes = {"molecule_type": molecule}
    records = [SeqRecord(Seq(s), name, "", "", annotations=notes) for name, s in sequences.items()]
    out = io.StringIO()
    AlignIO.write(MultipleSeqAlignment(records), out, format)
    return out.getvalue()


def assert_reads_as(content, sequences, **options):
    found, expected = read(content, **options), njo.distances(sequences)
    assert found.names == expected.names
    assert np.array_equal(found.matrix, expected.matrix)
    return found


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("molecule", LETTERS)
@pytest.mark.parametrize("sites", [30, 1100])
def test_what_biopython_writes(format, molecule, sites, rng):
    names = ["Müller", "007", "NA", "1e3", "ten_letter"]
    sequences = {name: "".join(rng.choice(list(LETTERS[molecule]), sites)) for name in names}
    text = written(sequences, format, molecule)
    origin = assert_reads_as(text, sequences).origin
    assert origin.format == format.split("-")[0]
    assert origin.alphabet == ("protein" if molecule == "protein" else "dna")
    assert_reads_as(text, sequences, format=origin.format)
    for save in SAVED_AS.values():
        assert_reads_as(save(text), sequences)


@pytest.mark.parametrize(
    "text",
    [
        "> one first\nacgta\ncgtac\n;remark\n>two\nACGTT CGAAC\n\n>three\nAC.UACGUCC\n",
        "3 10\none ACGTACGTAC\ntwo ACGTTCGAAC\nthree AC-TACGTCC\n\x1f",
        ">one\nACGTACGTAC\n>two\n....T..A..\n>three\n..-.....C.\n",
        "3 10\none ACGTA\nCGTAC\ntwo ACGTT\nCGAAC\nthree AC-TA\nCGTCC\n",
        "3 10 I\none\tACGTA\ntwo\t....T\nthree\t..-..\n\nCGTAC\n..A..\n...C.\n",
        "#NEXUS\n[a [nested] remark]\nbegin taxa; dimensions ntax=3; taxlabels one two three; end;"
        "begin characters; dimensions nchar=10; format datatype=dna matchchar=. gap=~ interleave;"
        "matrix\none ACGTA\n'two' ....T [5]\nthree ..{AG}..\n\none CGTAC\ntwo ..A..\nthree ...C.\n"
        ";end;",
        "MUSCLE (3.8) multiple sequence alignment\n\n\none    ACGTACGTAC\ntwo    ACGTTCGAAC\n"
        "three  AC-TACGTCC\n       ** * **  *\n",
        "# STOCKHOLM 1.0\n#=GF ID x\none ACGTA\ntwo ACGTT\nthree AC.TA\n#=GC SS_cons .....\n\n"
        "one CGTAC\ntwo CGAAC\nthree CGTCC\n//\n",
    ],
)
def test_dialects(text):
    assert_reads_as(text, SMALL)


def test_strict_names_with_spaces():
    text = "2 4\nHomo sapieACGT\nPan trog  ACGA\n"
    assert_reads_as(text, {"Homo sapie": "ACGT", "Pan trog": "ACGA"})


def test_headers_that_differ_only_after_a_space():
    found = read(">Homo sapiens\nACGT\n>Homo erectus\nACGA\n")
    assert found.names == ("Homo sapiens", "Homo erectus")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">a\nACGT\n>b\nACG\n>c\nACGT\n", "not aligned: 'b' has length 3"),
        (">a\nACGT\n>a\nACGA\n", "Duplicate names: 'a'"),
        (">a\nACGT\n>\nACGA\n", "line 3.*no name"),
        (">a\n>b\n", "empty"),
        ("CLUSTAL W\n\n", "no sequences"),
        (">a\nACGTACGTACGT\n>b\nACG%ACGTACGT\n", "'%' in sequence 'b' at position 4"),
        (">a\nAC--\n>b\n--GT\n>c\nACGT\n", "'a' and 'b' have no comparable site.*--drop-undefined"),
        (written(SMALL, "nexus").replace("two ", "one "), "Duplicate names: 'one'"),
        (written(SMALL, "phylip").replace("two ", "one "), "Duplicate names: 'one'"),
        (written(SMALL, "clustal").replace("two ", "one "), "[Dd]uplicate"),
        (written(SMALL, "stockholm").replace("two ", "one "), "duplicate"),
        (written(SMALL, "phylip")[:-4], "whole|truncated"),
        (written(SMALL, "nexus")[:-12], "truncated"),
        (written(SMALL, "stockholm")[:-3], "truncated"),
        (written(SMALL, "stockholm") * 2, "2 alignments"),
    ],
)
def test_bad_files(text, message):
    with pytest.raises(njo.InputError, match=message):
        read(text)


def mutated(content, rng):
    content = bytearray(content)
    for _ in range(rng.integers(1, 4)):
        at, span = rng.integers(len(content) + 1, size=2) // (1, rng.integers(1, 30))
        pieces = [b"", rng.bytes(1), content[span : span + 9], bytes([rng.choice(list(MARKS))])]
        content[at : at + span * rng.integers(2)] = pieces[rng.integers(4)]
    return bytes(content)


MARKS = b"\n\t ,;\"'#>[]{}=.-019e"


@pytest.mark.slow
def test_damaged_files_raise_only_input_errors(rng):
    array = io.BytesIO()
    np.save(array, np.array(CELLS, float))
    texts = [write(NAMES, CELLS) for write in LAYOUTS.values()]
    texts += [written(SMALL, format) for format in FORMATS] * 5
    accepted = 0
    for content in [text.encode() for text in texts] + [array.getvalue()] * 5:
        for _ in range(25):
            with suppress(njo.InputError):
                matrix = read(mutated(content, rng)).matrix
                assert np.isfinite(matrix).all()
                assert np.array_equal(matrix, matrix.T)
                accepted += 1
    assert 100 < accepted < 2500


def test_identity_sees_the_letters_of_mixed_data_as_typed():
    text = """#NEXUS
    begin data; dimensions ntax=2 nchar=4; format datatype=mixed(standard:1,dna:2-4);
    matrix
    a 0AN-
    b 1A??
    ; end;"""
    assert read(text, model="identity").matrix[0, 1] == 3 / 4
    assert read(text).matrix[0, 1] == 1 / 2


@pytest.mark.parametrize("allele", ["1,5", "１"])
def test_a_locus_in_an_odd_spelling_is_refused_and_not_skipped(allele):
    with pytest.raises(njo.InputError, match="under 'x' is not an allele"):
        read(f"FILE\tx\ty\tz\na\t{allele}\t1\t1\nb\t{allele}\t2\tLNF\n")


@pytest.mark.parametrize(
    ("assumptions", "left_out"),
    [
        ("exset * bad = 1-3 7;", {1, 2, 3, 7}),
        ("exset other = 1-3;", set()),
        ("exset a = 1; exset * b = 2 11-.;", {2, 11, 12}),
        (r"charset third = 3-.\3; exset * b = third;", {3, 6, 9, 12}),
        ("exset * b (vector) = 110000000001;", {1, 2, 12}),
    ],
)
def test_the_default_exset_is_left_out(write, assumptions, left_out):
    rows = "".join(f"{name} {row}\n" for name, row in SEVEN.items())
    text = f"""#NEXUS
        begin data; dimensions ntax=7 nchar=12; format datatype=dna; matrix
        {rows}; end;
        begin assumptions; {assumptions} end;"""
    weights = [int(site not in left_out) for site in range(1, 13)]
    expected = njo.distances(SEVEN, "snp", weights=weights)
    assert njo.read_distances(write(text), model="snp").matrix.tolist() == expected.matrix.tolist()
