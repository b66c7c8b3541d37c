"""Price all items, in chunks and on all threads, and turn the outcome into a bound."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ...problem.loss import Array
from ..plant import Plant
from ..run import Run
from .branch import Branch
from .columns import Columns
from .dynamic_programme import cheapest_plans, columns_of
from .grid import Tables, halved, supply_levels, tabulate
from .lot_reach import LotReach

T = TypeVar("T")

_CHUNK_CELLS = 1_500_000


class OutOfTime(Exception):
    """Raised deep in the search; what was proven or found before it stays valid."""


def lagrangian_bound(plant: Plant, branch: Branch, priced: Array, prices: Array) -> float:
    """Each item's least priced cost, less the worth of the limits."""
    limited = prices > 0
    return float(priced.sum() - prices[limited] @ np.append(plant.limit, branch.most)[limited])


def _chunks(plant: Plant, count: int) -> list[slice]:
    chunks = min(-(-plant.items * plant.periods * count // _CHUNK_CELLS), plant.items)
    size = -(-plant.items // chunks)
    return [slice(first, min(first + size, plant.items)) for first in range(0, plant.items, size)]


def _each(run: Run, work: Callable[[int], T], count: int) -> list[T]:
    def checked(number: int) -> T:
        if run.clock.expired():
            raise OutOfTime
        return work(number)

    return run.map(checked, range(count))


def bound_on_grid(plant: Plant, prices: Array, count: int, run: Run, *, with_costs: bool = True) -> float:
    """The bound that `prices` prove on a grid of `count` levels, holding only a chunk's tables at a time."""
    chunks, branch = _chunks(plant, count), Branch.root(plant)

    def price(number: int) -> Array:
        items = chunks[number]
        tables = tabulate(plant, items, supply_levels(plant, items, count))
        plans = cheapest_plans(plant, items, tables, prices, branch, with_costs=with_costs)
        return _priced(plans, branch, prices, with_costs)

    return lagrangian_bound(plant, branch, np.concatenate(_each(run, price, len(chunks))), prices)


def _priced(plans: Columns, branch: Branch, prices: Array, with_costs: bool) -> Array:
    free = plans if with_costs else replace(plans, cost=np.where(np.isinf(plans.cost), np.inf, 0))
    return branch.priced(free, prices)


class Pricer:
    """Holds every item's tables. A `rough` one has exact values in half the memory, but proves nothing."""

    def __init__(self, plant: Plant, count: int, run: Run, *, rough: bool = False) -> None:
        self.plant, self.run, self.is_rough = plant, run, rough
        self.chunks = _chunks(plant, count)
        self.reaches: list[LotReach] | None = None
        self.work = 0.0
        self._tabulate(lambda number: supply_levels(plant, self.chunks[number], count))

    def _tabulate(self, levels_of: Callable[[int], Array]) -> None:
        def build(number: int) -> Tables:
            tables = tabulate(self.plant, self.chunks[number], levels_of(number), lowered=not self.is_rough)
            if self.is_rough:
                return Tables(tables.levels, tables.holding_cost.astype("f4"), tables.shortage.astype("f4"))
            return tables

        self.tables = _each(self.run, build, len(self.chunks))
        self.levels = np.concatenate([tables.levels for tables in self.tables])

    @property
    def cells(self) -> int:
        return self.levels.size * self.plant.periods

    def refine(self) -> None:
        self._tabulate(lambda number: halved(self.tables[number].levels))
        if self.reaches:
            self.limit_lots()

    def limit_lots(self) -> None:
        pairs = zip(self.tables, self.chunks, strict=True)
        self.reaches = [LotReach(tables.levels, self.plant.largest_lot[items]) for tables, items in pairs]

    def price(self, prices: Array, branch: Branch, *, with_costs: bool = True) -> tuple[Columns, float]:
        """Each item's cheapest plan, and the bound that they prove."""

        def price(number: int) -> Columns:
            reach = self.reaches[number] if self.reaches else None
            items, tables = self.chunks[number], self.tables[number]
            return cheapest_plans(self.plant, items, tables, prices, branch, reach, with_costs=with_costs)

        self.work += 1.6 + self.cells / 200_000
        plans = Columns.join(_each(self.run, price, len(self.chunks)))
        return plans, lagrangian_bound(self.plant, branch, _priced(plans, branch, prices, with_costs), prices)

    def costed(self, item: Array, setup: Array, level: Array) -> Columns:
        """Plans on the current tables, ordered by chunk, less those whose lots are out of reach."""
        parts: list[Columns] = []
        for number, (items, tables) in enumerate(zip(self.chunks, self.tables, strict=True)):
            mine = np.flatnonzero((items.start <= item) & (item < items.stop))
            if self.reaches:
                mine = mine[self.reaches[number].allows(item[mine] - items.start, level[mine])]
            if mine.size or not parts:
                parts.append(
                    columns_of(self.plant, items, tables, item[mine] - items.start, setup[mine], level[mine])
                )
        return Columns.join(parts)
