"""Where nodes go. A node's depth depends on branch lengths alone, and no mark takes room."""

import math
from typing import NamedTuple

from nj_ordered._nodes.outline import Outline
from nj_ordered._tree.phylogram import Context

_FEW_CHANGES = 100  # from the top of the tree to its furthest tip


class Scale(NamedTuple):
    size: float  # the length that counts as 1
    title: str
    is_count: bool


class Bar(NamedTuple):
    number: float
    length: float
    title: str


def scale_for(height: float, context: Context) -> Scale:
    """Choose the scale bar's unit: substitutions or alleles where they are few, or else length."""
    unit = context.unit_size
    if unit and context.length_title and height <= _FEW_CHANGES * unit:
        return Scale(unit, f"{context.unit_noun}s", is_count=True)
    return Scale(1.0, context.length_title, is_count=False)


class Places(NamedTuple):
    """The depth and the row of each node. Leaves are on the rows 0, 1, 2..."""

    depths: list[float]
    rows: list[float]
    tips: int
    to_scale: bool

    @property
    def height(self) -> float:
        return max(self.depths)

    def bar(self, context: Context) -> Bar | None:
        """A round length for the scale bar."""
        if not (self.to_scale and self.height):
            return None
        scale = scale_for(self.height, context)
        quarter = self.height / scale.size / 4
        power = 10.0 ** math.floor(math.log10(quarter))
        number = max(m * power for m in (1, 2, 5) if m == 1 or m * power <= quarter)
        if scale.is_count and quarter >= 0.25:
            number = max(1.0, number)
        return Bar(number, number * scale.size, scale.title)


def place(nodes: Outline, ignore_lengths: bool = False) -> Places:
    """Give each node, in preorder, a depth and a row. A negative length counts as 0."""
    to_scale = not ignore_lengths and any(node.length is not None for node in nodes[1:])
    depths = [0.0]
    rows = [0.0] * len(nodes)
    tips = 0
    for node in nodes[1:]:
        length = max(node.length or 0.0, 0.0) if to_scale else 1.0
        depths.append(depths[node.parent or 0] + length)
    for index, node in enumerate(nodes):
        if not node.children:
            rows[index] = tips
            tips = tips + 1
    for index in reversed(range(len(nodes))):
        if children := nodes[index].children:
            rows[index] = (rows[children[0]] + rows[children[-1]]) / 2
    return Places(depths, rows, tips, to_scale)
