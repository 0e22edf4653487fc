"""Build the state of a run from a square matrix, which is only read."""

import math
from typing import Any

import numpy as np

from nj_ordered._engine.rows import seal_row, split
from nj_ordered._engine.state import NONE, State, allocate, state_kernel
from nj_ordered._support.arrays import Array, Floats, Ints
from nj_ordered._support.jit import add_in_any_order, float_bits, kernel, unsigned
from nj_ordered._support.threads import map_rows


def _survey_in_numpy(
    matrix: Array, first: int, stop: int, grid: Floats, salt: Ints, sums: Floats, hashes: Ints
) -> None:
    values: Any = matrix[first:stop].astype(np.float64) * grid[0] + 0.0
    sums[:, first:stop] = np.sum(split(values, grid[1], grid[2]), axis=2)
    bits = values.view(np.int64)
    hashes[first:stop] = (bits ^ (bits >> 32)) @ salt


@kernel(python=_survey_in_numpy)
def _survey(
    matrix: Array, first: int, stop: int, grid: Floats, salt: Ints, sums: Floats, hashes: Ints
) -> None:
    scale, coarse, fine = grid[0], grid[1], grid[2]
    for i in range(first, stop):
        row = matrix[i]
        sum_coarse = sum_fine = 0.0
        digest = 0
        for j in range(len(row)):
            value = row[j] * scale + 0.0  # The addition turns -0.0 into 0.0.
            high, low = split(value, coarse, fine)
            sum_coarse = add_in_any_order(sum_coarse, high)
            sum_fine = add_in_any_order(sum_fine, low)
            bits = float_bits(value)
            digest += (bits ^ (bits >> 32)) * salt[j]
        sums[0, i], sums[1, i], hashes[i] = sum_coarse, sum_fine, digest


@state_kernel(1.5)
def _pool_identical(
    state: State, matrix: Array, order: Ints, hashes: Ints, table: Ints, sources: Ints
) -> None:
    """Give each distinct row a slot. `table` is an empty hash table of slots."""
    now = state.now
    for node in range(len(order)):
        row, digest = matrix[order[node]], hashes[order[node]]
        entry = (digest ^ (digest >> 32)) % len(table)
        while table[entry] != NONE:
            source = sources[table[entry]]
            if hashes[source] == digest:
                other, differences = matrix[source], 0
                for j in range(len(row)):
                    differences += row[j] != other[j]
                if differences == 0:
                    break
            entry = (entry + 1) % len(table)
        if table[entry] == NONE:
            table[entry], sources[now.slots] = now.slots, order[node]
            state.first_member[now.slots] = NONE
            now.slots += 1
        slot = state.slot[node] = table[entry]
        state.next_member[node] = state.first_member[slot]
        state.first_member[slot] = node
        state.members[slot] += 1


@state_kernel(2)
def _copy(state: State, matrix: Array, sources: Ints, scale: float, first: int, stop: int) -> None:
    for slot in range(first, stop):
        source, target = matrix[sources[slot]], state.cells[state.start[slot] :]
        for j in range(slot):
            target[j] = np.float64(source[unsigned(sources[j])]) * scale + 0.0
        seal_row(state, slot)


def safe_scale(largest: float) -> float:
    """A power of two that keeps sums of extreme distances from overflowing or vanishing."""
    exponent = math.frexp(largest)[1]
    return 1.0 if abs(exponent) < 800 else 2.0 ** (-800 if exponent > 0 else 800)


def expect_loads(taxa: int, count: int) -> None:
    cells = count * taxa * taxa
    _survey.expect(cells * 1e-8)
    _pool_identical.expect(count * taxa * 2e-6 + cells * 5e-8)
    _copy.expect(cells * 2e-7)


def load(matrix: Array, order: Ints, largest: float, tolerance: float, random: int) -> State:
    """Start a run in which node i is row `order[i]`, and distances are times `safe_scale`."""
    taxa, scale = len(order), safe_scale(largest)
    expect_loads(taxa, 1)
    state = allocate(taxa, largest * scale, tolerance, random)
    grid = np.array([scale, state.now["coarse"], state.now["fine"]])
    salt = np.arange(1, taxa + 1) * 0x2545F4914F6CDD1D
    salt = (salt ^ (salt >> 29)) * 0x5851F42D4C957F2D | 1
    sums, hashes = np.empty((2, taxa)), np.empty(taxa, np.int64)
    map_rows(lambda first, stop: _survey(matrix, first, stop, grid, salt, sums, hashes), taxa, taxa)

    sources = np.empty(taxa, np.int64)
    _pool_identical(state, matrix, order, hashes, np.full(2 * taxa + 1, NONE), sources)
    slots = int(state.now["slots"])
    state.sum_coarse[:slots], state.sum_fine[:slots] = sums[:, sources[:slots]]
    state.u[:slots] = (state.sum_coarse[:slots] + state.sum_fine[:slots]) * (1.0 / (taxa - 2))
    map_rows(lambda first, stop: _copy(state, matrix, sources, scale, first, stop), slots, taxa)
    return state
