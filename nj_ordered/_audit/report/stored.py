"""An audit as JSON."""

import math
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from nj_ordered import __version__, combinatorics
from nj_ordered._audit.evidence.edges import rests_on_rounding, size_of
from nj_ordered._audit.evidence.findings import Findings, details_of
from nj_ordered._audit.report.methods import methods
from nj_ordered._audit.report.verdict import verdict
from nj_ordered._input.matrix import Origin
from nj_ordered._tree import tables
from nj_ordered._tree.ordered_tree import order_of


def plain(value: Any) -> Any:
    """Lists in place of tuples, as JSON reads them back."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


def longest_dependent(audit: Findings) -> float | None:
    """In units if there are any. None if no dependent split has a length."""
    steps = details_of(audit).dependence.nonzero_steps
    return size_of(details_of(audit).evidence[steps[0] - 1]) if steps else None


def summary(audit: Findings) -> dict[str, Any]:
    count, details = audit.topology_count, details_of(audit)
    trust = [edge.trusted for edge in details.evidence]
    return {
        "taxa": len(audit.tree.names),
        "splits": len(audit.margins),
        "tied_steps": len(audit.ties),
        "dependent_splits": len(details_of(audit).dependence.steps),
        "nonzero_dependent_splits": len(details_of(audit).dependence.nonzero_steps),
        "exhaustive": audit.exhaustive,
        "runs": audit.runs,
        # As text, because JSON readers round or refuse numbers of thousands of digits.
        "topology_count": None if count is None else f"{Decimal(count):f}",
        "on_wall": audit.on_wall,
        "radius": audit.radius if math.isfinite(audit.radius) else None,
        "rounding": audit.rounding,
        "redraws": details.redraws,
        "rounding_splits": sum(map(rests_on_rounding, details.evidence)),
        "sampled_splits": sum(edge.tie == "sampled" for edge in details.evidence),
        "trusted_splits": None if None in trust else trust.count(True),
        "suspects": [taxon.name for taxon in details.taxa if taxon.suspect],
        "unit": details.unit and details.unit.size,
        "longest_dependent": longest_dependent(audit),
    }


def _reading_settings(origin: Origin) -> dict[str, object]:
    """Only those that were used, so that other settings can still be passed to `audit`."""
    given = {"fill_missing": origin.fill_missing, "gamma": origin.gamma, "exclude": origin.excluded}
    return {key: value for key, value in given.items() if value}


def to_dict(audit: Findings) -> dict[str, Any]:
    table, nonzero, bootstrap = (
        order_of(audit.tree).split_table,
        set(details_of(audit).dependence.nonzero_steps),
        audit.bootstrap,
    )
    dependent = [
        {
            "step": step,
            "length": order_of(audit.tree).length_of(step),
            "nonzero": step in nonzero,
            "split": table.sorted_names_in(table.masks[step - 1]),
        }
        for step in sorted(details_of(audit).dependence.steps)
    ]
    support = [edge.support for edge in details_of(audit).evidence if edge.support is not None]
    stored: dict[str, Any] = {
        "format": "nj_ordered.audit",
        "format_version": 1,
        "version": __version__,
        "input": asdict(audit.origin),
        "settings": audit.settings | _reading_settings(audit.origin),
        "verdict": verdict(audit),
        "cautions": details_of(audit).cautions.lines,
        "methods": methods(audit),
        "summary": summary(audit),
        "taxa": [vars(taxon) for taxon in audit.taxa],
        "edges": [
            {**vars(edge), "split": table.sorted_names_in(mask)}
            for edge, mask in zip(details_of(audit).evidence, table.masks, strict=True)
        ],
        "untested_sites": details_of(audit).untested_sites,
        "tree": tables.to_dict(order_of(audit.tree)),
        "cone": [tree.ordered_newick() for tree in (audit.tree, audit.tree.partner())],
        "word": combinatorics.word(audit.tree),
        "nj_path": audit.nj_path,
        "margins": [asdict(margin) for margin in audit.margins],
        "ties": [asdict(tie) for tie in audit.ties],
        "identical_groups": audit.identical_groups,
        "dependent_splits": dependent,
        "consensus": audit.consensus_newick(),
        "rule_differences": audit.rule_differences,
        "bootstrap": bootstrap and {**vars(bootstrap), "support": support},
        "subsets": audit.subsets and asdict(audit.subsets),
    }
    return {key: plain(value) for key, value in stored.items()}
