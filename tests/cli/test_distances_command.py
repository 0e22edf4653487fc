"""`nj-ordered distances` writes a matrix that reads back to the bit, here and in R."""

import csv
import io

import numpy as np
import pytest
from corpus import FASTA

import nj_ordered as njo
from nj_ordered._cli import distances as command
from nj_ordered._input.storage import Storage

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

EXTENSIONS = [".tsv", ".CSV", ".phy"]
NAMES = {
    "plain": ["oak", "elm", "ash", "yew", "fir"],
    "one": ["oak"],
    "two": ["oak", "elm"],
    "three": ["oak", "elm", "ash"],
    "numbers": ["007", "7", "1e5", "0", "1.50"],
    "counting": ["0", "1", "2", "3"],
    "missing": ["NA", "nan", "?", "None", "inf"],
    "formulas": ["=1+1", "-ve", "+ve", "@home", "'x"],
    "marks": ["#1", ">a", 'a"b', "a,b", "a;b", "(a|b)", "Łódź"],
    "titles": ["ST", "Gene", "POS", "REF", "FILE", "Total"],
    "long": ["sample_0010", "sample_0020", "0123456789", "x" * 300],
}


def alignment(names, rng):
    root = rng.choice(list("ACGT"), 97)
    rows = (np.where(rng.random(97) < 0.1, rng.choice(list("ACGT"), 97), root) for _ in names)
    return "".join(f">{name}\n{''.join(row)}\n" for name, row in zip(names, rows, strict=True))


@pytest.mark.parametrize("model", ["jc69", "snp"])
@pytest.mark.parametrize("names", NAMES.values(), ids=NAMES)
@pytest.mark.parametrize("extension", EXTENSIONS)
def test_it_reads_back_to_the_bit(extension, names, model, cli, write, rng, tmp_path):
    path = write(alignment(names, rng))
    output = tmp_path / f"matrix{extension}"
    assert cli("distances", path, "--model", model, "-o", output).exit_code == 0
    found = njo.read_distances(output)
    assert list(found.names) == names
    assert found.matrix.tolist() == njo.read_distances(path, model=model).matrix.tolist()
    assert found.origin.format == {".phy": "phylip"}.get(extension, extension[1:].lower())


@pytest.mark.parametrize("model", ["p", "identity"])
def test_rows_stream_in_bands_and_identical_taxa_keep_theirs(model, cli, write, rng, monkeypatch):
    text = alignment(NAMES["plain"], rng).replace("A", "-", 9)
    path = write(text + text.replace(">", ">twin_"))
    expected = njo.read_distances(path, model=model).matrix
    monkeypatch.setattr(command, "_BAND_CELLS", 25)
    monkeypatch.delattr(Storage, "among")
    _, *rows = cli("distances", path, "--model", model).stdout.splitlines()
    assert [[*map(float, row.split("\t")[1:])] for row in rows] == expected.tolist()


def test_no_name_is_a_formula(cli, write, rng):
    written = cli("distances", write(alignment(NAMES["formulas"], rng))).stdout
    header, *rows = csv.reader(io.StringIO(written), delimiter="\t")
    assert header[1:] == [row[0] for row in rows] == ["'=1+1", "'-ve", "'+ve", "'@home", "'x"]


def test_phylip_has_no_spaces_in_names(cli, write, rng, tmp_path):
    output = tmp_path / "matrix.phy"
    path = write(alignment(["a b", "c", "d"], rng))
    assert "underscores in 1 name" in cli("distances", path, "--whole-names", "-o", output).stderr
    path = write(alignment(["a b", "a_b", "d"], rng))
    assert "would be alike" in cli("distances", path, "--whole-names", "-o", output).stderr
    assert njo.read_distances(output).names == ("a_b", "c", "d")


@pytest.mark.parametrize(
    ("name", "cause"), [("matrix.xlsx", "as .xlsx"), ("input.txt", "also an input")]
)
def test_outputs_that_are_refused(name, cause, cli, write, tmp_path):
    result = cli("distances", write(FASTA), "-o", tmp_path / name)
    assert (result.exit_code, cause in result.stderr) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == [FASTA]


@pytest.mark.slow
def test_ape_builds_its_tree_from_each_format(cli, write, rng, tmp_path, program):
    path = write(alignment(NAMES["plain"], rng), "data.fa")
    for extension in ("tsv", "csv", "phy"):
        cli("distances", path, "--model", "k80", "-o", tmp_path / f"m.{extension}")
    script = """
        own <- ape::dist.dna(ape::read.dna("data.fa", "fasta"), "K80", as.matrix = TRUE)
        for (table in list(read.delim("m.tsv", row.names = 1), read.csv("m.csv", row.names = 1),
                           read.table("m.phy", skip = 1, row.names = 1))) {
            stopifnot(max(abs(as.matrix(table) - own)) < 1e-12)
            cat(ape::nj(as.dist(table))$tip.label, "")
        }"""
    assert program("Rscript", write(script, "read.R")).split() == NAMES["plain"] * 3
