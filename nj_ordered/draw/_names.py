"""What is drawn at each tip: a dot for each of its colours, and its name."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from itertools import count

from nj_ordered._nodes.outline import Outline
from nj_ordered._util.plain_text import printable
from nj_ordered.draw import _legend
from nj_ordered.draw._layout import Layout
from nj_ordered.draw._look import Look
from nj_ordered.draw._scene import FAINT, GREY, WHITE, Dot, Line, Scene, Text, text_width, toward
from nj_ordered.draw._tips import TipColors

#: The taxa of each tip that stands for several, by the tip's name.
Merged = dict[str, list[str]]

# In letters. Names that go round a tree take room on both sides of the page.
_LONGEST_NAME = {"rectangular": 60, "circular": 36, "unrooted": 36}


def _shortened(names: Collection[str], longest: int) -> dict[str, str]:
    """Cut the names that are too long. Those that differ still do afterwards."""
    by_start = defaultdict(list)
    for name in {*names}:
        if len(name) > longest:
            by_start[name[: longest - 1]].append(name)
    short = {}
    half = longest // 2 - 1
    for start, alike in by_start.items():
        if len(alike) == 1:
            short[alike[0]] = start.rstrip() + "…"
            continue
        # Leave out the middle, up to a little before the place where they part.
        shared = next(at for at in count() if len({name[at : at + 1] for name in alike}) > 1)
        resume = min(shared - half // 3, max(map(len, alike)) - half)
        for name in alike:
            end = "…" if len(name) > resume + half else ""
            short[name] = f"{name[:half]}…{name[resume : resume + half]}{end}"
    uses = Counter([*short.values(), *{*names}])
    return {name: cut for name, cut in short.items() if uses[cut] == 1}


class Names:
    """The words and the coloured dots at the tips."""

    def __init__(
        self,
        nodes: Outline,
        colors: TipColors | None,
        merged: Merged,
        labels: Mapping[str, str],
        look: Look,
    ) -> None:
        """`labels` has what to write in place of some taxa's names."""
        self._colors = colors
        self._merged = merged
        names = {index: str(node.name) for index, node in enumerate(nodes) if not node.children}
        whole = {leaf: printable(labels.get(name, name)) for leaf, name in names.items()}
        short = _shortened(whole.values(), _LONGEST_NAME[look.layout]) if look.fit_page else {}
        #: How many tips have their words cut short.
        self.shortened = sum(words in short for words in whole.values())
        self._labels = {
            leaf: short.get(words, words) + self._count(names[leaf])
            for leaf, words in whole.items()
        }
        self._fills = {leaf: self._fills_of(name) for leaf, name in names.items()}
        #: Of each leaf's dots and name, in units of the name's size.
        self.widths = {x: text_width(self._labels[x], 1) + len(self._fills[x]) + 0.4 for x in names}

    def _count(self, name: str) -> str:
        return f" ×{len(self._merged[name])}" if name in self._merged else ""

    def _fills_of(self, name: str) -> list[str]:
        if not self._colors:
            return []
        found = {self._colors.of[taxon] for taxon in self._merged.get(name, [name])}
        return [color for color in self._colors.key if color in found]

    def scene(self, layout: Layout) -> Scene:
        scene = Scene()
        size = layout.name_size
        radius = max(1.6, 0.42 * size)
        for leaf, label in self._labels.items():
            start = layout.name_start(leaf)
            heading = layout.heading(leaf)
            if start != layout.point(leaf):
                scene.lines.append(Line([layout.point(leaf), start], FAINT, layout.pen / 2))
            beyond = 0.35 * size
            for fill in self._fills[leaf]:
                ring = (GREY, 0.4 * layout.pen) if fill == WHITE else ("", 0.0)
                scene.dots.append(Dot(toward(start, heading, beyond + radius), radius, fill, *ring))
                beyond += 2.35 * radius
            if layout.has_names:
                angle = math.degrees(heading) % 360
                text = Text(toward(start, heading, beyond), label, size, angle=angle)
                flipped = text._replace(align="right", angle=angle - 180)
                scene.texts.append(flipped if 90 < angle < 270 else text)
        return scene

    def key(self) -> _legend.Block:
        if not self._colors:
            return []
        key = [_legend.words(f"{printable(self._colors.title)}:")] if self._colors.title else []
        for fill, words in self._colors.key.items():
            key.append(_legend.keyed(Dot((0, 0), 4, fill, GREY, 0.4), printable(words)))
        return key

    def remarks(self, layout: Layout) -> list[str]:
        dots = ", with a dot for each of their colours" if self._colors else ""
        if layout.has_names:
            merged = [f"×n stands for n identical taxa{dots}."] if self._merged else []
            return [*merged, "Long names are shortened at …"] if self.shortened else merged
        merged = [f"Identical taxa share a tip{dots}."] if self._merged else []
        return [*merged, f"The {layout.at.tips:,} names do not fit on a page."]
