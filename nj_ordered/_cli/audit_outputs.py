"""What `nj-ordered audit` prints, and the files that it writes."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

import click

from nj_ordered._cli import options
from nj_ordered._cli.console import emit, emit_json, note
from nj_ordered._cli.options import Shaping

if TYPE_CHECKING:
    from nj_ordered import Audit, BatchAudit
    from nj_ordered._audit.questions.asked import Asked
    from nj_ordered.draw._tips import TipColors

_MOST_TOPOLOGIES = 10_000


@dataclass(frozen=True)
class Outputs:
    output: str | None
    as_json: bool
    verbose: bool
    table: str | None
    taxa: str | None
    trusted: str | None
    html: str | None
    consensus: str | None
    witnesses: str | None
    topologies: str | None
    support: str | None

    @property
    def paths(self) -> list[str | None]:
        tables = [self.table, self.taxa, self.html]
        trees = [self.trusted, self.consensus, self.witnesses, self.topologies, self.support]
        return [self.output or "-", *tables, *trees]

    def collapses(self, shaping: Shaping) -> bool:
        """Whether --min-support has a tree to collapse."""
        return shaping.min_support is not None and bool(self.consensus or self.support)

    def write(
        self, found: Audit, asked: Asked, title: str, shaping: Shaping, colors: TipColors | None
    ) -> None:
        """Write the files, and then print, so that no summary comes before an error."""
        from nj_ordered._audit.report import taxa

        if self.table:
            emit(found.to_tsv(), self.table)
        if self.taxa:
            emit(taxa.write_tsv(found), self.taxa)
        if self.html:
            from nj_ordered._audit.report import html

            shown = found.phylogram(root=shaping.root)
            emit(html.write(found, title, shown, colors, asked), self.html)
        self._write_trees(found, shaping)
        self._report(found, asked)

    def _write_trees(self, found: Audit, shaping: Shaping) -> None:
        from nj_ordered._audit.result import witnesses_of

        def shaped(*, collapse_ties: bool) -> str:
            return found.phylogram(
                root=shaping.root, min_support=shaping.min_support, collapse_ties=collapse_ties
            ).to_newick()

        if self.trusted:
            emit(found.trusted_newick(root=shaping.root), self.trusted)
        if self.witnesses:
            emit("\n".join(tree.to_newick() for tree in witnesses_of(found)), self.witnesses)
        if self.topologies:
            emit("\n".join(islice(found.topologies(), _MOST_TOPOLOGIES)), self.topologies)
            if (found.topology_count or 0) > _MOST_TOPOLOGIES:
                note(f"Wrote only the first {_MOST_TOPOLOGIES:,} topologies.")
        if self.consensus and shaping.is_asked:
            emit(shaped(collapse_ties=True), self.consensus)
        elif self.consensus:
            emit(found.consensus_newick(), self.consensus)
        if self.support and shaping.is_asked:
            emit(shaped(collapse_ties=shaping.min_support is not None), self.support)
        elif self.support:
            emit(found.support_newick(), self.support)

    def _report(self, found: Audit, asked: Asked) -> None:
        """Print the answers to any questions, and the whole audit if there are none or with -v."""
        from nj_ordered._audit.result import cautions_of

        answers = "" if self.as_json else asked.to_text(found)
        shows_audit = not self.as_json and (self.verbose or not answers)
        if self.output or not shows_audit:
            for line in cautions_of(found):
                note(line)
        if self.as_json:
            emit_json(found.to_dict() | asked.to_dict(), self.output)
        else:
            parts = [found.to_text(verbose=self.verbose) if shows_audit else "", answers]
            emit("\n\n".join(filter(None, parts)), self.output)

    def write_batch(self, batch: BatchAudit) -> None:
        if self.html:
            emit(batch.to_html(), self.html)
        if self.as_json:
            emit_json(batch.to_dict(), self.output)
        else:
            emit(str(batch), self.output)


def _file_option(name: str, what: str) -> options.Decorator:
    return click.option(f"--{name}", metavar="PATH", help=f"Also write {what}.")


output_options = options.group(
    "outputs",
    Outputs,
    options.output,
    options.as_json,
    click.option(
        "-v", "--verbose", is_flag=True, help="Add the cone, the margins and the tie rules."
    ),
    _file_option("table", "one row for each group, with its members and evidence, as TSV"),
    _file_option("taxa", "one row for each taxon, with its missing calls and changes, as TSV"),
    _file_option("trusted", "the trusted groups alone, as a tree with no lengths"),
    _file_option("html", "a report in one self-contained page"),
    _file_option("consensus", "the tree with its dependent splits collapsed"),
    _file_option("witnesses", "NJ trees that between them lack every dependent split"),
    _file_option("topologies", f"the distinct NJ topologies, up to {_MOST_TOPOLOGIES:,}"),
    _file_option("support", "the tree with its bootstrap support"),
)
