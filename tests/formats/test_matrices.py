import bz2
import gzip
import io
import lzma

import numpy as np
import pytest
from corpus import AWKWARD_NAMES, duplicate_heavy, symmetric
from layouts import LAYOUTS, by_name

import nj_ordered as njo

NAMES = ["Müller", "007", "NA", "1e3"]
MATRIX = [[0, 0.5, 1.25, 2], [0.5, 0, 3, 4], [1.25, 3, 0, 5], [2, 4, 5, 0]]
CELLS = [[f"{value:g}" for value in row] for row in MATRIX]
CSV = ",Müller,007,NA,1e3\nMüller,0,0.5,1.25,2\n007,0.5,0,3,4\nNA,1.25,3,0,5\n1e3,2,4,5,0\n"

NAME_STYLES = {
    "short": lambda n: [f"t{i}" for i in range(n)],
    "long": lambda n: [f"data/Escherichia_coli_K-12.{i}.fna" for i in range(n)],
    "numeric": lambda n: [str(101 + i) for i in range(n)],
    "counted": lambda n: [str(1 + i) for i in range(n)],
    "like numbers": lambda n: [*NAMES, *(f"x{i}" for i in range(n))][:n],
}


def read(content, **options):
    encoded = content.encode() if isinstance(content, str) else content
    return njo.read_distances(io.BytesIO(encoded), **options)


def assert_is_the_sample(found):
    assert by_name(found, NAMES).tolist() == MATRIX


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_reads_back(layout, rng):
    for style, make_names in NAME_STYLES.items():
        for n in (4, 5, 7, 14):
            for spelling in ("{:.0f}", "{:.4f}", "{:.17g}", "{:.3e}"):
                values = symmetric(rng.random((n, n))) * 20
                if rng.random() < 0.4:
                    values = duplicate_heavy(rng, n)
                cells = [[spelling.format(value) for value in row] for row in values]
                names = make_names(n)
                text = LAYOUTS[layout](names, cells)
                found = by_name(read(text), names)
                assert found.tolist() == np.array(cells, float).tolist(), (style, text)


@pytest.mark.parametrize("layout", [x for x in LAYOUTS if x.startswith(("table sq", "nexus"))])
def test_awkward_names_survive(layout, rng):
    matrix = duplicate_heavy(rng, len(AWKWARD_NAMES))
    found = read(LAYOUTS[layout](AWKWARD_NAMES, matrix.astype(str).tolist()))
    assert list(found.names) == AWKWARD_NAMES
    assert np.array_equal(found.matrix, matrix)


SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n"),
    "no final newline": str.rstrip,
    "title": lambda text: "Distances, second run\n" + text,
    "comment": lambda text: "# made on 2020-10-26, 4 taxa\n" + text,
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("saved", SAVED_AS)
def test_saved_another_way(saved):
    for write in LAYOUTS.values():
        assert_is_the_sample(read(SAVED_AS[saved](write(NAMES, CELLS))))


@pytest.mark.parametrize(
    "text",
    [
        CSV.replace("\n", ",,\n"),
        CSV.replace("\n", "\n,,,,\n"),
        CSV.replace(",", ";").replace(".", ","),
        CSV.replace(",", "\t").replace(".", ","),
        CSV.replace(",", ", "),
        CSV.replace(",", "   "),
        CSV.replace("0.5", '"0,5"').replace("1.25", '"1,25"'),
        CSV.replace("0.5", "5E-01"),
        "sep=;\n" + CSV.replace(",", ";"),
        ",NA,1e3,Müller,007\nMüller,1.25,2,0,0.5\n007,3,4,0.5,0\nNA,0,5,1.25,3\n1e3,5,0,2,4\n",
        "Müller,007,NA,1e3\n0,0.5,1.25,2\n0.5,0,3,4\n1.25,3,0,5\n2,4,5,0\n",
        CSV.partition("\n")[2],
        CSV.replace(",007,NA,1e3\n", ",X007,NA,X1e3\n"),
        "    Müller 007 NA\n007 0.5\nNA 1.25 3\n1e3 2 4 5\n",
    ],
)
def test_table_variations(text):
    assert_is_the_sample(read(text))


