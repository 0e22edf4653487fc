"""The table of taxa, and the suspects among them."""

from __future__ import annotations

from dataclasses import fields
from statistics import median
from typing import TYPE_CHECKING

from nj_ordered._audit.evidence.taxa import Taxon
from nj_ordered._util.errors import counted
from nj_ordered._util.notes import how
from nj_ordered._util.plain_text import MOST_ROWS, Section
from nj_ordered._util.spreadsheet import tsv

if TYPE_CHECKING:
    from nj_ordered._audit.result import Audit


_MISFITS = {
    "reversed": "is on the other strand: take its reverse complement, and align again",
    "unrelated": "is about as far from most others as chance",
}


def why_suspect(taxon: Taxon) -> str:
    """Say why a taxon is a suspect. Empty if it is none."""
    reasons = [_MISFITS[taxon.misfit]] if taxon.misfit else []
    if taxon.thin:
        reasons.append(f"{taxon.missing:.0%} of its calls are missing")
    if taxon.maybe_mixed and not taxon.misfit:
        reasons.append(
            f"may be a mixture ({taxon.repeated:,} repeated changes, {taxon.private:,} private)"
        )
    return "; ".join(reasons)


def write_tsv(audit: Audit) -> str:
    """Write every taxon as TSV. Columns are only added on the right, for scripts that count."""
    columns = [field.name for field in fields(Taxon)]
    columns.insert(columns.index("suspect") + 1, "why")
    rows = [vars(taxon) | {"why": why_suspect(taxon)} for taxon in audit.taxa]
    return tsv([columns, *([row[column] for column in columns] for row in rows)])


def the_table_of_taxa() -> str:
    return f"{how('--taxa FILE', 'audit.taxa')} has every taxon"


def suspects(audit: Audit) -> list[Section]:
    taxa = audit.taxa
    found = [taxon for taxon in taxa if taxon.suspect]
    if not found:
        return []
    found.sort(key=lambda x: (bool(x.misfit), x.thin and x.missing, x.repeated), reverse=True)
    title = f"{counted(len(found), 'suspect taxon', 'suspect taxa')}: check, or leave out with "
    title += how("--exclude NAME", "exclude=[...]")
    lines = []
    if any(taxon.thin for taxon in found):
        lines.append(
            f"The median taxon lacks {median(x.missing or 0 for x in taxa):.0%} of its calls."
        )
    if audit._cautions.missing_calls and any(taxon.maybe_mixed for taxon in found):
        lines.append("Deal with the missing calls first: they can make a taxon look mixed.")
    rows = [[taxon.name, why_suspect(taxon)] for taxon in found[:MOST_ROWS]]
    return [Section(title, lines, ["taxon", "why"], rows, [0, 1], total=len(found))]
