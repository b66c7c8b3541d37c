"""A start for a plant with carry-over: its plan and its prices without, which come far sooner."""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Floats
from ..problem.editing import without_carry_over
from ..problem.instance import Instance
from .decomposition.search import decompose
from .plant.linking_rows import CAPACITY, CARRY, FLOORS, GROUPS, SERVICE, STORES, UNDISTURBED_RUN
from .plant.plant import Plant
from .plant.schedule import Schedule
from .plant.terms import Quantity
from .plant.translation import plan_of, plant_of, schedule_of
from .run import Run


class Start(NamedTuple):
    schedule: Schedule
    prices: Floats


def start_without_carries(instance: Instance, plant: Plant, run: Run) -> Start | None:
    """None where it would come no sooner, as with a bill or few items, and where there is none."""
    if not plant.modes.has_carry_over or len(plant.bill) or plant.items <= run.parameters.few_items:
        return None
    plain = without_carry_over(instance)
    run.report("planning without carry-over")
    aside = run.share(run.parameters.time_without_carry_over).aside(run.options.gap)
    first = decompose(plant_of(plain), aside, patience=0)
    if first.schedule is None or first.prices is None:
        return None
    schedule = schedule_of(instance, plant, plan_of(plain, first.schedule))
    prices = np.zeros(len(plant.rows))
    for family in (CAPACITY, SERVICE, FLOORS, GROUPS, STORES):
        prices[plant.rows[family]] = first.prices[first.plant.rows[family]]
    prices[plant.rows[CARRY]] = _worth_of_a_carry(plant, schedule)[:, None]
    return Start(schedule, plant.rows.allowed_prices(prices))


def _worth_of_a_carry(plant: Plant, without: Schedule) -> Floats:
    """By resource: the cheapest setup that it spares, if it could spare its dearest, one for each period."""
    made = np.flatnonzero(without.setup)
    terms = plant.rows.of_variables(Quantity.SETUP, made)
    worth = []
    for rows in plant.rows[UNDISTURBED_RUN]:
        costs = plant.setup_cost.flat[made[terms.column[np.isin(terms.row, rows)]]]
        worth.append(np.sort(costs)[-plant.periods] if len(costs) >= plant.periods else 0.0)
    return np.array(worth)
