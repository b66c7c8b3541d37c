"""Price all items, in chunks and on all threads, and turn the outcome into a Lagrangian bound.

At any prices of 0 or more, the items' least priced costs less the worth of the limits are at most the cost of
any plan that keeps the linking rows (Geoffrion 1974; for lot sizing, Thizy and Van Wassenhove 1985).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import ceil
from typing import NamedTuple, TypeVar

import numpy as np

from ....problem.arrays import Floats
from ....solvers.clock import OutOfTime
from ... import effort
from ...plant.linking_rows import FLOORS, Charges
from ...plant.plant import Plant
from ...plant.terms import Quantity
from ...run import Run
from .branch import Branch
from .carry_over import as_priced, layer_counts, runs_of
from .columns import Columns
from .floors import Floored, within_floors
from .grid import Grid, grid_for
from .kernels.arguments import COST, SHORTAGE, STOCK, Paths, Subproblems, Tables
from .subproblems import DynamicProgramme, setups_of, subproblems_of, total_of
from .tables import tabulate

T = TypeVar("T")

_CHUNKS_FOR_FLOORS = 4  # times as many, as their classes multiply the states
_LEAST_STREAMED_CHUNKS = 8  # so that all threads have work
_FIRST_FLOOR_PRICE = 10  # money, for a period's demand
_NO_FLOOR = 1e200  # infinity, but 0 when its price is 0


class Priced(NamedTuple):
    """Each item's cheapest plan at some prices, and the Lagrangian bound at those."""

    plans: Columns
    bound: float


@dataclass(frozen=True)
class Floors:
    """The most shortage of each item, kept inside its pricing; and the price that this last took."""

    allowed: Floats
    price: Floats
    splits: int = 0

    @classmethod
    def taken_from(
        cls, plant: Plant, prices: Floats | None, splits: int = 0
    ) -> tuple[Plant, "Floors | None"]:
        """The plant without its hard floors, and those."""
        own_rows = plant.rows[FLOORS]
        allowed = plant.rows.room[own_rows]
        if np.isinf(allowed).all():
            return plant, None
        rest = replace(
            plant,
            rows=plant.rows.changing(own_rows[np.isfinite(allowed)], limit=np.inf),
            least_cumulative=plant.implied_least_cumulative,
        )
        return rest, cls(allowed, np.zeros(plant.items) if prices is None else prices[own_rows], splits)


class _Chunk(NamedTuple):
    grid: Grid
    tables: Tables


