import io

import numpy as np
import pytest
from Bio import Phylo
from corpus import SEVEN

import nj_ordered as njo


def test_identical_sequences_get_no_support():
    found = njo.audit(dict.fromkeys("abcdef", "ACGTACGT"), bootstrap=300).bootstrap
    assert len(found.support) == 3
    assert max(found.support.values()) < 0.25


def test_support_counts_unrooted_splits():
    blocks = ["CCAAAA"] * 30 + ["AAAAGG"] * 30 + ["TTTAAA"] * 30
    found = njo.audit(
        {x: "".join(site[i] for site in blocks) for i, x in enumerate("fbdace")}, bootstrap=60
    )
    assert list(found.bootstrap.support.values()) == [1, 1, 1]
    assert 0 < found.bootstrap.same_cone < found.bootstrap.same_topology == 60
    labelled = Phylo.read(io.StringIO(found.support_newick()), "newick")
    assert [clade.confidence for clade in labelled.get_nonterminals()] == [None, 100, 100, 100]


def test_undefined_replicates_are_counted():
    found = njo.audit({**SEVEN, "fragment": "A" + "-" * 11}, bootstrap=400)
    assert found.bootstrap.undefined / 400 == pytest.approx((11 / 12) ** 12, abs=0.07)
    assert f"{found.bootstrap.undefined} had an undefined distance" in str(found)
    with pytest.raises(njo.InputError, match="needs an alignment"):
        njo.audit(np.zeros((4, 4)), bootstrap=1)
