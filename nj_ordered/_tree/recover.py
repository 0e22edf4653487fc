"""Recover the order of joins from annotated nodes, or say why they no longer hold one."""

from collections.abc import Sequence

from nj_ordered._nodes.outline import DIGEST, KIND, STEP, TIED_PAIRS, Node, Outline, leaf_names
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import numbered_names


def _untrue(cause: str) -> InputError:
    return InputError(
        f"The steps are not a valid agglomeration order: {cause}. If the tree was rerooted, "
        "pruned, collapsed or rearranged, it no longer holds the order. "
        "Keep the original OrderedTree for that. To draw or export this tree, use Phylogram.read()."
    )


def _whole(value: object, title: str) -> int:
    text = str(value).removesuffix(".0")
    if not (text.isascii() and text.isdecimal() and len(text) < 20):
        raise _untrue(f"the {title} {value!r} is not a whole number")
    return int(text)


def _by_step(nodes: Outline, taxa: int) -> list[Node]:
    inner = [node for node in nodes[1:] if node.children]
    if inner and not any(STEP in node.annotations for node in nodes):
        raise InputError(
            "The tree has no steps: no nj_step annotation records its agglomeration order."
        )
    if any(STEP in node.annotations for node in nodes if node.parent is None or not node.children):
        raise _untrue("the root or a leaf has a step")
    if taxa > 1 and len(nodes[0].children) != min(taxa, 3):
        raise _untrue(f"the root has {len(nodes[0].children)} children, where the center has 3")
    if any(len(node.children) != 2 or STEP not in node.annotations for node in inner):
        raise _untrue("an internal node has no step, or does not have two children")
    steps = {_whole(node.annotations[STEP], "step"): node for node in inner}
    if sorted(steps) != list(range(1, taxa - 2)):
        raise _untrue(f"{taxa} taxa need each of the steps 1 to {taxa - 3} once")
    for step, node in steps.items():
        for child in node.children:
            if int(float(nodes[child].annotations.get(STEP, 0))) > step:
                raise _untrue(f"step {step} joins the node of a later step")
    return [steps[step] for step in sorted(steps)]


def _numbering(nodes: Outline, names: Sequence[str]) -> Sequence[str]:
    """Order the names so that the tree is written as it was, since node ids are not stored."""
    siblings = [
        [str(nodes[child].name) for child in node.children if not nodes[child].children]
        for node in nodes
    ]
    for order in (numbered_names(len(names)), sorted(names)):
        place = {name: index for index, name in enumerate(order)}
        if place.keys() == set(names) and all(
            group == sorted(group, key=place.__getitem__) for group in siblings
        ):
            return order
    return names


def join_order(nodes: Outline) -> JoinOrder:
    names = _numbering(nodes, leaf_names(nodes))
    inner = _by_step(nodes, len(names))
    leaves = {node.name: node for node in nodes if not node.children}
    by_id = [*(leaves[name] for name in names), *inner]
    ids = {id(node): index for index, node in enumerate(by_id)}
    counts = [node.annotations.get(TIED_PAIRS) for node in inner]
    order = JoinOrder(
        names,
        [[ids[id(nodes[child])] for child in node.children] for node in inner],
        lengths=[node.length for node in by_id] if len(names) > 1 else [0.0],
        tied_pairs=[None if count is None else _whole(count, "tied pairs") for count in counts],
    )
    for join, node in zip(order.joins, inner, strict=True):
        if node.annotations.get(KIND, join.kind) != join.kind:
            raise _untrue(f"step {join.step} is marked {node.annotations[KIND]} but is {join.kind}")
    if inner and DIGEST in inner[0].annotations:
        _require_same_tree(str(inner[0].annotations[DIGEST]), order.digest())
    return order


def _require_same_tree(stored: str, found: str) -> None:
    (stored_taxa, stored_names, *_) = f"{stored}-".split("-")
    (taxa, names, _) = found.split("-")
    if stored_taxa != taxa:
        raise _untrue(f"they were written for {stored_taxa[1:]} taxa, and {taxa[1:]} are left")
    # Renaming leaves is harmless, and leaves only their number to check.
    if stored_names == names and stored != found:
        raise _untrue("they were written for other joins of these taxa")
