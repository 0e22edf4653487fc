import numpy as np
from corpus import SEVEN

import nj_ordered as njo

LONGER = {name: row + "ACGT" * 9 for name, row in SEVEN.items()}


def test_every_choice_is_stated():
    distances = njo.distances(LONGER, "K2P", gamma=0.5, fill_missing=True, exclude="g")
    text = njo.audit(distances, bootstrap=20, seed=7, tie_break="uniform").methods
    for part in (
        *(njo.__version__, "6 taxa", "Excluded: g.", "Kimura 1980", "shape 0.5", "48 sites"),
        *("nearest taxon", "'uniform' with seed 7", "20 bootstrap replicates", "Saitou and Nei"),
        *("Felsenstein 1985", "Martín del Campo 2020", "support was at least 50%"),
    ):
        assert part in text


def test_nothing_is_claimed_that_was_not_done(rng):
    text = njo.audit(njo.distances(LONGER, "identity")).methods
    assert "Biopython's model identity" in text
    assert "Support was not measured" in text
    assert "trusted if it depended on no tie, at least one site" in text
    assert "deletion" not in text
    tied = rng.integers(1, 4, 30 * 29 // 2)
    text = njo.audit(np.array(tied), budget=0, runs=1).methods
    assert "taken from a matrix" in text
    assert "trusted" not in text
    assert "a partial search and 1 random tie-break " in text
