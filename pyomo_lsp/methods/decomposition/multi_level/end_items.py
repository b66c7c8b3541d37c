"""The end items, which nothing takes, with their costs and shortage tabulated in full."""

from dataclasses import dataclass, replace

import numpy as np

from ....problem.arrays import Floats, Indices, sums_to_the_end
from ....problem.tolerance import to_packs
from ...plant.plant import Plant
from ...run import Run
from ..pricing.grid import Grid, grid_for, points_for
from ..pricing.kernels.arguments import ABOVE, BELOW, COST, SHORTAGE, Tables
from ..pricing.tables import tabulate

_LEAST_HOLDING = 0.1  # of the whole
_POINTS_IF_CERTAIN = 2  # beside its kinks


@dataclass(frozen=True)
class EndItems:
    """`cost` and `shortage` are periods × the points of `grid`, which has a line for each of `items`."""

    items: Indices
    grid: Grid
    cost: Floats
    shortage: Floats

    @classmethod
    def of(cls, plant: Plant, run: Run, points_a_period: float, *, lowered: bool) -> "EndItems":
        """The grid ends where the items' own demand and rules do. Beyond that all is straight."""
        items = plant.bill.tiers[0]
        part = replace(plant.part(items), least_cumulative=plant.implied_least_cumulative[items])
        wanted = np.maximum(part.quantiles[:, 1:, -1], part.wanted_supply) - part.known_supply
        height = np.max([wanted.max(axis=1), part.least_cumulative[:, -1], part.quantity_unit], axis=0)
        is_certain = part.demand.std[:, -1] == 0
        if not lowered:
            # Annealing goes straight on from the last cell, so that must lie beyond the last kink.
            height[is_certain] += part.quantity_unit[is_certain]
        part = replace(part, most_useful=to_packs(height, part.pack, np.ceil))

        parameters = run.parameters
        count = min(points_for(plant, points_a_period), parameters.most_entries_of_end_items // part.cells)
        curved = grid_for(part, max(int(count), parameters.least_points), for_proof=False).lines
        straight = grid_for(part, _POINTS_IF_CERTAIN, for_proof=False).lines
        grid = Grid.of([straight[item] if is_certain[item] else curved[item] for item in range(part.items)])
        tables = tabulate(part, grid, run, lowered=lowered)
        return cls(items, grid, _in_full(tables, COST), _in_full(tables, SHORTAGE))


def unit_costs_to_the_end(plant: Plant) -> Floats:
    """By lot. A component's holding cost is linear, so its units pay at once for all that is to come."""
    held = np.where(plant.bill.is_component[:, None], sums_to_the_end(plant.holding_cost), 0)
    return plant.unit_cost + held[:, None]


def echelon_holding_cost(plant: Plant) -> Floats:
    """By item, for scaling: what it typically costs to hold beyond its components, but not near 0."""
    own = plant.holding_cost.mean(axis=1)
    return np.maximum(own - plant.bill.most_usage @ own, _LEAST_HOLDING * own)


def _in_full(tables: Tables, function: int) -> Floats:
    """Periods × points. `tables` stores only the curved stretch, and a straight line on either side."""
    item = np.repeat(np.arange(len(tables.curve_first)), np.diff(tables.first_point))
    point = np.arange(len(item)) - tables.first_point[item]
    periods = tables.curve_first.shape[1]
    values = np.empty((periods, len(item)))
    for t in range(periods):
        side = np.where(point < tables.curve_first[item, t], BELOW, ABOVE)
        values[t] = (
            tables.height[item, t, function, side] + tables.slope[item, t, function, side] * tables.points
        )
        is_curved = (side == ABOVE) & (point < tables.curve_stop[item, t])
        values[t, is_curved] = tables.curved[(tables.curve_offset[item, t, function] + point)[is_curved]]
    return values
