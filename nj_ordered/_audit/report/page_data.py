"""What the scripts of the audit's page work on."""

from __future__ import annotations

import base64
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from nj_ordered._audit.evidence.doubts import doubts, evidence_lines, standing
from nj_ordered._audit.evidence.edges import is_doubted
from nj_ordered._audit.evidence.units import distance_in_words
from nj_ordered._audit.questions import answer, sides, spread
from nj_ordered._audit.questions.asked import Asked
from nj_ordered._audit.report import groups
from nj_ordered._audit.report.sections import pair_name
from nj_ordered._audit.report.taxa import why_suspect
from nj_ordered._input.matrix import contents_of
from nj_ordered._nodes.outline import STEP, Outline, leaf_names, sizes
from nj_ordered._tree.center import center_node
from nj_ordered._tree.exports import outline_of
from nj_ordered._tree.join import LETTERS
from nj_ordered._tree.phylogram import Phylogram, context_of
from nj_ordered._tree.splits import is_group
from nj_ordered._util.plain_text import printable
from nj_ordered.draw import _marks
from nj_ordered.draw._geometry import place, scale_for
from nj_ordered.draw._tips import TipColors

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


_MOST_TAXA_WITH_DISTANCES = 1500  # They take 3 MB of the page.


def _tree(audit: Audit, nodes: Outline, colors: TipColors | None) -> dict[str, Any]:
    """The pictures' geometry, with depths as shares of the height. The page only zooms it."""
    at = place(nodes)
    drawn = []
    steps = len(audit.margins)
    for index, node in enumerate(nodes):
        own: dict[str, Any] = {
            "parent": node.parent,
            "x": round(at.depths[index] / (at.height or 1), 7),
            "y": round(at.rows[index], 3),
        }
        if not node.children:
            own |= {"name": printable(str(node.name)), "fill": colors and colors.of[str(node.name)]}
        elif STEP in node.annotations:
            own |= {
                "step": node.annotations[STEP],
                "color": _marks.step_color(node.annotations[STEP], steps),
            }
        drawn.append(own)
    scale = scale_for(at.height, audit._context)
    return {
        "nodes": drawn,
        "tips": at.tips,
        "height": at.height / scale.size,
        "scale_title": scale.title,
    }


def _group_ranges(nodes: Outline) -> dict[int, range]:
    """By step, the rows of the group's leaves. A range may go past the last row to the first."""
    names = leaf_names(nodes)
    first_row = names.index(min(names))
    ranges = {}
    start = 0
    for node, size in zip(nodes, sizes(nodes), strict=True):
        if STEP in node.annotations:
            rows = range(start, start + size)
            if not is_group(size, len(names), has_first_name=first_row in rows):
                rows = range(rows.stop, start + len(names))
            ranges[int(node.annotations[STEP])] = rows
        if not node.children:
            start += 1
    return ranges


def _edges(audit: Audit, nodes: Outline) -> list[dict[str, Any]]:
    edges = audit._evidence
    unit = audit._unit
    ranges = _group_ranges(nodes)
    twice = (leaf_names(nodes) * 2)[: max((rows.stop for rows in ranges.values()), default=0)]
    spans = spread.widest_in_ranges(audit._distances, twice, [*ranges.values()])
    widest = dict(zip(ranges, spans, strict=True))
    return [
        {
            **edge.common_fields(),
            "lead": edge.lead,
            "shown_length": groups.length_cell(edge),
            "doubts": doubts(edge),
            "standing": standing(edge),
            "is_doubted": is_doubted(edge),
            "rank": rank,
            "first_row": ranges[edge.step].start,
            "size": len(ranges[edge.step]),
            "evidence": evidence_lines(edge, unit),
            "widest": distance_in_words(widest[edge.step], unit),
        }
        for edge, rank in zip(edges, sides.ranks(edges).tolist(), strict=True)
    ]


def _distances(audit: Audit, names: Sequence[str]) -> dict[str, Any] | None:
    """The lower triangle, as two-byte places in an ascending list of the distances in words."""
    distances = audit._distances
    unit = audit._unit
    if len(names) > _MOST_TAXA_WITH_DISTANCES:
        return None
    rows = spread.rows_of(distances, names)
    square = contents_of(distances).storage.take(rows).take(rows, axis=1)
    values, places = np.unique(square[np.tri(len(rows), k=-1, dtype=bool)], return_inverse=True)
    shown = (distance_in_words(value, unit) for value in values.tolist())
    runs = [(words, len(list(run))) for words, run in groupby(shown)]
    if len(runs) > 1 << 16:
        return None
    cells = np.repeat(np.arange(len(runs), dtype="<u2"), [count for _, count in runs])[places]
    return {
        "words": [words for words, _ in runs],
        "cells": base64.b64encode(cells.tobytes()).decode(),
    }


def _values(colors: TipColors | None, asked: Asked) -> dict[str, Mapping[str, str]]:
    """Collect the metadata for the page's search.

    Only the columns that the user named, since a sheet may hold what is not to be shared.
    """
    columns: dict[str, Mapping[str, str]] = {colors.title: colors.values} if colors else {}
    for column, questions in asked.columns.items():
        columns[column] = {name: value for value, x in questions.items() for name in x.names}
    return columns


def _captions(audit: Audit) -> list[str]:
    captions = ["Before the first join."]
    tree = audit.tree
    ties = {t.step: t for t in audit.ties}
    for join, margin in zip(tree.joins, audit.margins, strict=True):
        pair = pair_name(tree, (join.left, join.right))
        text = f"Step {join.step} ({LETTERS[join.kind]}) joins {pair}."
        if join.step in ties:
            text += f" {ties[join.step].count:,} pairs tie."
        else:
            text += f" Runner-up: {pair_name(tree, margin.runner_up)}, by {margin.gap:.3g} in Q."
        if join.step in audit._dependence.steps:
            text += " Its split depends on a tie."
        captions.append(printable(text))
    return captions


def page_data(
    audit: Audit, shown: Phylogram, colors: TipColors | None, asked: Asked
) -> dict[str, Any]:
    nodes = outline_of(shown)
    names = leaf_names(nodes)
    return {
        **_tree(audit, nodes, colors),
        "center": center_node(nodes, context_of(shown).center),
        "edges": _edges(audit, nodes),
        "taxa": [
            {**vars(taxon), "name": printable(taxon.name), "why": why_suspect(taxon)}
            for taxon in audit.taxa
        ],
        "distances": _distances(audit, names),
        "columns": [
            {"title": title, "values": [values.get(name) for name in names]}
            for title, values in _values(colors, asked).items()
        ],
        "rooted": shown.rooted,
        "asked": [*map(printable, asked.group.names)] if asked.group else [],
        "phrases": answer.phrases(audit),
        "captions": _captions(audit),
        "unit": groups.length_title(audit),
    }
