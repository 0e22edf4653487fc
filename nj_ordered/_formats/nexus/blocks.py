"""The blocks, commands and words of a NEXUS file."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from nj_ordered._formats.parsed import declared_taxa
from nj_ordered._formats.trees.newick import comment_end
from nj_ordered._util.errors import InputError

# A quote may hold a line break, but an apostrophe that is never closed must not swallow the rest.
_QUOTED = r"'(?:[^'\n]|'')*'|'(?:[^']|'')*'(?![^\s,;:)\[])"
_SPECIAL = re.compile(rf"(?<![^\s=\](),])(?:{_QUOTED})|[\[;=]")
_REPEATED = ("charset", "exset", "eliminate", "wtset", "options")  # They are joined by semicolons.

Block = dict[str, tuple[int, str]]  # command -> its line and its arguments


class Command(NamedTuple):
    line: int
    name: str  # in lower case
    arguments: str  # with comments cut down to their line breaks
    value: str  # all that follows the first equals sign, with its comments


def commands(text: str) -> Iterator[Command]:
    """Split a NEXUS file into its commands, which end in semicolons."""
    heading = re.search("#nexus", text, re.I)
    at = heading.end() if heading else 0
    line = text.count("\n", 0, at) + 1
    pieces: list[str] = []
    value_start = None
    while match := _SPECIAL.search(text, at):
        pieces.append(text[at : match.start()])
        at = match.end()
        if match[0] == "[":
            at = comment_end(text, match.start())
            pieces.append("\n" * text.count("\n", match.start(), at))
        elif match[0] != ";":
            pieces.append(match[0])
            if match[0] == "=" and value_start is None:
                value_start = at
        else:
            whole = "".join(pieces)
            value = text[value_start or at : match.start()]
            if word := re.match(r"\s*(\w+)", whole):
                yield Command(
                    line + word[0].count("\n"), word[1].lower(), whole[word.end() :], value
                )
            line = line + whole.count("\n")
            pieces = []
            value_start = None
    rest = ("".join(pieces) + text[at:]).split(None, 1)
    if rest and rest[0].lower() == "matrix":
        raise InputError("The MATRIX has no closing semicolon. The file may be truncated.")


def blocks(text: str) -> list[tuple[str, Block]]:
    found: list[tuple[str, Block]] = []
    for line, name, arguments, _ in commands(text):
        if name == "begin":
            found.append((arguments.strip().lower(), {}))
        elif found:
            block = found[-1][1]
            if name in _REPEATED and name in block:
                arguments = f"{block[name][1]};{arguments}"
            block[name] = line, arguments
    return found


def only_block(found: list[tuple[str, Block]], *names: str) -> Block | None:
    matching = [block for name, block in found if name in names and "matrix" in block]
    if len(matching) > 1:
        raise InputError(
            f"There are {len(matching)} {names[0].upper()} blocks. Keep one to a file."
        )
    return matching[0] if matching else None


def taxa_block(found: list[tuple[str, Block]]) -> Block:
    return next((block for name, block in found if name == "taxa"), {})


def settings(block: Block, command: str) -> dict[str, str]:
    arguments = block.get(command, (0, ""))[1]
    pairs = re.findall(r"""(\w+)(?:\s*=\s*("[^"]*"|'[^']*'|\w+\s*\([^)]*\)|\S+))?""", arguments)
    return {key.lower(): value.strip("\"'") for key, value in pairs}


def stated_taxa(block: Block, taxa: Block) -> int:
    stated = {**settings(taxa, "dimensions"), **settings(block, "dimensions")}.get("ntax", "")
    if not stated.isdecimal():
        raise InputError("The number of taxa is not stated. Add DIMENSIONS NTAX=...;")
    return declared_taxa(stated)


def words(text: str, *, commas: bool = False) -> list[str]:
    """Split text into unquoted words at white space, and at commas too if asked."""
    found = re.findall(_QUOTED + (r"|[^\s,]+" if commas else r"|\S+"), text)
    return [w[1:-1].replace("''", "'") if len(w) > 1 and w[0] == w[-1] == "'" else w for w in found]


def is_on(options: dict[str, str], name: str, default: bool) -> bool:
    if name in options:
        return options[name].lower() not in ("no", "false")
    return default and f"no{name}" not in options
