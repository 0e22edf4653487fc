"""The blocks, commands and words of a NEXUS file."""

import re
from collections.abc import Iterator

from nj_ordered._formats.parsed import declared_taxa
from nj_ordered._support.errors import InputError

_QUOTED = r"'(?:[^'\n]|'')*'"
_WORD = re.compile(rf"{_QUOTED}|\S+")
_BRACKET = re.compile(r"[\[\]]")
_SPECIAL = re.compile(rf"(?<![^\s=\]]){_QUOTED}|[\[;]")
_REPEATED = ("charset", "exset", "eliminate")  # Their arguments are joined by semicolons.

Block = dict[str, tuple[int, str]]  # command -> its line and its arguments


def _comment_end(text: str, start: int) -> int:
    depth = 0
    for bracket in _BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "[" else -1
        if depth == 0:
            return bracket.end()
    line = text.count("\n", 0, start) + 1
    raise InputError(f"line {line}: This comment is never closed. The file may be truncated.")


def _commands(text: str) -> Iterator[str]:
    """The text between semicolons. Comments are cut down to their line breaks."""
    pieces, at = [], 0
    while match := _SPECIAL.search(text, at):
        pieces.append(text[at : match.start()])
        at = match.end()
        if match[0] == ";":
            yield "".join(pieces)
            pieces = []
        elif match[0] == "[":
            at = _comment_end(text, match.start())
            pieces.append("\n" * text.count("\n", match.start(), at))
        else:
            pieces.append(match[0])
    rest = ("".join(pieces) + text[at:]).split(None, 1)
    if rest and rest[0].lower() == "matrix":
        raise InputError("The MATRIX has no closing semicolon. The file may be truncated.")


def blocks(text: str) -> list[tuple[str, Block]]:
    found: list[tuple[str, Block]] = []
    start = re.search("#nexus", text, re.I)
    at = start.end() if start else 0
    line = text.count("\n", 0, at) + 1
    for command in _commands(text[at:]):
        if word := re.match(r"\s*(\w+)", command):
            name, arguments = word[1].lower(), command[word.end() :]
            if name == "begin":
                found.append((arguments.strip().lower(), {}))
            elif found:
                block = found[-1][1]
                if name in _REPEATED and name in block:
                    arguments = f"{block[name][1]};{arguments}"
                block[name] = line + word[0].count("\n"), arguments
        line += command.count("\n")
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


def words(text: str) -> list[str]:
    found = _WORD.findall(text)
    return [w[1:-1].replace("''", "'") if len(w) > 1 and w[0] == w[-1] == "'" else w for w in found]


def is_on(options: dict[str, str], name: str, default: bool) -> bool:
    if name in options:
        return options[name].lower() not in ("no", "false")
    return default and f"no{name}" not in options
