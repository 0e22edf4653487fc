"""`Simulation`: the trees that were sampled, seen by tree, cone, type, topology or path."""

from collections.abc import Callable
from dataclasses import asdict
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nj_ordered import __version__, combinatorics
from nj_ordered._cones.types import cones_of_type, type_label
from nj_ordered._export.newick import ordered_text
from nj_ordered._simulation import batches, statistics
from nj_ordered._simulation.batches import Tally
from nj_ordered._simulation.statistics import ChiSquare, RepresentativeBias, Share, VolumeBias
from nj_ordered._tree.ordered_tree import OrderedTree
from nj_ordered._util.arrays import Array, Floats
from nj_ordered._util.errors import require_choice, require_count
from nj_ordered._util.names import lettered_names
from nj_ordered._util.plain_text import columns


def _cone_label(tree: OrderedTree) -> str:
    return " | ".join(each.ordered_newick() for each in tree.cone.trees)


def _topology_label(tree: OrderedTree) -> str:
    joint = "" if len(tree.names[0]) == 1 else ","
    sides = sorted((sorted(split) for split in tree.splits()), key=lambda s: (len(s), s))
    return " ".join("{" + joint.join(side) + "}" for side in sides)


def _path_trees(tree: OrderedTree) -> float:
    return combinatorics.path_weight(combinatorics.nj_path(tree))


class _Grouping(NamedTuple):
    keys: Callable[[Array], Array]
    label: Callable[[OrderedTree], str]
    classes: Callable[[int], int]
    trees: Callable[[OrderedTree], float] | None = None  # in one class, unless all count alike


_GROUPINGS = {
    "tree": _Grouping(np.asarray, OrderedTree.ordered_newick, combinatorics.count_ordered_trees),
    "cone": _Grouping(batches.lexicographic, _cone_label, combinatorics.count_cones),
    "cone_type": _Grouping(
        batches.type_keys,
        type_label,
        combinatorics.count_cone_types,
        lambda t: 2 * cones_of_type(t),
    ),
    "topology": _Grouping(
        batches.topology_keys, _topology_label, combinatorics.count_labelled_trees
    ),
    "path": _Grouping(
        batches.path_keys, combinatorics.word, combinatorics.count_nj_paths, _path_trees
    ),
}


