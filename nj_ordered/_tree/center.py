"""Where NJ ended, in a tree that may since have been rerooted, by us or by a toolkit."""

from collections.abc import Sequence
from dataclasses import replace

from nj_ordered._nodes.outline import DIGEST, ROOTED, STEP, Outline, path_to_top
from nj_ordered._nodes.reshaping import counts_below, held_at
from nj_ordered._tree import recover
from nj_ordered._util.errors import InputError

#: A taxon from each of three boughs of the center. The paths between them meet there under any
#: root, and whatever is collapsed. Empty if the center is not known.
Center = tuple[str, ...]


def _steps(nodes: Outline) -> dict[int, int]:
    return {
        index: node.annotations[STEP]
        for index, node in enumerate(nodes)
        if STEP in node.annotations
    }


def _without_step(nodes: Outline) -> list[int]:
    return [
        i for i, x in enumerate(nodes) if i and len(x.children) > 1 and STEP not in x.annotations
    ]


def _has_every_step(nodes: Outline) -> bool:
    """Whether the tree was neither collapsed nor pruned."""
    taxa = sum(not node.children for node in nodes)
    digests = [str(node.annotations[DIGEST]) for node in nodes if DIGEST in node.annotations]
    has_all_taxa = all(digest.startswith(f"n{taxa}-") for digest in digests)
    return has_all_taxa and {*_steps(nodes).values()} == {*range(1, taxa - 2)}


def _is_held_at_center(nodes: Outline) -> bool:
    steps = _steps(nodes)
    if len(nodes[0].children) < 3 or 0 in steps or _without_step(nodes):
        return False
    parents = {index: nodes[index].parent or 0 for index in steps}
    return all(steps[i] < steps[parent] for i, parent in parents.items() if parent in steps)


def _gives_order(nodes: Outline, center: int) -> bool:
    try:
        recover.join_order(held_at(nodes, center))
    except InputError:
        return False
    return True


def _possible_centers(nodes: Outline) -> list[int]:
    """List the nodes that may be the center, which is at one end of the last step's edge.

    The digest of the order tells which end.
    """
    if _is_held_at_center(nodes):
        return [0]
    if not _has_every_step(nodes):
        return []
    steps = _steps(nodes)
    highest = max(steps.values(), default=0)
    last = [index for index, step in steps.items() if step == highest]
    ends = {*last, *(nodes[index].parent or 0 for index in last)}
    return [end for end in ends if _gives_order(nodes, end)]


def find_center(nodes: Outline) -> Center:
    possible = _possible_centers(nodes) if _steps(nodes) else []
    if len(possible) != 1:
        return ()
    held = held_at(nodes, possible[0]) if possible[0] else nodes
    # In preorder, the first leaf that follows a node lies below it.
    return tuple(
        next(str(node.name) for node in held[bough:] if not node.children)
        for bough in held[0].children[:3]
    )


def center_node(nodes: Outline, center: Sequence[str]) -> int | None:
    """Find the node where NJ ended. None if it is unknown, or outside this part of the tree."""
    below = [counts_below(nodes, {name}) for name in center]
    met = [index for index, counts in enumerate(zip(*below, strict=True)) if sum(counts) > 1]
    return max(met, default=None)


def steps_are_stale(nodes: Outline) -> bool:
    """Whether another program has moved the edges from under their steps."""
    if not _steps(nodes):
        return False
    if _has_every_step(nodes):
        return not _possible_centers(nodes)
    # The edge that we put a root on is the only one that we leave without a step.
    return any(nodes[index].parent for index in _without_step(nodes))


def with_steps_on_edges(nodes: Outline) -> Outline:
    """Undo the harm of a toolkit's rerooting, if the result is a whole and valid order.

    A toolkit leaves each step on the node that it made. So the center is the node with no step,
    and between it and the new root, each step stands one edge too high.
    """
    centers = _without_step(nodes)
    if len(centers) != 1 or not _has_every_step(nodes):
        return nodes
    mended = list(nodes)
    path = path_to_top(nodes, centers[0])
    owners = path[1:]
    if len(nodes[0].children) == 2:
        owners[-1] = next(half for half in nodes[0].children if half != path[-2])
    support_stayed = nodes[centers[0]].support is None  # ETE alone moves it with its edge.
    for index, owner in zip(path, owners, strict=False):
        annotations = {
            key: value for key, value in nodes[owner].annotations.items() if key != ROOTED
        }
        support = nodes[owner if support_stayed else index].support
        mended[index] = replace(nodes[index], annotations=annotations, support=support)
    mended[0] = replace(nodes[0], annotations={})
    return mended if _gives_order(mended, centers[0]) else nodes
