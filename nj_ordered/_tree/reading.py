"""Read any program's tree: from a path, from Newick or NEXUS text, or from a toolkit's object."""

import io
import os
import re
from contextlib import suppress

from nj_ordered._export import toolkits
from nj_ordered._formats.sources import Source, decode_companion, naming, read_whole
from nj_ordered._formats.trees import newick
from nj_ordered._nodes.outline import STEP, Outline
from nj_ordered._tree import recover, tables
from nj_ordered._util.errors import InputError

_NEXUS = re.compile(r"\s*#nexus\b", re.I)
_PHYLOXML = re.compile(r"\s*(<[?!][^>]*>\s*)*<(\w+:)?phyloxml", re.I)
_NEWICK = re.compile(r"\s*(\[.*?\]\s*)?\(", re.S)


def holds_tree(content: bytes) -> bool:
    """Whether a file is a tree, and not data. A NEXUS file with both is data."""
    head = content[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    if _NEXUS.match(head):
        return not re.search(rb"(?im)(^|;)\s*matrix\b", content.replace(b"\0", b""))
    last = content[-100:].rstrip(b"\0 \t\r\n")[-1:]
    is_json = head.lstrip().startswith("{") and last == b"}"
    return bool(is_json or _PHYLOXML.match(head) or (_NEWICK.match(head) and last in b");]"))


def _parse(text: str) -> Outline:
    # Every tree imports this module, and few are ever read.
    from nj_ordered._formats.nexus import trees as nexus
    from nj_ordered._formats.trees import phyloxml

    if _NEXUS.match(text):
        return nexus.read(text)
    if text.lstrip().startswith("{"):
        return tables.read_json(text).outline()
    if _PHYLOXML.match(text):
        return phyloxml.read(text)
    nodes = newick.read(text)
    # Labels are steps only if they make a whole order, and the top does not say 100%.
    if STEP not in text and len(nodes) > 4 and nodes[0].name != "100":
        with suppress(InputError):
            return recover.join_order(newick.read_steps(text)).outline()
    return nodes


def read_file(source: Source, encoding: str | None = None) -> Outline:
    with naming(source):
        return _parse(decode_companion(read_whole(source), encoding, []))


def read_outline(tree: object) -> Outline:
    if isinstance(tree, str):
        text = tree.lstrip("\ufeff")
        is_text = "\n" in text or text.rstrip().endswith((";", ">", "}")) or _NEWICK.match(text)
        return _parse(text) if is_text and not os.path.isfile(tree) else read_file(tree)
    if isinstance(tree, os.PathLike | io.IOBase):
        return read_file(tree)  # type: ignore[arg-type]
    if hasattr(tree, "phylogram"):
        raise InputError(f"Expected a tree, not {type(tree).__name__}. Pass its phylogram().")
    return toolkits.bridge_for(tree).outline_of(tree)
