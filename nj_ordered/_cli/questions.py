"""The questions that `nj-ordered audit` takes: --group, --groups-by and --against."""

from collections.abc import Sequence

from nj_ordered._audit.questions.asked import Asked
from nj_ordered._audit.questions.by_value import ask_by
from nj_ordered._audit.questions.comparison import TreeComparison, other_tree
from nj_ordered._audit.result import Audit
from nj_ordered._cli.console import note
from nj_ordered._cli.loading import source
from nj_ordered._formats.metadata import Metadata
from nj_ordered._tree.phylogram import from_foreign
from nj_ordered._tree.reading import read_file
from nj_ordered._util.names import require_known


class Questions:
    """They are read before the audit is run, so that a slip in one costs no time."""

    def __init__(
        self,
        taxa: Sequence[str],
        metadata: str | None,
        group: Sequence[str],
        groups_by: Sequence[str],
        against: str | None,
    ) -> None:
        self.group = require_known(group, taxa)
        notes: list[str] = []
        self.columns = {
            column: Metadata(metadata).column(column, taxa, notes).values for column in groups_by
        }
        for text in dict.fromkeys(notes):
            note(text)
        self.other_tree = None
        if against:
            self.other_tree = other_tree(from_foreign(read_file(source(against))), taxa)

    def answered(self, audit: Audit) -> Asked:
        return Asked(
            audit.ask(self.group) if self.group else None,
            {x: ask_by(audit, values) for x, values in self.columns.items()},
            TreeComparison(audit, self.other_tree) if self.other_tree else None,
        )
