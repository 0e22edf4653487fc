"""`JoinOrder`: what an `OrderedTree` holds, in the form that the rest of the package works on."""

import json
import math
import operator
import zlib
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar

from nj_ordered._nodes.outline import (
    DIGEST,
    KIND,
    STEP,
    TIED_PAIRS,
    Annotations,
    Node,
    Outline,
    add_node,
)
from nj_ordered._nodes.reshaping import rounding_noise
from nj_ordered._tree.join import Join, Pair, kind_of
from nj_ordered._tree.splits import SplitTable
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import unique_names

T = TypeVar("T")


class JoinOrder:
    """A checked join table. The arguments are those of `OrderedTree`. Nothing changes it."""

    def __init__(
        self,
        names: Iterable[object],
        pairs: Iterable[Sequence[int]],
        lengths: Iterable[float | None] | None = None,
        tied_pairs: Iterable[int | None] | None = None,
    ) -> None:
        self.names = unique_names(names)
        self.pairs, self.center = _checked_order(pairs, len(self.names))
        nodes = len(self.names) + len(self.pairs)
        steps = len(self.pairs)
        self.lengths = _column(lengths, nodes, float, "lengths")
        self.tied_pairs = _column(tied_pairs, steps, operator.index, "tied_pairs")
        _require_finite(filter(None, self.lengths))
        if any(count is not None and count < 1 for count in self.tied_pairs):
            raise InputError("A step has at least one tied pair: the pair that it joins.")

    @classmethod
    def unchecked(
        cls,
        names: Sequence[str],
        pairs: Iterable[Sequence[int]],
        center: Iterable[int],
        lengths: Sequence[float],
        tied_pairs: Sequence[int],
    ) -> "JoinOrder":
        """Wrap the engine's joins, which are valid unless a length has overflowed."""
        _require_finite(lengths)
        order = cls.__new__(cls)
        order.names = tuple(names)
        order.pairs = tuple([(a, b) if a < b else (b, a) for a, b in pairs])
        order.center = _in_center_order(center, len(names))
        order.lengths = tuple(lengths)
        order.tied_pairs = tuple(tied_pairs)
        return order

    @cached_property
    def joins(self) -> tuple[Join, ...]:
        taxa = len(self.names)
        lengths = self.lengths
        return tuple(
            Join(step, a, b, kind_of(a, b, taxa), tied, lengths[a], lengths[b])
            for step, ((a, b), tied) in enumerate(zip(self.pairs, self.tied_pairs, strict=True), 1)
        )

    @cached_property
    def split_table(self) -> SplitTable:
        return SplitTable(self.names, self.pairs)

    @cached_property
    def named_pairs(self) -> tuple[tuple[str, str], ...]:
        """The joins, with each bough called by its first name: the same for any row order."""
        first = list(self.names)
        order = []
        for a, b in self.pairs:
            low, high = sorted((first[a], first[b]))
            order.append((low, high))
            first.append(low)
        return tuple(order)

    def length_of(self, step: int) -> float:
        """The length of the edge that this step made, or 0 if it is not known."""
        return self.lengths[len(self.names) + step - 1] or 0.0

    @cached_property
    def noise(self) -> float:
        """The largest length that counts as zero."""
        return rounding_noise(self.outline())

    def zero_steps(self, clamp_negative: bool = False) -> frozenset[int]:
        """The steps whose edges have zero length, or with `clamp_negative` a negative one too."""
        return frozenset(
            step
            for step, length in enumerate(self.lengths[len(self.names) :], 1)
            if length is not None and (length if clamp_negative else abs(length)) <= self.noise
        )

    def digest(self) -> str:
        """Sum up the tree as the number of taxa, and checksums of the names and the order.

        It annotates step 1. Pruning or swapping subtrees can leave steps that still look like
        an order, and this shows that they are no longer the true one.
        """
        names = zlib.crc32(json.dumps(sorted(self.names)).encode())
        order = zlib.crc32(json.dumps(self.named_pairs).encode())
        return f"n{len(self.names)}-{names:08x}-{order:08x}"

    def annotations_of(self, step: int) -> Annotations:
        join = self.joins[step - 1]
        annotations: Annotations = {STEP: step, KIND: join.kind}
        if join.tied_pairs is not None:
            annotations[TIED_PAIRS] = join.tied_pairs
        if step == 1:
            annotations[DIGEST] = self.digest()
        return annotations

    def outline(
        self,
        *,
        clamp_negative: bool = False,
        collapse_zero: bool = False,
        hidden_steps: Collection[int] = (),
    ) -> Outline:
        """The tree from its center. The children of a hidden step move up to its parent."""
        taxa = len(self.names)
        if taxa == 1:
            return [Node(None, self.names[0], source=0)]
        if collapse_zero:
            hidden_steps = self.zero_steps(clamp_negative).union(hidden_steps)
        nodes = [Node(None)]
        stack = [(child, 0) for child in reversed(self.center)]
        while stack:
            source, parent = stack.pop()
            length = self.lengths[source]
            if clamp_negative and length is not None:
                length = max(0.0, length)
            if source < taxa:
                add_node(nodes, Node(parent, self.names[source], length, source=source))
                continue
            step = source - taxa + 1
            if step not in hidden_steps:
                node = Node(parent, None, length, self.annotations_of(step), source=source)
                parent = add_node(nodes, node)
            left, right = self.pairs[step - 1]
            stack += [(right, parent), (left, parent)]
        return nodes


def _require_finite(lengths: Iterable[float]) -> None:
    if not all(map(math.isfinite, lengths)):
        raise InputError("A branch length is not finite. If the distances are huge, scale them.")


def _in_center_order(boughs: Iterable[int], taxa: int) -> tuple[int, ...]:
    """Sort the center's children: bouquets newest first, then stems."""
    return tuple(sorted(boughs, key=lambda node: -node if node >= taxa else node))


def _checked_order(
    pairs: Iterable[Sequence[int]], taxa: int
) -> tuple[tuple[Pair, ...], tuple[int, ...]]:
    boughs = set(range(taxa))
    order = []
    for node, pair in enumerate(pairs, taxa):
        try:
            a, b = map(operator.index, pair)
            boughs.remove(a)
            boughs.remove(b)
        except (KeyError, TypeError, ValueError):
            raise InputError(
                f"Step {node - taxa + 1} joins {pair!r}, which are not two boughs at that step."
            ) from None
        boughs.add(node)
        order.append((a, b) if a < b else (b, a))
    if len(order) != max(taxa - 3, 0):
        raise InputError(f"{taxa} taxa take {max(taxa - 3, 0)} steps, not {len(order)}.")
    return tuple(order), _in_center_order(boughs, taxa)


def _column(
    values: Iterable[Any] | None, size: int, convert: Callable[[Any], T], title: str
) -> tuple[T | None, ...]:
    if values is None:
        return (None,) * size
    try:
        column = tuple(None if value is None else convert(value) for value in values)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"Bad {title}: {error}.") from None
    if len(column) != size:
        raise InputError(f"Expected {size} {title}, not {len(column)}.")
    return column
