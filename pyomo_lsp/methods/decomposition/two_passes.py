"""Plan a plant with thousands of items by pricing them all only twice.

A sample gives prices. A rough pass over all items shows how the sample differs from the whole, which corrects
them. A fine pass then gives the bound, and a plan for each item whose lots need no polish. Together those
nearly keep the rows, and a small part of the items makes up the difference.
"""

from math import ceil, sqrt

import numpy as np

from ...problem.arrays import Floats, Indices
from ...solvers.sparse import Entries
from ..plant.linking_rows import FLOORS
from ..plant.plant import Plant
from ..plant.schedule import Schedule
from ..plant.terms import Quantity
from ..run import Run
from .column_generation.coarse import sampled_prices, solve_sample
from .column_generation.sample import Sample
from .incumbent import Incumbent
from .pricing.branch import Branch
from .pricing.columns import Columns
from .pricing.grid import grid_size
from .pricing.pricer import Priced, Pricer
from .root import Root

_GAUGED_STEP = 8  # every so-manyth item of the sample shows what a grid loses


def suits_two_passes(best: Incumbent) -> bool:
    """Floors and stores make prices too uneven for a sample to find."""
    plant = best.plant
    rows = plant.rows
    parameters = best.run.parameters
    return (
        parameters.two_passes
        and best.prices is None
        and plant.items >= parameters.items_a_row_for_two_passes * int(np.isfinite(rows.limit).sum())
        and plant.items >= parameters.least_items_for_two_passes
        and not (rows.worst_excess_only or plant.modes.has_carry_over or len(plant.bill))
        and Quantity.STOCK not in rows.terms
        and bool(np.isinf(rows.limit[rows[FLOORS]]).all())
    )


def search_in_two_passes(best: Incumbent) -> None:
    """Where a step fails, the prices so far are left with the incumbent, for the root to go on from."""
    plant = best.plant
    run = best.run
    parameters = run.parameters
    best.report("pricing capacity and service")
    best.prices = sampled_prices(plant, run)
    points = grid_size(plant, parameters, parameters.coarse_points_a_period, is_held=False)
    rough = _price(plant, best.prices, points, run, proves=False).plans
    if np.isinf(rough.cost).any():
        return

    sample = Sample(plant, max(plant.items // parameters.items_in_the_correction, 1))
    tolerance = parameters.correction_precision.at(run.options.gap)
    if (corrected := solve_sample(sample.corrected(rough), run, best.prices, tolerance)) is None:
        return
    best.prices = sample.for_the_whole(corrected.prices)

    best.report("proving the bound")
    points = _points_for_the_gap(plant.part(sample.items[::_GAUGED_STEP]), best.prices, points, run)
    fine, bound = _price(plant, best.prices, points, run, proves=True)
    best.prove(bound)
    if np.isinf(fine.cost).any():
        return

    schedule = plant.assess(fine.setup, fine.lots)
    turn = _turns_to_balance(best, rough, fine)
    for share in parameters.balancing_shares:
        if not best.will_do:
            _balance(best, schedule, np.flatnonzero(turn < share))


def _price(plant: Plant, prices: Floats, points: int, run: Run, *, proves: bool) -> Priced:
    pricer = Pricer(plant, points, run, proves=proves, holds_tables=False)
    return pricer.price(np.minimum(prices, plant.rows.highest_price), Branch.root(plant))


def _points_for_the_gap(part: Plant, prices: Floats, rough_points: int, run: Run) -> int:
    """What a grid takes off the bound falls with the square of its points. A few items show how much."""
    parameters = run.parameters
    rough = _price(part, prices, rough_points, run, proves=True)
    finer = _price(part, prices, 2 * rough_points, run, proves=True)
    loss = max(finer.bound - rough.bound, 0) / (1 - 1 / 2**2)
    allowed = parameters.grid_loss_in_two_passes * run.options.gap * abs(finer.plans.cost.sum())
    most = parameters.most_fineness_in_two_passes
    return ceil(rough_points * (most if loss >= allowed * most**2 else max(sqrt(loss / allowed), 1)))


def _turns_to_balance(best: Incumbent, rough: Columns, fine: Columns) -> Floats:
    """By item, from 0 to 1: the share of all items from which on it is planned again.

    Those whose two plans differ most can change cheaply, and as many others are drawn at random. A plan that
    has used the leeway of a proof's grid cannot stay at all.
    """
    plant = best.plant
    assert best.prices is not None
    change = Entries.joined([fine.use(plant.rows), rough.use(plant.rows).negated()]).merged()
    worth = np.bincount(change.column, best.prices[change.row] * np.abs(change.value), plant.items)
    by_change = np.argsort(np.argsort(-worth, kind="stable")) / plant.items
    at_random = np.random.default_rng(best.run.options.seed).random(plant.items)
    return np.where(plant.broken_rules(fine.setup, fine.lots) > 0, 0, 2 * np.minimum(by_change, at_random))


def _balance(best: Incumbent, schedule: Schedule, items: Indices) -> None:
    """Plan those items again, in what the others leave over."""
    assert best.prices is not None
    run = best.run
    best.report("balancing the plan")
    part = Incumbent(best.plant.around(schedule, items), run.aside(run.parameters.part_gap * run.options.gap))
    part.prices = np.minimum(best.prices, part.plant.rows.highest_price)
    root = Root(part)
    if root.generate_columns(run.parameters.part_fineness):
        root.round()
    if part.schedule:
        best.take_part(schedule, items, part.schedule)
