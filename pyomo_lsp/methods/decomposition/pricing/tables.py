"""Tabulate each period's cost, shortage and stock at the points of a grid."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....problem.arrays import Floats, Indices, Mask, ragged
from ....problem.demand.demand import Demand
from ....problem.demand.distribution import STANDARD_STEPS
from ...plant.plant import Plant
from ...plant.terms import Quantity
from ...run import Run
from .grid import Grid
from .kernels.arguments import ABOVE, BELOW, COST, SHORTAGE, STOCK, Curve, Tables, Tail, TailTable
from .kernels.loops import KERNELS
from .kernels.tabulation import add_curve

_STEPS_AN_ENTRY = 3  # of the kernel's innermost loops
_ENTRIES_AT_ONCE = 200_000  # a skewed distribution's formulas need some twenty arrays of this size


@dataclass(frozen=True)
class _Term:
    """A curve of the functions, with its demand, which is that up to `lag` periods before."""

    curve: Curve
    demand: Demand
    lag: int


def tabulate(plant: Plant, grid: Grid, run: Run, *, lowered: bool) -> Tables:
    """Exact values, `lowered` at each point by the most that the chords on either side overshoot.

    Between points the chords then lie below the true functions, which is what makes the bound true.
    """
    terms = list(_terms(plant, grid, lowered))
    tables = _empty_tables(grid, [term.curve for term in terms])
    tails = _Tails(plant, grid)
    scratch = Tail(
        added=np.empty(grid.longest), chance=np.empty(grid.longest), density=np.empty(grid.longest)
    )
    steps = _STEPS_AN_ENTRY * int((tables.curve_stop - tables.curve_first).sum())
    for term in terms:
        curve = term.curve
        for cells, known in tails.of(term):
            KERNELS.call(add_curve, [tables, curve, cells, known, scratch], steps, run)
        for side, slope in ((BELOW, -curve.per_backlog), (ABOVE, curve.per_stock)):
            tables.height[..., side] -= slope * curve.need[..., None]
            tables.slope[..., side] += slope
    return tables


def function_count(plant: Plant) -> int:
    return 1 + (STOCK if Quantity.STOCK in plant.rows.terms else SHORTAGE)


def _terms(plant: Plant, grid: Grid, lowered: bool) -> Iterator[_Term]:
    """One for each part of the measure, and one for wanted supply."""
    known_supply = plant.known_supply

    def weightless_curve(demand: Demand, low: Floats, high: Floats, is_lowered: bool) -> Curve:
        first, stop = grid.span(low - known_supply, high - known_supply)
        return Curve(
            first=first,
            stop=stop,
            need=demand.mean - known_supply,
            std=demand.std,
            ample=high - known_supply,
            per_stock=np.zeros((*known_supply.shape, function_count(plant))),
            per_backlog=np.zeros((*known_supply.shape, function_count(plant))),
            pack=plant.pack,
            is_lowered=is_lowered,
        )

    for part in plant.measure.parts:
        periods = slice(1 - part.lag, plant.periods + 1 - part.lag)
        demand = plant.demand[:, periods]
        low = np.minimum(plant.quantiles[:, periods, 0], demand.mean)
        high = np.maximum(plant.quantiles[:, periods, -1], demand.mean)
        curve = weightless_curve(demand, low, high, lowered and part.lies_below_its_chords)
        curve.per_backlog[..., SHORTAGE] = part.sign
        if part.lag == 0:
            curve.per_stock[..., COST] = plant.holding_cost
            curve.per_backlog[..., COST] = plant.backlog_cost
            if Quantity.STOCK in plant.rows.terms:
                curve.per_stock[..., STOCK] = 1
        yield _Term(curve, demand, part.lag)

    if plant.has_wants:
        wanted = np.where(np.isinf(plant.wanted_supply), known_supply, plant.wanted_supply)
        demand = Demand(wanted, np.zeros(wanted.shape))
        curve = weightless_curve(demand, wanted, wanted, is_lowered=False)
        curve.per_backlog[..., COST] = plant.wanted_price
        yield _Term(curve, demand, lag=0)


def _empty_tables(grid: Grid, curves: list[Curve]) -> Tables:
    """With room for the points at which any of the curves bends."""
    first = np.min([curve.first for curve in curves], axis=0)
    stop = np.max([curve.stop for curve in curves], axis=0)
    shape = curves[0].per_stock.shape
    lengths = np.broadcast_to((stop - first)[..., None], shape)
    return Tables(
        points=grid.points,
        first_point=grid.first,
        curve_first=first,
        curve_stop=stop,
        curve_offset=lengths.cumsum().reshape(shape) - stop[..., None],
        curved=np.zeros(lengths.sum()),
        height=np.zeros((*shape, len((BELOW, ABOVE)))),
        slope=np.zeros((*shape, len((BELOW, ABOVE)))),
    )


class _Tails:
    """`Distribution.tail` at the points of each cell. A lagged curve mostly repeats the period before."""

    def __init__(self, plant: Plant, grid: Grid) -> None:
        self._plant = plant
        self._grid = grid
        self._added = np.empty(0)
        self._chance = np.empty(0)
        self._first_entry = np.zeros(plant.known_supply.shape, int)

    def of(self, term: _Term) -> Iterator[tuple[Indices, TailTable]]:
        """Groups of cells, each with its table."""
        is_left = np.ones(self._first_entry.shape, bool)
        for distribution, where in term.demand.families(is_left.shape):
            if (standard := distribution.standard_tail) is not None:
                is_left &= ~where
                added, chance, density = standard.T
                bell = TailTable(Tail(added, chance, density), STANDARD_STEPS, self._first_entry)
                yield np.flatnonzero(where), bell
        if not is_left.any():
            return
        is_new = is_left & (term.demand.std > 0)
        if term.lag == 1:
            self._first_entry = np.roll(self._first_entry, 1, axis=1)
            is_new[:, 1:] &= np.diff(self._plant.known_supply) != 0
        if is_new.any():
            self._work_out(term, is_new)
        own = Tail(self._added, self._chance, density=np.empty(0))
        yield np.flatnonzero(is_left), TailTable(own, steps=0, first_entry=self._first_entry)

    def _work_out(self, term: _Term, where: Mask) -> None:
        """Append the entries of those cells."""
        item, _ = np.nonzero(where)
        first = self._grid.first[item] + term.curve.first[where]
        stop = self._grid.first[item] + term.curve.stop[where]
        demand = term.demand[where]
        known_supply = self._plant.known_supply[where]
        self._first_entry[where] = len(self._added) + (stop - first).cumsum() - (stop - first)

        added = [self._added]
        chance = [self._chance]
        step = max(_ENTRIES_AT_ONCE // self._grid.longest, 1)
        for start in range(0, len(item), step):
            cells = slice(start, start + step)
            cell, point = ragged(first[cells], stop[cells])
            supply = self._grid.points[point] + known_supply[cells][cell]
            own_added, own_chance = demand[cells][cell].tail(supply)
            added.append(own_added)
            chance.append(own_chance)
        self._added = np.concatenate(added)
        self._chance = np.concatenate(chance)
