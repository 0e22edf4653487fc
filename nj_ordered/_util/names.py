"""What makes a list of taxon names valid, and the one matcher of names."""

import re
import unicodedata
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from itertools import accumulate, islice, product
from string import ascii_lowercase

from nj_ordered._util.errors import InputError, counted, quoted
from nj_ordered._util.notes import Doubt, caller_level, how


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
    """Name taxa a, b, c... or, past 26, aa, ab, ac..., so that they sort in order."""
    width = next(width for width in range(1, 9) if 26**width >= count)
    return tuple(map("".join, islice(product(ascii_lowercase, repeat=width), count)))


def _composed(name: str) -> str:
    """Join each letter to its accent. Names that come from macOS's files hold them apart."""
    return unicodedata.normalize("NFC", name)


def _as_in_newick(name: str) -> str:
    return _composed(name).strip().replace(" ", "_")


def _words(name: str) -> list[str]:
    """The runs of letters and digits, without the X that R puts before a leading digit."""
    return re.findall(r"[^\W_]+", re.sub(r"^X(?=\d)", "", _composed(name)))


def _without_punctuation(name: str) -> str:
    """Drop what ape and R rewrite or delete, but keep numbers apart: P1_11 is not P11_1."""
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(_words(name)))


def _could_be_rewritten(a: str, b: str) -> bool:
    """Whether a program could turn one name into the other. None moves a mark, as in A_BC, AB_C."""
    breaks_a, breaks_b = ({*accumulate(map(len, _words(name)))} for name in (a, b))
    return bool(breaks_a) and (breaks_a <= breaks_b or breaks_b <= breaks_a)


def _candidates(found: Iterable[str], known: Collection[str]) -> dict[str, list[str]]:
    """For each found name, the known ones that it can stand for, by the closest spelling."""
    exact = set(known)
    candidates = {name: [name] if name in exact else [] for name in found}
    spellings: list[Callable[[str], str]] = [_composed, _as_in_newick, _without_punctuation]
    for spelling in spellings:
        unmatched = [name for name, matches in candidates.items() if not matches]
        if not unmatched:
            break
        alike = defaultdict(list)
        for name in known:
            alike[spelling(name)].append(name)
        for name in unmatched:
            candidates[name] = alike.get(spelling(name), [])
            if spelling is _without_punctuation:
                candidates[name] = [x for x in candidates[name] if _could_be_rewritten(name, x)]
    return candidates


def _tell_of_spellings(matches: dict[str, str], notes: list[str] | None) -> None:
    """Tell of the names that matched under another spelling."""
    respelled = [(a, b) for a, b in matches.items() if _composed(a) != _composed(b)]
    if not respelled:
        return
    note = "{!r} was taken for {!r}".format(*respelled[0])
    if len(respelled) > 1:
        note += f", and {counted(len(respelled) - 1, 'more name')} matched under another spelling"
    _tell(f"{note}.", notes)


def hint_at_whole_names(unmatched: Iterable[str], known: Collection[str]) -> str:
    """Advise whole names if a known name is the first word of an unmatched one.

    The sentence starts with a space, to follow another. It is empty if there is no such pair.
    """
    words = {name for name in known if " " not in name}
    for name in unmatched:
        for gap in re.finditer(r"[\s_]", name):
            if (start := name[: gap.start()]) in words:
                return (
                    f" If the FASTA header {name!r} was cut to {start!r}, keep it whole with "
                    f"{how('--whole-names', 'read_distances(path, whole_names=True)')}."
                )
    return ""


def _tell(note: str, notes: list[str] | None) -> None:
    """Add a note, or without `notes`, warn."""
    if notes is None:
        warnings.warn(note, stacklevel=caller_level())
    else:
        notes.append(Doubt(note))


def match_names(
    found: Iterable[str], known: Collection[str], notes: list[str] | None = None
) -> dict[str, str]:
    """Pair the names of another file with the known ones, one to one.

    A name that could stand for two, or that another could stand for as well, is left out.
    """
    candidates = _candidates(found, known)
    claims = Counter(match for matches in candidates.values() for match in matches)
    matches = {
        name: options[0]
        for name, options in candidates.items()
        if options == [name] or (len(options) == 1 and claims[options[0]] == 1)
    }
    _tell_of_spellings(matches, notes)
    unmatched = (name for name in candidates if name not in matches)
    if hint := hint_at_whole_names(unmatched, {*known} - {*matches.values()}):
        _tell(hint.lstrip(), notes)
    return matches


def as_names(names: str | Iterable[object] | None) -> tuple[str, ...]:
    """Turn one name or several into a tuple that has each once."""
    if names is None:
        return ()
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(map(str, names)))


def require_known(
    names: str | Iterable[object] | None,
    known: Collection[str],
    notes: list[str] | None = None,
    *,
    may_lack: bool = False,
) -> list[str]:
    """The taxa that a user means, each once and as the data spells it.

    Raises:
        InputError: If a name fits two taxa, or if it fits none and the data may not lack it.
    """
    if not (wanted := as_names(names)):
        return []
    candidates = _candidates(wanted, known)
    for name, options in candidates.items():
        if len(options) > 1:
            raise InputError(
                f"{name!r} could be any of {quoted(sorted(options))}. Spell it as the data does."
            )
    unknown = [name for name, options in candidates.items() if not options]
    if unknown and not may_lack:
        raise InputError(f"No taxon is named {quoted(unknown)}.{_suggestion(unknown[0], known)}")
    matches = {name: options[0] for name, options in candidates.items() if options}
    _tell_of_spellings(matches, notes)
    return list(dict.fromkeys(matches.values()))


def to_exclude(
    names: str | Iterable[object] | None,
    known: Collection[str],
    notes: list[str] | None = None,
    *,
    may_lack: bool = False,
) -> tuple[str, ...]:
    """The taxa that a user wants left out, sorted. The arguments are those of `require_known`."""
    excluded = tuple(sorted(require_known(names, known, notes, may_lack=may_lack)))
    if len(excluded) == len(known):
        raise InputError("Every taxon is excluded, so none is left.")
    return excluded


def excluded_among(names: str | Iterable[object] | None, found: Iterable[str]) -> set[str]:
    """The found names that a user wants left out, whose faults a reader must overlook."""
    return set(require_known(names, {*found}, [], may_lack=True)) if names else set()


def _suggestion(name: str, known: Collection[str]) -> str:
    """Suggest what was meant, in a sentence to follow the refusal of an unknown name."""
    import difflib

    if {*re.split(r"[,;\s]+", name)} <= {*known}:
        return " Give each name on its own, " + how("repeating the option.", "in a list.")
    if hint := hint_at_whole_names([name], known):
        return hint
    folded = {other.casefold(): other for other in sorted(known)}
    holding = [other for other in folded if name and name.casefold() in other]
    near = sorted(holding, key=len)[:3] or difflib.get_close_matches(name.casefold(), folded)
    if not near:
        return f" The names are like {quoted(sorted(known), 3)}."
    return f" Did you mean {' or '.join(repr(folded[other]) for other in near)}?"