class Simulation:
    """What `simulate` and `measure_bias` return.

    `by` is `tree`, `cone`, `cone_type`, `topology` or `path`. No bias means equal shares for the
    trees, the cones or the topologies, and for types and paths, shares in step with their trees.

    Attributes:
        names: The taxa: a, b, c...
        samples: The number of matrices.
        source: The tie rule or the implementation that built the trees.
        seed: Repeats the run.
    """

    names: tuple[str, ...]
    samples: int
    source: str
    seed: int

    def __init__(self, tally: Tally, source: str, seed: int) -> None:
        self._tally = tally
        self.names = lettered_names(tally.pairs.shape[1] + 3)
        self.samples = int(tally.counts.sum())
        self.source = source
        self.seed = seed

    @cached_property
    def counts(self) -> dict[str, int]:
        """How often each ordered tree was built, by its ordered Newick. Others are left out."""
        pairs, counts = self._tally
        last = 2 * len(self.names) - 4
        taxa = len(self.names)
        others = batches.partner_pairs(pairs).tolist()
        return {
            ordered_text(self.names, joins, (last, a, b) if b < taxa else (last, b, a)): count
            for joins, (a, b), count in zip(pairs.tolist(), others, counts.tolist(), strict=True)
        }

    def _grouped(self, by: str) -> tuple[Tally, Floats]:
        """Group the sampled trees into classes, each with an example, count and expected share."""
        require_choice("grouping", by, _GROUPINGS)
        grouping = _GROUPINGS[by]
        taxa = len(self.names)
        found = batches.tally(*self._tally, grouping.keys(self._tally.pairs))
        if grouping.trees is None:
            return found, np.full(len(found.counts), 1 / grouping.classes(taxa))
        total = combinatorics.count_ordered_trees(taxa)
        trees = (OrderedTree(self.names, pairs) for pairs in found.pairs.tolist())
        return found, np.array([grouping.trees(tree) / total for tree in trees])

    def shares(self, by: str = "tree", *, limit: int | None = None) -> list[Share]:
        """The classes that were sampled, the most frequent first, up to `limit` of them."""
        require_count("limit", limit or 0, 0)
        (pairs, counts), expected = self._grouped(by)
        low, high = statistics.wilson(counts, self.samples)
        columns = np.stack([counts / self.samples, low, high, expected], axis=1)
        label = _GROUPINGS[by].label
        return [
            Share(label(OrderedTree(self.names, pairs[i])), counts.item(i), *columns[i].tolist())
            for i in np.argsort(-counts, kind="stable")[:limit]
        ]

    def test(self, by: str = "tree") -> ChiSquare:
        """Test the shares against those expected with no bias, classes never sampled included."""
        found, expected = self._grouped(by)
        classes = _GROUPINGS[by].classes(len(self.names))
        return statistics.goodness_of_fit(found.counts, expected, classes)

    @cached_property
    def representative_bias(self) -> RepresentativeBias:
        """Whether the last step favours one of a cone's two trees. The tie rule decides this."""
        pairs, counts = self._tally
        first = batches.lexicographic(pairs)
        cone = batches.group_rows(first)[1]
        is_first = first[:, -1, 0] == pairs[:, -1, 0]
        sums = (np.bincount(cone, x).astype(np.float64) for x in (counts * is_first, counts))
        return statistics.even_choice(*sums)

    @cached_property
    def volume_bias(self) -> VolumeBias:
        """Whether cones differ in volume. No tie rule changes this."""
        volumes = {row.label: row.share / row.expected for row in self.shares("cone_type")}
        return VolumeBias(volumes, self.test("cone"))

    def to_dict(self, by: str = "tree") -> dict[str, Any]:
        """The settings, both biases and the shares, ready for JSON."""
        return {
            "format": "nj_ordered.simulation",
            "format_version": 1,
            "version": __version__,
            "taxa": len(self.names),
            "samples": self.samples,
            "source": self.source,
            "seed": self.seed,
            "representative_bias": asdict(self.representative_bias),
            "volume_bias": asdict(self.volume_bias),
            "by": by,
            "test": asdict(self.test(by)),
            "shares": [asdict(row) for row in self.shares(by)],
        }

    def __repr__(self) -> str:
        return f"<Simulation of {self.samples:,} matrices on {len(self.names)} taxa: {self.source}>"


def _verdict(test: ChiSquare) -> str:
    if test.p_value is None:
        return "too few samples for a test"
    p_value = f"p = {test.p_value:.2g}" if test.p_value > 1e-15 else "p < 1e-15"
    return f"chi-square {test.statistic:,.1f} on {test.degrees_of_freedom:,.0f} df, {p_value}"


def summary(result: Simulation, by: str, limit: int) -> str:
    representative = result.representative_bias
    volume = result.volume_bias
    favoured = representative.favoured_share
    shares = result.shares(by, limit=limit + 1)
    rows = [
        [
            r.label,
            f"{r.count:,}",
            f"{r.share:.4%}",
            f"{r.low:.4%} to {r.high:.4%}",
            f"{r.expected:.4%}",
        ]
        for r in shares[:limit]
    ]
    header = [by.replace("_", " "), "count", "share", "95% interval", "with no bias"]
    lines = [
        f"{result.samples:,} matrices on {len(result.names)} taxa, {result.source}, "
        f"seed {result.seed}.",
        "",
        f"Representative bias (tree against partner): {_verdict(representative.test)}.",
    ]
    if favoured is not None:
        lines.append(
            f"  A cone gives its favoured tree {favoured:.1%} of the time. 50% is no bias."
        )
    lines.append(f"Volume bias (cone against cone): {_verdict(volume.test)}.")
    if volume.test.p_value is not None:
        least = min(volume.volumes.values())
        most = max(volume.volumes.values())
        lines.append(f"  By type, a cone has {least:.2f} to {most:.2f} times the mean volume.")
    lines += ["", f"Shares by {header[0]}: {_verdict(result.test(by))}."]
    lines.append(columns([header, *rows], left=[0], indent="  "))
    if len(shares) > limit:
        lines.append(f"  These are the {limit} largest. See --top and --json.")
    return "\n".join(lines)
