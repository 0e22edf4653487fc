"""Sets of characters in NEXUS, such as `1-10 15 20-.\\3`, and those that a file leaves out."""

import re

from nj_ordered._formats.nexus_blocks import Block
from nj_ordered._util.errors import InputError
from nj_ordered._util.notes import Doubt

_ITEM = re.compile(r"(\d+|\.)(?:\s*-\s*(\d+|\.)(?:\s*\\\s*(\d+))?)?(?![\w.])|'([^']*)'|([^\s,]+)")
_DEFINITION = re.compile(r"\s*(\*?)\s*('[^']*'|[^\s=(]+)\s*(\([^)]*\))?([^=]*)=(.*)", re.S)


class Sets:
    """Reads sets as numbers from 1. They may name the file's CHARSETs."""

    def __init__(self, blocks: list[tuple[str, Block]], sites: int) -> None:
        self.blocks, self.sites = blocks, sites
        self._charsets = {_key(match[2]): match for match in self._definitions("charset")}

    def _definitions(self, command: str) -> list[re.Match[str]]:
        texts = (block[command][1] for _, block in self.blocks if command in block)
        matches = (_DEFINITION.match(part) for text in texts for part in text.split(";"))
        return [match for match in matches if match]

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
        for default in [match for match in self._definitions("exset") if match[1]][-1:]:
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
        for default in [match for match in self._definitions("wtset") if match[1]][-1:]:
            weights = re.findall(r"([\d.]+)\s*:", default[5]) or default[5].split()
            if {weight.removesuffix(".0") for weight in weights} - {"1"}:
                ignored.append("default WTSET, which weights the characters,")
        return [Doubt(f"The {each} was not applied.") for each in ignored]


def _key(name: str) -> str:
    return name.strip("'").replace(" ", "_").lower()
