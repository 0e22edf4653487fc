"""The audits of many files as one self-contained page, with a picture of each cone."""

from __future__ import annotations

import os
from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

from nj_ordered import __version__
from nj_ordered._audit.report.batch import ConeClass, Tally, file_table, remarks, tallies
from nj_ordered._audit.report.html import HOW_TO_READ, template, with_pictures
from nj_ordered._simulation.sampling import type_volumes
from nj_ordered._util.errors import counted
from nj_ordered._util.options import SUBSET_SIZES
from nj_ordered._util.plain_text import Section, listed
from nj_ordered.draw._charts.cones import cone_scene, decades, radius_scene
from nj_ordered.draw._svg import to_svg

if TYPE_CHECKING:
    from nj_ordered._audit.batch import BatchAudit

_LARGEST_DRAWN_TREE = 100  # taxa
_MOST_DRAWN_LEAVES = 30_000  # in one tally, which is some 10 MB of SVG


class _Card(NamedTuple):
    cone: ConeClass
    tree: str | None  # SVG, unless there is too much to draw
    radii: str


def _cards(tally: Tally) -> list[_Card]:
    taxa = len(tally.names)
    drawn = _MOST_DRAWN_LEAVES // taxa if taxa <= _LARGEST_DRAWN_TREE else 0
    powers = decades([radius for cone in tally.cones for radius in cone.radii.values()])
    return [
        _Card(
            cone,
            to_svg(cone_scene(cone.tree)) if index < drawn else None,
            to_svg(radius_scene(list(cone.radii.values()), powers)),
        )
        for index, cone in enumerate(tally.cones)
    ]


def _topologies(tally: Tally, folder: str) -> Section:
    rows = [
        [
            str(rank),
            f"{len(x.paths):,}",
            f"{len(x.paths) / tally.files:.1%}",
            f"{len(x.cones):,}",
            x.newick,
            listed([path.removeprefix(folder) for path in x.paths], 2),
        ]
        for rank, x in enumerate(tally.topologies, 1)
    ]
    header = ["topology", "files", "share", "cones", "Newick", "such as"]
    return Section("Topologies", [], header, rows, [4, 5])


def _types(tally: Tally) -> list[Section]:
    """Tabulate the files' cone types against their volumes.

    Four taxa have one type, and beyond eight there are too many to measure.
    """
    inside = tally.files - sum(cone.on_wall for cone in tally.cones)
    if len(tally.names) not in SUBSET_SIZES or not inside:
        return []
    volumes = type_volumes(len(tally.names))
    counts = Counter(dict.fromkeys(volumes, 0))
    for cone in tally.cones:
        counts[cone.tree.cone.type] += len(cone.radii) - cone.on_wall
    rows = [
        [label, f"{count:,}", f"{count / inside:.1%}", f"{volumes.get(label, 0):.1%}"]
        for label, count in counts.most_common()
    ]
    line = (
        f"The {counted(inside, 'file')} off the walls, by cone type. Genes share a history, so "
        "their shares need not be near the volumes."
    )
    header = ["cone type", "files", "share", "volume"]
    return [with_pictures(Section("Cone types against their volumes", [line], header, rows, [0]))]


def _common_folder(batch: BatchAudit) -> str:
    """Find the folder that holds every file, which the cards leave off the paths."""
    folders = {os.path.dirname(file.path) for file in batch.files}
    return os.path.join(folders.pop(), "") if len(folders) == 1 else ""


def write(batch: BatchAudit, title: str) -> str:
    found = tallies(batch)
    folder = _common_folder(batch)
    settings = {"version": __version__, **batch.settings}
    return template("batch.html.j2").render(
        title=title,
        folder=folder,
        how_to_read=HOW_TO_READ,
        files=file_table(batch),
        failed=sum(1 for file in batch.files if file.error),
        tallies=[(x, _cards(x), [_topologies(x, folder), *_types(x)]) for x in found],
        remarks=remarks(batch, found),
        settings={key: value for key, value in settings.items() if value not in (None, ())},
    )
