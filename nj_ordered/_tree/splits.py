"""Splits as bit masks over the sorted names: small, and comparable between trees."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress

from nj_ordered._support.errors import InputError
from nj_ordered._tree.join import Pair

Split = frozenset[str]

_DIGIT_TO_FLAG = bytes.maketrans(b"01", b"\0\1")


class SplitTable:
    """A tree's splits. Bit 0 is the first name, and a split's mask never has it."""

    def __init__(self, names: Sequence[str], pairs: Iterable[Pair]) -> None:
        self.sorted_names = sorted(names)
        self.everyone = (1 << len(names)) - 1
        self.bits = {name: 1 << place for place, name in enumerate(self.sorted_names)}
        #: For each node id, the leaves below it.
        self.clades = [self.bits[name] for name in names]
        for a, b in pairs:
            self.clades.append(self.clades[a] | self.clades[b])
        #: For each step, its split.
        self.masks = [self.side(clade) for clade in self.clades[len(names) :]]
        self.steps = {mask: step for step, mask in enumerate(self.masks, 1)}

    def side(self, clade: int) -> int:
        return clade ^ self.everyone if clade & 1 else clade

    def mask_of(self, names: Iterable[str]) -> int:
        try:
            return self.side(sum(self.bits[name] for name in set(names)))
        except KeyError as error:
            raise InputError(f"The tree has no taxon named {error}.") from None

    def sorted_names_in(self, mask: int) -> list[str]:
        flags = f"{mask:b}"[::-1].encode().translate(_DIGIT_TO_FLAG)
        return list(compress(self.sorted_names, flags))

    def names_in(self, mask: int) -> Split:
        return frozenset(self.sorted_names_in(mask))


def conflict(a: int, b: int) -> bool:
    """Whether no tree has both of these splits."""
    return a & b not in (0, a, b)


def lowest_bit(mask: int) -> int:
    return mask & -mask


def single_bits(mask: int) -> Iterator[int]:
    while mask:
        yield lowest_bit(mask)
        mask &= mask - 1
