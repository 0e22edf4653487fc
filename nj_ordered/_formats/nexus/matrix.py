"""The DISTANCES block of a NEXUS file."""

from nj_ordered._formats.nexus.blocks import Block, is_on, settings, stated_taxa, words
from nj_ordered._formats.numbers import NumberReader
from nj_ordered._formats.parsed import Layout, ParsedMatrix
from nj_ordered._util.errors import InputError


def read_block(block: Block, taxa_commands: Block, decimal: str | None) -> ParsedMatrix:
    taxa = stated_taxa(block, taxa_commands)
    options = settings(block, "format")
    triangle = options.get("triangle", "lower").lower()
    layout = Layout(triangle != "upper", is_on(options, "diagonal", True), triangle != "lower")
    labelled = is_on(options, "labels", True)
    line, matrix = block["matrix"]
    listed = words({**taxa_commands, **block}.get("taxlabels", (0, ""))[1])

    rows: list[list[str]] = []
    labels = 1 if labelled else 0  # in each row
    if labelled and is_on(options, "interleave", False):
        by_name: dict[str, list[str]] = {}
        for row in filter(None, map(words, matrix.split("\n"))):
            if row[0] in by_name:
                by_name[row[0]] += row[1:]
            else:
                by_name[row[0]] = row
        rows = list(by_name.values())
    else:
        tokens = words(matrix)
        at = 0
        for index in range(taxa):
            end = at + labels + layout.width(index, taxa)
            rows.append(tokens[at:end])
            at = end
        if tokens[at:]:
            rows.append(tokens[at:])
    expected = [labels + layout.width(index, taxa) for index in range(taxa)]
    if list(map(len, rows)) != expected:
        raise InputError(
            f"line {line}: The MATRIX has {sum(map(len, rows)):,} entries, but NTAX and FORMAT "
            f"call for {sum(expected):,}. Check TRIANGLE, DIAGONAL and LABELS."
        )
    numbers = NumberReader(decimal or ".", tabs=False, size=len(matrix))
    unknown = options.get("missing", "?")
    texts = (" ".join("?" if c == unknown else c or "?" for c in row[labels:]) for row in rows)
    values = [numbers.row(text, line) for text in texts]
    if [len(row) + labels for row in values] != expected:
        raise InputError(f"line {line}: A quoted name stands where the MATRIX needs a number.")
    names = [row[0] for row in rows] if labelled else listed or None
    return ParsedMatrix(names, layout.fill(values, taxa), None, layout.diagonal, "distance")
