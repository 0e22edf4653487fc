"""phyloXML. Biopython recurses to read it, and so fails on a deep tree."""

import math
from xml.etree import ElementTree

from nj_ordered._nodes.outline import KEYS, ROOTED, Outline, flatten
from nj_ordered._util.errors import InputError

# Where a leaf's name may be, the likeliest first.
_NAMES = (
    "{*}name",
    "{*}sequence/{*}name",
    "{*}taxonomy/{*}scientific_name",
    "{*}taxonomy/{*}code",
)


def _number(text: str | None) -> float | None:
    if not (text and text.strip()):
        return None
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"Not valid phyloXML: {text!r} is not a number.")
    return number


def read(text: str) -> Outline:
    try:
        document = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"Not valid phyloXML: {error}.") from None
    roots = document.findall("{*}phylogeny/{*}clade")
    if len(roots) != 1:
        raise InputError(f"Expected one phyloXML tree, but found {len(roots)}.")
    nodes = flatten(roots[0], lambda clade: clade.findall("{*}clade"))
    for node in nodes:
        clade = node.source
        node.source = None
        names = map(clade.findtext, _NAMES[:1] if node.children else _NAMES)
        node.name = next(filter(None, names), None)
        node.length = _number(clade.findtext("{*}branch_length", clade.get("branch_length")))
        node.support = _number(clade.findtext("{*}confidence"))
        found = {x.get("ref", "").replace(":", "_"): x.text for x in clade.findall("{*}property")}
        node.annotations = {key: found[key].strip() for key in KEYS if found.get(key)}
    nodes[0].annotations[ROOTED] = document.find("{*}phylogeny[@rooted='true']") is not None
    return nodes
