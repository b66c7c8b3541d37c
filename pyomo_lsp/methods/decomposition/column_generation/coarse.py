"""Column generation on a coarse grid: prices and true plans for any number of items, quickly but unproven."""

from dataclasses import replace

import numpy as np

from ....problem.arrays import Floats
from ....solvers.clock import OutOfTime
from ...plant.linking_rows import FLOORS
from ...plant.plant import Plant
from ...plant.terms import Quantity
from ...run import Run
from ..pricing.grid import grid_size
from ..pricing.pricer import Floors, Pricer
from .generation import ColumnGeneration
from .master import at_a_vertex
from .node import Node
from .sample import sample_of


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
    """Those of a sample of the items: a start that saves most rounds. Else 0."""
    no_prices = np.zeros(len(plant.rows))
    if (sample := sample_of(plant, run.parameters)) is None:
        return no_prices
    try:
        node = solve_sample(sample.plant, run, no_prices, run.parameters.sample_tolerance)
    except OutOfTime:
        return no_prices
    return sample.for_the_whole(node.prices) if node else no_prices


def solve_sample(plant: Plant, run: Run, prices: Floats, tolerance: float) -> Node | None:
    """From those prices. None if it cannot keep its limits."""
    node = coarse_generation(plant, run, grouped=True).solve_root(prices, np.inf, tolerance)
    return None if node.combination is None or node.passes_limits else node
