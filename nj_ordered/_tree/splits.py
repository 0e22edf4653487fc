"""Splits as bit masks over the sorted names: small, and comparable between trees."""

import random
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import compress
from operator import xor

from nj_ordered._tree.join import Pair
from nj_ordered._util.errors import InputError

Split = frozenset[str]

_DIGIT_TO_FLAG = bytes.maketrans(b"01", b"\0\1")


def is_group(size: int, taxa: int, *, has_first_name: bool) -> bool:
    """Whether this side of an edge is the one that a reader calls the group: the smaller.

    Of equal halves it is the split itself, which lacks the first name in sorted order.
    """
    return 2 * size < taxa or (2 * size == taxa and not has_first_name)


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

    def group(self, step: int) -> int:
        """The side of a step's split that a reader calls the group."""
        return self.smaller_side(self.masks[step - 1])

    def smaller_side(self, clade: int) -> int:
        """The same for any branch, given by either side."""
        mask = self.side(clade)
        is_own = is_group(mask.bit_count(), len(self.sorted_names), has_first_name=False)
        return mask if is_own else mask ^ self.everyone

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


class Fingerprints:
    """Numbers that tell the splits of trees on the same taxa apart, in 16 bytes each.

    Each taxon has 128 random bits, and a clade the exclusive or of its taxa's. Those of all taxa
    cancel, so both sides of a split have one number. Two splits share one with a chance of 2**-128.
    """

    def __init__(self, names: Iterable[str]) -> None:
        first, *others = sorted(names)
        source = random.Random(0)
        self._of_taxon = {name: source.getrandbits(128) for name in others}
        self._of_taxon[first] = reduce(xor, self._of_taxon.values(), 0)

    def of(self, names: Sequence[str], pairs: Iterable[Sequence[int]]) -> list[int]:
        """The fingerprint of each step's split, in the tree with these leaves and joins."""
        found = [self._of_taxon[name] for name in names]
        for a, b in pairs:
            found.append(found[a] ^ found[b])
        return found[len(names) :]


def conflict(a: int, b: int) -> bool:
    """Whether no tree has both of these splits."""
    return a & b not in (0, a, b)


def lowest_bit(mask: int) -> int:
    return mask & -mask


def single_bits(mask: int) -> Iterator[int]:
    while mask:
        yield lowest_bit(mask)
        mask &= mask - 1
