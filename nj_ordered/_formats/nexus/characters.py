"""The DATA or CHARACTERS block of a NEXUS file.

Not Biopython's reader, which renames duplicates, refuses U in DNA and is quadratic.
"""

import re
from dataclasses import replace

import numpy as np

from nj_ordered._formats.characters.shared import (
    letters_in,
    records_by_length,
    require_shape,
    with_dots_resolved,
)
from nj_ordered._formats.nexus.blocks import Block, is_on, settings, stated_taxa, taxa_block, words
from nj_ordered._formats.parsed import TextFile
from nj_ordered._input.alignment import Letters
from nj_ordered._input.alphabets import INVALID, MISSING, STANDARD_SYMBOLS, state_table
from nj_ordered._util.arrays import Bytes
from nj_ordered._util.errors import InputError
from nj_ordered._util.notes import Doubt

_MARKS = {"gap": "-", "missing": "?", "matchchar": "."}
_ALPHABETS = {
    **dict.fromkeys(("dna", "rna", "nucleotide"), "dna"),
    "protein": "protein",
    **dict.fromkeys(("standard", "restriction", "binary"), "standard"),
}
_SEVERAL_STATES = re.compile(r"[{(][^{}()]*[})]")

_ITEM = re.compile(r"(\d+|\.)(?:\s*-\s*(\d+|\.)(?:\s*\\\s*(\d+))?)?(?![\w.])|'([^']*)'|([^\s,]+)")
_DEFINITION = re.compile(r"\s*(\*?)\s*('[^']*'|[^\s=(]+)\s*(\([^)]*\))?([^=]*)=(.*)", re.S)


class Sets:
    """Reads sets as numbers from 1. They may name the file's CHARSETs."""

    def __init__(self, blocks: list[tuple[str, Block]], sites: int) -> None:
        self.blocks = blocks
        self.sites = sites
        self._charsets = {_key(match[2]): match for match in self._definitions("charset")}

    def _definitions(self, command: str) -> list[re.Match[str]]:
        texts = (block[command][1] for _, block in self.blocks if command in block)
        matches = (_DEFINITION.match(part) for text in texts for part in text.split(";"))
        return [match for match in matches if match]

    def _default(self, command: str) -> re.Match[str] | None:
        """The definition that is in force: the last one with a star."""
        starred = [match for match in self._definitions(command) if match[1]]
        return starred[-1] if starred else None

    def _defined(self, definition: re.Match[str], depth: int) -> set[int]:
        if "vector" in f"{definition[3]} {definition[4]}".lower():
            flags = re.sub(r"\s", "", definition[5])
            return {site for site, flag in enumerate(flags, 1) if flag == "1"}
        return self.members(definition[5], depth)

    def members(self, text: str, depth: int = 0) -> set[int]:
        found: set[int] = set()
        for first, last, stride, quoted, bare in _ITEM.findall(text):
            name = _key(quoted or bare)
            if first:
                start, stop = (
                    self.sites if x == "." else int(x[:20]) for x in (first, last or first)
                )
                if not 1 <= start <= stop <= self.sites:
                    raise InputError(f"Characters {start}-{stop} are not among the {self.sites:,}.")
                found.update(range(start, stop + 1, int(stride[:20] or 1) or 1))
            elif name in self._charsets and depth < 20:
                found |= self._defined(self._charsets[name], depth + 1)
            elif name == "all":
                found.update(range(1, self.sites + 1))
            else:
                raise InputError(f"The set of characters {quoted or bare!r} is not defined.")
        return found

    def left_out(self, matrix: Block, notes: list[str]) -> set[int]:
        """The characters that ELIMINATE or the default EXSET, the one with a star, leaves out."""
        found = self.members(matrix.get("eliminate", (0, ""))[1].replace(";", " "))
        if default := self._default("exset"):
            found |= self._defined(default, 0)
        if found:
            notes.append(
                f"Left out {len(found):,} characters, as the file's ELIMINATE or EXSET says."
            )
        return found

    def not_applied(self) -> list[str]:
        """A note on each assumption that would change the distances."""
        ignored = [
            f"{name.upper()} block's EXCLUDE or DELETE"
            for name, block in self.blocks
            if "exclude" in block or "delete" in block
        ]
        commands = (text for _, x in self.blocks for key, (_, text) in x.items() if key != "matrix")
        if any(re.search(r"gapmode\s*=\s*newstate", text, re.I) for text in commands):
            ignored.append("option GAPMODE=NEWSTATE, which makes a gap a state,")
        if default := self._default("wtset"):
            weights = re.findall(r"([\d.]+)\s*:", default[5]) or default[5].split()
            if {weight.removesuffix(".0") for weight in weights} - {"1"}:
                ignored.append("default WTSET, which weights the characters,")
        return [Doubt(f"The {each} was not applied.") for each in ignored]


