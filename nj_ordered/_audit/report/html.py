"""An audit as one self-contained page, and as a summary for a notebook."""

from __future__ import annotations

import math
from dataclasses import asdict
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import jinja2

from nj_ordered import __version__
from nj_ordered._audit.evidence.units import negative_branches
from nj_ordered._audit.questions.asked import Asked
from nj_ordered._audit.report import groups
from nj_ordered._audit.report.methods import methods
from nj_ordered._audit.report.page_data import page_data
from nj_ordered._audit.report.sections import details, subsets
from nj_ordered._audit.report.taxa import suspects
from nj_ordered._audit.report.verdict import verdict
from nj_ordered._cones.types import tree_of_type
from nj_ordered._tree.phylogram import Phylogram
from nj_ordered._util.plain_text import Section, printable
from nj_ordered.draw import _marks
from nj_ordered.draw._charts.cones import cone_scene
from nj_ordered.draw._charts.quartets import quartet_scene
from nj_ordered.draw._picture import inline_svg
from nj_ordered.draw._svg import to_svg
from nj_ordered.draw._tips import TipColors

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


HOW_TO_READ = (
    "A cone is a tree with the order of its joins. The numbers are NJ's steps, which work inward. "
    "The two white joins are the last step: either makes the same split."
)
_VOLUME = "A type is a cone without its names. Its volume is its share of random matrices."

_CHART_WIDTH = 860
_CHART_HEIGHT = 150


def with_pictures(section: Section) -> Section:
    """Add a picture of the cone type that starts each row."""
    if not section.rows:
        return section
    pictures = [to_svg(cone_scene(tree_of_type(row[0]), named=False)) for row in section.rows]
    return section._replace(lines=[*section.lines, f"{HOW_TO_READ} {_VOLUME}"], pictures=pictures)


def _chart(audit: Audit) -> dict[str, Any]:
    """Wall distances on a logarithmic scale. Tied steps sit below it, at 0."""
    logs = [math.log10(m.wall_distance) for m in audit.margins if m.wall_distance > 0]
    low = math.floor(min(logs, default=0))
    high = math.floor(max(logs, default=0)) + 1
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


def _quartets(audit: Audit) -> str:
    problem = audit._dependence.ledger.problem
    return to_svg(quartet_scene(problem.distances, 1500, audit.settings["seed"], problem.tolerance))


def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda x: files(__package__).joinpath(x).read_text("utf-8")),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["printable"] = printable
    return environment.get_template(name)


def write(
    audit: Audit, title: str, shown: Phylogram, colors: TipColors | None, asked: Asked
) -> str:
    settings = {"version": __version__, **asdict(audit.origin), **audit.settings}
    return template("report.html.j2").render(
        title=title,
        verdict=verdict(audit),
        cautions=audit._cautions.lines,
        suspects=suspects(audit),
        methods=methods(audit),
        negative=negative_branches(audit.tree, audit._unit),
        data=page_data(audit, shown, colors, asked),
        answers=asked.page_sections(audit),
        steps=len(audit.margins),
        has_verdict=audit._has_verdict,
        has_dependent=bool(audit._dependence.steps),
        rooted=shown.rooted,
        colors=colors,
        ramp=_marks.DARK_RAMP,
        dependent_color=_marks.DEPENDENT_COLOR,
        chart=_chart(audit) if audit.margins else None,
        quartets=_quartets(audit) if audit.margins else None,
        sections=[
            *groups.lost_under_gamma(audit),
            *details(audit, whole=True),
            *map(with_pictures, subsets(audit)),
        ],
        consensus=audit.consensus_newick(),
        settings={
            key: value
            for key, value in settings.items()
            if value not in (None, ()) and value is not False
        },
    )


def summary(audit: Audit) -> str:
    """Write the verdict and the tree as HTML for a notebook.

    It has no script and no style sheet, which would leak into the notebook.
    """
    return template("summary.html.j2").render(
        verdict=verdict(audit),
        cautions=audit._cautions.lines,
        sections=suspects(audit) + groups.most_trusted(audit) + groups.most_doubtful(audit),
        picture=inline_svg(audit.phylogram()),
    )
