"""Size all lots as if setups were free: one LP, which sees where leftover stock is best used up."""

from typing import NamedTuple

import numpy as np

from ....problem.arrays import Floats, least_to_the_end
from ...plant.linking_rows import MATERIAL
from ...plant.plant import Plant
from ...plant.scaling import DUST
from ...plant.schedule import Schedule
from ...run import Run
from ...sizing.step import Sizing
from ...sizing.trust_region import trial_points

_MOVES = np.array([-1, -0.3, 0, 0.3, 1])  # periods of demand


class Relaxed(NamedTuple):
    """The lots may be off their packs and below their least. `prices` are those of the linking rows."""

    schedule: Schedule
    prices: Floats


def cost_of_leftovers(plant: Plant, schedule: Schedule) -> float:
    """Of holding components that no lot ever takes."""
    if not len(plant.bill):
        return 0.0
    is_component = plant.bill.is_component
    left = (plant.rows.limit - schedule.use)[plant.rows[MATERIAL]][is_component]
    return float((plant.holding_cost[is_component] * least_to_the_end(left)).sum())


def with_every_setup(plant: Plant, near: Schedule, run: Run) -> Relaxed | None:
    """None if the LP fails."""
    relaxed = plant.without_lot_rules()
    lots = plant.on_plain_routes(near.lots)
    sizing = Sizing(relaxed, plant.every_paid_setup, lots)
    start = sizing.schedule(sizing.cumulative(lots), lots)
    cycles = sizing.cycles
    points = trial_points(sizing, start, plant.quantity_unit[cycles.item, None] * _MOVES)
    sized = sizing.step(start, np.sort(np.column_stack([points, cycles.least, cycles.most])), run)
    if sized is None or sizing.prices is None:
        return None
    setup = (sized.lots > DUST * plant.quantity_unit[:, None, None]) | plant.must_set_up
    return Relaxed(plant.assess(setup, np.where(setup, sized.lots, 0)), sizing.prices)
