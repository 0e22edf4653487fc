"""Tell similarities from distances, and convert them."""

import re
from collections.abc import Sequence

import numpy as np

from nj_ordered._formats.parsed import ParsedMatrix
from nj_ordered._input.rounding import Rounding, rounding_of
from nj_ordered._util.arrays import Array, Floats, Ints
from nj_ordered._util.errors import InputError
from nj_ordered._util.notes import Doubt

_DISTANCE_WORDS = re.compile(r"dist|dissim|diverg|differ|mismatch|\b(snps?|snvs?|fst|dxy)\b")
_SIMILARITY_WORDS = re.compile(
    r"similar|identity|pident|jaccard|containment|kinship|\b(anib?|anim|aai|ibs|dst|pid)\b"
)
_SAMPLED_TAXA = 200
_SAMPLED_QUARTETS = 4000
_LEAST_ANI = 70  # Below about this, the tools report no value, or 0.
_SELF_ALLOWANCE = 0.005  # fastANI can find a genome 99.99% identical to itself.
_DIRECTION_ALLOWANCE = 0.03  # a against b, and b against a


def declared_by(heading: str) -> str | None:
    """Whether a title or a column's header speaks of "distance" or of "similarity"."""
    words = re.sub(r"[\W_]+", " ", heading.lower())
    if _DISTANCE_WORDS.search(words):
        return "distance"
    return "similarity" if _SIMILARITY_WORDS.search(words) else None


def _top_heaviness(triples: Floats) -> float:
    """Measure how far the largest of each triple x ≤ y ≤ z stands out: Σ(z - y) / Σ(z - x)."""
    x, y, z = np.sort(triples[np.isfinite(triples).all(axis=1)], axis=1).T
    spread = (z - x).sum()
    return float((z - y).sum() / spread) if spread > 0 else 0.0


def _upside_down(d: Floats) -> float:
    """Score the pattern: 0 for a tree's distances, 0.5 for noise, and 1 for similarities.

    A clock-like tree makes the two largest of a triple's distances equal, and any tree does so
    for a quartet's three sums. In similarities it is the two smallest.
    """
    if len(d) < 3:
        return 0.5
    draws = np.random.default_rng(0).random((_SAMPLED_QUARTETS, len(d))).argsort(axis=1)
    a, b, c = draws[:, :3].T
    by_triples = _top_heaviness(np.stack([d[a, b], d[a, c], d[b, c]], axis=1))
    if len(d) < 4:
        return by_triples
    e = draws[:, 3]
    sums = [d[a, b] + d[c, e], d[a, c] + d[b, e], d[a, e] + d[b, c]]
    return (by_triples + _top_heaviness(np.stack(sums, axis=1))) / 2


def sampled_taxa(taxa: int) -> Ints:
    return np.arange(0, taxa, -(-taxa // _SAMPLED_TAXA))


def _by_shape(values: Array, notes: list[str]) -> str | None:
    taxa = sampled_taxa(len(values))
    d = values[np.ix_(taxa, taxa)].astype(np.float64)
    has_zeros = np.count_nonzero(d == 0) > len(d)
    d[(d == 0) | ~np.isfinite(d)] = np.nan
    known = d[~np.isnan(d)]
    if not known.size or known.max() > 100 or known.min() < 0:
        return None
    low = known.min()
    high = known.max()
    score = _upside_down(d)
    is_whole = (known == np.rint(known)).all()
    like_ani = low >= _LEAST_ANI and not is_whole
    is_narrow = (low >= 50 or 0.5 <= low <= high <= 1) and not has_zeros
    is_plain = is_narrow and not is_whole and len(d) > 4 and score > 0.75
    if is_plain or (like_ani and score > 0.45):
        return f"they lie between {low:g} and {high:g}, in the pattern that similarities have"
    if like_ani or (is_narrow and score > 0.6) or (len(d) >= 8 and score > 0.8):
        notes.append(Doubt("The values were read as distances. If they are not, use --similarity."))
    return None


def _full_scale(values: Array) -> int:
    return 100 if values[np.isfinite(values)].max(initial=0) > 1 + _SELF_ALLOWANCE else 1


def _is_full(diagonal: Array, scale: int) -> bool:
    known = diagonal[~np.isnan(diagonal)]
    return bool(known.size and (np.abs(known - scale) <= _SELF_ALLOWANCE * scale).all())


def refuse_similarities(parsed: ParsedMatrix, notes: list[str]) -> None:
    diagonal = parsed.values.diagonal()
    if np.nan_to_num(diagonal).any():
        is_full = _is_full(diagonal, _full_scale(parsed.values))
        why = f"the diagonal is {np.nanmax(diagonal):g}" if is_full else None
    elif parsed.has_diagonal or parsed.declared == "distance":
        why = None
    elif parsed.declared:
        why = "their heading says so"
    else:
        why = _by_shape(parsed.values, notes)
    if why:
        other = "" if diagonal.any() else " If they are distances, say so with --no-similarity."
        raise InputError(
            f"The values look like similarities: {why}. Convert them with --similarity.{other}"
        )


def converted(parsed: ParsedMatrix, names: Sequence[str], notes: list[str]) -> Floats:
    """Turn each similarity s into 1 - s or 1 - s/100, and average a pair's two directions."""
    values = parsed.values.astype(np.float64)
    scale = _full_scale(values)
    diagonal = values.diagonal().copy()
    if np.nan_to_num(diagonal).any() and not _is_full(diagonal, scale):
        raise InputError(
            f"--similarity needs each taxon at {scale} from itself, but the diagonal runs from "
            f"{np.nanmin(diagonal):g} to {np.nanmax(diagonal):g}. Compute distances instead."
        )
    if parsed.has_diagonal and not diagonal.any():
        notes.append(Doubt("The diagonal is 0, as in distances, yet --similarity was given."))
    np.fill_diagonal(values, scale)
    if len(faulty := np.argwhere((values > scale * (1 + _SELF_ALLOWANCE)) | (values < 0))):
        i, j = faulty[0]
        raise InputError(
            f"--similarity needs values from 0 to 1 or to 100, but {names[i]!r} and "
            f"{names[j]!r} have {values[i, j]:g}."
        )
    if scale == 100 and (values == 0).any() and values[values > 0].min() >= _LEAST_ANI:
        notes.append("A similarity of 0 was taken for 'too distant to measure'.")
        values[values == 0] = np.nan
    gaps = np.abs(values - values.T)
    # Rounded, so that 1 - 0.97 is 0.03 and not 0.030000000000000027.
    distances: Floats = (np.maximum(scale - values, 0) / scale).round(15)
    if 0 < np.nanmax(gaps) <= _DIRECTION_ALLOWANCE * scale:
        notes.append(
            f"The two directions of a pair differ by up to {np.nanmax(gaps):g}, and were averaged."
        )
        distances = (distances + distances.T) / 2
    notes.append(f"Each similarity s became the distance 1 - s{'/100' if scale == 100 else ''}.")
    return distances


def rounding_after(similarities: Array) -> Rounding | None:
    """Find the rounding error that the printed digits leave in all the `converted` values."""
    scale = _full_scale(similarities)
    # With significant digits, 100 would seem to have one decimal fewer than 99.9.
    printed = rounding_of(similarities[similarities < scale])
    if printed is None:
        return None
    width = float(f"{printed.widest / scale:.0e}")
    return Rounding(width, width, printed.digits)
