"""What makes a list of taxon names valid, and how other programs respell them."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from itertools import islice, product
from string import ascii_lowercase

from nj_ordered._util.errors import InputError, quoted
from nj_ordered._util.notes import how


def unique_names(names: Iterable[object]) -> tuple[str, ...]:
    result = tuple(str(name) for name in names)
    if not result:
        raise InputError("There are no taxa.")
    if len(set(result)) < len(result):
        repeated = [name for name, count in Counter(result).items() if count > 1]
        raise InputError(f"Duplicate names: {quoted(repeated)}. Give each taxon a name of its own.")
    return result


def require_same_taxa(found: Collection[str], expected: Collection[str]) -> None:
    faults = []
    if extra := sorted({*found} - {*expected}):
        faults.append(f"has the unknown {quoted(extra)}")
    if lacking := sorted({*expected} - {*found}):
        faults.append(f"lacks {quoted(lacking)}")
    if faults:
        raise InputError(f"The taxa differ: the tree {' and '.join(faults)}.")


def numbered_names(count: int) -> tuple[str, ...]:
    return tuple(map(str, range(count)))


def lettered_names(count: int) -> tuple[str, ...]:
    """a, b, c... or, past 26 taxa, aa, ab, ac..., which sort in the same order."""
    width = next(width for width in range(1, 9) if 26**width >= count)
    return tuple(map("".join, islice(product(ascii_lowercase, repeat=width), count)))


def _composed(name: str) -> str:
    """Names that come from macOS's file names hold a letter and its accent as two characters."""
    return unicodedata.normalize("NFC", name)


_SPELLINGS: tuple[Callable[[str], str], ...] = (
    lambda name: name,
    lambda name: _composed(name).strip().replace(" ", "_"),  # as Newick does
    lambda name: re.sub(r"[\W_]", "", _composed(name)),  # ape rewrites brackets, commas and quotes.
    lambda name: re.sub(r"^X(?=\d)|[\W_]", "", _composed(name)),  # R puts an X before a digit.
)


def match_names(found: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """For each found name, the known one that it alone can stand for, if there is one."""
    matches: dict[str, str] = {}
    left, free = list(found), list(known)
    for key in _SPELLINGS:
        alike = defaultdict[str, tuple[list[str], list[str]]](lambda: ([], []))
        for side, names in enumerate((left, free)):
            for name in names:
                alike[key(name)][side].append(name)
        matches |= {a[0]: b[0] for a, b in alike.values() if len(a) == len(b) == 1}
        taken = set(matches.values())
        left, free = [x for x in left if x not in matches], [x for x in free if x not in taken]
    return matches


def as_names(names: str | Iterable[object] | None) -> tuple[str, ...]:
    """Each once. A single name may stand for a list of one."""
    if names is None:
        return ()
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(map(str, names)))


def require_known(names: str | Iterable[object] | None, known: Collection[str]) -> list[str]:
    """The taxa that a user means, each once and as the data spells it."""
    wanted = as_names(names)
    if not wanted:
        return []
    spelled = {_composed(name): name for name in known} | {name: name for name in known}
    found = {name: spelled.get(name, spelled.get(_composed(name))) for name in wanted}
    if unknown := [name for name, match in found.items() if match is None]:
        raise InputError(f"No taxon is named {quoted(unknown)}.{suggestion(unknown[0], known)}")
    return list(dict.fromkeys(name for name in found.values() if name is not None))


def to_exclude(names: str | Iterable[object] | None, known: Collection[str]) -> tuple[str, ...]:
    """The taxa that a user wants left out, sorted."""
    excluded = tuple(sorted(require_known(names, known)))
    if len(excluded) == len(known):
        raise InputError("Every taxon is excluded, so none is left.")
    return excluded


def suggestion(name: str, known: Collection[str]) -> str:
    """A sentence to follow the refusal of an unknown name."""
    import difflib

    if {*re.split(r"[,;\s]+", name)} <= {*known}:
        return " Give each name on its own, " + how("repeating the option.", "in a list.")
    folded = {other.casefold(): other for other in sorted(known)}
    holding = [other for other in folded if name and name.casefold() in other]
    near = sorted(holding, key=len)[:3] or difflib.get_close_matches(name.casefold(), folded)
    if not near:
        return f" The names are like {quoted(sorted(known), 3)}."
    return f" Did you mean {' or '.join(repr(folded[other]) for other in near)}?"
