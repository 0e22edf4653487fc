"""`Comparison`: columns under a model that counts differences."""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from nj_ordered._input.columns import Columns
from nj_ordered._input.formulas import TRANSITION_MODELS, apply_model
from nj_ordered._input.site_counts import SiteCounter, SiteCounts, column_counts
from nj_ordered._input.storage import Computed, Square, Storage, Triangle, triangle_start
from nj_ordered._input.variation import Variation
from nj_ordered._util.arrays import Floats, Ints, Progress
from nj_ordered._util.errors import InputError
from nj_ordered._util.memory import ENGINE, TRIANGLE, memory_limit, require_memory
from nj_ordered._util.threads import map_rows

_LARGEST_TRIANGLE = 3 << 30  # bytes. Beyond this, rows are computed again and not stored.


class Comparison:
    """Columns under a model that counts differences.

    With `merge`, equal sequences share a row, so the model must put them at 0.
    """

    def __init__(
        self,
        columns: Columns,
        model: str,
        deletion: str,
        *,
        gamma: float | None = None,
        merge: bool = True,
    ) -> None:
        self.variation = Variation(columns, merge=merge)
        self.model = model
        self.deletion = deletion
        self.gamma = gamma
        self.transitions = model in TRANSITION_MODELS

    @cached_property
    def _bases(self) -> list[Ints]:
        return [self.variation.count_of(base) for base in range(4 if self.model == "tn93" else 0)]

    def _base_totals(self, weights: Floats) -> Floats:
        """Count each base. As in ape, this is done before any site is deleted."""
        return np.array([(counts * weights).sum() for counts in self._bases])

    def used(self, weights: Floats) -> Floats:
        """The weight of each column, from that of each site."""
        if spread := self.variation.columns.spread:
            weights = weights[spread.site]
        if self.deletion == "complete":
            weights = weights * self.variation.is_complete
            if not weights.any():
                raise InputError(
                    "Complete deletion leaves no comparable site: every column has a gap or an "
                    "ambiguity code. Use --deletion pairwise."
                )
        return weights

    def _zero_diagonal(self, block: Floats, rows: Ints) -> Floats:
        """Set the diagonal to 0 for rows of one taxon.

        A shared row's own cell is the distance between its taxa, which may be undefined.
        """
        alone = np.flatnonzero(self.variation.copies[rows] == 1)
        block[alone, rows[alone]] = 0
        return block

    def storage(self, weights: Floats, progress: Progress | None = None) -> Storage:
        size = len(self.variation.taxa)
        row_of = self.variation.row_of
        held = self.variation.columns.cells.nbytes
        require_memory(size, ENGINE, held)
        counter = SiteCounter(self.variation, self.used(weights), transitions=self.transitions)
        totals = self._base_totals(weights)
        length = weights.sum()

        def rows_of(rows: Ints, stop: int) -> Floats:
            block = apply_model(self.model, self.gamma, counter.counts(rows, stop), totals, length)
            return self._zero_diagonal(block, rows)

        room = memory_limit() - ENGINE * size * size - held - counter.bytes
        is_stored = TRIANGLE * size * size < min(_LARGEST_TRIANGLE, room // 2)
        cells = np.empty(triangle_start(size) if is_stored else 0)

        def fill(first: int, stop: int) -> float:
            block = rows_of(np.arange(first, stop), stop)
            if is_stored:
                for row, values in enumerate(block, first):
                    cells[triangle_start(row) : triangle_start(row + 1)] = values[: row + 1]
            return float(np.maximum(block.max(), -block.min()))

        largest = np.max(map_rows(fill, size, size * counter.pair_cost, 16, progress))
        if is_stored:
            return Triangle(cells, size, float(largest), row_of)
        return Computed(rows_of, size, float(largest), row_of)

    def without_each(self, sites: Iterable[int], count: int) -> Iterator[Storage]:
        """The distances with one of the `count` sites left out, by taking away what it added."""
        variation = self.variation
        weights = np.ones(count)
        rows = np.arange(len(variation.taxa))
        used = self.used(weights)
        spread = variation.columns.spread
        whole = SiteCounter(variation, used, transitions=self.transitions).counts(rows, len(rows))
        totals = self._base_totals(weights)
        for site in sites:
            counts = whole
            for column in variation.columns_of(site):
                states = variation.columns.table[variation.columns.cells[variation.taxa, column]]
                own = column_counts(states, transitions=self.transitions)
                if spread:
                    own = own._replace(
                        compared=own.compared * spread.compared[column],
                        differing=own.differing * spread.differing[column],
                    )
                if used[column]:
                    counts = SiteCounts(*map(np.subtract, counts, own))
            left = totals - [bases[site] for bases in self._bases]
            matrix = self._zero_diagonal(
                apply_model(self.model, self.gamma, counts, left, count - 1), rows
            )
            yield Square(matrix, float(max(matrix.max(), -matrix.min())), variation.row_of)
