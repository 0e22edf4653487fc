"""The join table as TSV and as JSON."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields
from typing import Any

from nj_ordered._support.errors import InputError
from nj_ordered._tree.join import Join
from nj_ordered._tree.ordered_tree import OrderedTree

FORMAT, VERSION = "nj_ordered.tree", 1


def _inert(cell: object) -> object:
    """Spreadsheets run text that starts like a formula, unless an apostrophe comes first."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell


def tsv(rows: Iterable[Sequence[object]]) -> str:
    out = io.StringIO()
    for row in rows:
        # With CRLF as the terminator, the writer quotes a lone CR as well as a lone LF.
        csv.writer(out, delimiter="\t").writerow(map(_inert, row))
        out.seek(out.tell() - 2)
        out.write("\n")
        out.truncate()
    return out.getvalue()


def write_tsv(tree: OrderedTree) -> str:
    names = [*tree.names, *[""] * len(tree.joins)]
    rows = [
        {**asdict(join), "left_name": names[join.left], "right_name": names[join.right]}
        for join in tree.joins
    ]
    header = [*(field.name for field in fields(Join)), "left_name", "right_name"]
    return tsv([header, *([row[column] for column in header] for row in rows)])


def to_dict(tree: OrderedTree) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "format_version": VERSION,
        "names": list(tree.names),
        "joins": [asdict(join) for join in tree.joins],
        "center": [{"node": node, "length": tree.lengths[node]} for node in tree.center],
    }


def write_json(tree: OrderedTree) -> str:
    return json.dumps(to_dict(tree), ensure_ascii=False, indent=1) + "\n"


def read_json(text: str) -> OrderedTree:
    try:
        stored = json.loads(text.lstrip("\ufeff"))
        return _from_dict(stored.get("tree", stored))
    except InputError:
        raise
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise InputError(f"This is not a whole nj_ordered tree in JSON ({error!r}).") from None


def _from_dict(stored: dict[str, Any]) -> OrderedTree:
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
    tree = OrderedTree(
        stored["names"],
        [(join["left"], join["right"]) for join in joins],
        lengths=[lengths[node] for node in range(len(lengths))],
        tied_pairs=[join["tied_pairs"] for join in joins],
    )
    for join, row in zip(tree.joins, joins, strict=True):
        if (join.step, join.kind) != (row["step"], row["kind"]):
            raise InputError(f"The step or the kind of join {join.step} contradicts its nodes.")
    return tree