def _key(name: str) -> str:
    return name.strip("'").replace(" ", "_").lower()


def read_block(block: Block, blocks: list[tuple[str, Block]], file: TextFile) -> Letters:
    notes = file.notes
    taxa = stated_taxa(block, taxa_block(blocks))
    stated = settings(block, "dimensions").get("nchar", "")
    options = settings(block, "format")
    datatype = options.get("datatype", "").lower()
    if datatype == "continuous":
        raise InputError(
            "These are continuous characters. Compute their distances, and give those."
        )
    if not stated.isdecimal() or "transpose" in options or not is_on(options, "labels", True):
        raise InputError("Only a labelled, untransposed NEXUS matrix with NCHAR can be read.")
    sites = int(stated[:100])
    names, sequences = _rows(file, block, taxa, sites, is_on(options, "interleave", False))
    meanings = _meanings(options)
    letters = letters_in(file, names, [sequence.translate(meanings) for sequence in sequences])
    require_shape(letters, taxa, sites)
    if "matchchar" in options:
        letters = replace(
            letters, rows=np.where(letters.rows == ord("."), letters.rows[0], letters.rows)
        )
    else:
        letters = with_dots_resolved(letters, notes)

    sets = Sets(blocks, sites)
    typed = letters.rows
    notes += sets.not_applied()
    letters = _in_declared_alphabet(letters, datatype, options, sets)
    if left_out := sets.left_out(block, notes):
        kept = [site for site in range(1, sites + 1) if site not in left_out]
        rows, typed = (x.take(np.array(kept, int) - 1, axis=1) for x in (letters.rows, typed))
        letters = replace(letters, rows=rows, sites=kept)
    return letters if np.array_equal(typed, letters.rows) else replace(letters, typed=typed)


def _rows(
    file: TextFile, block: Block, taxa: int, sites: int, interleaved: bool
) -> tuple[list[str], list[str]]:
    """Read the MATRIX as names and sequences."""
    line, matrix = block["matrix"]
    names: list[str] = []
    pieces: list[list[str]] = []
    filled = sites
    rows = [*filter(None, map(words, matrix.split("\n")))]
    if not interleaved and len(by_length := _by_length(words(matrix), sites)) == taxa:
        rows = by_length
    elif not interleaved and file.excluded(row[0] for row in rows):
        plain = [words(_SEVERAL_STATES.sub("?", row)) for row in matrix.split("\n")]
        return records_by_length(file, [*filter(None, plain)], sites)
    for index, row in enumerate(rows):
        if len(names) < taxa if interleaved else filled >= sites:
            names.append(row.pop(0))
            pieces.append([])
            filled = 0
        elif interleaved and _spelling(name := row.pop(0)) != _spelling(names[index % taxa]):
            raise InputError(f"line {line}: Expected {names[index % taxa]!r}, found {name!r}.")
        # A site with several states is missing, like any ambiguity code.
        piece = _SEVERAL_STATES.sub("?", "".join(row))
        pieces[index % taxa if interleaved else -1].append(piece)
        filled += len(piece)
    return names, ["".join(parts) for parts in pieces]


