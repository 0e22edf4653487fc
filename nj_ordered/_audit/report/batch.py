"""The audits of many files, as the sections that the text and the page share, and as text."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from statistics import median
from typing import TYPE_CHECKING, Any, NamedTuple

from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._util.errors import counted
from nj_ordered._util.plain_text import Section, listed, section_text

if TYPE_CHECKING:
    from nj_ordered._audit.batch import BatchAudit

_TIE_COLUMNS = {
    "tied steps": "tied_steps",
    "dependent splits": "dependent_splits",
    "non-zero": "nonzero_dependent_splits",
}
_MOST_ROWS = 5
_MOST_TALLIES = 3
_LARGEST_LONE_TREE = 30  # taxa. A larger tree is printed only if two files share it.
_REST = "--html FILE shows them all"


class ConeClass(NamedTuple):
    """The files in one cone."""

    tree: OrderedTree
    topology: int  # its rank, from 1
    radii: dict[str, float]  # by path, the furthest from a wall first

    @property
    def on_wall(self) -> int:
        return list(self.radii.values()).count(0)


class TopologyClass(NamedTuple):
    paths: Sequence[str]
    cones: list[ConeClass]

    @property
    def newick(self) -> str:
        return self.cones[0].tree.to_newick(annotations=False)


class Tally(NamedTuple):
    """Files with the same taxa, by topology and by cone, the commonest first."""

    names: Sequence[str]
    topologies: list[TopologyClass]
    cones: list[ConeClass]

    @property
    def files(self) -> int:
        return sum(len(cone.radii) for cone in self.cones)

    @property
    def title(self) -> str:
        return f"{self.files:,} files share {len(self.names):,} taxa ({listed(self.names)})"

    @property
    def line(self) -> str:
        topologies = counted(len(self.topologies), "topology", "topologies")
        on_wall = sum(cone.on_wall for cone in self.cones)
        return (
            f"{topologies} in {counted(len(self.cones), 'cone')}. "
            f"Files on a wall, where the tie rule picks the cone: {on_wall:,}."
        )


def tallies(batch: BatchAudit) -> list[Tally]:
    """Tally the files that share their taxa, the largest set of files first."""
    trees = {file.path: file.tree for file in batch.files if file.tree}
    radii = {file.path: file.summary["radius"] for file in batch.files if file.summary}
    found = []
    for group in batch.shared_taxa:
        topologies = [TopologyClass(paths, []) for paths in group.topologies]
        rank_of = {path: rank for rank, paths in enumerate(group.topologies, 1) for path in paths}
        cones = []
        for paths in group.cones:
            own = {path: radii[path] for path in sorted(paths, key=radii.__getitem__, reverse=True)}
            cones.append(cone := ConeClass(trees[paths[0]].cone.trees[0], rank_of[paths[0]], own))
            topologies[cone.topology - 1].cones.append(cone)
        found.append(Tally(group.names, topologies, cones))
    return sorted(found, key=lambda tally: tally.files, reverse=True)


def _file_row(path: str, summary: dict[str, Any]) -> list[str]:
    trusted = summary["trusted_splits"]
    sampled = f"{counted(summary['runs'], 'run')}: at least these"
    return [
        path,
        f"{summary['taxa']:,}",
        "-" if trusted is None else f"{trusted:,} of {summary['splits']:,}",
        *(f"{summary[key]:,}" for key in _TIE_COLUMNS.values()),
        "-" if summary["radius"] is None else f"{summary['radius']:.3g}",
        "exhaustive" if summary["exhaustive"] else sampled,
        ", ".join(kind.replace("_", " ") for kind in summary["cautions"]),
    ]


def file_table(batch: BatchAudit) -> Section:
    found = {file.path: file.summary for file in batch.files if file.summary}
    tied = sum(1 for summary in found.values() if summary["dependent_splits"])
    nonzero = sum(1 for summary in found.values() if summary["nonzero_dependent_splits"])
    lines = [
        f"In {tied:,} of them a tie decided a split, and in {nonzero:,} a split of non-zero length."
    ]
    if judged := [summary for summary in found.values() if summary["trusted_splits"] is not None]:
        trusted = sum(summary["trusted_splits"] for summary in judged)
        groups = counted(sum(summary["splits"] for summary in judged), "group")
        lines.append(f"Trusted, with no bootstrap: {trusted:,} of {groups}.")
    if cautioned := sum(1 for summary in found.values() if summary["cautions"]):
        lines.append(
            f"There are cautions on {counted(cautioned, 'file')}: audit one alone to read them."
        )
    header = ["file", "taxa", "trusted", *_TIE_COLUMNS, "radius", "search", "cautions"]
    rows = [_file_row(path, summary) for path, summary in found.items()]
    return Section(f"Audited {counted(len(found), 'file')}", lines, header, rows, [0, 7, 8])


def remarks(batch: BatchAudit, found: Sequence[Tally]) -> list[Section]:
    """The files that are in no tally, the readers' notes, and the errors."""
    sections = []
    tallied = {path for tally in found for cone in tally.cones for path in cone.radii}
    if alone := [file.path for file in batch.files if file.tree and file.path not in tallied]:
        line = f"A tally takes two files or more with the same four or more taxa: {listed(alone)}."
        sections.append(Section(f"Not tallied: {counted(len(alone), 'file')}", [line]))
    paths_by_note = defaultdict(list)
    for file in batch.files:
        for note in file.notes:
            paths_by_note[note].append(file.path)
    if notes := [f"{listed(paths)}: {note}" for note, paths in paths_by_note.items()]:
        sections.append(Section("Notes", notes))
    if errors := [file.error for file in batch.files if file.error]:
        sections.append(Section(f"Could not audit {counted(len(errors), 'file')}", errors))
    return sections


