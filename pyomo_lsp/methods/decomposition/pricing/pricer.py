"""Price all items, in chunks and on all threads, and turn the outcome into a bound."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ....problem.arrays import Array
from ....solvers.clock import OutOfTime
from ...plant.limits import Charges
from ...plant.plant import Plant
from ...run import Run
from .branch import Branch, least_made
from .columns import Columns
from .floors import within_floors
from .grid import Grid, grid_for
from .paths import Paths, Programme, Terms
from .tables import Tables, tabulate

T = TypeVar("T")

_CHUNK_CELLS = 1_000_000


@dataclass(frozen=True)
class Floors:
    """The most shortage of each item, kept inside its pricing; and the price that this last took."""

    allowed: Array
    price: Array
    splits: int = 0

    @classmethod
    def taken_from(cls, plant: Plant, prices: Array | None) -> tuple[Plant, "Floors | None"]:
        """The plant without its hard floors, and those."""
        limits = plant.limits
        allowed = limits.room[limits.floor_row]
        if np.isinf(allowed).all():
            return plant, None
        rest = limits.changing(limits.floor_row[np.isfinite(allowed)], size=np.inf)
        start = np.zeros(plant.items) if prices is None else prices[limits.floor_row]
        return replace(plant, limits=rest, least_made=least_made(plant)), cls(allowed, start)


class Pricer:
    """With `proves` it gives true bounds from lowered tables; without, true plans and an estimate.

    Unless it `holds_tables`, they are made anew for each pricing, and only a chunk's are in memory at a time.
    """

    def __init__(
        self,
        plant: Plant,
        count: int,
        run: Run,
        *,
        proves: bool,
        floors: Floors | None = None,
        holds_tables: bool = True,
    ) -> None:
        self.plant, self.run, self.proves, self.floors, self._count = plant, run, proves, floors, count
        chunks = min(-(-plant.cells * count * (4 if floors else 1) // _CHUNK_CELLS), plant.items)
        size = -(-plant.items // chunks)
        self._chunks = [slice(first, min(first + size, plant.items)) for first in range(0, plant.items, size)]
        self._tables = self._each(self._tabulate) if holds_tables else []
        self.work = 0.0

    def _each(self, work: Callable[[int], T]) -> list[T]:
        def checked(number: int) -> T:
            if self.run.clock.expired():
                raise OutOfTime
            return work(number)

        return self.run.map(checked, range(len(self._chunks)))

    def _tabulate(self, number: int, coarser: Grid | None = None) -> Tables:
        part = self.plant.part(self._chunks[number]) if len(self._chunks) > 1 else self.plant
        grid = coarser.halved(part.pack) if coarser else grid_for(part, self._count, for_proof=self.proves)
        return tabulate(part, grid, self.run, lowered=self.proves)

    @property
    def levels(self) -> list[Array]:
        return [line for tables in self._tables for line in tables.grid.lines]

    @property
    def cells(self) -> int:
        return (
            sum(len(tables.grid.levels) for tables in self._tables) * self.plant.periods * self.plant.routes
        )

    def refine(self) -> bool:
        """Halve the grid's cells; False if they are all single packs."""
        cells, self._tables = (
            self.cells,
            self._each(lambda number: self._tabulate(number, self._tables[number].grid)),
        )
        return self.cells > cells

    def price(self, prices: Array, branch: Branch, *, with_costs: bool = True) -> tuple[Columns, float]:
        """Each item's cheapest plan, and the bound that they prove."""
        charges = branch.charges(prices)
        parts = self._each(lambda number: self._price_chunk(number, branch, charges, float(with_costs)))
        self.work += 0.2 + self.cells * (40 if self.floors else 1) / 500_000
        priced = sum(total for _, total in parts)
        return Columns.join([plans for plans, _ in parts]), priced - branch.worth(
            prices, with_costs=with_costs
        )

    def _price_chunk(
        self, number: int, branch: Branch, charges: Charges, cost_weight: float
    ) -> tuple[Columns, float]:
        plant, items = self.plant, self._chunks[number]
        tables = self._tables[number] if self._tables else self._tabulate(number)
        programme = Programme(tables, self.proves, cost_weight, self.run)
        terms = Terms.of(branch, charges, items, cost_weight)
        if self.floors:
            paths, least = self._within(self.floors, programme, terms, items)
        else:
            found = programme.solve(np.arange(items.stop - items.start), terms)
            paths, least = Paths(*(values[:, 0] for values in vars(found).values())), found.priced
        setup, lots = paths.lots > -0.5, np.maximum(paths.lots, 0)
        cost = paths.stock_cost + (plant.setup_cost[items] * setup + plant.unit_cost[items] * lots).sum(
            axis=(1, 2)
        )
        cost[np.isinf(paths.priced)] = np.inf
        return Columns(np.arange(items.start, items.stop), setup, lots, cost, paths.shortage), float(
            least.sum()
        )

    def _within(
        self, floors: Floors, programme: Programme, terms: Terms, items: slice
    ) -> tuple[Paths, Array]:
        plant, known = self.plant, floors.price[items]
        start = np.where(known > 0, known, 10 * plant.money_unit / plant.quantity_unit[items])
        tolerance = float(np.clip(0.05 * self.run.options.gap, 1e-7, 1e-3))
        allowed = np.minimum(floors.allowed[items], 1e200)
        found = within_floors(programme, terms, allowed, start, tolerance, floors.splits)
        if programme.cost_weight:
            floors.price[items] = found.price
        return found.paths, found.bound if self.proves else found.paths.priced
