"""What every picture of a tree shows: the colours, the circles and the legend."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from nj_ordered._export.outline import KIND, STEP, TIED_PAIRS, Notes, Outline, clades, leaf_names
from nj_ordered._support.errors import InputError, require_choice
from nj_ordered._support.last_step import data_tie
from nj_ordered._support.options import COLORINGS, LAYOUTS
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._tree.splits import SplitTable

# Okabe and Ito's palette, which colour-blind readers can tell apart.
KIND_COLORS = {"alpha": "#56B4E9", "beta": "#F0E442", "gamma": "#5FCBA8"}
DEPENDENT_COLOR = "#D55E00"
LINE_COLOR = "#333333"
FONT = "DejaVu Sans"
_KIND_TITLES = {"alpha": "α two stems", "beta": "β two bouquets", "gamma": "γ one of each"}
_STEP_RAMP = ((255, 247, 188), (127, 205, 187), (116, 140, 225))  # light enough for black digits


@dataclass(frozen=True, kw_only=True)
class Look:
    layout: str = "rectangular"
    color_by: str = "kind"
    ignore_lengths: bool = False
    collapse_zero: bool = False

    def __post_init__(self) -> None:
        require_choice("layout", self.layout, LAYOUTS)
        require_choice("color_by", self.color_by, COLORINGS)


class Circle(NamedTuple):
    text: str
    fill: str
    tied: bool = False
    ink: str = "#000000"


CENTER = Circle("∞", LINE_COLOR, ink="#FFFFFF")


def diameter(steps: int) -> int:
    """In pixels, with room for the last step's digits."""
    return 10 + 5 * max(2, len(str(steps)))


def _step_color(step: int, steps: int) -> str:
    place = 2 * min(1, (step - 1) / max(1, steps - 1))
    stretch = 1 if place > 1 else 0
    low, high = _STEP_RAMP[stretch : stretch + 2]
    mixed = (round(a + (b - a) * (place - stretch)) for a, b in zip(low, high, strict=True))
    return "#" + bytes(mixed).hex()


def circle_of(notes: Notes, steps: int, color_by: str) -> Circle | None:
    """Annotations that were read from a file are text."""
    if STEP not in notes:
        return None
    step = int(notes[STEP])
    by_kind = KIND_COLORS.get(notes.get(KIND, ""), "#FFFFFF")
    fill = by_kind if color_by == "kind" else _step_color(step, steps)
    return Circle(str(step), fill, data_tie(int(notes.get(TIED_PAIRS, 1)), step == steps))


def legend(steps: int, color_by: str, dependent: bool) -> list[tuple[Circle | None, str]]:
    """Symbols and their titles. None stands for the square on a dependent edge."""
    entries: list[tuple[Circle | None, str]]
    if color_by == "kind":
        entries = [(Circle("", KIND_COLORS[kind]), text) for kind, text in _KIND_TITLES.items()]
    else:
        shown = sorted({1, (steps + 2) // 2, max(steps, 1)})
        entries = [(Circle("", _step_color(step, steps)), f"step {step}") for step in shown]
    entries += [(Circle("", "#FFFFFF", tied=True), "tied step"), (CENTER, "center")]
    if dependent:
        entries.append((None, "split depends on a tie"))
    return entries


def dependent_nodes(nodes: Outline, splits: Iterable[Collection[str]]) -> set[int]:
    """The nodes below the edges with these splits."""
    if not (splits := list(splits)):
        return set()
    table = SplitTable(leaf_names(nodes), ())
    masks, sides = set(map(table.mask_of, splits)), map(table.side, clades(nodes, table.bits))
    return {index for index, side in enumerate(sides) if side in masks}


def own_splits(tree: OrderedTree, splits: Iterable[Collection[str]]) -> list[frozenset[str]]:
    if not isinstance(tree, OrderedTree):
        raise InputError(f"Expected an OrderedTree, not {type(tree).__name__}. See from_tree().")
    found = list(map(frozenset, splits))
    if not all(map(tree.join_of, found)):
        raise InputError("A dependent split is not in this tree. Draw the audit's own tree.")
    return found
