"""The tips of a picture: their colours from metadata, and which of them are identical."""

import io
import os
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from nj_ordered._formats.dates import Date, could_be_either, is_day_first, read_date
from nj_ordered._formats.metadata import read_column
from nj_ordered._nodes.outline import Outline
from nj_ordered._nodes.reshaping import rounding_noise
from nj_ordered._util.errors import InputError, counted, quoted
from nj_ordered._util.names import match_names
from nj_ordered._util.notes import Doubt, how
from nj_ordered.draw import _palettes
from nj_ordered.draw._scene import WHITE

_BLANKS = ("", "-", "?", "NA", "N/A", "na", "n/a", "nan", "None", "NaT")


class Coloring(NamedTuple):
    """The options of `render` that colour the tips."""

    metadata: object = None
    column: str | None = None
    day_first: bool | None = None


class TipColors(NamedTuple):
    title: str
    of: dict[str, str]  # by taxon
    key: dict[str, str]  # the words for each colour
    values: dict[str, str]  # by taxon, for those that have one


def _column(
    metadata: object, column: str | None, taxa: Sequence[str], notes: list[str]
) -> dict[str, str]:
    if isinstance(metadata, Mapping):
        return {str(name): str(value) for name, value in metadata.items()}
    if metadata is None or column is None:
        raise InputError("Give both the metadata (--metadata) and its column (--color-tips).")
    if hasattr(metadata, "to_csv"):
        metadata = io.StringIO(metadata.to_csv(sep="\t"))
    elif not isinstance(metadata, str | os.PathLike):
        raise InputError(
            f"metadata is a path, a data frame or a dict, not {type(metadata).__name__}."
        )
    return read_column(metadata, column, taxa, notes)


def _by_taxon(
    table: Mapping[str, str], taxa: Sequence[str], notes: list[str], *, is_part: bool = False
) -> dict[str, str]:
    if not (matches := match_names(table, taxa, notes)):
        raise InputError(f"No name in the metadata is one of the taxa, such as {quoted(taxa, 2)}.")
    if lacking := sorted({*taxa} - {*matches.values()}):
        count = counted(len(lacking), "taxon", "taxa")
        notes.append(Doubt(f"The metadata has no row for {count}: {quoted(lacking)}."))
    if not is_part and (unused := [name for name in table if name not in matches]):
        count = counted(len(unused), "name")
        notes.append(Doubt(f"The tree lacks {count} of the metadata: {quoted(unused)}."))
    return {taxon: table[name] for name, taxon in matches.items() if table[name] not in _BLANKS}


def tip_values(
    metadata: object, column: str | None, taxa: Sequence[str], notes: list[str]
) -> dict[str, str]:
    """By taxon, for those that have one."""
    return _by_taxon(_column(metadata, column, taxa, notes), taxa, notes)


def _dates(column: Collection[str], coloring: Coloring, notes: list[str]) -> dict[str, Date]:
    """Empty unless most of the values are dates. Years alone could be any numbers."""
    values = {*column} - {*_BLANKS}
    day_first = is_day_first(values) if coloring.day_first is None else coloring.day_first
    dates = {value: date for value in values if (date := read_date(value, day_first))}
    is_titled = re.search("date|year", coloring.column or "", re.I)
    are_most = 2 * sum(x in dates for x in column) > sum(x in values for x in column)
    if not are_most or (all(map(str.isdecimal, dates)) and not is_titled):
        return {}
    if day_first is None and (doubtful := sorted(filter(could_be_either, dates))):
        ways = how("--day-first or --month-first", "day_first=True or False")
        notes.append(
            Doubt(
                f"Is the day or the month first in {doubtful[0]!r}? The column cannot tell, so "
                f"only the years of such dates were used. Say which with {ways}."
            )
        )
    return dates


def tip_colors(
    coloring: Coloring, taxa: Sequence[str], notes: list[str], *, is_part: bool = False
) -> TipColors | None:
    """The metadata of a part of a tree is expected to have more rows."""
    if coloring.metadata is None and coloring.column is None:
        return None
    table = _column(coloring.metadata, coloring.column, taxa, notes)
    values = _by_taxon(table, taxa, notes, is_part=is_part)
    if dates := _dates([*table.values()], coloring, notes):
        palette = _palettes.by_date([*values.values()], dates)
        unknown = sum(1 for taxon in taxa if values.get(taxon) not in palette)
        rest = _palettes.OTHER, f"unknown or too vague ({unknown:,})"
    else:
        palette, rest = _palettes.by_value([*values.values()]), (WHITE, "no data")
    shown = {taxon: palette.get(values.get(taxon, ""), rest) for taxon in taxa}
    key = dict([*palette.values(), *([rest] if rest in shown.values() else [])])
    of = {taxon: color for taxon, (color, _) in shown.items()}
    return TipColors(coloring.column or "", of, key, values)


def at_no_distance(nodes: Outline) -> list[list[str]]:
    """The groups of tips that only edges of zero length part."""
    noise, homes, groups = rounding_noise(nodes), [0], defaultdict(list)
    for index, node in enumerate(nodes[1:], 1):
        is_zero = node.length is not None and abs(node.length) <= noise
        homes.append(homes[node.parent or 0] if is_zero else index)
        if not node.children:
            groups[homes[-1]].append(str(node.name))
    return [sorted(group) for group in groups.values() if len(group) > 1]
