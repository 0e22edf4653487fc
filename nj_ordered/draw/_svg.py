"""Paint a scene as SVG, which needs no library."""

from html import escape

from nj_ordered.draw._scene import FONT, Dot, Line, Scene, Text

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def _line(line: Line) -> str:
    points = " ".join(f"{x:.2f},{y:.2f}" for x, y in line.points)
    style = f'stroke="{line.color}" stroke-width="{line.width:.2f}"'
    if line.dashed:
        dash, gap = line.dashes
        style += f' stroke-dasharray="{dash:.2f},{gap:.2f}" stroke-linecap="butt"'
    return f'<polyline points="{points}" {style}/>'


def _dot(dot: Dot) -> str:
    (x, y) = dot.center
    r = dot.radius
    shape = f'circle cx="{x:.2f}" cy="{y:.2f}" r="{r:.2f}"'
    if dot.square:
        shape = f'rect x="{x - r:.2f}" y="{y - r:.2f}" width="{2 * r:.2f}" height="{2 * r:.2f}"'
    ring = f' stroke="{dot.ring}" stroke-width="{dot.ring_width:.2f}"' if dot.ring else ""
    return f'<{shape} fill="{dot.fill}"{ring}/>'


def _text(text: Text) -> str:
    x, y = text.at
    turn = f' transform="rotate({text.angle:.2f} {x:.2f} {y:.2f})"' if text.angle else ""
    return (
        f'<text x="{x:.2f}" y="{y + text.drop:.2f}" font-size="{text.size:.2f}" '
        f'fill="{text.color}" text-anchor="{_ANCHORS[text.align]}"{turn}>{escape(text.text)}</text>'
    )


def to_svg(scene: Scene) -> str:
    left, top, width, height = (f"{value:.1f}" for value in scene.bounds())
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" role="img" '
        f'viewBox="{left} {top} {width} {height}" font-family="{FONT}, sans-serif" fill="none" '
        'stroke-linecap="square">',
        f'<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="#FFFFFF"/>',
        *map(_line, scene.lines),
        *map(_dot, scene.dots),
        *map(_text, scene.texts),
        "</svg>",
    ]
    return "\n".join(parts) + "\n"
