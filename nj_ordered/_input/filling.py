"""Give each missing call the state of the nearest taxon that has one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nj_ordered._input.alphabets import MISSING
from nj_ordered._input.calls import Characters
from nj_ordered._input.site_counts import SiteCounter
from nj_ordered._input.variation import Variation
from nj_ordered._util.arrays import Array, Floats, Ints, Progress
from nj_ordered._util.threads import map_rows

_MOST_CELLS = 1 << 22  # that are looked at in one go


def _nearest_first(shares: Floats, common: Floats, by_name: Ints) -> Iterator[Ints]:
    """Yield the rows that share a site with this one, in batches, the nearest first."""
    least = shares.min()
    for chosen in (shares == least, shares > least):
        rows = np.flatnonzero(chosen & (common > 0))
        rows = rows[np.lexsort((by_name[rows], -common[rows], shares[rows]))]
        first = 0
        while first < len(rows):
            yield rows[first : 4 * first + 2]
            first = 4 * first + 2


def _donors(states: Variation, sites: Ints, batches: Iterator[Ints]) -> Ints:
    """For each site, the first of these taxa that has it, or -1."""
    cells = states.columns.cells
    is_called = states.columns.table != MISSING
    donors = np.full(len(sites), -1)
    lacking = np.arange(len(sites))
    for rows in batches:
        for taxa in np.array_split(states.taxa[rows], 1 + len(rows) * len(lacking) // _MOST_CELLS):
            if len(taxa) and len(lacking):
                has = is_called[cells[taxa[:, None], sites[lacking]]]
                found = has.any(axis=0)
                donors[lacking[found]] = taxa[has.argmax(axis=0)[found]]
                lacking = lacking[~found]
        if not len(lacking):
            break
    return donors


def filled(
    characters: Characters, states: Variation, progress: Progress | None
) -> tuple[Characters, int]:
    """A copy with the calls filled, and their number. `states` has one column for each site.

    The nearest taxon has the least share of differing sites, then the most sites in common, and
    then the first name. A taxon that has no site in common with any other stays as it is.
    """
    size = len(states.taxa)
    names = characters.names
    # Identical taxa share a row, which stands in the order of names where the first of them does.
    in_name_order = states.row_of[sorted(range(len(names)), key=names.__getitem__)]
    by_name = np.unique(in_name_order, return_index=True)[1]
    cells = states.columns.cells
    is_missing = states.columns.table == MISSING
    counter = SiteCounter(states, np.ones(cells.shape[1]), transitions=False)
    can_fill = states.calls > 0
    result: Array = characters.rows.copy()

    def fill(first: int, stop: int) -> int:
        gaps = {
            row: np.flatnonzero(is_missing.take(cells[states.taxa[row]]) & can_fill)
            for row in range(first, stop)
        }
        rows = np.array([row for row, sites in gaps.items() if len(sites)], np.int64)
        count = 0
        common, differing = counter.counts(rows, size)[:2]
        common[np.arange(len(rows)), rows] = 0
        shares = np.divide(differing, common, out=np.full_like(common, np.inf), where=common > 0)
        for index, row in enumerate(rows.tolist()):
            donors = _donors(
                states, gaps[row], _nearest_first(shares[index], common[index], by_name)
            )
            sites = gaps[row][donors >= 0]
            result[states.taxa[row], sites] = characters.rows[donors[donors >= 0], sites]
            count += len(sites) * int(states.copies[row])
        return count

    count = sum(map_rows(fill, size, size * counter.pair_cost + cells.shape[1], 16, progress))
    for taxon, first in enumerate(states.taxa[states.row_of].tolist()):
        if first != taxon:
            result[taxon] = result[first]
    return replace(characters, rows=result), count
