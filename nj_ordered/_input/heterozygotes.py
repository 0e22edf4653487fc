"""Say what became of calls of two bases, under a model that takes them as missing."""

import numpy as np

from nj_ordered._input.alignment import Letters
from nj_ordered._input.alphabets import HETEROZYGOTES, count_of, either_case
from nj_ordered._input.calls import Calls
from nj_ordered._util.arrays import Ints
from nj_ordered._util.errors import counted
from nj_ordered._util.notes import Doubt, how

_MANY = 0.01  # of all calls. Sequencing alone leaves fewer.
_SAMPLED_TAXA = 200


def _note(mixed: int, called: int, looks_diploid: bool) -> list[str]:
    if not mixed:
        return []
    text = f"Took {counted(mixed, 'heterozygous or two-base call')} as missing."
    if looks_diploid:
        text += f" {how('--model allele-sharing', 'The model allele-sharing')} uses them."
    return [Doubt(text) if mixed >= _MANY * called else text]


def note_on_heterozygotes(calls: Calls) -> list[str]:
    first, last = calls.rows[:, :, 0], calls.rows[:, :, -1]
    return _note(int(np.count_nonzero(first != last)), int(np.count_nonzero(first)), True)


def _looks_diploid(letters: Letters, share_mixed: float) -> bool:
    """Diploids carry much of their variation as heterozygotes. Stray codes are few beside it."""
    rows = letters.rows[:: 1 + len(letters.rows) // _SAMPLED_TAXA]
    mixed = np.isin(rows, either_case("".join(HETEROZYGOTES)))
    bases = np.array([np.isin(rows, either_case(x)).sum(axis=0) for x in ("A", "C", "G", "TU")])
    minor = int((bases.sum(axis=0) - bases.max(axis=0)).sum())
    most_have_some = mixed.any(axis=1).mean() >= 0.5
    return bool(share_mixed >= 10 * _MANY or (most_have_some and 4 * mixed.sum() >= minor))


def note_on_two_base_codes(letters: Letters, tally: Ints) -> list[str]:
    mixed = count_of("".join(HETEROZYGOTES), tally)
    called = mixed + count_of("ACGTU", tally)
    return _note(mixed, called, mixed > 0 and _looks_diploid(letters, mixed / called))
