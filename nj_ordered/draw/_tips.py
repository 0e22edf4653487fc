"""The tips of a picture: their colours and labels from metadata, and which are identical."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from nj_ordered._formats.dates import read_dates
from nj_ordered._formats.metadata import Metadata
from nj_ordered._nodes.outline import Outline
from nj_ordered._nodes.reshaping import rounding_noise
from nj_ordered._util.errors import InputError
from nj_ordered._util.notes import how, no_effect, warn_of_doubts
from nj_ordered.draw import _palettes
from nj_ordered.draw._scene import WHITE


class Coloring(NamedTuple):
    """The options of `render` that colour the tips."""

    metadata: Metadata
    column: str
    day_first: bool | None = None


def coloring_of(
    metadata: object, column: str | None = None, day_first: bool | None = None
) -> Coloring | None:
    """Check the options and read the metadata. None if the tips are not to be coloured."""
    if metadata is None and column is None:
        if day_first is not None:
            warn_of_doubts([no_effect("day_first", "no tips are coloured")])
        return None
    sheet = None if metadata is None else Metadata(metadata)
    if sheet is None or (column is None and sheet.has_columns):
        raise InputError("Give both the metadata (metadata=) and its column (color_tips=).")
    return Coloring(sheet, column or "", day_first)


class Labelling(NamedTuple):
    """The options of `render` that label the tips."""

    metadata: Metadata
    column: str


def tip_options(
    metadata: object, color_tips: str | None, label_tips: str | None, day_first: bool | None
) -> tuple[Coloring | None, Labelling | None]:
    """Check the options of `render` for the tips, and read the metadata once for both uses."""
    if label_tips is None:
        return coloring_of(metadata, color_tips, day_first), None
    if metadata is None:
        raise InputError("Give both the metadata (metadata=) and its column (label_tips=).")
    if color_tips is None:
        return coloring_of(None, None, day_first), Labelling(Metadata(metadata), label_tips)
    sheet = Metadata(metadata)
    return Coloring(sheet, color_tips, day_first), Labelling(sheet, label_tips)


def tip_labels(
    labelling: Labelling | None, taxa: Sequence[str], notes: list[str], *, is_part: bool = False
) -> dict[str, str]:
    """The label of each taxon that has one. `is_part` is as in `Metadata.column`."""
    if labelling is None:
        return {}
    found: list[str] = []
    values = labelling.metadata.column(labelling.column, taxa, found, is_part=is_part).values
    notes += [note for note in found if note not in notes]  # Colouring reads the same rows.
    if not values:
        option = how("--label-tips", "label_tips")
        notes.append(no_effect(option, f"no taxon has a value of {labelling.column!r}"))
    # A spreadsheet's cell may hold line breaks.
    return {taxon: " ".join(value.split()) for taxon, value in values.items()}


class TipColors(NamedTuple):
    title: str
    of: dict[str, str]  # by taxon
    key: dict[str, str]  # the words for each colour
    values: dict[str, str]  # by taxon, for those that have one


def tip_colors(
    coloring: Coloring | None, taxa: Sequence[str], notes: list[str], *, is_part: bool = False
) -> TipColors | None:
    """Give each taxon the colour of its value. `is_part` is as in `Metadata.column`."""
    if coloring is None:
        return None
    values, every_value = coloring.metadata.column(coloring.column, taxa, notes, is_part=is_part)
    if dates := read_dates(every_value, coloring.column, coloring.day_first, notes):
        palette = _palettes.by_date([*values.values()], dates)
        unknown = sum(1 for taxon in taxa if values.get(taxon) not in palette)
        rest = _palettes.OTHER, f"unknown or too vague ({unknown:,})"
    else:
        if coloring.day_first is not None:
            option = how("--day-first or --month-first", "day_first")
            notes.append(no_effect(option, "the column holds no dates"))
        palette = _palettes.by_value([*values.values()])
        rest = WHITE, "no data"
    shown = {taxon: palette.get(values.get(taxon, ""), rest) for taxon in taxa}
    key = dict([*palette.values(), *([rest] if rest in shown.values() else [])])
    of = {taxon: color for taxon, (color, _) in shown.items()}
    return TipColors(coloring.column, of, key, values)


def at_no_distance(nodes: Outline) -> list[list[str]]:
    """Group the tips that are joined by edges of zero length."""
    noise = rounding_noise(nodes)
    homes = [0]
    groups = defaultdict(list)
    for index, node in enumerate(nodes[1:], 1):
        is_zero = node.length is not None and abs(node.length) <= noise
        homes.append(homes[node.parent or 0] if is_zero else index)
        if not node.children:
            groups[homes[-1]].append(str(node.name))
    return [sorted(group) for group in groups.values() if len(group) > 1]
