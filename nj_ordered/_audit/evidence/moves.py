"""Try to move every branch of a tree, and count the changes that each move costs.

A move cuts one side off the tree, the *piece*, and attaches it to another branch (SPR). It loses
the group of every edge that it crosses. Its *lead* is how many more changes it needs than the best
place for that piece. A walk away from the cut goes on while it is within 1 + sqrt(sites) changes
of the present tree, where *sites* are those whose cost the move changes.

Cutting a piece off changes only the sets near the cut. Beyond those, a step of the walk looks only
at the words of sites that change at the joint which it passes.
"""

from typing import NamedTuple

import numpy as np

from nj_ordered._audit.evidence.fitch import FitchSets, any_of, disjoint
from nj_ordered._util.arrays import Array, Ints, Progress
from nj_ordered._util.jit import inner, kernel, popcount, unsigned

#: The columns of a table of moves, which has a row for each step.
LEAD, EXTRA, SITES, PIECE = range(4)
#: The lead in a row that has no move.
NO_MOVE = 1 << 30

# A key orders moves by their lead, and then puts the one over most sites first.
_KEY_SCALE = 1 << 32
_NO_KEY = NO_MOVE * _KEY_SCALE
_PIECES_AT_ONCE = 128
_PYTHON_SECONDS = 2e-5  # for one piece and one word of its set


class _Tree(NamedTuple):
    taxa: int
    nodes: int
    parts: Ints
    sets: Ints  # [side, word of a plane]
    layout: Ints  # for each word of sites: the start, stop and stride of its planes in a set
    words: Ints  # all words, and then those that change at each joint
    changing: Ints  # for each side, the start and stop in `words` for the joint of its parts
    is_repeat: Array  # for each side, whether its joint is within a run of identical taxa


class _Walk(NamedTuple):
    """The places that one piece has been tried at, each of them after the one that led to it."""

    far: Ints  # the side that lies ahead of the place
    past: Ints  # the side that was passed on the last step
    before: Ints  # the place that led here, or -1 beside the cut
    depth: Ints
    extra: Ints  # changes, beyond those of the present tree
    sites: Ints  # whose cost differs from the present tree's
    is_disturbed: Array  # whether the set behind the place differs from the uncut tree's
    closest: Ints  # the least key of the places beyond this one
    unbeaten: Ints  # the same, of those that their lead does not beat
    waiting: Ints
    near: Ints  # by depth, the set behind a disturbed place
    present: Ints  # the sites that change on the piece's branch in the present tree


@inner
def _opposite(tree: _Tree, side: int) -> int:
    return side + tree.nodes if side < tree.nodes else side - tree.nodes


@inner
def _merge(tree: _Tree, a: Ints, b: Ints, out: Ints) -> None:
    """Write Fitch's set for the node that joins two."""
    for word in range(len(tree.layout)):
        common = 0
        at = tree.layout[word, 0]
        while at < tree.layout[word, 1]:
            common |= a[unsigned(at)] & b[unsigned(at)]
            at += tree.layout[word, 2]
        at = tree.layout[word, 0]
        while at < tree.layout[word, 1]:
            x = a[unsigned(at)]
            y = b[unsigned(at)]
            out[unsigned(at)] = (x & y) | (~common & (x | y))
            at += tree.layout[word, 2]


@inner
def _differ(a: Ints, b: Ints) -> bool:
    bits = 0
    for at in range(len(a)):
        bits |= a[at] ^ b[at]
    return bits != 0


@inner
def _changes(tree: _Tree, moved: Ints, a: Ints, b: Ints, word: int) -> int:
    """The sites of one word at which attaching `moved` between a and b costs a change."""
    common = 0
    meets_both = 0
    meets_either = 0
    at = tree.layout[word, 0]
    while at < tree.layout[word, 1]:
        x = a[unsigned(at)]
        y = b[unsigned(at)]
        common |= x & y
        meets_both |= moved[unsigned(at)] & x & y
        meets_either |= moved[unsigned(at)] & (x | y)
        at += tree.layout[word, 2]
    return ~(meets_both | (~common & meets_either))


@inner
def _cost(
    tree: _Tree, walk: _Walk, moved: Ints, near: Ints, far: int, start: int, stop: int
) -> tuple[int, int]:
    """A place's extra changes and the sites that differ, in the words from `start` to `stop`."""
    extra = 0
    sites = 0
    for word in tree.words[start:stop]:
        there = _changes(tree, moved, near, tree.sets[far], word)
        here = walk.present[word]
        extra += popcount(there & ~here) - popcount(here & ~there)
        sites += popcount(there ^ here)
    return extra, sites


