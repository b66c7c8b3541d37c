"""Where hardly any plan meets the target, look for one with no thought of cost."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .incumbent import Incumbent

_PATIENCE = 3000


def find_any_plan(best: Incumbent, search: Callable[[Incumbent], None]) -> None:
    """Minimise the largest share that is used of any allowance for shortage, until it is at most 1."""
    plant = best.plant
    is_allowance = (np.arange(len(plant.limit)) >= plant.periods) & (plant.limit > 0) & (plant.limit < np.inf)
    if np.isfinite(plant.excess_price).any() or not is_allowance.any():
        return
    # Paying from half the allowance on keeps the prices informative all the way down to the whole of it.
    elastic = replace(
        plant, limit=np.where(is_allowance, plant.limit / 2, plant.limit)
    ).paying_only_for_excess(
        np.where(is_allowance, 1 / np.where(is_allowance, plant.limit, 1), np.inf), worst_only=True
    )
    own = Incumbent(elastic, best.run.aside(gap=1e-4), _PATIENCE)
    own.enough = 0.5
    best.report("looking for any plan")
    try:
        search(own)
    finally:
        if own.schedule:
            best.try_setups(own.schedule.setup, own.schedule.supply, again=True)
        if own.bound > 1.001 * own.enough:
            best.prove(np.inf)