def _commonest(section: Section, total: int) -> list[str]:
    if not section.rows:
        return []
    rest = total - len(section.rows)
    return [section_text(section), *([f"    and {rest:,} more ({_REST})"] if rest else [])]


def _topologies_text(tally: Tally, least: int) -> list[str]:
    rows = [
        [str(rank), f"{len(x.paths):,}", f"{len(x.cones):,}", x.paths[0], x.newick]
        for rank, x in enumerate(tally.topologies[:_MOST_ROWS], 1)
        if len(x.paths) >= least
    ]
    header = ["topology", "files", "cones", "such as", "Newick"]
    section = Section("  The commonest topologies", [], header, rows, [3, 4])
    return _commonest(section, len(tally.topologies))


def _cones_text(tally: Tally, least: int) -> list[str]:
    rows = [
        [
            str(x.topology),
            f"{len(x.radii):,}",
            f"{x.on_wall:,}",
            f"{median(x.radii.values()):.3g}",
            x.tree.ordered_newick(),
        ]
        for x in tally.cones[:_MOST_ROWS]
        if len(x.radii) >= least
    ]
    header = ["topology", "files", "on a wall", "median radius", "Newick with the steps"]
    section = Section("  The commonest cones (orders of joining)", [], header, rows, [4])
    return _commonest(section, len(tally.cones)) or [f"  No two files share a cone ({_REST})."]


def _tally_text(tally: Tally) -> str:
    least = 1 if len(tally.names) <= _LARGEST_LONE_TREE else 2
    head = section_text(Section(tally.title, [tally.line]))
    return "\n".join([head, *_topologies_text(tally, least), *_cones_text(tally, least)])


def write(batch: BatchAudit) -> str:
    found = tallies(batch)
    parts = [section_text(file_table(batch)), *map(_tally_text, found[:_MOST_TALLIES])]
    if rest := found[_MOST_TALLIES:]:
        files = sum(tally.files for tally in rest)
        parts.append(
            f"{files:,} more files share {counted(len(rest), 'other set')} of taxa ({_REST})."
        )
    return "\n\n".join([*parts, *map(section_text, remarks(batch, found))])
