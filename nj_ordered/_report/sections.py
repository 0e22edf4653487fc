"""An audit in words and tables, for the terminal and for the HTML report alike."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from nj_ordered import combinatorics
from nj_ordered._measures.findings import Findings, dependence_of
from nj_ordered._support.errors import counted
from nj_ordered._tree.ordered_tree import OrderedTree, order_of

_EFFECTS = {"order": "harmless: order only", "splits": "can change splits", "unknown": "unknown"}
_LARGEST_SHOWN_TREE = 12


class Section(NamedTuple):
    title: str
    lines: Sequence[str]
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    text_columns: Sequence[int] = ()


def listed(names: Sequence[str], limit: int = 3) -> str:
    more = f" and {len(names) - limit:,} more" if len(names) > limit + 1 else ""
    return ", ".join(names[:limit] if more else names) + more


def bough_name(tree: OrderedTree, node: int) -> str:
    taxa = len(tree.names)
    return tree.names[node] if node < taxa else f"[step {node - taxa + 1}]"


def pair_name(tree: OrderedTree, pair: Sequence[int]) -> str:
    return " + ".join(bough_name(tree, node) for node in pair)


def _smaller_side(tree: OrderedTree, step: int) -> str:
    table = order_of(tree).split_table
    mask = table.masks[step - 1]
    return listed(table.sorted_names_in(min(mask, mask ^ table.everyone, key=int.bit_count)))


def big_number(count: int) -> str:
    return f"{count:,}" if count < 10**15 else f"about {Decimal(count):.2e}"


def verdict(audit: Findings) -> list[str]:
    splits, dependent, nonzero = (
        len(audit.margins),
        len(dependence_of(audit).steps),
        dependence_of(audit).nonzero_steps,
    )
    share = f"{dependent:,} of {counted(splits, 'split')} {'was' if dependent == 1 else 'were'}"
    first = f"{share} decided by a tie and not by the data."
    if not audit.exhaustive:
        runs = counted(audit.runs, "run")
        rest = f"the other {splits - dependent:,} were not contradicted in {runs}"
        first = f"At least {first[:-1]}; {rest}."
    if nonzero:
        have, longest = (
            "has" if len(nonzero) == 1 else "have",
            order_of(audit.tree).length_of(nonzero[0]),
        )
        return [
            first,
            f"{len(nonzero):,} of them {have} non-zero length (the longest: {longest:.3g}).",
            "Draw no conclusion from them: report the consensus over tie-breaks (--consensus).",
        ]
    if dependent:
        return [
            first,
            "0 of them have non-zero length.",
            "Show them as polytomies: use the consensus over tie-breaks (--consensus).",
        ]
    if not audit.exhaustive:
        advice = "For a proof, raise --budget so that every tie-break is searched."
    elif audit.radius < audit.rounding:
        advice = "The input's rounding may have decided a step: if you can, use more decimals."
    else:
        advice = "Nothing to do about ties: every tie-break gives this topology."
    return [first, "So no edge of non-zero length was found to depend on a tie.", advice]


def _dependent(audit: Findings) -> Section:
    if audit.exhaustive:
        count = audit.topology_count
        number = "not counted within the budget" if count is None else big_number(count)
        lines = [f"Every tie-break was searched. Distinct NJ topologies: {number}."]
    else:
        lines = [
            f"Searching every tie-break would exceed the budget, so {counted(audit.runs, 'run')} "
            f"broke ties at random (seed {audit.settings['seed']}).",
            "More splits may depend on a tie.",
        ]
    nonzero, zero = (
        dependence_of(audit).nonzero_steps,
        sorted(dependence_of(audit).steps - {*dependence_of(audit).nonzero_steps}),
    )
    if nonzero or zero:
        lines.append(f"{len(nonzero):,} of non-zero length and {len(zero):,} of zero length.")
    lengths = {step: order_of(audit.tree).length_of(step) for step in nonzero} | dict.fromkeys(
        zero, 0.0
    )
    rows = [[str(s), f"{x:.3g}", _smaller_side(audit.tree, s)] for s, x in lengths.items()]
    return Section(
        "Dependent splits", lines, ["step", "length", "taxa on the smaller side"], rows, [2]
    )


def _location(audit: Findings) -> Section:
    tree, word = audit.tree, combinatorics.word(audit.tree)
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
    lines.append(f"NJ path: {word if len(word) <= 60 else word[:57] + '...'} ({kinds})")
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


def _ties(audit: Findings) -> Section:
    effects = Counter(tie.effect for tie in audit.ties)
    line = (
        f"{len(audit.ties):,} of {counted(len(audit.margins), 'step')} tied. "
        f"{effects['splits']:,} can change splits, and {effects['order']:,} can only swap the "
        "order of joins, which is harmless."
    )
    rows = []
    for tie in audit.ties:
        pairs = "; ".join(pair_name(audit.tree, pair) for pair in tie.pairs[:3])
        rows.append(
            [
                str(tie.step),
                f"{tie.count:,}",
                _EFFECTS[tie.effect],
                f"{pairs}; ..." if tie.count > 3 else pairs,
            ]
        )
    return Section("Tied steps", [line], ["step", "tied pairs", "effect", "pairs"], rows, [2, 3])


def _identical(audit: Findings) -> Section:
    groups = audit.identical_groups
    line = f"{sum(map(len, groups)):,} taxa in {counted(len(groups), 'group')} have identical rows."
    rows = [[f"{len(group):,}", listed(group, 5)] for group in groups]
    return Section("Identical sequences", [line], ["size", "taxa"], rows, [1])


def _rules(audit: Findings) -> Section:
    table = audit.rule_differences
    rows = [[rule, *(f"{count:,}" for count in row.values())] for rule, row in table.items()]
    line = "How many splits of one rule's tree another rule's tree lacks."
    return Section("Tie rules compared", [line], ["", *table], rows, [0])


def _bootstrap(audit: Findings) -> list[Section]:
    if (found := audit.bootstrap) is None:
        return []
    trees = found.replicates - found.undefined
    lines = [
        f"{counted(found.replicates, 'replicate')}, with ties broken at random. "
        f"{found.undefined:,} had an undefined distance, and so no tree.",
        f"Of the {trees:,} with a tree, {found.same_cone:,} stayed in the same cone and "
        f"{found.same_topology:,} kept the same topology.",
    ]
    ranked = sorted(enumerate(found.support.values(), 1), key=lambda item: -item[1])
    rows = [[str(step), f"{share:.1%}", _smaller_side(audit.tree, step)] for step, share in ranked]
    return [Section("Bootstrap", lines, ["step", "support", "taxa on the smaller side"], rows, [2])]


def _subsets(audit: Findings) -> list[Section]:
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


def sections(audit: Findings) -> list[Section]:
    found = [_dependent(audit), _location(audit)] if audit.margins else []
    found += [_ties(audit), _rules(audit)] if audit.ties else []
    found += [_identical(audit)] if audit.identical_groups else []
    return found + _bootstrap(audit) + _subsets(audit)
