"""An audit as one self-contained page."""

import math
from dataclasses import asdict
from importlib.resources import files
from typing import Any

import jinja2

from nj_ordered import __version__
from nj_ordered._export.outline import STEP
from nj_ordered._measures.findings import Findings, dependence_of
from nj_ordered._report.sections import details, pair_name, subsets
from nj_ordered._report.verdict import verdict
from nj_ordered._tree.join import LETTERS
from nj_ordered._tree.ordered_tree import order_of
from nj_ordered.draw import _marks
from nj_ordered.draw._geometry import place

_NAME_PIXELS = 9  # for each letter, generously
_CHART_WIDTH, _CHART_HEIGHT = 860, 150


def _tree(audit: Findings) -> dict[str, Any]:
    nodes, steps = order_of(audit.tree).outline(), len(audit.margins)
    at, drawn = place(nodes, _marks.Look()), []
    for index, node in enumerate(nodes):
        step, children = node.notes.get(STEP, 0), node.children
        drawn.append(
            {
                "name": node.name,
                "step": step,
                "parent_step": nodes[node.parent or 0].notes.get(STEP, steps),
                "dependent": step in dependence_of(audit).steps,
                "circle": _marks.circle_of(node.notes, steps, "kind") or _marks.CENTER,
                "start": round(at.start[index], 1),
                "end": round(at.end[index], 1),
                "y": round(at.y[index], 1),
                "fork": [round(at.y[child], 1) for child in children[:1] + children[-1:]],
            }
        )
    width = max(
        end + _NAME_PIXELS * len(node.name or "") for end, node in zip(at.end, nodes, strict=True)
    )
    return {"nodes": drawn, "width": round(width) + 40, "height": max(at.y) + 30, "at": at}


def _chart(audit: Findings) -> dict[str, Any]:
    """Wall distances on a logarithmic scale. Tied steps sit below it, at 0."""
    logs = [math.log10(m.wall_distance) for m in audit.margins if m.wall_distance > 0]
    low, high = math.floor(min(logs, default=0)), math.floor(max(logs, default=0)) + 1
    steps = len(audit.margins)

    def x(step: int) -> float:
        return round(_CHART_WIDTH * (step - 0.5) / steps, 1)

    def y(power: float) -> float:
        return round(_CHART_HEIGHT * (high - power) / (high - low), 1)

    powers = range(low, high + 1, 1 + (high - low) // 7)
    return {
        "width": _CHART_WIDTH,
        "height": _CHART_HEIGHT,
        "levels": [(y(power), f"{10.0**power:g}") for power in powers if logs],
        "ticks": [(x(step), step) for step in sorted({1 + i * (steps - 1) // 8 for i in range(9)})],
        "points": [
            (x(m.step), y(math.log10(m.wall_distance)) if m.wall_distance > 0 else None, m)
            for m in audit.margins
        ],
    }


def _captions(audit: Findings) -> list[str]:
    captions, tree, ties = ["Before the first join."], audit.tree, {t.step: t for t in audit.ties}
    for join, margin in zip(tree.joins, audit.margins, strict=True):
        pair = pair_name(tree, (join.left, join.right))
        text = f"Step {join.step} ({LETTERS[join.kind]}) joins {pair}."
        if join.step in ties:
            text += f" {ties[join.step].count:,} pairs tie."
        else:
            text += f" Runner-up: {pair_name(tree, margin.runner_up)}, by {margin.gap:.3g} in Q."
        if join.step in dependence_of(audit).steps:
            text += " Its split depends on a tie."
        captions.append(text)
    return captions


def write(audit: Findings, title: str) -> str:
    source = files(__package__).joinpath("report.html.j2").read_text(encoding="utf-8")
    template = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    ).from_string(source)
    settings = {"version": __version__, **asdict(audit.origin), **audit.settings}
    return template.render(
        title=title,
        verdict=verdict(audit),
        alarming=bool(dependence_of(audit).nonzero_steps),
        steps=len(audit.margins),
        tree=_tree(audit),
        legend=_marks.legend(len(audit.margins), "kind", dependent=True),
        dependent_color=_marks.DEPENDENT_COLOR,
        chart=_chart(audit) if audit.margins else None,
        captions=_captions(audit),
        sections=details(audit, None) + subsets(audit),
        consensus=audit.consensus_newick(),
        settings={key: value for key, value in settings.items() if value not in (None, ())},
    )
