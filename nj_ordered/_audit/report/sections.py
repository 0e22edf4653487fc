"""The details of an audit: the search, the cone, the margins and the rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from nj_ordered import combinatorics
from nj_ordered._tree.ordered_tree import OrderedTree, bough_label, order_of
from nj_ordered._util.errors import counted
from nj_ordered._util.notes import how
from nj_ordered._util.plain_text import Section, listed

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


_EFFECTS = {"order": "harmless: order only", "splits": "can change splits", "unknown": "unknown"}
_LARGEST_SHOWN_TREE = 12


def pair_name(tree: OrderedTree, pair: Sequence[int]) -> str:
    return " + ".join(bough_label(tree, node) for node in pair)


def big_number(count: int) -> str:
    return f"{count:,}" if count < 10**15 else f"about {Decimal(count):.2e}"


def _search(audit: Audit) -> Section:
    states = Counter(edge.tie for edge in audit._evidence)
    nonzero = len(audit._dependence.nonzero_steps)
    lines = [
        f"{counted(states['dependent'], 'split')} can be lost by another tie-break, {nonzero:,} of "
        f"non-zero length. Proved to be in every NJ tree: {states['proved']:,}."
    ]
    if audit.exhaustive:
        count = audit.topology_count
        number = "not counted within the budget" if count is None else big_number(count)
        lines.append(f"Distinct NJ topologies: {number}.")
    else:
        lines.append(
            f"The other {states['sampled']:,} were not contradicted in "
            f"{counted(audit.runs, 'run')} with random tie-breaks. "
            f"For a proof, raise {how('--budget', 'the budget')}."
        )
    if redraws := audit._redraws:
        lines.append(f"The matrix was redrawn {redraws:,} times within ±{audit.rounding:g}.")
    elif audit.rounding:
        lines.append(
            f"The radius exceeds the rounding (±{audit.rounding:g}), so no redraw can differ."
        )
    return Section("Ties and rounding", lines)


def _location(audit: Audit, whole: bool) -> Section:
    tree = audit.tree
    word = combinatorics.word(audit.tree)
    if audit.on_wall:
        lines = ["The matrix is on a wall of its cone, so the radius is 0."]
    else:
        lines = [
            f"The matrix is inside its cone. The radius is {audit.radius:.3g}: changing each "
            "distance by less than that changes no join."
        ]
        if audit.radius < audit.rounding:
            lines.append(
                f"That is smaller than the rounding of the input (up to {audit.rounding:g})."
            )
        lines.append(
            "Many walls only swap two joins, so a small radius need not mean a fragile tree."
        )
    if len(tree.names) <= _LARGEST_SHOWN_TREE:
        lines += [
            f"Tree:    {tree.ordered_newick()}",
            f"Partner: {tree.partner().ordered_newick()}",
        ]
    kinds = ", ".join(f"{word.count(letter):,} {letter}" for letter in "αβγ")
    lines.append(f"NJ path: {word if whole or len(word) <= 60 else word[:57] + '...'} ({kinds})")
    rows = [
        [
            str(margin.step),
            f"{margin.wall_distance:.3g}",
            f"{margin.gap:.3g}",
            pair_name(tree, order_of(tree).pairs[margin.step - 1]),
            pair_name(tree, margin.runner_up),
        ]
        for margin in sorted(audit.margins, key=lambda margin: margin.wall_distance)
        if margin.gap
    ]
    header = ["untied step", "nearest wall", "gap in Q", "joined", "runner-up"]
    return Section("Location", lines, header, rows, [3, 4])


def _ties(audit: Audit, whole: bool) -> Section:
    effects = Counter(tie.effect for tie in audit.ties)
    line = (
        f"{len(audit.ties):,} of {counted(len(audit.margins), 'step')} tied. "
        f"{effects['splits']:,} can change splits, and {effects['order']:,} can only swap the "
        "order of joins, which is harmless."
    )
    rows = []
    for tie in audit.ties:
        shown = tie.pairs[: 6 if whole else 3]
        pairs = "; ".join(pair_name(audit.tree, pair) for pair in shown)
        rows.append(
            [
                str(tie.step),
                f"{tie.count:,}",
                _EFFECTS[tie.effect],
                f"for example {pairs}" if tie.count > len(shown) else pairs,
            ]
        )
    return Section("Tied steps", [line], ["step", "tied pairs", "effect", "pairs"], rows, [2, 3])


def _identical(audit: Audit, whole: bool) -> Section:
    groups = audit.identical_groups
    line = f"{sum(map(len, groups)):,} taxa in {counted(len(groups), 'group')} have identical rows."
    rows = [[f"{len(group):,}", listed(group, None if whole else 5)] for group in groups]
    return Section("Identical sequences", [line], ["size", "taxa"], rows, [1])


def _rules(audit: Audit) -> Section:
    table = audit.rule_differences
    rows = [[rule, *(f"{count:,}" for count in row.values())] for rule, row in table.items()]
    line = "How many splits of one rule's tree another rule's tree lacks."
    return Section("Tie rules compared", [line], ["", *table], rows, [0])


def _bootstrap(audit: Audit) -> list[Section]:
    if (found := audit.bootstrap) is None:
        return []
    trees = found.replicates - found.undefined
    lines = [
        f"{counted(found.replicates, 'replicate')}, with ties broken at random. "
        f"{found.undefined:,} had an undefined distance, and so no tree.",
        f"Of the {trees:,} with a tree, {found.same_cone:,} stayed in the same cone and "
        f"{found.same_topology:,} kept the same topology.",
    ]
    return [Section("Bootstrap", lines)]


def subsets(audit: Audit) -> list[Section]:
    if (found := audit.subsets) is None:
        return []
    inside = found.drawn - found.on_wall
    lines = [
        f"{found.on_wall:,} of {counted(found.drawn, 'random subset')} of {found.size} taxa "
        f"({found.on_wall / found.drawn:.1%}) lie on a wall, where no random matrix does.",
        "The others, by cone type. Subsets overlap, so these shares have no p-value.",
    ]
    rows = [
        [label, f"{count:,}", f"{count / inside:.1%}", f"{found.volumes[label]:.1%}"]
        for label, count in Counter(found.counts).most_common()
        if inside
    ]
    header = ["cone type", "subsets", "share", "volume"]
    return [
        Section("Subsets against cone volumes", lines if inside else lines[:1], header, rows, [0])
    ]


def details(audit: Audit, *, whole: bool) -> list[Section]:
    """Make the sections of the details. Unless `whole`, long lists are cut to fit a terminal."""
    found = [_search(audit), _location(audit, whole)] if audit.margins else []
    found += [_ties(audit, whole), _rules(audit)] if audit.ties else []
    found += [_identical(audit, whole)] if audit.identical_groups else []
    return found + _bootstrap(audit)