class Pricer:
    """With `proves` it gives true bounds from lowered tables; without, true plans and an estimate.

    Each item's grid has about `points`. Unless it `holds_tables`, they are made anew for each pricing, and
    only a chunk's are in memory at a time.
    """

    def __init__(
        self,
        plant: Plant,
        points: int,
        run: Run,
        *,
        proves: bool,
        floors: Floors | None = None,
        holds_tables: bool = True,
    ) -> None:
        self.plant = as_priced(plant)
        self.run = run
        self.floors = floors
        self.work = 0.0
        self._points = points
        self.proves = proves

        self._layers = float(layer_counts(plant.modes).mean())
        states = plant.cells * points * self._layers * (_CHUNKS_FOR_FLOORS if floors else 1)
        chunks = ceil(states / run.parameters.states_a_chunk)
        if not holds_tables:
            chunks = min(
                chunks, max(ceil(states / run.parameters.states_a_streamed_chunk), _LEAST_STREAMED_CHUNKS)
            )
        size = ceil(plant.items / min(chunks, plant.items))
        self._items = [slice(first, min(first + size, plant.items)) for first in range(0, plant.items, size)]
        self._held = self._for_each_chunk(self._tabulate) if holds_tables else []

    @property
    def grid_lines(self) -> list[Floats]:
        """Each item's points."""
        return [line for chunk in self._held for line in chunk.grid.lines]

    @property
    def whole_tables(self) -> Tables | None:
        """If it holds them in one piece, and the plain dynamic programme is all that prices them."""
        is_plain = self.floors is None and not self.plant.modes.has_carry_over
        return self._held[0].tables if is_plain and len(self._held) == 1 else None

    @property
    def states(self) -> int:
        points = sum(len(chunk.grid.points) for chunk in self._held)
        return int(points * self.plant.periods * self.plant.routes * max(self._layers / 2, 1))

    def refine(self) -> bool:
        """Halve the grid's cells; False if they are all single packs."""
        before = self.states
        self._held = self._for_each_chunk(lambda number: self._tabulate(number, self._held[number].grid))
        return self.states > before

    def price(self, prices: Floats, branch: Branch, *, with_costs: bool = True) -> Priced:
        """Without costs, a bound above 0 shows that the priced rows cannot all be kept."""
        charges = branch.rows.charges(prices)
        chunks = self._for_each_chunk(lambda number: self._price_chunk(number, branch, charges, with_costs))
        self.work += effort.of_pricing(self.states, with_floors=self.floors is not None)
        bound = sum(chunk.bound for chunk in chunks) - branch.rows.worth(prices, with_costs=with_costs)
        if with_costs:
            bound += self.plant.fixed_cost
        return Priced(Columns.joined([chunk.plans for chunk in chunks]), bound)

    def _for_each_chunk(self, work: Callable[[int], T]) -> list[T]:
        def in_time(number: int) -> T:
            if self.run.clock.expired():
                raise OutOfTime
            return work(number)

        return self.run.map(in_time, range(len(self._items)))

    def _tabulate(self, number: int, coarser: Grid | None = None) -> _Chunk:
        part = self.plant
        if len(self._items) > 1:
            part = part.part(np.arange(part.items)[self._items[number]])
        grid = coarser.halved(part.pack) if coarser else grid_for(part, self._points, for_proof=self.proves)
        return _Chunk(grid, tabulate(part, grid, self.run, lowered=self.proves))

    def _price_chunk(self, number: int, branch: Branch, charges: Charges, with_costs: bool) -> Priced:
        items = self._items[number]
        chunk = self._held[number] if self._held else self._tabulate(number)
        runs = runs_of(self.plant.modes[items])
        programme = DynamicProgramme(chunk.tables, is_stretched=self.proves, run=self.run, runs=runs)
        subproblems = subproblems_of(branch, charges, items, with_costs=with_costs)
        if self.floors is None:
            paths = programme.solve(subproblems)
            return Priced(self._columns(items, paths), float(paths.priced.sum()))
        found = self._within_floors(self.floors, programme, subproblems, items, chunk.grid)
        if with_costs:
            self.floors.price[items] = found.price
        least = found.bound if self.proves else found.paths.priced
        return Priced(self._columns(items, found.paths), float(least.sum()))

    def _within_floors(
        self, floors: Floors, programme: DynamicProgramme, subproblems: Subproblems, items: slice, grid: Grid
    ) -> Floored:
        first_guess = _FIRST_FLOOR_PRICE * self.plant.money_unit / self.plant.quantity_unit[items]
        start = np.where(floors.price[items] > 0, floors.price[items], first_guess)
        allowed = np.minimum(floors.allowed[items], _NO_FLOOR)
        is_exact = grid.has_every_pack(self.plant.pack[items])
        return within_floors(programme, subproblems, allowed, start, floors.splits, is_exact)

    def _columns(self, items: slice, paths: Paths) -> Columns:
        item = np.arange(items.start, items.stop)
        setup = setups_of(paths)
        lots = np.maximum(paths.lots, 0)
        quantities = {
            Quantity.SETUP: setup,
            Quantity.LOT: lots,
            Quantity.TOTAL_SHORTAGE: total_of(paths, SHORTAGE),
        }
        for quantity, function in ((Quantity.SHORTAGE, SHORTAGE), (Quantity.STOCK, STOCK)):
            if quantity in self.plant.rows.terms:
                quantities[quantity] = paths.functions[:, function]
        cost = total_of(paths, COST) + self.plant.making_cost(item, setup, lots)
        return Columns(item, np.where(np.isinf(paths.priced), np.inf, cost), quantities)
