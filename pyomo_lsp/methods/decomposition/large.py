"""The search for a plant of hundreds or thousands of items.

With so many, the relaxation mixes only a few items' plans, and rounding those loses almost nothing.
"""

from contextlib import suppress

import numpy as np

from ...problem.loss import Array
from ..plant import Plant
from ..run import Run
from .certificate import certify
from .dive import try_rounding
from .grid import first_grid_size
from .grouped import GroupedRelaxation
from .incumbent import Incumbent
from .neighbourhoods import Neighbourhoods
from .pricing import OutOfTime, Pricer
from .repair import Repair
from .search import search

MANY_ITEMS = 150
_MOST_CELLS = 260_000_000


def search_large(best: Incumbent) -> None:
    """May raise `OutOfTime`; what was found and proven is in `best` either way."""
    plant, run = best.plant, best.run
    count = first_grid_size(plant, _MOST_CELLS)
    best.report("pricing capacity and service")
    start = _sample_prices(plant, run.share(0.15))
    # Half the levels cost about 0.02% of the gap, and halve the time to the first plan.
    rough = first_grid_size(plant, _MOST_CELLS, 4 if run.options.gap >= 5e-4 else 8)
    relaxation = GroupedRelaxation(Pricer(plant, rough, run.share(0.6), rough=True))
    with suppress(OutOfTime):
        relaxation.solve(start, tolerance=min(0.15 * run.options.gap, 1e-3) + 1e-5)
    if relaxation.is_infeasible:
        best.prove(np.inf)
        return
    prices, node = relaxation.prices, relaxation.by_item(run.clock)
    del relaxation  # its tables are most of the memory
    if node is not None:
        best.prices = prices
        best.run = run.share(0.3)  # a bound is worth more than the last of the polish
        try_rounding(node, best)
        best.run = run
        Repair(best, prices).search(best, 5000)
    if not best.will_do:
        certify(best, prices, rough if run.clock.signals.ran_out else count)
    if best.schedule is None:
        search(best)
        return
    neighbourhoods = Neighbourhoods(plant, prices, run.options.seed)
    while not (best.will_do or run.clock.expired()):
        best.report("searching")
        best.fruitless_work += 100
        neighbourhoods.search(best, 100)


def _sample_prices(plant: Plant, run: Run) -> Array:
    """Prices from a sample of the items with its part of the limits: a start that saves most rounds."""
    prices, shared = np.zeros(len(plant.limit)), plant.periods + 1
    step = max(plant.items // 400, 8)
    if plant.items < 40 * step or plant.worst_excess_only:
        return prices
    load = plant.quantity_unit * plant.unit_time.mean(axis=1) + plant.setup_time.mean(axis=1)
    items = np.argsort(load, kind="stable")[step // 2 :: step]
    shares = [(size[items].sum() + 1e-300) / (size.sum() + 1e-300) for size in (load, plant.weight)]
    sample = plant.part(items, plant.limit[:shared] * np.repeat(shares, [plant.periods, 1]))
    with suppress(OutOfTime):
        relaxation = GroupedRelaxation(Pricer(sample, first_grid_size(sample, 10_000_000), run, rough=True))
        relaxation.solve(np.zeros(len(sample.limit)), tolerance=1e-3)
        if relaxation.mix and not relaxation.mix.exceeds_limits:
            prices[:shared], own = relaxation.prices[:shared], relaxation.prices[shared:]
            prices[shared:][np.isfinite(plant.limit[shared:])] = np.median(own[own > 0]) if own.any() else 0
    return np.minimum(prices, plant.excess_price)
