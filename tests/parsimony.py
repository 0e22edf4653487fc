"""Parsimony by brute force, and data to try it on."""

import numpy as np


def changes(tree, states):
    """The fewest changes on nested pairs, by trying every state at every node. None is missing."""
    alphabet = {state for state in states.values() if state is not None} or {0}

    def costs(node):
        if isinstance(node, str):
            return {x: 0 if states[node] in (None, x) else np.inf for x in alphabet}
        below = [costs(child) for child in node]
        return {x: sum(min(own[x], min(own.values()) + 1) for own in below) for x in alphabet}

    return min(costs(tree).values())


def related(rng, choices, taxa=11, sites=70):
    """Near copies, some of them identical, so that NJ meets ties."""
    rows = np.tile(rng.choice(choices, sites), (taxa, 1))
    for i in range(1, taxa):
        rows[i] = rows[rng.integers(i)]
        changed = rng.integers(sites, size=25 * (i % 4))
        rows[i, changed] = rng.choice(choices, len(changed))
    return {f"t{i}": row.tolist() for i, row in zip(rng.permutation(taxa), rows, strict=True)}