@inner
def _score(tree: _Tree, walk: _Walk, moved: Ints, place: int) -> None:
    """Find what attaching the piece at this place costs, from the place before it."""
    before = walk.before[place]
    far = walk.far[place]
    depth = walk.depth[place]
    uncut = tree.sets[_opposite(tree, far)]
    past = tree.sets[walk.past[place]]
    extra = 0
    sites = 0
    if before < 0:
        for at in range(len(past)):
            walk.near[0, at] = past[at]
        walk.is_disturbed[place] = _differ(past, uncut)
    elif walk.is_disturbed[before]:
        _merge(tree, walk.near[depth - 1], past, walk.near[depth])
        walk.is_disturbed[place] = _differ(walk.near[depth], uncut)
        extra, sites = _cost(tree, walk, moved, walk.near[depth], far, 0, len(tree.layout))
    else:
        walk.is_disturbed[place] = False
        extra = walk.extra[before]
        sites = walk.sites[before]
        last = walk.far[before]
        start = tree.changing[last, 0]
        stop = tree.changing[last, 1]
        if start < stop:
            old = _cost(tree, walk, moved, tree.sets[_opposite(tree, last)], last, start, stop)
            new = _cost(tree, walk, moved, uncut, far, start, stop)
            extra += new[0] - old[0]
            sites += new[1] - old[1]
    walk.extra[place] = extra
    walk.sites[place] = sites


@inner
def _add_places(tree: _Tree, walk: _Walk, side: int, before: int, count: int, waiting: int) -> None:
    """Add the branches to the two parts of a side, as places `count` and `count` + 1."""
    for part in range(2):
        place = count + part
        walk.far[place] = tree.parts[side, part]
        walk.past[place] = tree.parts[side, 1 - part]
        walk.before[place] = before
        walk.depth[place] = walk.depth[before] + 1 if before >= 0 else 0
        walk.closest[place] = _NO_KEY
        walk.unbeaten[place] = _NO_KEY
        walk.waiting[waiting + part] = place


@inner
def _try_places(tree: _Tree, walk: _Walk, piece: int) -> int:
    """Walk away from the cut, and return the number of places."""
    moved = tree.sets[piece]
    rest = _opposite(tree, piece)
    a = tree.sets[tree.parts[rest, 0]]
    b = tree.sets[tree.parts[rest, 1]]
    for word in range(len(tree.layout)):
        walk.present[word] = _changes(tree, moved, a, b, word)
    # The first joint of a run of identical taxa walks on for all of them.
    reach = 1 if tree.is_repeat[rest] else tree.nodes
    _add_places(tree, walk, rest, -1, 0, 0)
    count = 2
    waiting = 2
    while waiting:
        waiting -= 1
        place = walk.waiting[waiting]
        _score(tree, walk, moved, place)
        excess = walk.extra[place] - 1
        is_near = excess <= 0 or excess * excess <= walk.sites[place]
        if is_near and walk.far[place] >= tree.taxa and walk.depth[place] < reach:
            _add_places(tree, walk, walk.far[place], place, count, waiting)
            count += 2
            waiting += 2
    return count


@inner
def _keep_closer(move: Ints, key: int, best: int, piece: int) -> None:
    """Replace a step's move by a closer one. Of two with no lead, the shorter tree is closer."""
    lead = key // _KEY_SCALE
    if lead < move[LEAD] or (lead == 0 and best < move[EXTRA]):
        move[LEAD] = lead
        move[EXTRA] = lead + best
        move[SITES] = _KEY_SCALE - 1 - key % _KEY_SCALE
        move[PIECE] = piece


@kernel(seconds=3)
def _try_pieces(tree: _Tree, walk: _Walk, pieces: Ints, closest: Ints, unbeaten: Ints) -> None:
    for piece in pieces:
        count = _try_places(tree, walk, piece)
        best = 0
        for place in range(count):
            best = min(best, walk.extra[place])
        for place in range(count - 1, -1, -1):
            if walk.closest[place] < _NO_KEY:  # The places beyond it lose its edge.
                edge = walk.far[place] % tree.nodes - tree.taxa
                _keep_closer(closest[edge], walk.closest[place], best, piece)
                _keep_closer(unbeaten[edge], walk.unbeaten[place], best, piece)
            before = walk.before[place]
            if before >= 0:
                lead = walk.extra[place] - best
                key = (lead + 1) * _KEY_SCALE - 1 - walk.sites[place]
                walk.closest[before] = min(walk.closest[before], walk.closest[place], key)
                # A group beats a move by a lead of 1, and of half the root of the sites.
                if lead >= 1 and 4 * lead * lead >= walk.sites[place]:
                    key = _NO_KEY
                walk.unbeaten[before] = min(walk.unbeaten[before], walk.unbeaten[place], key)


