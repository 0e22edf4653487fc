"""Tables of characters, and what stands beside the states in them."""

import io

import pytest

import nj_ordered as njo
from nj_ordered._formats.metadata import Metadata

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ROWS = ["a,1,1,2", "b,1,3,2", "c,2,3,4", "d,2,3,2"]
FIRST_ROW = [0, 1, 3, 2]


def read(*lines, **options):
    return njo.read_distances(io.StringIO("\n".join(lines)), **options)


def with_column(title, values):
    return [f"FILE,abcZ,adk,aroE,{title}", *(f"{x},{y}" for x, y in zip(ROWS, values, strict=True))]


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Collection Date", [20200101, 20200102, 20200103, 20200104]),
        ("Perc. Good Targets", [99, 98, 97, 96]),
        ("Avg. Coverage (Assembled)", [40, 50, 60, 70]),
        ("q", [99.1, 98.5, 100, 97.2]),
    ],
)
def test_metadata_is_no_locus(title, values):
    found = read(*with_column(title, values))
    assert found.matrix[0].tolist() == FIRST_ROW
    assert repr(title) in found.origin.notes[0]


def test_a_title_unlike_a_locus_is_named_and_can_be_ignored(cli, write):
    lines = with_column("Patients", [1, 2, 3, 4])
    with pytest.warns(UserWarning, match="'Patients' for loci"):
        read(*lines)
    assert read(*lines, ignore_columns="patients").matrix[0].tolist() == FIRST_ROW
    result = cli("tree", write("\n".join(lines)), "--ignore-column", "Ward")
    assert (result.exit_code, "There is no column 'Ward'" in result.stderr) == (2, True)
    with pytest.raises(njo.InputError, match="is for tables"):
        read(">a", "AC", ">b", "AG", ignore_columns=["x"])


def test_a_column_of_numbers_beside_a_matrix_can_be_ignored():
    lines = [",a,b,c,Year", "a,0,1,2,2001", "b,1,0,3,2002", "c,2,3,0,2003"]
    with pytest.raises(njo.InputError, match="--ignore-column"):
        read(*lines)
    assert read(*lines, ignore_columns=["Year"]).matrix[0].tolist() == [0, 1, 2]


def test_any_states():
    lines = [
        "Birds of the fen",
        "bird\tbeak\tlegs\tsong",
        "wren\tthin\t0\t1",
        "rook\tstout, bare\t0\t?",
    ]
    found = read(*lines, "teal\tflat\t2\t1.0", "kite\tflat\t2\t0", format="characters")
    assert found.matrix[0].tolist() == [0, 1, 2, 3]
    assert njo.audit(found).edges[0].sites_for == ("legs",)


def test_profiles_as_r_writes_them():
    rows = [f'"{i}",{row}' for i, row in enumerate(ROWS, 1)]
    found = read('"FILE","abcZ","adk","aroE"', *rows)
    assert (found.names, found.matrix[0].tolist()) == (tuple("abcd"), FIRST_ROW)


def test_mlst_with_inexact_calls_and_other_schemes():
    rows = ["a.fa,x,1,p(1),q(2),r(3)", 'b.fa,x,-,p(~1),"q(2,5)",r(4)', "c.fa,x,-,p(2),q(-),r(3?)"]
    found = read(*rows, "d.fa,-,-", "e.fa,x,2,p(2),q(2),r(4)", exclude=["c.fa", "d.fa"])
    assert found.matrix[0].tolist() == [0, 1, 2]
    with pytest.raises(njo.InputError, match="several schemes"):
        read(*rows, "d.fa,y,1,s(1),t(1),u(1)")


@pytest.mark.parametrize(
    "rows",
    [
        [f"{x} 1 12{i} 140 9{i} 77" for i, x in enumerate("aabbccdd")],
        [f"{x} 1 120 122 -9 -9 7{i} 77" for i, x in enumerate("abcde")],
    ],
)
def test_structure_is_refused_by_name(rows):
    with pytest.raises(njo.InputError, match="STRUCTURE"):
        read("l1 l2 l3 l4", *rows)


def test_pairs_under_captions_and_by_index():
    raxml = read("Distances under GTR", "a b \t 0.1", "a c \t 0.2", "b c \t 0.3")
    assert raxml.matrix[0].tolist() == [0, 0.1, 0.2]
    with pytest.raises(njo.InputError, match="pairs are missing, such as 'a' and 'c'"):
        read("#,a,b,c", "0,1,4")


