"""Files that the real programs write, against the distances that went in or that they report."""

import numpy as np
import pytest
from corpus import SEVEN

import nj_ordered as njo


@pytest.fixture
def vcf(rng, write):
    """Diploid calls, some missing, in which no two samples are alike."""
    calls = rng.choice(["0/0", "0/1", "1|0", "1/1", "./."], (60, 6), p=[0.3, 0.2, 0.1, 0.3, 0.1])
    header = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT s0 s1 s2 s3 s4 s5"
    rows = [f"1 {at + 1} v{at} A C . . . GT {' '.join(row)}" for at, row in enumerate(calls)]
    text = "\n".join(["##fileformat=VCFv4.2", header, *rows, ""])
    return write(text.replace(" ", "\t"), "calls.vcf")


@pytest.mark.parametrize("shape", ["square", "square0", "triangle"])
@pytest.mark.parametrize(("kind", "ending"), [("1-ibs", "mdist"), ("ibs", "mibs")])
def test_allele_sharing_is_plinks(program, vcf, shape, kind, ending):
    program("plink1.9", "--vcf", vcf, "--distance", shape, kind, "flat-missing", "--out", "out")
    theirs = njo.read_distances(vcf.with_name(f"out.{ending}"), similarity=kind == "ibs")
    ours = njo.read_distances(vcf)
    assert theirs.names == ours.names
    assert theirs.matrix == pytest.approx(ours.matrix, abs=1e-6)


@pytest.fixture
def fasta(write):
    return write("".join(f">{name}\n{SEVEN[name]}\n" for name in SEVEN), "seven.fasta")


@pytest.mark.parametrize("format", ["msf", "pir", "mega", "meganon", "nexus", "clustal", "phylip"])
def test_alignments_from_emboss(program, fasta, format):
    program("seqret", fasta, "out", "-osformat", format, "-auto")
    found, expected = njo.read_distances(fasta.with_name("out")), njo.distances(SEVEN)
    assert (found.names, found.matrix.tolist()) == (expected.names, expected.matrix.tolist())


def test_distmat_from_emboss(program, fasta):
    program("distmat", fasta, "-nucmethod", 0, "-outfile", "out", "-auto")
    found, expected = njo.read_distances(fasta.with_name("out")), njo.distances(SEVEN)
    assert found.names == expected.names
    assert found.matrix == pytest.approx(100 * expected.matrix, abs=0.006)


def test_distances_from_raxml(program, fasta):
    program("raxmlHPC", "-f", "x", "-m", "GTRGAMMA", "-p", 1, "-s", fasta, "-n", "x")
    path = fasta.with_name("RAxML_distances.x")
    found = njo.read_distances(path)
    assert found.names == tuple(SEVEN)
    assert found.matrix[np.triu_indices(7, 1)].tolist() == np.loadtxt(path, usecols=2).tolist()
