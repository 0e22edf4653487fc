"""Other programs open what we write, and notebooks and other libraries take our objects."""

from xml.etree import ElementTree

import anjl
import numpy as np
import pytest
from Bio import Phylo
from corpus import SEVEN, untied

import nj_ordered as njo

NAMES = ["Homo_sapiens", "A/Texas/04/2009", "ST-131", "101.fasta", "gi|55", "2009", "g"]
FASTA = "".join(f">{x}\n{row * 5}\n" for x, row in zip(NAMES, SEVEN.values(), strict=True))


@pytest.mark.parametrize("flags", [["--no-annotations"], ["--root", "midpoint", "--bootstrap", 9]])
def test_programs_start_from_our_newick(flags, cli, write, program, tmp_path):
    path = write(FASTA.replace("/", "_").replace("|", "_"), "a.fasta")
    cli("tree", path, "-o", tmp_path / "t.nwk", *flags)
    program("iqtree2", "-s", "a.fasta", "-te", "t.nwk", "-m", "JC", "-nt", 1)
    program(
        "raxmlHPC", "-f", "e", "-s", "a.fasta", "-t", "t.nwk", "-m", "GTRGAMMA", "-n", "x", "-T", 2
    )
    fast = program("fasttree", "-nt", "-nome", "-mllen", "-intree", "t.nwk", "a.fasta")
    for theirs in (fast, tmp_path / "a.fasta.treefile", tmp_path / "RAxML_result.x"):
        assert njo.check(path, theirs)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["t.nwk", "t.nex"])
def test_figtree_draws_the_names(name, cli, write, program, tmp_path):
    cli("tree", write(FASTA), "-o", tmp_path / name, "--outgroup", "g", "--bootstrap", 9)
    program("figtree", "-graphic", "SVG", name, "t.svg")
    assert {node.text for node in ElementTree.parse(tmp_path / "t.svg").iter()} >= {*NAMES}


def test_ordinary_names_in_nexus_are_bare(write, program):
    path = write(njo.nj(SEVEN, NAMES).to_nexus(), "t.nex")
    assert {leaf.name for leaf in Phylo.read(path, "nexus").get_terminals()} == {*NAMES}
    shown = program("Rscript", "-e", "cat(ape::read.nexus('t.nex')$tip.label)")
    assert {*shown.split()} == {*NAMES}


def test_check_matches_the_names_that_ape_rewrote(write, program):
    names = ["E. coli (K-12)", "a,b", "x:y", "two words", "e", "f", "g"]
    tree = njo.nj(SEVEN, names)
    write(njo.nj(SEVEN).to_newick(annotations=False), "t")
    labels = f"c{(*names,)}[match(t$tip.label, letters)]"
    script = f"t <- ape::read.tree('t'); t$tip.label <- {labels}; cat(ape::write.tree(t))"
    rewritten = program("Rscript", "-e", script)
    assert "(K-12)" not in rewritten
    assert njo.check(SEVEN, rewritten, names).tree.splits().keys() == tree.splits().keys()


def test_check_names_the_tolerance_that_passes(cli, write):
    matrix = "4\na 0 1 1.000001 2\nb 1 0 2 1\nc 1.000001 2 0 1\nd 2 1 1 0\n"
    nexus = "#NEXUS\nbegin trees; tree t = ((a,c),b,d); end;"
    result = cli("check", write(matrix), write(nexus, "tree"))
    assert (result.exit_code, "passes with --tolerance 1e-06" in result.stdout) == (1, True)
    assert njo.check(write(matrix), "((a,d),b,c);").passing_tolerance is None


def test_linkage_is_anjls(rng):
    matrix = untied(rng, 9)
    ours, theirs = (
        njo.nj(matrix).to_linkage(),
        anjl.canonical_nj(matrix.astype(np.float32), disallow_negative_distances=False),
    )
    assert ours.shape == theirs.shape
    assert ours[:5] == pytest.approx(theirs[:5], abs=1e-5)
    assert ours[:, 2:4].sum() == pytest.approx(theirs[:, 2:4].sum())
    assert len(anjl.plot(ours).data[-1].x) == 9


def test_skbio():
    tree = njo.nj(SEVEN, NAMES)
    theirs = tree.to_skbio()
    for node in theirs.non_tips():
        assert node.nj_step == tree.join_of(tip.name for tip in node.tips()).step
    assert sum(node.length or 0 for node in theirs.traverse()) == pytest.approx(sum(tree.lengths))


def test_arrays_and_data_frames():
    distances = njo.distances(SEVEN | {"h": SEVEN["a"]}, "snp")
    assert np.asarray(distances).tolist() == distances.matrix.tolist()
    assert distances["h", "g"] == distances.to_dataframe().loc["g", "a"] == 3
    with pytest.raises(KeyError, match="x"):
        distances["a", "x"]
    found = njo.audit(njo.distances(SEVEN, "snp"))
    assert found.tree.to_dataframe().loc[0, ["left_name", "right_name"]].tolist() == ["a", "g"]
    assert found.to_dataframe().loc[0, ["members", "tie"]].tolist() == [["a", "g"], "proved"]


def test_notebooks_get_pictures_in_which_names_stay_text():
    found = njo.audit(SEVEN, ["<b>&", "\x1b[0m", *"cdefg"])
    for markup in (found.tree._repr_svg_(), found.phylogram()._repr_svg_()):
        assert {x.text for x in ElementTree.fromstring(markup)} >= {"<b>&", "\\x1b[0m", "g"}
    assert "2 rest on a tie" in found._repr_html_()
    assert "<b>&" not in found._repr_html_()
