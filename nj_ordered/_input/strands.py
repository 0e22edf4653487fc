"""Find the sequences that do not belong in an alignment: reverse complements, and unrelated ones.

Every sequence is compared with a consensus, at a few hundred sites. Only those far from it are
looked up by their words, which finds a reverse complement wherever an aligner has put its letters.
"""

from collections.abc import Iterator, Mapping
from typing import Literal

import numpy as np

from nj_ordered._input.alignment import Letters
from nj_ordered._input.alphabets import MISSING, state_table
from nj_ordered._input.variation import states_of
from nj_ordered._util.arrays import Array, Floats, Ints
from nj_ordered._util.errors import counted, quoted
from nj_ordered._util.notes import Doubt, how

Misfit = Literal["reversed", "unrelated"]

_SAMPLED_TAXA = 32
_SURVEYED_SITES = 10_000
_SAMPLED_SITES = 600
_FEWEST_SITES = 40
_BAND = 2000  # taxa at a time

# Likeness is 0 for a sequence that agrees with the consensus by chance, and 1 for an equal one.
_RELATED = 0.2  # With a lower median, no sequence stands out as unrelated.
# These three are shares of the median likeness.
_UNRELATED = 0.2
_UNRELATED_IF_GAPPY = 0.5  # An aligner finds some likeness in anything, by opening gaps.
_MAY_BE_REVERSED = 0.7
_MANY_GAPS = 1 / 60  # for each letter

_REFERENCE_BASES = 20_000
_SAMPLED_WORDS = 2000
_CHANCE_OF_A_WORD = 1 / 300  # of being among the reference's words
_FEWEST_WORDS = 12


def _spread(items: Ints, most: int) -> Ints:
    """Take evenly spaced items. A step of three would see only one position of each codon."""
    step = 1 + len(items) // most
    return items[:: step + 1 if step % 3 == 0 else step]


def _counts(states: Array, kinds: int, axis: int) -> Ints:
    """How often each state occurs along an axis, as [state, place on the other axis]."""
    return np.array([np.count_nonzero(states == state, axis=axis) for state in range(kinds)])


