"""The table of joins that anjl returns and plots."""

import heapq
from collections.abc import Sequence

import numpy as np

from nj_ordered._nodes.outline import STEP, Outline, sizes
from nj_ordered._util.arrays import Floats


def build(nodes: Outline, names: Sequence[str]) -> Floats:
    """List the joins, in the order of the steps where it can be kept.

    A polytomy is resolved with edges of length 0.
    """
    rows: list[tuple[float, ...]] = []
    leaves = {name: number for number, name in enumerate(names)}
    counts = sizes(nodes)
    ids: dict[int, int] = {}
    waiting = [len(node.children) for node in nodes]
    ready = [(0, index) for index, node in enumerate(nodes) if not node.children]
    while ready:
        node = nodes[index := heapq.heappop(ready)[1]]
        if not node.children:
            ids[index] = leaves[str(node.name)]
        else:
            first, *others = node.children
            top = ids[first]
            length = nodes[first].length or 0.0
            size = counts[first]
            for child in others:
                size += counts[child]
                rows.append((top, ids[child], length, nodes[child].length or 0.0, size))
                top = len(names) + len(rows) - 1
                length = 0.0
            ids[index] = top
        if node.parent is not None:
            waiting[node.parent] -= 1
            if not waiting[node.parent]:
                heapq.heappush(
                    ready, (int(nodes[node.parent].annotations.get(STEP, 0)), node.parent)
                )
    return np.array(rows, np.float64).reshape(-1, 5)
