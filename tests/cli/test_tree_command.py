import gzip
import subprocess
import sys

import pytest
from corpus import FASTA, SEVEN

import nj_ordered as njo


def test_prints_newick_and_says_what_it_did(cli, write):
    result = cli("tree", write(FASTA))
    assert njo.OrderedTree.from_newick(result.stdout) == njo.nj(SEVEN)
    assert "7 taxa from a fasta alignment of 12 dna sites. Model p" in result.stderr
    assert "of 4 steps tied, settled by the rule 'name'" in result.stderr


def test_reads_gzip_from_standard_input(cli):
    result = cli("tree", "-", "--model", "snp", stdin=gzip.compress(FASTA.encode()))
    assert result.stdout == njo.nj(njo.distances(SEVEN, "snp")).to_newick() + "\n"


def test_reports_the_seed_that_it_drew(cli, write):
    first = cli("tree", write(FASTA), "--tie-break", "uniform")
    seed = first.stderr.split("with seed ")[1].split(".")[0]
    assert (
        cli("tree", write(FASTA), "--tie-break", "uniform", "--seed", seed).stdout == first.stdout
    )


@pytest.mark.parametrize(
    ("extension", "method"),
    [("nwk", "newick"), ("nex", "nexus"), ("xml", "phyloxml"), ("tsv", "tsv"), ("json", "json")],
)
def test_extension_picks_the_format(cli, write, tmp_path, extension, method):
    output = tmp_path / f"tree.{extension}"
    assert cli("tree", write(FASTA), "-o", output).stdout == ""
    assert output.read_text().strip() == getattr(njo.nj(SEVEN), f"to_{method}")().strip()


def test_paper_notation(cli, write):
    result = cli("tree", write(FASTA), "--to", "ordered")
    assert result.stdout.strip() == njo.nj(SEVEN).ordered_newick()


def test_bad_input_leaves_the_output_alone(cli, write):
    output = write("earlier result", "tree.nwk")
    result = cli("tree", write(FASTA[:-3]), "-o", output)
    assert (result.exit_code, output.read_text()) == (2, "earlier result")
    assert "input.txt: The sequences are not aligned" in result.stderr


def test_bad_outputs_are_refused(cli, write, tmp_path):
    source = write(FASTA)
    for output, message in ((source, "also an input"), (tmp_path / "no" / "t", "does not exist")):
        result = cli("tree", source, "-o", output)
        assert (result.exit_code, source.read_text()) == (2, FASTA)
        assert message in result.stderr


def test_dropped_taxa_are_reported(cli, write):
    result = cli("tree", write(">a\nA---\n>b\n-CGT\n>c\nACGT\n"), "--drop-undefined")
    assert "Dropped 1 taxon with undefined distances: 'a'" in result.stderr


def loaded_by(code):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    return {part for name in output.split() for part in (name, name.split(".")[0])}


def test_imports_stay_light():
    heavy = {"PyQt5", "PyQt6", "ete3", "ete4", "dendropy", "matplotlib", "scipy"}
    every_command = "from nj_ordered._cli.main import main\nlist(main.commands.values())"
    assert not loaded_by(every_command) & {*heavy, "numba", "numpy", "Bio"}
    assert not loaded_by("import nj_ordered") & heavy


def test_a_command_loads_no_other_command_and_no_reader_of_trees(write):
    arguments = ["tree", str(write(FASTA))]
    loaded = loaded_by(
        f"from nj_ordered._cli.main import main\nmain({arguments}, standalone_mode=False)"
    )
    assert "nj_ordered._cli.tree" in loaded
    unused = ("_cli.audit", "_cli.draw", "_formats.nexus", "_formats.trees.phyloxml", "draw")
    assert not loaded & {f"nj_ordered.{name}" for name in unused}


def test_a_later_process_does_not_compile_again(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    njo.audit(SEVEN, subsets=1)
    command = [sys.executable, "-m", "nj_ordered", "audit", write(FASTA), "--subsets", "1"]
    assert b"Compiling" not in subprocess.run(command, capture_output=True, check=True).stderr
