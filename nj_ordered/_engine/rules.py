"""The built-in tie rules that rank boughs. They choose among pools without listing their pairs."""

import numpy as np

from nj_ordered._engine.state import (
    AT_BEST_RANK,
    AT_SECOND_RANK,
    BEST_RANK,
    NONE,
    SECOND_RANK,
    Scalars,
    State,
)
from nj_ordered._util.arrays import Ints
from nj_ordered._util.jit import inner

LEXICOGRAPHIC, UNIFORM, BAGGAGE, BALANCED, BIOPYTHON = range(5)
RULE_CODES = {
    "name": LEXICOGRAPHIC,
    "lexicographic": LEXICOGRAPHIC,
    "biopython": BIOPYTHON,
    "uniform": UNIFORM,
    "baggage": BAGGAGE,
    "balanced": BALANCED,
}
_WORST = 1 << 60


@inner
def _draw(now: Scalars, bound: int) -> int:
    """A random number below `bound`, by SplitMix64. The modulo's bias is under bound / 2**64."""
    now.random += np.uint64(0x9E3779B97F4A7C15)
    mixed = now.random
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return np.int64(mixed % np.uint64(bound))  # type: ignore[return-value]


@inner
def _node_rank(rule: int, node: int, size: int) -> int:
    """A bough's rank under a rule. Lower ranks are joined first."""
    if rule == LEXICOGRAPHIC:
        return node
    if rule == BAGGAGE:
        return -size
    return size if rule == BALANCED else 0


@inner
def _pair_rank(rule: int, rank_a: int, rank_b: int) -> int:
    if rule != LEXICOGRAPHIC:
        return rank_a + rank_b
    return (rank_a << 32) + rank_b if rank_a < rank_b else (rank_b << 32) + rank_a


@inner
def _summarise(rule: int, node: int, following: Ints, size: Ints) -> tuple[int, int, int, int]:
    """A pool's best rank and how many members have it, then the same for its second best."""
    best = second = _WORST
    at_best = at_second = 0
    while node != NONE:
        rank = _node_rank(rule, node, size[node])
        if rank < best:
            best, at_best, second, at_second = rank, 1, best, at_best
        elif rank == best:
            at_best += 1
        elif rank < second:
            second = rank
            at_second = 1
        elif rank == second:
            at_second += 1
        node = following[node]
    return best, at_best, second, at_second


@inner
def _nth_of_rank(
    rule: int, node: int, following: Ints, size: Ints, rank: int, skipped: int | np.int64, nth: int
) -> int:
    while True:
        if node != skipped and _node_rank(rule, node, size[node]) == rank:
            if nth == 0:
                return node
            nth -= 1
        node = following[node]


@inner
def choose(state: State, rule: int) -> tuple[int, int]:
    """Pick the tied pair of nodes with the lowest rank, evenly among equals."""
    now = state.now
    ties = state.ties
    following = state.next_member
    size = state.size
    best, at_best = state.marks[BEST_RANK], state.marks[AT_BEST_RANK]
    second, at_second = state.marks[SECOND_RANK], state.marks[AT_SECOND_RANK]
    for index in range(now.listed):
        at_best[ties[index, 0]] = at_best[ties[index, 1]] = 0
    lowest = _WORST
    equals = 0
    chosen = 0
    for index in range(now.listed):
        for side in range(2):
            slot = ties[index, side]
            if at_best[slot] == 0:
                summary = _summarise(rule, state.first_member[slot], following, size)
                best[slot], at_best[slot], second[slot], at_second[slot] = summary
        a, b = ties[index, 0], ties[index, 1]
        if a != b:
            rank = _pair_rank(rule, best[a], best[b])
            pairs = at_best[a] * at_best[b]
        elif at_best[a] > 1:
            rank = 2 * best[a]
            pairs = at_best[a] * (at_best[a] - 1) // 2
        else:
            rank = _pair_rank(rule, best[a], second[a])
            pairs = at_second[a]
        if rank < lowest:
            lowest = rank
            equals = pairs
            chosen = index
        elif rank == lowest:
            equals += pairs
            if _draw(now, equals) < pairs:
                chosen = index

    a, b = ties[chosen, 0], ties[chosen, 1]
    nth = _draw(now, at_best[a])
    skipped = np.int64(NONE)
    first = _nth_of_rank(rule, state.first_member[a], following, size, best[a], skipped, nth)
    rank = best[b]
    candidates = at_best[b] - 1 if a == b else at_best[b]
    if candidates == 0:
        rank = second[b]
        candidates = at_second[b]
    nth = _draw(now, candidates)
    return first, _nth_of_rank(rule, state.first_member[b], following, size, rank, first, nth)