class _Consensus:
    """The commonest states of the more typical half of a sample, so that misfits have no say."""

    def __init__(self, letters: Letters, alphabet: str) -> None:
        self.rows = letters.rows
        self.table = np.maximum(state_table(alphabet), MISSING)
        self.kinds = int(self.table.max()) + 1
        # By name, so that row order does not matter.
        by_name = np.argsort(np.array(letters.names, object))
        taxa = _spread(by_name, _SAMPLED_TAXA)
        sites = _spread(np.arange(self.rows.shape[1]), _SURVEYED_SITES)
        sample = states_of(self.rows, self.table, taxa, sites)
        shared = np.array([((sample == row) & (row != MISSING)).sum(axis=1) for row in sample])
        center = shared.sum(axis=1).argmax()
        nearest = np.argsort(-shared[center], kind="stable")[: (len(taxa) + 1) // 2]
        self.typical_taxa = taxa[nearest]
        counts = _counts(sample[nearest], self.kinds, axis=0)
        well_called = _spread(
            np.flatnonzero(2 * counts.sum(axis=0) >= len(nearest)), _SAMPLED_SITES
        )
        self.sites = sites[well_called]
        self.states = counts.argmax(axis=0)[well_called].astype(np.int8)

    def _bands(self, taxa: Ints, turned: bool = False) -> Iterator[Array]:
        # The states are A, G, C and T, so the complement of each is 3 minus it.
        table = np.where(self.table == MISSING, MISSING, 3 - self.table) if turned else self.table
        sites = self.rows.shape[1] - 1 - self.sites if turned else self.sites
        for first in range(0, len(taxa), _BAND):
            yield states_of(self.rows, table, taxa[first : first + _BAND], sites)

    def likeness(self, taxa: Ints, *, turned: bool = False) -> tuple[Floats, Floats]:
        """Measure agreement beyond chance (Cohen's kappa), and its standard error by chance.

        Both are NaN for a taxon with too few sites. If `turned`, they are of its other strand.
        """
        frequencies = np.bincount(self.states) / len(self.states)
        chance = min(0.5, float(frequencies @ frequencies))
        matched = []
        compared = []
        for band in self._bands(taxa, turned):
            matched.append(np.count_nonzero(band == self.states, axis=1))
            compared.append(np.count_nonzero(band != MISSING, axis=1))
        sites = np.concatenate(compared)
        sites = np.where(sites >= _FEWEST_SITES, sites, np.nan)
        likeness = (np.concatenate(matched) / sites - chance) / (1 - chance)
        return likeness, np.sqrt(chance / (1 - chance) / sites)

    def holds_only_snps(self) -> bool:
        """Whether nearly every site has two states. An outgroup may then differ at most of them."""
        bands = self._bands(np.arange(len(self.rows)))
        counts = sum(_counts(band, self.kinds, axis=0) for band in bands)
        return bool(np.mean(np.count_nonzero(counts, axis=0) == 2) >= 0.85)

    def is_gappy(self, taxon: int) -> bool:
        """Whether many gaps were opened between this sequence and the most typical one."""
        own, typical = (self.table[self.rows[x]] != MISSING for x in (taxon, self.typical_taxa[0]))
        is_gap = (own != typical)[own | typical]
        opened = np.count_nonzero(is_gap[1:] & ~is_gap[:-1])
        return bool(opened >= _MANY_GAPS * np.count_nonzero(~is_gap))


def _bases(row: Array, table: Array) -> Array:
    states = table.astype(np.int8)[row]
    bases: Array = states[states != MISSING]
    return bases


def _words(bases: Array, length: int, most: int | None = None) -> Ints:
    """The distinct runs of this many bases, as sorted numbers."""
    starts = max(0, len(bases) - length + 1)
    step = 1 + starts // most if most else 1
    words = np.zeros(len(range(0, starts, step)), np.int64)
    for offset in range(length):
        words *= 4
        words += bases[offset : offset + starts : step]
    words.sort()
    distinct: Ints = words[np.diff(words, prepend=-1) != 0]
    return distinct


def _reversed_by_words(consensus: _Consensus, taxa: Ints) -> Iterator[int]:
    """Find the taxa whose other strand has far more of the typical sequences' words."""
    parts = []
    for taxon in consensus.typical_taxa:
        parts.append(_bases(consensus.rows[taxon], consensus.table))
        if sum(map(len, parts)) >= _REFERENCE_BASES:
            break
    reference = np.concatenate(parts)
    length = int(np.ceil(np.log2(len(reference) / _CHANCE_OF_A_WORD) / 2))
    known = _words(reference, length)

    def count_known(bases: Array) -> tuple[int, int]:
        words = _words(bases, length, _SAMPLED_WORDS)
        places = np.searchsorted(known, words).clip(max=len(known) - 1)
        return int(np.count_nonzero(known[places] == words)), len(words)

    for taxon in taxa.tolist():
        bases = _bases(consensus.rows[taxon], consensus.table)
        forward, words = count_known(bases)
        backward, _ = count_known(3 - bases[::-1])
        if backward >= max(_FEWEST_WORDS, 4 * forward, 6 * _CHANCE_OF_A_WORD * words):
            yield taxon


def find_misfits(letters: Letters, alphabet: str) -> dict[str, Misfit]:
    """Name the sequences that are on the other strand or unrelated to most, in sorted order."""
    if alphabet not in ("dna", "protein") or letters.rows.shape[1] < _FEWEST_SITES:
        return {}
    consensus = _Consensus(letters, alphabet)
    if len(consensus.sites) < _FEWEST_SITES:
        return {}
    likeness, error = consensus.likeness(np.arange(len(letters.names)))
    judged = np.sort(likeness[~np.isnan(likeness)])
    if not len(judged):
        return {}
    # If half are on each strand, only the upper median is of sequences that fit.
    far = np.flatnonzero(likeness < _MAY_BE_REVERSED * judged[len(judged) // 2])
    if not len(far):
        return {}
    median = judged[(len(judged) - 1) // 2]
    found: dict[int, Misfit] = {}
    if median >= _RELATED and (alphabet == "protein" or not consensus.holds_only_snps()):
        for taxon in far.tolist():
            at_most = likeness[taxon] + error[taxon]
            if at_most < _UNRELATED * median or (
                at_most < _UNRELATED_IF_GAPPY * median and consensus.is_gappy(taxon)
            ):
                found[taxon] = "unrelated"
    if alphabet == "dna":
        # A distant relative shares too few words, but shows if it was turned after aligning.
        turned, error = consensus.likeness(far, turned=True)
        is_nearer = turned - 5 * error > np.maximum(2 * likeness[far], 0.1)
        found |= dict.fromkeys(far[is_nearer].tolist(), "reversed")
        found |= dict.fromkeys(_reversed_by_words(consensus, far[~is_nearer]), "reversed")
    return dict(sorted((letters.names[taxon], kind) for taxon, kind in found.items()))


def notes_on_misfits(misfits: Mapping[str, Misfit]) -> list[str]:
    leave_out = f"leave out with {how('--exclude NAME', 'exclude=')}"
    texts = {
        "reversed": "Found {} on the other strand: {}. "
        f"Take the reverse complement and align again, or {leave_out}.",
        "unrelated": "Found {} about as far from most others as chance: {}. "
        f"Check the gene and the alignment, or {leave_out}.",
    }
    notes: list[str] = []
    for kind, text in texts.items():
        if names := [name for name in misfits if misfits[name] == kind]:
            notes.append(Doubt(text.format(counted(len(names), "sequence"), quoted(names, 20))))
    return notes
