"""A colour and words for each value of a metadata column: by kind, by size or by date."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from nj_ordered._formats.dates import Date
from nj_ordered.draw._marks import blend

#: Each value's colour and words, in the order of the legend.
Palette = dict[str, tuple[str, str]]

OTHER = "#999999"
# After Okabe and Ito, and Paul Tol, without the vermilion that marks ties.
COLORS = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#882255"),
    *("#E3D22B", "#332288", "#8C6D31", "#A6D854", "#000000"),
)
_RAMP = ("#F2C230", "#5FBF6A", "#2A86A8", "#46237A")
_RANGES = 6
_NUMBER = re.compile(r"-?\d+(\.\d+)?")


def _in_ranges(blocks: Sequence[Sequence[str]]) -> list[list[str]]:
    """Join blocks that are in order into a few ranges that hold about as many taxa each."""
    ranges: dict[int, list[str]] = {}
    total = sum(map(len, blocks))
    before = 0
    for index, block in enumerate(blocks):
        rank = index if len(blocks) <= _RANGES else before * _RANGES // total
        ranges.setdefault(rank, []).extend(block)
        before += len(block)
    return [*ranges.values()]


def _along_ramp(ranges: Sequence[Sequence[str]], ends: Sequence[tuple[object, object]]) -> Palette:
    palette: Palette = {}
    for rank, (values, (first, last)) in enumerate(zip(ranges, ends, strict=True)):
        words = str(first) if first == last else f"{first} to {last}"
        palette |= dict.fromkeys(values, (blend(_RAMP, rank / max(1, len(ranges) - 1)), words))
    return palette


def by_value(values: Sequence[str]) -> Palette:
    """Give each of the commonest values a colour. Many distinct numbers become ranges."""
    counts = Counter(values)
    if len(counts) > len(COLORS) and all(map(_NUMBER.fullmatch, counts)):
        ranges = _in_ranges([[x] * counts[x] for x in sorted(counts, key=float)])
        return _along_ramp(ranges, [(inside[0], inside[-1]) for inside in ranges])
    common = sorted(counts, key=lambda value: (-counts[value], value))
    own = {value: (color, value) for value, color in zip(common, COLORS, strict=False)}
    rest = common[len(COLORS) :]
    other = OTHER, f"{len(rest):,} others" if len(rest) != 1 else rest[0]
    return dict(sorted(own.items())) | dict.fromkeys(rest, other)


def _blocks(values: Sequence[str], dates: Mapping[str, Date]) -> list[list[str]]:
    """Sort dates into blocks that do not overlap. A bare year takes in every date of that year."""
    blocks: list[list[str]] = []
    for value in sorted(values, key=dates.__getitem__):
        if blocks and dates[value][:3] <= dates[blocks[-1][0]].latest:
            blocks[-1].append(value)
        else:
            blocks.append([value])
    return blocks


def by_date(values: Sequence[str], dates: Mapping[str, Date]) -> Palette:
    """Colour dates by ranges, in order.

    A few vague dates are left out, if they would keep the rest from being told apart.
    """
    kept = known = [value for value in values if value in dates]
    for part in ("month", "day"):
        precise = [value for value in kept if getattr(dates[value], part)]
        are_most = 2 * len(precise) > len(known)
        if are_most and len(_blocks(kept, dates)) < 3 <= len(_blocks(precise, dates)):
            kept = precise
    ranges = _in_ranges(_blocks(kept, dates))
    ends = [
        (dates[x[0]], max((dates[value] for value in x), key=lambda d: d.latest)) for x in ranges
    ]
    return _along_ramp(ranges, ends)
