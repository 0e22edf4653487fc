"""Biopython's identity and scoring-matrix distances, with the same floating-point operations."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from nj_ordered._input.alignment import Letters
from nj_ordered._input.alphabets import MISSING, count_of
from nj_ordered._input.columns import Columns
from nj_ordered._input.comparison import Comparison
from nj_ordered._util.arrays import Array, Bytes, Floats, Ints, mirror_lower
from nj_ordered._util.errors import InputError
from nj_ordered._util.jit import kernel
from nj_ordered._util.memory import require_memory
from nj_ordered._util.notes import Doubt, warn_of_doubts
from nj_ordered._util.threads import map_rows

if TYPE_CHECKING:
    from Bio.Phylo.TreeConstruction import DistanceCalculator


def _score_in_numpy(
    codes: Bytes, weights: Floats, scores: Floats, first: int, stop: int, matrix: Floats
) -> None:
    for i in range(first, stop):
        for j in range(i):
            entries = weights[:, None] * scores[codes[i], codes[j]]
            shared, own, other = entries.cumsum(axis=0)[-1] if len(weights) else (0, 0, 0)
            best = max(own, other)
            matrix[i, j] = 1 - shared / best if best != 0 else 1.0


@kernel(python=_score_in_numpy)
def _score(
    codes: Bytes, weights: Floats, scores: Floats, first: int, stop: int, matrix: Floats
) -> None:
    for i in range(first, stop):
        for j in range(i):
            # Added site by site, as Biopython does, because some matrices hold fractions.
            shared = own = other = 0.0
            for site in range(len(weights)):
                entry = scores[codes[i, site], codes[j, site]]
                shared += weights[site] * entry[0]
                own += weights[site] * entry[1]
                other += weights[site] * entry[2]
            best = own if own > other else other
            matrix[i, j] = 1 - shared / best if best != 0 else 1.0


def _refuse_compared(letters: Letters, unknown: list[int], skipped: Array) -> None:
    """Raise for an unknown letter, but only where another sequence has a letter to compare."""
    compared = (~skipped[letters.rows]).sum(axis=0) > 1
    if len(faulty := np.argwhere(np.isin(letters.rows, unknown) & compared)):
        row, column = faulty[0]
        letter = chr(letters.rows[row, column])
        name = letters.names[row]
        raise InputError(
            f"Bad letter '{letter}' in sequence '{name}' at position '{column}' (counted from 0): "
            "the model has no score for it. Biopython's models tell upper case from lower."
        )


def _present(tally: Ints, calculator: DistanceCalculator) -> tuple[list[int], Array]:
    """List the codes that occur and are compared, and mark those that occur and are skipped."""
    present = np.flatnonzero(tally).tolist()
    skipped = np.zeros(256, bool)
    skipped[[code for code in present if chr(code) in calculator.skip_letters]] = True
    return [code for code in present if not skipped[code]], skipped


def note_on_alphabet(calculator: DistanceCalculator, tally: Ints) -> list[str]:
    """Make a note if a protein model is given DNA, which Biopython scores without a word."""
    scores_protein = {*"EFILPQ"} <= {*getattr(calculator.scoring_matrix, "alphabet", "")}
    bases = count_of("ACGTU", tally)
    if not scores_protein or count_of("EFILPQ", tally) or bases <= count_of("RSWYKMDHV", tally):
        return []
    text = (
        "The model scores amino acids, but these sequences look like DNA, so A, C, G and T are "
        "scored as alanine, cysteine, glycine and threonine. For DNA use the model blastn or trans."
    )
    return [Doubt(text)]


def identity_comparison(
    letters: Letters, tally: Ints, calculator: DistanceCalculator
) -> Comparison:
    used, skipped = _present(tally, calculator)
    table = np.full(256, MISSING, np.int8)
    table[used] = range(len(used))
    # A skipped letter counts as a difference, even between equal sequences.
    merge = not skipped.any() and bool(used)
    return Comparison(Columns(letters.rows, table), "identity", "pairwise", merge=merge)


def calculator_matrix(
    letters: Letters, calculator: DistanceCalculator, *, later_first: bool
) -> Floats:
    """What a Biopython `DistanceCalculator` with these settings computes."""
    weights = np.ones(letters.rows.shape[1])
    if calculator.scoring_matrix is None:
        return identity_comparison(letters, letters.tally(), calculator).storage(weights).square()
    warn_of_doubts(note_on_alphabet(calculator, letters.tally()))
    return scored_matrix(letters, calculator, weights, later_first=later_first)


def scored_matrix(
    letters: Letters, calculator: DistanceCalculator, weights: Floats, *, later_first: bool = False
) -> Floats:
    """The distances under a scoring matrix.

    `later_first` is the order in which Biopython looks up a pair, which matters only to a user's
    own asymmetric scoring matrix.
    """
    used, skipped = _present(letters.tally(), calculator)
    score = calculator.scoring_matrix
    known = []
    for code in used:
        try:
            score[chr(code), chr(code)]
            known.append(code)
        except IndexError:
            continue
    if len(known) < len(used):
        _refuse_compared(letters, sorted({*used} - {*known}), skipped)
    scores = np.zeros((128, 128, 3))
    for i in known:
        for j in known:
            x, y = chr(i), chr(j)
            scores[i, j] = score[x, y] if later_first else score[y, x], score[x, x], score[y, y]
    taxa = len(letters.names)
    rows = letters.rows.copy()
    require_memory(taxa)
    matrix = np.zeros((taxa, taxa))
    _score.expect(taxa * rows.size * 2e-8)
    map_rows(lambda a, b: _score(rows, weights, scores, a, b, matrix), taxa, rows.size)
    mirror_lower(matrix)
    return matrix
