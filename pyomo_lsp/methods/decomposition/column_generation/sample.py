"""A sample of a large plant's items. With its share of the limits, it has about the prices of the whole."""

from dataclasses import replace

import numpy as np

from ....problem.arrays import Floats, Indices, divided
from ...parameters import SearchParameters
from ...plant.linking_rows import FLOORS
from ...plant.plant import Plant
from ...plant.terms import Quantities, Quantity
from ..pricing.columns import Columns

_LEAST_SHARE = 1e-9  # of an infinite limit it is still infinite


class Sample:
    """Every `step`th item by machine and by load, so that it is like the whole."""

    def __init__(self, plant: Plant, step: int) -> None:
        rows = plant.rows
        load = rows.of_plans(np.arange(plant.items), _making_everywhere(plant))
        by_load = load.priced(np.ones(len(rows)), plant.items)
        self.items: Indices = np.lexsort((by_load, plant.machine[:, 0]))[step // 2 :: step]
        self._whole = plant
        part = plant.part(self.items)
        self._share = divided(_size_of_rows(part), _size_of_rows(plant), 1.0).clip(_LEAST_SHARE)
        limit = part.rows.limit * self._share
        self.plant = part.within(replace(part.rows, limit=limit, overtime=rows.overtime * self._share))

    def corrected(self, plans: Columns) -> Plant:
        """With its share of what some plans of all items leave over, beside its own use in those.

        This is a control variate: what sets the sample apart at those prices does so at nearby ones too.
        """
        rows = self.plant.rows
        use = plans.use(self._whole.rows).row_totals(len(rows))
        own_use = plans[self.items].use(self._whole.rows).row_totals(len(rows))
        limit = own_use + self._share * (self._whole.rows.limit - use)
        return self.plant.within(replace(rows, limit=np.where(np.isinf(rows.limit), np.inf, limit)))

    def for_the_whole(self, prices: Floats) -> Floats:
        """Soft floors all get the sample's typical price. Hard ones find their own inside pricing."""
        rows = self._whole.rows
        prices = prices.copy()
        own_prices = prices[rows[FLOORS]]
        typical = np.median(own_prices[own_prices > 0]) if own_prices.any() else 0
        prices[rows[FLOORS]] = np.where(np.isfinite(rows.room[rows[FLOORS]]), 0, typical)
        return np.minimum(prices, rows.highest_price)


def sample_of(plant: Plant, parameters: SearchParameters) -> Sample | None:
    """None if the plant is too small, or a sample would be no guide."""
    step = max(plant.items // parameters.most_sampled_items, parameters.sample_step)
    is_large = plant.items >= parameters.least_sampled_items * step
    # A part of the one setup that a machine can carry is no guide.
    has_whole_limits = plant.rows.worst_excess_only or plant.modes.has_carry_over
    return Sample(plant, step) if parameters.sampled_prices and is_large and not has_whole_limits else None


def _making_everywhere(plant: Plant) -> Quantities:
    lots = np.where(plant.is_open, plant.quantity_unit[:, None, None], 0)
    return {Quantity.SETUP: plant.is_open, Quantity.LOT: lots}


def _size_of_rows(plant: Plant) -> Floats:
    stock = np.broadcast_to(plant.quantity_unit[:, None], (plant.items, plant.periods))
    curved = {Quantity.TOTAL_SHORTAGE: plant.weight, Quantity.STOCK: stock}
    return plant.rows.use({**_making_everywhere(plant), **curved})
