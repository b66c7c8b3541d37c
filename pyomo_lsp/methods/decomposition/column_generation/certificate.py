"""Prove a bound at given prices on grids finer than the search can afford to hold."""

from dataclasses import replace

import numpy as np

from ....problem.arrays import Array
from ..incumbent import Incumbent
from ..pricing.branch import Branch
from ..pricing.grid import grid_size
from ..pricing.pricer import Floors, Pricer
from .generation import proves_infeasible

_MOST_CELLS_AN_ITEM = 4_000_000
_MOST_ENTRIES = 400_000_000
_SPLITS = 12
_FINENESS = (0.5, 2, 6, 16)


def _pricer(best: Incumbent, count: int, splits: int = 0) -> tuple[Pricer, Array]:
    """With the floors inside, and the prices of the other limits."""
    assert best.prices is not None
    plant, floors = Floors.taken_from(best.plant, best.prices)
    floors = floors and replace(floors, splits=splits)
    pricer = Pricer(plant, count, best.run, proves=True, floors=floors, holds_tables=False)
    return pricer, np.minimum(best.prices, plant.limits.highest_price)


def certify(best: Incumbent, *, rough: bool = False) -> None:
    """Refine the grid while that may matter. What it loses falls with its size squared."""
    count, bounds = grid_size(best.plant, _MOST_ENTRIES), best.certified
    for factor in _FINENESS[len(bounds) : 2 if rough else None]:
        if best.is_settled or count * factor * best.plant.periods > _MOST_CELLS_AN_ITEM:
            return
        if bounds and _left_to_gain(best) < 0.1 * best.run.options.gap * abs(bounds[-1]):
            return
        best.report("proving the bound")
        pricer, prices = _pricer(best, int(count * factor), 0 if rough else _SPLITS)
        bounds.append(pricer.price(prices, Branch.root(pricer.plant))[1])
        best.prove(bounds[-1])


def _left_to_gain(best: Incumbent) -> float:
    if len(bounds := best.certified) == 1:
        return best.estimate - bounds[0]
    return (bounds[-1] - bounds[-2]) / ((_FINENESS[len(bounds) - 1] / _FINENESS[len(bounds) - 2]) ** 2 - 1)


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
