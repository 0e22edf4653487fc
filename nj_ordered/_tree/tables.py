"""The join table as TSV and as JSON."""

import json
from dataclasses import asdict, fields
from typing import Any

from nj_ordered._tree.join import Join
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._util.errors import InputError
from nj_ordered._util.spreadsheet import tsv

FORMAT = "nj_ordered.tree"
VERSION = 1


def rows_of(order: JoinOrder) -> list[list[Any]]:
    """Make the rows of the join table, the header first."""
    names = [*order.names, *[""] * len(order.joins)]
    rows = [
        {**asdict(join), "left_name": names[join.left], "right_name": names[join.right]}
        for join in order.joins
    ]
    header = [*(field.name for field in fields(Join)), "left_name", "right_name"]
    return [header, *([row[column] for column in header] for row in rows)]


def write_tsv(order: JoinOrder) -> str:
    return tsv(rows_of(order))


def to_dict(order: JoinOrder) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "format_version": VERSION,
        "names": list(order.names),
        "joins": [asdict(join) for join in order.joins],
        "center": [{"node": node, "length": order.lengths[node]} for node in order.center],
    }


def write_json(order: JoinOrder) -> str:
    return json.dumps(to_dict(order), ensure_ascii=False, indent=1) + "\n"


def read_json(text: str) -> JoinOrder:
    try:
        stored = json.loads(text.lstrip("\ufeff"))
        return _from_dict(stored.get("tree", stored))
    except InputError:
        raise
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise InputError(f"This is not a whole nj_ordered tree in JSON ({error!r}).") from None


def _from_dict(stored: dict[str, Any]) -> JoinOrder:
    if stored["format"] != FORMAT:
        raise InputError(f"Expected the format {FORMAT!r}, not {stored['format']!r}.")
    if stored["format_version"] != VERSION:
        raise InputError(
            f"The tree has format version {stored['format_version']!r}, and this release reads "
            f"version {VERSION}. Upgrade nj_ordered."
        )
    joins = stored["joins"]
    lengths = {child["node"]: child["length"] for child in stored["center"]}
    lengths |= {join[side]: join[f"{side}_length"] for join in joins for side in ("left", "right")}
    order = JoinOrder(
        stored["names"],
        [(join["left"], join["right"]) for join in joins],
        lengths=[lengths[node] for node in range(len(lengths))],
        tied_pairs=[join["tied_pairs"] for join in joins],
    )
    for join, row in zip(order.joins, joins, strict=True):
        if (join.step, join.kind) != (row["step"], row["kind"]):
            raise InputError(f"The step or the kind of join {join.step} contradicts its nodes.")
    return order
