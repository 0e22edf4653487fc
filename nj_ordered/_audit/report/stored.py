"""An audit as JSON."""

from __future__ import annotations

import math
from dataclasses import asdict
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from nj_ordered import __version__, combinatorics
from nj_ordered._audit.evidence.edges import rests_on_rounding, size_of
from nj_ordered._audit.report.groups import rival
from nj_ordered._audit.report.methods import methods
from nj_ordered._audit.report.verdict import verdict
from nj_ordered._input.matrix import Origin
from nj_ordered._input.measure import default_model
from nj_ordered._tree import tables
from nj_ordered._tree.ordered_tree import order_of

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


def plain(value: Any) -> Any:
    """Replace tuples by lists, as JSON reads them back."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


def longest_dependent(audit: Audit) -> float | None:
    """Measure the longest dependent split, in units if there are any. None if all are 0."""
    steps = audit._dependence.nonzero_steps
    return size_of(audit._evidence[steps[0] - 1]) if steps else None


def summary(audit: Audit) -> dict[str, Any]:
    count = audit.topology_count
    trust = [edge.trusted for edge in audit._evidence]
    return {
        "taxa": len(audit.tree.names),
        "splits": len(audit.margins),
        "tied_steps": len(audit.ties),
        "dependent_splits": len(audit._dependence.steps),
        "nonzero_dependent_splits": len(audit._dependence.nonzero_steps),
        "exhaustive": audit.exhaustive,
        "runs": audit.runs,
        # As text, because JSON readers round or refuse numbers of thousands of digits.
        "topology_count": None if count is None else f"{Decimal(count):f}",
        "on_wall": audit.on_wall,
        "radius": audit.radius if math.isfinite(audit.radius) else None,
        "rounding": audit.rounding,
        "redraws": audit._redraws,
        "rounding_splits": sum(map(rests_on_rounding, audit._evidence)),
        "sampled_splits": sum(edge.tie == "sampled" for edge in audit._evidence),
        "trusted_splits": None if None in trust else trust.count(True),
        "suspects": [taxon.name for taxon in audit.taxa if taxon.suspect],
        "unit": audit._unit and audit._unit.size,
        "longest_dependent": longest_dependent(audit),
        "cautions": [kind for kind, line in audit._cautions._asdict().items() if line],
    }


def _reading_settings(origin: Origin) -> dict[str, object]:
    """The arguments of `audit` that lead from the characters to the distances, if not default."""
    # An alignment of such states has the model p, and a table of them snp.
    is_default = origin.alphabet != "standard" and origin.model == default_model(origin.alphabet)
    given = {
        "model": None if is_default else origin.model,
        "deletion": origin.deletion if origin.deletion != "pairwise" else None,
        "fill_missing": origin.fill_missing,
        "gamma": origin.gamma,
        "exclude": (*origin.excluded, *origin.dropped),
    }
    return {key: value for key, value in given.items() if value}


def to_dict(audit: Audit) -> dict[str, Any]:
    table = order_of(audit.tree).split_table
    nonzero = set(audit._dependence.nonzero_steps)
    bootstrap = audit.bootstrap
    dependent = [
        {
            "step": step,
            "length": order_of(audit.tree).length_of(step),
            "nonzero": step in nonzero,
            "split": table.sorted_names_in(table.masks[step - 1]),
        }
        for step in sorted(audit._dependence.steps)
    ]
    support = [edge.support for edge in audit._evidence if edge.support is not None]
    stored: dict[str, Any] = {
        "format": "nj_ordered.audit",
        "format_version": 1,
        "version": __version__,
        "input": asdict(audit.origin),
        "settings": audit.settings | _reading_settings(audit.origin),
        "verdict": verdict(audit),
        "cautions": audit._cautions.lines,
        "methods": methods(audit),
        "summary": summary(audit),
        "taxa": [vars(taxon) for taxon in audit.taxa],
        "edges": [
            {
                **edge.common_fields(),
                "split": table.sorted_names_in(mask),
                "lead": edge.lead,
                "rival": rival(audit, edge),
            }
            for edge, mask in zip(audit._evidence, table.masks, strict=True)
        ],
        "untested_sites": audit._untested_sites,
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
