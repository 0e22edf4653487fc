"""MEGA files, which hold sequences or distances."""

import re

from nj_ordered._formats.characters import mega as characters
from nj_ordered._formats.matrices import mega as matrices
from nj_ordered._formats.parsed import ParsedMatrix, TextFile, filled_lines
from nj_ordered._input.alignment import Letters

# The heading, commands, comments, and the title and quoted comments of old versions.
_NOT_DATA = re.compile(
    r'\A[\s\S]*?#mega\b|^[ \t]*![^;]*;?|\[[^\[\]]*\]|^title\b.*|(?<!\S)"[^"]*"', re.I | re.M
)


def read(file: TextFile) -> Letters | ParsedMatrix:
    command = re.search(r"!format([^;]*)", file.text, re.I)
    pairs = re.findall(r"(\w+)\s*=\s*(\S+)", command[1] if command else "")
    settings = {key.lower(): value for key, value in pairs}
    lines = filled_lines(_NOT_DATA.sub(lambda match: "\n" * match[0].count("\n"), file.text))
    if "datatype" in settings:
        is_matrix = settings["datatype"].lower().startswith("dist")
    else:
        is_matrix = bool(lines) and re.search(r"\d\s*$", lines[-1].text) is not None
    return (matrices.read if is_matrix else characters.read)(lines, settings, file)
