"""The scale bar and the legend, in plain words, in rows below a picture."""

from collections.abc import Sequence

from nj_ordered.draw import _marks
from nj_ordered.draw._scene import GREY, WHITE, Dot, Line, Scene, Text, text_width

SIZE = 10.0
_ROW = 16.0
_GAP = 14.0
_KINDS = {"alpha": "two taxa", "gamma": "a taxon and a group", "beta": "two groups"}
_HERE = (0.0, 0.0)

#: Entries that start a new row. Each is a small scene that begins near x = 0.
Block = list[Scene]


def words(text: str) -> Scene:
    return Scene(texts=[Text(_HERE, text, SIZE)])


def keyed(dot: Dot, text: str) -> Scene:
    return Scene(dots=[dot._replace(center=(6, 0))], texts=[Text((16, 0), text, SIZE)])


def scale_bar(length: float, pixels: float, title: str) -> Scene:
    lines = [Line([_HERE, (pixels, 0)]), *(Line([(x, -3), (x, 3)]) for x in (0, pixels))]
    if length == 1 and title:
        first, _, rest = title.partition(" ")
        title = f"{first.removesuffix('s')} {rest}"
    return Scene(lines, texts=[Text((pixels + 6, 0), f"{length:g} {title}".strip(), SIZE)])


def circles(steps: int, color_by: str, *, tied: bool) -> Block:
    if color_by == "kind":
        fills = [(_marks.KIND_COLORS[kind], text) for kind, text in _KINDS.items()]
    else:
        shown = sorted({1, (steps + 2) // 2, max(steps, 1)})
        fills = [(_marks.step_color(x, steps, _marks.LIGHT_RAMP), f"step {x}") for x in shown]
    block = [words("Circles number the steps of joining:")]
    block += [keyed(_marks.circle(_HERE, 5, fill), text) for fill, text in fills]
    if tied:
        block.append(keyed(_marks.circle(_HERE, 4.5, WHITE, tied=True), "tied step"))
    return block


def set_aside() -> Block:
    text = "set aside from its node"
    entry = _marks.with_pin(_marks.leader((2, 0), (14, 0)))
    entry.add(keyed(_marks.circle(_HERE, 5, WHITE), text), (13, 0))
    return [entry]


def center() -> Block:
    entry = Scene(
        texts=[Text((16, 0), "the center: NJ joins inward from the tips, and ends here", SIZE)]
    )
    entry.add(_marks.center_mark(), (6, 0))
    return [entry]


def ramp(steps: int) -> Block:
    start = "Branch colour is the order of joining: first"
    end = f"last (step {steps:,})"
    left = text_width(start, SIZE) + 4
    scene = words(start)
    for i in range(20):
        color = _marks.blend(_marks.DARK_RAMP, i / 19)
        scene.lines.append(Line([(left + 3 * i + 2, 0), (left + 3 * i + 4, 0)], color, 4))
    scene.texts.append(Text((left + 69, 0), end, SIZE))
    return [scene]


def dependent() -> Scene:
    entry = keyed(_marks.tie_mark(_HERE, 2.5), "split depends on a tie")
    entry.lines.append(Line([_HERE, (12, 0)], _marks.DEPENDENT_COLOR, 1.6))
    return entry


def untrusted() -> Scene:
    text = Text((27, 0), "not trusted: the data do not settle this group", SIZE)
    return Scene([Line([_HERE, (22, 0)], GREY, dashed=True)], texts=[text])


def lay_out(blocks: Sequence[Block], left: float, top: float, width: float) -> Scene:
    scene = Scene()
    y = top - _ROW / 2
    for block in filter(None, blocks):
        x, y = left, y + _ROW
        for entry in block:
            start, _, size, _ = entry.bounds(0)
            if x > left and x + start + size > left + width:
                x, y = left + _GAP, y + _ROW
            scene.add(entry, (x, y))
            x += start + size + _GAP - SIZE / 2
    return scene
