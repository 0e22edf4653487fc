"""`distances()`: from an alignment to `Distances`."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from nj_ordered._input.alignment import as_letters, names_in
from nj_ordered._input.matrix import Distances, Origin, as_numbers, stored, with_origin
from nj_ordered._input.measure import Measure, Method  # Pickles look for it here.
from nj_ordered._input.strands import notes_on_misfits
from nj_ordered._input.undefined import fewest_to_drop, undefined_error
from nj_ordered._util.arrays import Floats, Progress
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import to_exclude
from nj_ordered._util.notes import warn_of_doubts
from nj_ordered._util.options import MODELS


def _site_weights(weights: Any, sites: int) -> Floats:
    if weights is None:
        return np.ones(sites)
    values = as_numbers(weights).astype(np.float64)
    if values.shape != (sites,):
        raise InputError(f"Expected one weight for each of {sites:,} sites, not {values.shape}.")
    if not (np.isfinite(values).all() and values.min() >= 0 and values.any()):
        raise InputError("Site weights must be finite, not negative and not all zero.")
    return values


def distances(
    alignment: Any,
    model: str = "p",
    *,
    alphabet: str | None = None,
    deletion: str = "pairwise",
    weights: Any = None,
    drop_undefined: bool = False,
    fill_missing: bool = False,
    exclude: str | Iterable[str] | None = None,
    gamma: float | None = None,
) -> Distances:
    """Compute the distances between aligned sequences.

    Args:
        alignment: A Biopython `MultipleSeqAlignment` or `Alignment`, a DendroPy character matrix,
            a scikit-bio `TabularMSA`, a cogent3 alignment, a list of `SeqRecord`s, or a dict
            from names to sequences.
        model: `p`, `snp`, `jc69`, `k80`, `tn93`, `poisson`, `allele-sharing`, or one of
            Biopython's models. Case is ignored, and JC, K2P, TN and p-distance work too.
        alphabet: `"dna"` (which covers RNA), `"protein"`, or `"standard"` for binary and
            morphological characters. By default it is the one that the alignment declares, or
            else the letters tell.
        deletion: `"pairwise"` skips a site for the pairs in which it is missing, and
            `"complete"` for all pairs.
        weights: How many times each site counts.
        drop_undefined: Leave out as few taxa as it takes for every distance to be defined.
            They are listed in the result's `origin.dropped`.
        fill_missing: Give each missing call the state of the nearest taxon that has one.
        exclude: Taxa to leave out, as if the alignment lacked them. They may be broken.
        gamma: The shape of a gamma distribution of rates among sites, for `jc69`, `k80`, `tn93`
            and `poisson`.

    Raises:
        InputError: For unaligned sequences, bad letters, and pairs that have no comparable
            site or a saturated distance.
    """
    notes: list[str] = []
    method = Method(
        model=model, alphabet=alphabet, deletion=deletion, gamma=gamma, fill_missing=fill_missing
    )
    names = dict.fromkeys(names_in(alignment))
    excluded = to_exclude(exclude, names, notes) if names else ()
    measure = Measure(as_letters(alignment, excluded), method)
    result = measured(measure, notes, weights=weights, drop_undefined=drop_undefined)
    result = with_origin(result, replace(result.origin, excluded=excluded))
    warn_of_doubts(notes)
    return result


def measured(
    measure: Measure,
    notes: list[str],
    *,
    weights: Any = None,
    drop_undefined: bool = False,
    progress: Progress | None = None,
) -> Distances:
    """Compute the distances, and add the measure's notes to `notes`."""
    on_misfits = notes_on_misfits(measure.misfits)
    notes += measure.notes + on_misfits
    site_weights = _site_weights(weights, measure.sites)
    dropped: list[str] = []
    # Dropping a taxon can change base frequencies and complete columns, hence the loop.
    while not np.isfinite((storage := measure.storage(site_weights, progress)).largest):
        names = measure.characters.names
        matrix = storage.square()
        if not drop_undefined:
            error = undefined_error(matrix, names, measure.model)
            raise InputError(" ".join([str(error), *on_misfits]))
        dropped += fewest_to_drop(~np.isfinite(matrix), names, measure.known_sites())
        measure = measure.without(set(dropped))
    origin = Origin(
        alphabet=measure.alphabet,
        model=measure.model,
        deletion=measure.deletion if measure.model in MODELS else None,
        gamma=measure.gamma,
        fill_missing=bool(measure.fill_missing),
        dropped=tuple(dropped),
        notes=tuple(map(str, notes)),
    )
    names = measure.characters.names
    return stored(storage, names, origin, measure=measure if weights is None else None)
