"""Prove a bound at given prices on grids finer than the search can afford to hold."""

import numpy as np

from ....problem.arrays import Array
from ..incumbent import Incumbent
from ..pricing.branch import Branch
from ..pricing.grid import grid_size
from ..pricing.pricer import Floors, Pricer
from .generation import proves_infeasible

_MOST_CELLS_AN_ITEM = 4_000_000
_MOST_ENTRIES = 150_000_000


def _pricer(best: Incumbent, count: int) -> tuple[Pricer, Array]:
    """With the floors inside, and the prices of the other limits."""
    assert best.prices is not None
    plant, floors = Floors.taken_from(best.plant, best.prices)
    pricer = Pricer(plant, count, best.run, proves=True, floors=floors, holds_tables=False)
    return pricer, np.minimum(best.prices, plant.limits.highest_price)


def certify(best: Incumbent) -> None:
    """Refine the grid while that may matter. What it loses falls with its size squared."""
    bound, count = None, grid_size(best.plant, _MOST_ENTRIES, 4 if best.run.clock.signals.ran_out else 8)
    for factor in (1, 3, 3, 2):
        if best.is_settled or count * factor * best.plant.periods > _MOST_CELLS_AN_ITEM:
            return
        best.report("proving the bound")
        count *= factor
        pricer, prices = _pricer(best, count)
        bound, coarser = pricer.price(prices, Branch.root(pricer.plant))[1], bound
        best.prove(bound)
        left = bound - coarser if coarser is not None else best.estimate - bound
        if left / max(factor**2 - 1, 1) < 0.1 * best.run.options.gap * abs(bound):
            return


def certify_infeasible(best: Incumbent) -> None:
    pricer, prices = _pricer(best, 3 * grid_size(best.plant, _MOST_ENTRIES))
    if proves_infeasible(pricer, Branch.root(pricer.plant), prices):
        best.prove(np.inf)


def check_each_item(best: Incumbent) -> None:
    """Prove infeasibility if an item cannot keep its own rules and floor even with the machines to itself."""
    plant, limits = best.plant, best.plant.limits
    allowed = (limits.room + limits.tolerance)[limits.floor_row]
    if np.isinf(allowed).all():
        return
    pricer, prices = (
        Pricer(plant, grid_size(plant, _MOST_ENTRIES, 2), best.run, proves=True, holds_tables=False),
        np.zeros(len(limits)),
    )
    prices[limits.floor_row] = np.isfinite(allowed)
    plans, _ = pricer.price(prices, Branch.root(plant), with_costs=False)
    if (np.isinf(plans.cost) | (plans.shortage > allowed)).any():
        best.prove(np.inf)
