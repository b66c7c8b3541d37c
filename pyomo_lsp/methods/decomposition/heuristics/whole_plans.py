"""Whole plans of single items with their exact figures, for the heuristics that choose among such."""

from functools import cached_property

import numpy as np

from ....problem.arrays import Floats, Indices, Mask
from ...plant.linking_rows import FLOORS
from ...plant.plant import Plant
from ...plant.schedule import Schedule
from ...run import Run
from ..column_generation.coarse import coarse_generation
from ..column_generation.generation import ColumnGeneration
from ..pricing.columns import Columns


class WholePlans:
    """A source of good ones, each of which keeps its item's floor."""

    def __init__(self, plant: Plant, prices: Floats, run: Run) -> None:
        self._plant = plant
        self._prices = prices
        self._run = run
        self._rng = np.random.default_rng(run.options.seed)
        floor_binds = prices[plant.rows[FLOORS]] > 0
        self.is_rigid: Mask = (plant.pack > 0) & (floor_binds | plant.has_coarse_pack)
        """By item: whether lots that are sized freely would lose much by being rounded to whole packs."""

    @cached_property
    def _generation(self) -> ColumnGeneration:
        return coarse_generation(self._plant, self._run, self._prices, grouped=True)

    def draw(self) -> tuple[Columns, float]:
        """All that column generation meets on its way back from slightly wrong prices; and the work."""
        plant = self._plant
        parameters = self._run.parameters
        generation = self._generation
        relative, absolute = self._rng.normal(size=(2, len(plant.rows)))
        start = self._prices * (1 + parameters.price_noise * relative)
        start += parameters.money_noise * absolute * plant.money_unit / plant.rows.unit
        seen: list[Columns] = []
        generation.on_pricing = seen.append
        work_before = generation.work
        generation.solve_root(start.clip(0), np.inf, parameters.whole_plans_tolerance)
        plans = Columns.joined(seen)
        plans = plans[np.isfinite(plans.cost)]
        plans = plans[plans.first_of_each]
        return self._exact(plans.item, plans.setup, plans.lots), generation.work - work_before

    def of(self, schedule: Schedule) -> Columns:
        return self._exact(np.arange(self._plant.items), schedule.setup, schedule.lots)

    def reduced_costs(self, plans: Columns) -> Floats:
        """Against the best of those plans of the same item. Floors have no price, since all keep them."""
        rows = self._plant.rows
        prices = self._prices.copy()
        prices[rows[FLOORS]] = 0
        priced = plans.priced(rows.charges(prices))
        least = np.full(self._plant.items, np.inf)
        np.minimum.at(least, plans.item, priced)
        return priced - least[plans.item]

    def _exact(self, item: Indices, setup: Mask, lots: Floats) -> Columns:
        plant = self._plant
        return Columns(item, plant.item_cost(item, setup, lots), plant.quantities(item, setup, lots))
