import io
import itertools
import pickle

import numpy as np
import pytest

import nj_ordered as njo
from nj_ordered._input.rounding import rounding_of

NAMES = "abcde"


@pytest.mark.parametrize(
    ("values", "widths"),
    [
        ([0, 0.000123, 0.0456, 0.789], [1e-6, 1e-6, 1e-4, 1e-3]),
        ([0, 0.002, 0.789], [1e-3] * 3),
        ([0.097, 0.1, 0.13], [1e-3, 1e-2, 1e-2]),
        ([1 - 0.9, 1 - 0.87, 1 - 0.903], [1e-2, 1e-2, 1e-3]),
        ([45.6, 123, 1230], [0.1, 1, 10]),
        ([*np.arange(1, 12) / 100, 1], [0.01] * 12),
        ([0.15, 0.2, 0.35], [0.01] * 3),
        (np.arange(201, 215) / 2000, [1e-3] * 14),
    ],
)
def test_each_value_gets_the_coarsest_digit_that_fits(values, widths):
    values = np.array(values)
    assert rounding_of(values).widths(values) == pytest.approx(widths)
    assert rounding_of(values).widest == pytest.approx(max(widths))


def test_one_value_in_a_lower_decade_proves_nothing():
    printed = [0.11, 0.13, 0.1, 0.13, 0.11, 0.1, 0.1, 0.11, 0.12, 0.097]
    before = [0.1149, 0.1278, 0.104, 0.1263, 0.1059, 0.1016, 0.1007, 0.1069, 0.1233, 0.0973]
    found = njo.audit(printed)
    assert found.rounding == 0.005
    lost = found.tree.splits().keys() - njo.nj(before).splits().keys()
    assert lost
    assert lost <= {edge.split for edge in found.edges if edge.rounding_support < 1}


def as_table(values, style):
    lines = ["\t".join(["", *NAMES])]
    for name, row in zip(NAMES, values, strict=True):
        lines.append("\t".join([name, *(f"{x:{style}}" for x in row)]))
    return "\n".join(lines)


def as_pairs(values, style):
    pairs = itertools.permutations(range(5), 2)
    return "".join(f"{NAMES[i]}\t{NAMES[j]}\t{values[i, j]:{style}}\n" for i, j in pairs)


# The format, the usual distance, a last digit of it, how far a pair's directions differ, the scale.
PRINTINGS = {
    "decimals": (".2f", 0.3, 0.01, 0, None),
    "significant digits": (".2g", 0.1, 0.01, 0, None),
    "exponents": (".2e", 0.001, 1e-5, 0, None),
    "mirrored cells": (".3f", 0.3, 0.001, 0.9, None),
    "mirrored significant digits": (".3g", 0.1, 0.001, 0.09, None),
    "ANI": (".1f", 0.05, 0.001, 3, 100),
    "whole percentages": (".0f", 0.2, 0.01, 1, 100),
    "similarities with significant digits": (".2g", 0.9, 0.01, 0, 1),
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*read as distances")
@pytest.mark.parametrize("layout", [as_table, as_pairs])
@pytest.mark.parametrize("printing", PRINTINGS)
def test_a_proof_holds_for_the_values_before_rounding(printing, layout, rng):
    style, usual, digit, skew, scale = PRINTINGS[printing]
    proofs = changed = 0
    for spread in np.tile([1, 2, 4, 7], 20):
        before = np.triu(usual + digit * spread * rng.uniform(-1, 1, (5, 5)), 1)
        before[0, 1] = max(before[0, 1], usual + digit)
        apart = np.triu(digit * skew / 2 * rng.uniform(-1, 1, (5, 5)), 1)
        before += before.T
        directed = before + apart - apart.T
        text = layout(scale * (1 - directed) if scale else directed, style)
        read = njo.read_distances(io.StringIO(text), similarity=bool(scale))
        found = njo.audit(pickle.loads(pickle.dumps(read)), runs=1)
        assert np.abs(read.matrix - before).max() <= found.rounding * (1 + 1e-9)
        is_same = njo.nj(before, NAMES).splits().keys() == found.tree.splits().keys()
        is_proof = "None rests on a tie or on rounding" in found.verdict
        assert is_same or not is_proof
        proofs, changed = proofs + is_proof, changed + (not is_same)
    assert proofs
    assert changed


def test_single_precision_is_a_rounding_however_it_is_printed(rng):
    printed = rng.uniform(0.01, 0.4, 190).astype(np.float32).astype(str).astype(float)
    assert njo.audit(printed).rounding == pytest.approx(5e-8)