def _by_length(tokens: list[str], sites: int) -> list[list[str]]:
    """Split words into each name and its states. Line ends count only if it is interleaved."""
    rows: list[list[str]] = []
    filled = sites
    unclosed = ""
    for token in tokens:
        if filled >= sites:
            rows.append([token])
            filled = 0
            continue
        rows[-1].append(token)
        piece = _SEVERAL_STATES.sub("?", unclosed + token)
        unclosed = piece if "(" in piece or "{" in piece else ""
        filled += 0 if unclosed else len(piece)
    return rows if filled == sites else []


def _spelling(name: str) -> str:
    return name.replace("_", " ").lower()


def _meanings(options: dict[str, str]) -> dict[int, str]:
    """What EQUATE, GAP, MISSING and MATCHCHAR make of the symbols that they name."""
    marks = {options[key]: mark for key, mark in _MARKS.items() if len(options.get(key, "")) == 1}
    equated = re.findall(r"(\S)\s*=\s*([{(][^})]*[})]|\S)", options.get("equate", ""))
    meanings = {}
    for symbol, meaning in equated:
        states = re.sub(r"[\s,{}()]", "", meaning)
        for spelling in {symbol} if "respectcase" in options else {symbol.lower(), symbol.upper()}:
            meanings[spelling] = marks.get(states, states) if len(states) == 1 else "?"
    return {ord(symbol): mark for symbol, mark in (meanings | marks).items() if len(symbol) == 1}


def _in_declared_alphabet(
    letters: Letters, datatype: str, options: dict[str, str], sets: Sets
) -> Letters:
    """Set the alphabet. Data of several types becomes standard, with ambiguity codes missing."""
    alphabet = _ALPHABETS.get(datatype)
    symbols = re.sub(r"\s", "", options.get("symbols", ""))
    if datatype.startswith("mixed"):
        # A part is a type and its characters, which may themselves be separated by commas.
        parts = re.findall(r"([a-z]+)\s*:([^a-z)]*)", datatype)
        if not parts or any(kind not in _ALPHABETS for kind, _ in parts):
            raise InputError(f"Cannot read DATATYPE={options['datatype']}.")
        rows = letters.rows.copy()
        for kind, members in parts:
            at = np.array(sorted(sets.members(members)), int) - 1
            rows[:, at] = _as_standard(_ALPHABETS[kind])[rows[:, at]]
        return replace(letters, rows=rows, alphabet="standard")
    if alphabet in ("dna", "protein"):
        table = state_table(alphabet)
        extra = [ord(x) for x in symbols if x.isascii() and table[ord(x)] == INVALID]
        if extra and np.isin(letters.rows, extra).any():  # such as gaps that are coded as 0 and 1
            return replace(letters, rows=_as_standard(alphabet)[letters.rows], alphabet="standard")
    elif alphabet or (symbols and not datatype and not set(symbols.upper()) <= set("ACGTU")):
        return replace(
            _with_own_symbols(letters, symbols, "respectcase" in options), alphabet="standard"
        )
    return replace(letters, alphabet=alphabet)


def _as_standard(alphabet: str) -> Bytes:
    letters = np.arange(256, dtype=np.uint8)
    letters[state_table(alphabet) == MISSING] = ord("?")
    if alphabet == "dna":
        letters[list(b"Uu")] = ord("T")
    return letters


def _with_own_symbols(letters: Letters, symbols: str, respect_case: bool) -> Letters:
    """Give a spare symbol to each that the standard alphabet would take for another, or refuse."""
    present = [chr(code) for code in np.flatnonzero(letters.tally())]
    spare = [x for x in STANDARD_SYMBOLS if x not in present and x.lower() not in present]
    table = np.arange(256, dtype=np.uint8)
    states = state_table("standard")
    for symbol in present:
        is_own_state = symbol in symbols and symbol not in "-?.~" and states[ord(symbol)] < 0
        if is_own_state or (respect_case and symbol.islower() and symbol.upper() in present):
            if not spare:
                raise InputError(f"There are more than {len(STANDARD_SYMBOLS)} states.")
            table[ord(symbol)] = ord(spare.pop())
    return replace(letters, rows=table[letters.rows])
