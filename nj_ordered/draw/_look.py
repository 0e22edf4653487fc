"""`Look`: the options of a picture, as `render`, the ETE style and the command all give them."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from nj_ordered._util.errors import require_choice
from nj_ordered._util.options import COLORINGS, LAYOUTS


@dataclass(frozen=True, kw_only=True)
class Look:
    """How a tree is to be drawn. `render` says what each option means."""

    layout: str = "rectangular"
    color_by: str = "kind"
    ignore_lengths: bool = False
    collapse_zero: bool = False
    dependent_splits: Iterable[Collection[str]] = ()
    show_order: bool | None = None
    merge_identical: bool | None = None
    fit_page: bool = True
    show_ties: bool = True  # the marks on dependent edges, if the tree knows them
    set_aside: bool = True  # whether a crowded node's circle may move off it
    opening: bool = True  # whether a circular tree has a gap between its last tip and its first

    def __post_init__(self) -> None:
        require_choice("layout", self.layout, LAYOUTS)
        require_choice("color_by", self.color_by, COLORINGS)
