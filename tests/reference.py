"""Plain Neighbor-Joining in exact fractions: slow, obvious, and independent of the library."""

from fractions import Fraction
from itertools import combinations


class Reduction:
    """The boughs that are left, and the distances between them."""

    def __init__(self, matrix):
        self.taxa = len(matrix)
        self.d = {
            i: {j: Fraction(value) for j, value in enumerate(row)}
            for i, row in enumerate(matrix.tolist() if hasattr(matrix, "tolist") else matrix)
        }
        self.leaves = {i: frozenset([i]) for i in range(self.taxa)}
        self.lengths = {}

    def q(self):
        k, sums = len(self.d), {i: sum(row.values()) for i, row in self.d.items()}
        return {
            (a, b): (k - 2) * self.d[a][b] - sums[a] - sums[b]
            for a, b in combinations(sorted(self.d), 2)
        }

    def tied_pairs(self):
        q = self.q()
        least = min(q.values())
        return [pair for pair, value in q.items() if value == least]

    def joined(self, a, b):
        d, node = self.d, len(self.leaves)
        others = [x for x in d if x not in (a, b)]
        to_node = {x: (d[a][x] + d[b][x] - d[a][b]) / 2 for x in others}
        to_a = (d[a][b] + (sum(d[a].values()) - sum(d[b].values())) / (len(d) - 2)) / 2
        after = Reduction.__new__(Reduction)
        after.taxa = self.taxa
        after.d = {x: {**{y: d[x][y] for y in others}, node: to_node[x]} for x in others}
        after.d[node] = {**to_node, node: Fraction(0)}
        after.leaves = {**self.leaves, node: self.leaves[a] | self.leaves[b]}
        after.lengths = {**self.lengths, a: to_a, b: d[a][b] - to_a}
        return after

    def all_lengths(self):
        """By node id, once three boughs are left."""
        d, lengths = self.d, dict(self.lengths)
        for x in d:
            y, z = (other for other in d if other != x)
            lengths[x] = (d[x][y] + d[x][z] - d[y][z]) / 2
        return [lengths[node] for node in range(len(lengths))]

    def split(self, node):
        leaves = self.leaves[node]
        return frozenset(range(self.taxa)) - leaves if 0 in leaves else leaves


def allowed_pairs(state, rule):
    tied = state.tied_pairs()
    if rule in ("lexicographic", "name"):
        return [min(tied)]
    if rule in ("baggage", "balanced"):
        held = {pair: sum(len(state.leaves[node]) for node in pair) for pair in tied}
        wanted = (max if rule == "baggage" else min)(held.values())
        return [pair for pair in tied if held[pair] == wanted]
    return tied


def assert_is_nj(tree, matrix, rule, scale=1.0):
    """Replay a tree of `matrix * scale`: every join, tie count, kind and length must be right."""
    state = Reduction(matrix)
    for step, join in enumerate(tree.joins, 1):
        assert join.step == step
        assert (join.left, join.right) in allowed_pairs(state, rule)
        assert join.tied_pairs == len(state.tied_pairs())
        stems = (join.left < state.taxa) + (join.right < state.taxa)
        assert join.kind == {2: "alpha", 1: "gamma", 0: "beta"}[stems]
        state = state.joined(join.left, join.right)
    assert sorted(tree.center) == sorted(state.d)
    slack = 1e-12 * max(abs(float(value)) for row in matrix for value in row)
    for found, exact in zip(tree.lengths, state.all_lengths(), strict=True):
        assert abs(found / scale - exact) <= slack


def all_topologies(matrix):
    """The split sets of the NJ trees under every sequence of tie-breaks. Leaves are row numbers."""
    found, seen, stack = set(), set(), [Reduction(matrix)]
    while stack:
        state = stack.pop()
        inner = range(state.taxa, len(state.leaves))
        forest = frozenset(state.leaves[node] for node in inner)
        if forest in seen:
            continue
        seen.add(forest)
        if len(state.d) <= 3:
            found.add(frozenset(map(state.split, inner)))
        else:
            stack += [state.joined(*pair) for pair in state.tied_pairs()]
    return found