def _layout(fitch: FitchSets) -> Ints:
    rows = []
    start = 0
    for block in fitch.blocks:
        states, _, words = block.sets.shape
        stop = start + states * words
        rows += [(start + word, stop, words) for word in range(words)]
        start = stop
    return np.array(rows, np.int64).reshape(-1, 3)


def _joints(fitch: FitchSets) -> tuple[Ints, Ints]:
    """For each side, the joint where its parts meet. For each joint, one such side.

    Joint j is inner node `taxa` + j, and the last is the center.
    """
    inner_nodes = np.arange(fitch.taxa, fitch.nodes)
    center = len(inner_nodes)
    joint_of = np.full(2 * fitch.nodes, center)
    joint_of[inner_nodes] = inner_nodes - fitch.taxa
    joint_of[fitch.nodes + fitch.parts[inner_nodes]] = (inner_nodes - fitch.taxa)[:, None]
    return joint_of, np.append(inner_nodes, fitch.nodes + inner_nodes[-1])


def _tree(fitch: FitchSets) -> _Tree:
    layout = _layout(fitch)
    joint_of, sides = _joints(fitch)
    opposites = (sides + fitch.nodes) % (2 * fitch.nodes)
    is_changing = np.zeros((len(sides), len(layout)), bool)
    is_calm = np.ones(len(sides), bool)  # Its three sides have the same set.
    first = 0
    for block in fitch.blocks:
        words = slice(first, first + block.sets.shape[2])
        first = words.stop
        for joints in block.chunks(np.arange(len(sides))):
            a, b = fitch.parts_of(sides[joints], block)
            c = block.sets[:, opposites[joints]]
            is_changing[joints, words] = disjoint(a & b, c) != 0
            is_calm[joints] &= ~any_of((a ^ b) | (a ^ c)).any(axis=1)
    is_repeat = is_calm & is_calm[joint_of[opposites]]
    is_repeat[-1] = False  # The center has no joint above it.
    counts = is_changing.sum(axis=1)
    stops = len(layout) + np.cumsum(counts)
    return _Tree(
        fitch.taxa,
        fitch.nodes,
        fitch.parts,
        fitch.rows,
        layout,
        np.concatenate([np.arange(len(layout)), np.nonzero(is_changing)[1]]),
        np.column_stack([stops - counts, stops])[joint_of],
        is_repeat[joint_of],
    )


def _empty_walk(tree: _Tree) -> _Walk:
    def column() -> Ints:
        return np.empty(tree.nodes, np.int64)

    return _Walk(
        far=column(),
        past=column(),
        before=column(),
        depth=column(),
        extra=column(),
        sites=column(),
        is_disturbed=np.empty(tree.nodes, bool),
        closest=column(),
        unbeaten=column(),
        waiting=column(),
        near=np.empty((tree.taxa, tree.sets.shape[1]), np.int64),  # Few rows are ever touched.
        present=np.empty(len(tree.layout), np.int64),
    )


def closest_moves(fitch: FitchSets, pieces: Ints, progress: Progress) -> tuple[Ints, Ints]:
    """Two tables: each group's closest rival, and the closest that it does not beat.

    Of equal moves, that of the first of the `pieces` is kept.
    """
    tree = _tree(fitch)
    walk = _empty_walk(tree)
    closest = np.zeros((fitch.nodes - fitch.taxa, 4), np.int64)
    closest[:, LEAD] = NO_MOVE
    unbeaten = closest.copy()
    _try_pieces.expect(len(pieces) * (10 + tree.sets.shape[1]) * _PYTHON_SECONDS)
    for first in range(0, len(pieces), _PIECES_AT_ONCE):
        some = pieces[first : first + _PIECES_AT_ONCE]
        _try_pieces(tree, walk, some, closest, unbeaten)
        progress(first + len(some), len(pieces))
    return closest, unbeaten