def sheet(header, row):
    """The sample, with the cells of each line arranged by `row(number, name, values)`."""
    lines = [header, *(row(str(i + 1), NAMES[i], CELLS[i]) for i in range(4))]
    return "".join(",".join(line) + "\n" for line in lines)


WITH_TOWN = sheet(["name", "town", *NAMES], lambda i, name, values: [name, "Ely", *values])
LOWER_WITH_TOWN = sheet(["id", "town", *NAMES], lambda i, name, x: [name, "Ely", *x[: int(i) - 1]])


@pytest.mark.parametrize("delimiter", ",;\t ")
@pytest.mark.parametrize(
    ("text", "ignored"),
    [
        (WITH_TOWN, "'town'"),
        (LOWER_WITH_TOWN, "'town'"),
        ("Second_run\n" + WITH_TOWN, "'town'"),
        (sheet([*NAMES, "name"], lambda i, name, values: [*values, name]), None),
        (sheet(["id", "name", *NAMES], lambda i, name, values: [i, name, *values]), "'id'"),
        (sheet(["name", *NAMES], lambda i, name, values: [i, name, *values]), "'column 1'"),
        (sheet(["name", *NAMES, "note"], lambda i, name, values: [name, *values, "ok"]), "'note'"),
        (sheet(["no", "name", *"1234"], lambda i, name, values: [i, name, *values]), None),
    ],
)
def test_a_matrix_among_other_columns(text, ignored, delimiter):
    found = read(text.replace(",", delimiter))
    assert_is_the_sample(found)
    note = f"These columns were not taken for distances: {ignored}."
    assert list(found.origin.notes) == ([note] if ignored else [])


@pytest.mark.parametrize("text", [WITH_TOWN, LOWER_WITH_TOWN])
def test_a_lost_row_is_not_taken_for_another_column(text):
    with pytest.raises(njo.InputError, match=r"'1e3'.*truncated"):
        read(text.rpartition("1e3,Ely")[0], drop_undefined=True)


def test_strict_phylip_names():
    found = read("3\nHomo sap 10.0 0.1 0.2\nPan trog 20.1 0.0 0.3\nMus 3     0.2 0.3 0.0\n")
    assert found.names == ("Homo sap 1", "Pan trog 2", "Mus 3")
    assert found.matrix[2].tolist() == [0.2, 0.3, 0]


@pytest.mark.parametrize("matrix", [np.array(MATRIX), np.float32([0.5, 1.25, 2, 3, 4, 5])])
def test_npy(matrix, tmp_path):
    np.save(tmp_path / "d.npy", matrix)
    found = njo.read_distances(tmp_path / "d.npy")
    assert (found.names, found.matrix.tolist()) == (("0", "1", "2", "3"), MATRIX)


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["phylip square", "table square ',' ['']"])
@pytest.mark.parametrize("spelling", ["{:.6f}", "{:.15f}", "{!r}", "{:.5e}"])
def test_large_files_give_pythons_own_floats(layout, spelling, rng):
    matrix = symmetric(rng.random((520, 520)) ** 3).tolist()
    cells = [[spelling.format(value) for value in row] for row in matrix]
    found = read(LAYOUTS[layout](NAME_STYLES["short"](520), cells))
    assert found.matrix.tolist() == [[float(cell) for cell in row] for row in cells]


def test_asymmetry_in_the_last_digit_is_averaged():
    found = read("3\na 0 0.1234 0.5\nb 0.1235 0 0.7\nc 0.5 0.7 0\n")
    assert found.matrix[0, 1] == found.matrix[1, 0] == pytest.approx(0.12345)


def test_ambiguous_decimal_mark_names_its_option():
    text = "\ta\tb\tc\na\t0\t1,234\t7\nb\t1,234\t0\t9\nc\t7\t9\t0\n"
    with pytest.raises(njo.InputError, match="--decimal"):
        read(text)
    assert [read(text, decimal=mark).matrix[0, 1] for mark in ".,"] == [1234, 1.234]