@pytest.mark.parametrize(
    ("assumption", "said"),
    [
        ("options deftype=unord gapmode=newstate", "GAPMODE"),
        ("wtset * heavy = 2: 1-2, 1: 3", "WTSET"),
        ("wtset * even = 1: all; wtset other = 2: all; options gapmode=missing", None),
    ],
)
def test_nexus_assumptions_that_were_not_applied_are_named(assumption, said):
    data = "begin data; dimensions ntax=2 nchar=3; matrix a 0{0 1}1 'b c' 1\n-1; end;"
    notes = read("#NEXUS", data, f"begin assumptions; {assumption}; end;").origin.notes
    assert [said in note for note in notes] == ([True] if said else [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,Ely,1\nb,Bath,2\n", "has no header"),
        ("id,town\na,Ely,North\nb,Bath,South\n", "line 2: This row has 3 cells"),
    ],
)
def test_metadata_that_would_shift(write, text, cause):
    with pytest.raises(njo.InputError, match=cause):
        Metadata(write(text)).column("town", ["a", "b"], [])


def test_metadata_in_either_form_of_unicode(write):
    text = "id,re\u0301gion,\nMu\u0308ller,Sa\u0303o,note\nb,S\u00e3o,\n"
    found = Metadata(write(text)).column("R\u00e9gion", ["M\u00fcller", "b"], [])
    assert list(found.values.values()) == ["S\u00e3o"] * 2


@pytest.mark.parametrize(
    ("labels", "support", "said"),
    [
        (("85.3/99", "0/45"), [0.99, 0.45], "85.3/99, 99 was"),
        (("85.3/0.998/99", "70/0.5/45"), [0.99, 0.45], "99 was"),
        (("85.3/99/60.5/40.1", "70/45/NA/33.3"), [0.99, 0.45], "99 was"),
        (("987", "300"), [0.987, 0.3], "out of 1000"),
        (("500", "125"), [1, 0.25], "out of 500"),
    ],
)
def test_a_guess_about_support_is_said(labels, support, said):
    with pytest.warns(UserWarning, match=said):
        tree = njo.Phylogram.read("((d,e){}[a [nested] comment],(b,c){},a);".format(*labels))
    assert [tree.support()[frozenset(x)] for x in ("de", "bc")] == pytest.approx(support)


@pytest.mark.parametrize("spell", ["{}.0", "{}.00", "{}.0e+00"])
def test_whole_numbers_however_they_are_spelled(spell):
    rows = [",".join([row[0], *map(spell.format, row[2::2])]) for row in ROWS]
    assert read("file,abcZ,adk,aroE", ROWS[0], *rows[1:]).matrix[0].tolist() == FIRST_ROW


def test_the_names_need_not_come_first():
    rows = [",".join(reversed(row.split(","))) for row in ROWS]
    found = read("aroE,adk,abcZ,FILE", *rows)
    assert (found.names, found.matrix[0].tolist()) == (tuple("abcd"), FIRST_ROW)


def test_a_blank_among_zeros_and_ones_leaves_zero_a_state():
    assert read("FILE,p,q,r", "a,NaN,0,1", "b,1,1,0").matrix[0].tolist() == [0, 2]
    assert read("Gene,a,b", "p,NA,1", "q,0,1", "r,1,0", "Total,1,2").matrix[0].tolist() == [0, 2]


def test_pairs_by_index_under_a_title():
    found = read("#\tx\ty\tz", "Run of May", "0;1;4", "0;2;5", "1;2;3")
    assert (found.names, found.matrix[0].tolist()) == (tuple("xyz"), [0, 4, 5])


def test_a_comparison_table_from_seqsphere():
    header = (
        '"#Missing values in Distance Columns";"Perc. Good Targets";"Sample ID";"L1";"L2";"L3";'
    )
    rows = [f"{i % 2};9{i}.5;{row.replace(',', ';')};" for i, row in enumerate(ROWS)]
    found = read(header, *rows)
    assert (found.names, found.matrix[0].tolist()) == (tuple("abcd"), FIRST_ROW)


def test_words_beside_genes_and_a_diagonal_in_two_spellings():
    assert read("Gene,a,b,c,Note", "p,1,1,0,core", "q,0,1,1,").names == tuple("abc")
    rows = ["1.0e+00, 0.9, 0.8, 0.8", "0.9, 1, 0.7, 0.6", "0.8, 0.7, 1, 0.5", "0.8, 0.6, 0.5, 1"]
    assert read("a,b,c,d", *rows, similarity=True)["c", "d"] == 0.5
