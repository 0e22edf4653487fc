"""What every picture of a tree shows: its colours and its marks."""

from collections.abc import Collection, Iterable, Sequence

from nj_ordered._nodes.outline import (
    KIND,
    STEP,
    TIE,
    TIED_PAIRS,
    Annotations,
    Outline,
    clades,
    leaf_names,
)
from nj_ordered._tree.splits import SplitTable
from nj_ordered._util.errors import InputError
from nj_ordered._util.options import data_tie
from nj_ordered.draw._scene import BLACK, GREY, INK, WHITE, Dot, Line, Point, Scene, Text

# Okabe and Ito's palette, which colour-blind readers can tell apart.
KIND_COLORS = {"alpha": "#56B4E9", "beta": "#F0E442", "gamma": "#5FCBA8"}
DEPENDENT_COLOR = "#D55E00"
LEADER_COLOR = "#5B93D3"  # unlike any branch
LIGHT_RAMP = ("#FFF7BC", "#7FCDBB", "#748CE1")  # behind black digits
DARK_RAMP = ("#8FCB3B", "#1FA187", "#2F6AA3", "#4B1D77")  # for lines


def blend(ramp: Sequence[str], share: float) -> str:
    place = min(1.0, max(0.0, share)) * (len(ramp) - 1)
    low = min(int(place), len(ramp) - 2)
    ends = zip(*(bytes.fromhex(color[1:]) for color in ramp[low : low + 2]), strict=True)
    return "#" + bytes(round(a + (b - a) * (place - low)) for a, b in ends).hex()


def step_color(step: int, steps: int, ramp: Sequence[str] = DARK_RAMP) -> str:
    return blend(ramp, (step - 1) / max(1, steps - 1))


def _digit_size(steps: int) -> float:
    return 9 if steps <= 35 else 7.5  # Rows are close in a larger tree.


def circle_radius(steps: int) -> float:
    """The radius that holds the last step's digits."""
    return _digit_size(steps) * (0.28 + 0.28 * max(2, len(str(steps))))


def circle(at: Point, radius: float, fill: str, tied: bool = False) -> Dot:
    return Dot(at, radius, fill, *((BLACK, 1.5) if tied else (GREY, 0.5)))


def is_tied(annotations: Annotations, steps: int) -> bool:
    """Whether the data tied at this step. Annotations that were read from a file are text."""
    return data_tie(int(annotations.get(TIED_PAIRS, 1)), int(annotations.get(STEP, 0)) == steps)


def step_circle(annotations: Annotations, steps: int, color_by: str) -> Scene:
    """A numbered circle around the origin."""
    step = int(annotations[STEP])
    by_kind = KIND_COLORS.get(annotations.get(KIND, ""), WHITE)
    fill = by_kind if color_by == "kind" else step_color(step, steps, LIGHT_RAMP)
    dot = circle((0, 0), circle_radius(steps), fill, is_tied(annotations, steps))
    return Scene(dots=[dot], texts=[Text((0, 0), str(step), _digit_size(steps), "center", BLACK)])


def center_mark(radius: float = 5.5) -> Scene:
    return Scene(dots=[circle((0, 0), radius, INK)], texts=[Text((0, 0), "∞", 9, "center", WHITE)])


def leader(node: Point, end: Point) -> Line:
    """The thin line from a node to its circle, where that is set aside."""
    return Line([node, end], LEADER_COLOR, 0.5)


def with_pin(line: Line) -> Scene:
    """A leader, with a dot on its node."""
    return Scene([line], [Dot(line.points[0], 1.2, LEADER_COLOR)])


def tie_mark(at: Point, radius: float) -> Dot:
    return Dot(at, radius, DEPENDENT_COLOR, square=True)


def mark_dependent(nodes: Outline, splits: Iterable[Collection[str]]) -> None:
    if not (splits := list(splits)):
        return
    table = SplitTable(leaf_names(nodes), ())
    masks = set(map(table.mask_of, splits))
    sides = [*map(table.side, clades(nodes, table.bits))]
    if not masks <= {*sides}:
        raise InputError("A dependent split is not in this tree. Draw the audit's own tree.")
    for node, side in zip(nodes, sides, strict=True):
        if side in masks:
            node.annotations[TIE] = "dependent"