def test_encoding_can_be_named():
    text = CSV.replace("Müller", "Dvořák")
    assert read(text.encode("cp1250"), encoding="cp1250").names[0] == "Dvořák"
    assert "Windows-1252" in read(text.encode("cp1250")).origin.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (" \n\n", "empty"),
        ("Dear colleague,\nhere are the data.\n", "neither an alignment nor distances"),
        ("3\na 0 1 2\nb 1 0 3\n", "promises 3 taxa.*truncated"),
        ("3\na 0 1 2\nb 1 0 3\nc 2 3", "line 4.*'c'.*truncated"),
        ("2\na 0 1\nb 1 0\n2\na 0 1\nb 1 0\n", "line 4.*one matrix"),
        (CSV.rpartition("1e3,2")[0], "'1e3'.*truncated"),
        (gzip.compress(CSV.encode(), mtime=0)[:-9], "truncated"),
        ("3\na 0 1 2\nb 1 0 3\na 2 3 0\n", "Duplicate names: 'a'"),
        (CSV.replace("007", "NA"), "Duplicate names: 'NA'"),
        (CSV.replace(",3,", ",NaN,"), "line 3.*'007' and 'NA'.*NaN"),
        (CSV.replace(",3,", ",,"), "line 3.*'007' and 'NA'.*blank"),
        (CSV.replace(",3,", ",inf,"), "line 3.*infinite"),
        (CSV.replace(",3,", ",-1,"), r"line 3.*negative \(-1\)"),
        (CSV.replace(",3,4", ",3x,4"), "line 3.*'3x' is not a number"),
        (CSV.replace(",3,4", ",3.5,4"), "not symmetric.*'007' to 'NA' is 3.5"),
        ("3\na 1 0.5 0.2\nb 0.5 1 0.3\nc 0.2 0.3 1\n", "similarity"),
        (",a,b,c\na,100,95,92\nb,95,100,93\nc,92,93,100\n", "similarity"),
        ("a,b,1\na,c,2\na,d,2\nb,c,1\n", "2 of the 6 pairs are missing, such as 'b' and 'd'"),
        ("a,b,1\na,c,2\nb,c,1\nb,a,5\n", "line 4.*'a' and 'b' is given twice.*line 1"),
        ("a,b,1\na,c,-1\nb,c,1\n", "line 2.*negative"),
        ("ID1,ID2,Distance\na,b,#VALUE!\na,c,2\nb,c,1\n", "line 2.*'#VALUE!'"),
        (",a,b,c,d\na\nb,#VALUE!\nc,1,2\nd,1,2,3\n", "line 3.*'#VALUE!'"),
        ('"a\nx",0,1,2\nb,1,0,3\nc,2,3,0\n', "line 1.*line break"),
        ("1000000000\na 0\n", "1,000,000,000 taxa would need 13,000,000,000 GB"),
        ("1000000000 5\na ACGTA\n", "would need"),
        ("#NEXUS\nbegin distances; dimensions ntax=1000000000; matrix a 0;end;", "would need"),
        ("#mega\n!Format DataType=Distance NTaxa=1000000000;\n#a\n", "would need"),
        (LAYOUTS["mega lower"](NAMES, CELLS)[:-2], "truncated"),
        (LAYOUTS["nexus lower"](NAMES, CELLS)[:-10], "truncated"),
        (b"PK\x03\x04rest of a workbook", "Save it as CSV"),
    ],
)
def test_bad_files(write, content, message):
    with pytest.raises(njo.InputError, match=f"input.txt: .*{message}"):
        njo.read_distances(write(content))


def test_npy_never_unpickles(tmp_path):
    np.save(tmp_path / "d.npy", np.array([[0, None], [None, 0]]))
    with pytest.raises(njo.InputError, match="real numbers"):
        njo.read_distances(tmp_path / "d.npy")


def test_missing_file_and_needless_model(write, tmp_path):
    with pytest.raises(FileNotFoundError, match="absent: No such file"):
        njo.read_distances(tmp_path / "absent")
    with pytest.raises(njo.InputError, match="distances already"):
        njo.read_distances(write(CSV), model="k80")
