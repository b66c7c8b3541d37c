"""Column generation on a coarse grid: prices and true plans for any number of items, quickly but unproven."""

from dataclasses import replace

import numpy as np

from ....problem.arrays import Floats, Indices, divided
from ....solvers.clock import OutOfTime
from ...plant.linking_rows import FLOORS
from ...plant.plant import Plant
from ...plant.terms import Quantities, Quantity
from ...run import Run
from ..pricing.grid import grid_size
from ..pricing.pricer import Floors, Pricer
from .generation import ColumnGeneration
from .master import at_a_vertex
from .node import Node

_LEAST_SHARE = 1e-9  # of an infinite limit it is still infinite


def coarse_generation(
    plant: Plant, run: Run, prices: Floats | None = None, *, grouped: bool = False, fineness: float = 1
) -> ColumnGeneration:
    """With the items' floors inside their pricing."""
    parameters = run.parameters
    is_fine = (
        run.options.gap < parameters.fine_root_below_gap and plant.cells <= parameters.fine_root_most_cells
    )
    points_a_period = parameters.points_a_period if is_fine else parameters.coarse_points_a_period
    points = grid_size(plant, parameters, fineness * points_a_period, is_held=True)
    rest, floors = Floors.taken_from(plant, prices)
    pricer = Pricer(rest, points, run, proves=False, floors=floors)
    row_count = int(np.count_nonzero(np.isfinite(pricer.plant.rows.limit)))
    groups = max(parameters.least_groups, parameters.groups_a_row * row_count) if grouped else None
    # Such rows are many and hard, and one item's plan has terms in most. Their prices swing wildly.
    has_wild_prices = plant.modes.has_carry_over or Quantity.STOCK in plant.rows.terms
    return ColumnGeneration(pricer, groups, is_boxed=grouped and has_wild_prices)


def coarse_root(plant: Plant, run: Run, fineness: float = 1, start: Floats | None = None) -> Node:
    """The best so far if time runs out after the first pricing. Its prices include those of the floors."""
    parameters = run.parameters
    if start is None:
        start = sampled_prices(plant, run.share(parameters.sample_time))
    generation = coarse_generation(
        plant, run.share(parameters.root_time), start, grouped=True, fineness=fineness
    )
    try:
        node = generation.solve_root(start, np.inf, parameters.root_precision.at(run.options.gap))
    except OutOfTime:
        if (unfinished := generation.so_far()) is None:
            raise
        node = unfinished
    if node.combination and generation.master.is_grouped:
        node = replace(node, combination=at_a_vertex(generation.plant, node.combination, run))
    if floors := generation.pricer.floors:
        is_inside = np.isfinite(floors.allowed)
        prices = node.prices.copy()
        prices[plant.rows[FLOORS][is_inside]] = floors.price[is_inside]
        node = replace(node, prices=prices)
    return node


def sampled_prices(plant: Plant, run: Run) -> Floats:
    """Those of a sample of the items with its part of the limits: a start that saves most rounds. Else 0."""
    parameters = run.parameters
    rows = plant.rows
    no_prices = np.zeros(len(rows))
    step = max(plant.items // parameters.most_sampled_items, parameters.sample_step)
    is_large = plant.items >= parameters.least_sampled_items * step
    # A part of the one setup that a machine can carry is no guide.
    has_whole_limits = rows.worst_excess_only or plant.modes.has_carry_over
    if not (parameters.sampled_prices and is_large) or has_whole_limits:
        return no_prices
    try:
        generation = coarse_generation(_sample(plant, step), run, grouped=True)
        node = generation.solve_root(no_prices, np.inf, parameters.sample_tolerance)
    except OutOfTime:
        return no_prices
    if node.combination is None or node.passes_limits:
        return no_prices

    # Soft floors all get the sample's typical price. Hard ones find their own inside pricing.
    prices = node.prices.copy()
    own_prices = prices[rows[FLOORS]]
    typical = np.median(own_prices[own_prices > 0]) if own_prices.any() else 0
    prices[rows[FLOORS]] = np.where(np.isfinite(rows.room[rows[FLOORS]]), 0, typical)
    return np.minimum(prices, rows.highest_price)


def _sample(plant: Plant, step: int) -> Plant:
    """Every `step`th item by machine and by load, so that it is like the whole."""
    rows = plant.rows
    load = rows.of_plans(np.arange(plant.items), _making_everywhere(plant))
    by_load = load.priced(np.ones(len(rows)), plant.items)
    items: Indices = np.lexsort((by_load, plant.machine[:, 0]))[step // 2 :: step]
    sample = plant.part(items)
    share = divided(_size_of_rows(sample), _size_of_rows(plant), 1.0).clip(_LEAST_SHARE)
    return sample.within(
        replace(sample.rows, limit=sample.rows.limit * share, overtime=rows.overtime * share)
    )


def _making_everywhere(plant: Plant) -> Quantities:
    lots = np.where(plant.is_open, plant.quantity_unit[:, None, None], 0)
    return {Quantity.SETUP: plant.is_open, Quantity.LOT: lots}


def _size_of_rows(plant: Plant) -> Floats:
    stock = np.broadcast_to(plant.quantity_unit[:, None], (plant.items, plant.periods))
    curved = {Quantity.TOTAL_SHORTAGE: plant.weight, Quantity.STOCK: stock}
    return plant.rows.use({**_making_everywhere(plant), **curved})
