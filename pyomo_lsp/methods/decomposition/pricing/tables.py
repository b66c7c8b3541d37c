"""Each period's cost and shortage at the levels of a grid."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....problem.arrays import Array, ragged
from ....problem.demand.demand import Demand
from ....problem.demand.distribution import STANDARD_STEPS
from ...plant.plant import Plant
from ...run import Run
from .grid import Grid
from .kernels.dispatch import KERNELS
from .kernels.tabulation import add_curve

_STEPS_AN_ENTRY = 3


@dataclass(frozen=True)
class Tables:
    """Far from a period's demand both functions are straight, so only the levels between are tabulated.

    For each item and period, `curved` has the first of those levels, their stop, and the entry that level 0
    would have. `straight` has a height and a slope for: cost below, cost above, shortage below, and above.
    """

    grid: Grid
    curved: Array
    cost: Array
    shortage: Array
    straight: Array


@dataclass(frozen=True)
class _Curve:
    """One convex part of the two functions: what stock and backlog against some demand count for."""

    demand: Demand
    low: Array
    high: Array
    stock_cost: Array
    backlog_cost: Array
    sign: int
    lag: int = 0


def _curves(plant: Plant) -> Iterator[_Curve]:
    free = np.zeros(plant.known.shape)
    for lag, sign in plant.measure.parts:
        periods = slice(1 - lag, plant.periods + 1 - lag)
        low, high = plant.quantiles[:, periods, 0], plant.quantiles[:, periods, -1]
        stock, backlog = (free, free) if lag else (plant.holding_cost, plant.backlog_cost)
        demand = plant.demand[:, periods]
        yield _Curve(
            demand, np.minimum(low, demand.mean), np.maximum(high, demand.mean), stock, backlog, sign, lag
        )
    if plant.wanted_price.any():
        wanted = np.where(np.isinf(plant.wanted), plant.known, plant.wanted)
        yield _Curve(Demand(wanted, free), wanted, wanted, free, plant.wanted_price, 0)


def tabulate(plant: Plant, grid: Grid, run: Run, *, lowered: bool) -> Tables:
    """Exact values, `lowered` at each level by the most that the chords on either side overshoot.

    Between levels the chords then lie below the true functions, which is what makes the bound true.
    """
    curves = list(_curves(plant))
    spans = np.array([grid.span(curve.low - plant.known, curve.high - plant.known) for curve in curves])
    first, stop = spans[:, 0].min(axis=0).ravel(), spans[:, 1].max(axis=0).ravel()
    curved, entries = np.column_stack([first, stop, (stop - first).cumsum() - stop]), (stop - first).sum()
    tables = Tables(grid, curved, np.zeros(entries), np.zeros(entries), np.zeros((*plant.known.shape, 8)))
    tails, work = _Tails(plant, grid), np.empty(3 * np.diff(grid.first).max())
    for curve, span in zip(curves, spans, strict=True):
        need = curve.demand.mean - plant.known
        by_cell = (need, curve.demand.std, curve.high - plant.known, curve.stock_cost, curve.backlog_cost)
        for cells, standard, tail in tails.of(curve, *span):
            arguments = [
                *(len(cells), plant.periods, float(curve.sign), int(lowered and curve.sign > 0)),
                *(STANDARD_STEPS, len(tail) * standard, cells, grid.first, grid.levels, curved, *span),
                *(np.asarray(values, float) for values in (*by_cell, plant.pack)),
                *(tails.line, tail, work, tables.cost, tables.shortage),
            ]
            KERNELS.call(add_curve, arguments, _STEPS_AN_ENTRY * entries, run)
        for line, slope in ((0, -curve.backlog_cost), (2, curve.stock_cost), (4, -curve.sign)):
            tables.straight[..., line] -= slope * need
            tables.straight[..., line + 1] += slope
    return tables


class _Tails:
    """`Distribution.tail` at the levels of each cell. A lagged curve mostly repeats the period before."""

    def __init__(self, plant: Plant, grid: Grid) -> None:
        self._plant, self._grid, self._tail = plant, grid, np.empty((0, 2))
        self.line = np.zeros(plant.known.shape, np.int64)

    def of(self, curve: _Curve, first: Array, stop: Array) -> Iterator[tuple[Array, bool, Array]]:
        """Groups of cells, whether their table is a standard one, and the table."""
        plant, demand = self._plant, curve.demand
        is_left = np.ones(plant.known.shape, bool)
        for distribution, where in demand.families(is_left.shape):
            if (standard := distribution.standard_tail) is not None:
                is_left &= ~where
                yield np.flatnonzero(where), True, standard
        is_new = is_left & (demand.std > 0)
        if curve.lag == 1:
            self.line = np.roll(self.line, 1, axis=1)
            is_new[:, 1:] &= np.diff(plant.known) != 0
        if is_new.any():
            item, lengths = np.nonzero(is_new)[0], (stop - first)[is_new]
            owner, g = ragged(first[is_new], stop[is_new])
            supply = self._grid.levels[self._grid.first[item][owner] + g] + plant.known[is_new][owner]
            self.line[is_new] = len(self._tail) + lengths.cumsum() - lengths
            self._tail = np.vstack([self._tail, np.column_stack(demand[is_new][owner].tail(supply))])
        if is_left.any():
            yield np.flatnonzero(is_left), False, self._tail
