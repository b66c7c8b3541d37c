"""The decomposition: price the limits, round the items' plans, prove a bound, then close the gap."""

from contextlib import suppress

import numpy as np

from ...solvers.clock import OutOfTime
from ..plant.plant import Plant, Schedule
from ..run import Run
from ..sizing.blocks import MOST_CELLS_AT_ONCE, polish
from .closing.handover import hand_over, is_time_to_hand_over
from .column_generation.certificate import certify, certify_infeasible, check_each_item
from .column_generation.estimate import estimate
from .column_generation.node import Blend
from .heuristics.detours import find_any_plan, start_from_convex
from .heuristics.dive import plan_again, try_rounding
from .incumbent import Incumbent
from .turns import Turns

_FEW_ITEMS = 12  # with so few, rounding is poor and the tree's own root is as quick
_LEAST_ITEMS_IN_A_DIVE = 40
_ROUGH = 2  # of the gap: a round of polishing that gains less leaves only a small part of it
_NEAR = 0.5  # of the gap: if rounding loses no more, exact lots will be enough


def decompose(
    plant: Plant,
    run: Run,
    *,
    patience: float = np.inf,
    start: Schedule | None = None,
    enough: float | None = None,
) -> Incumbent:
    """The best plan and bound within the run's gap and time. An infinite bound proves infeasibility.

    `patience` and `enough` end the search sooner, as `Incumbent` says.
    """
    best = Incumbent(plant, run, min(patience, run.patience))
    best.enough = enough
    with suppress(OutOfTime):
        if start:
            best.try_setups(start.setup, start.lots)
        search(best)
    return best


def search(best: Incumbent) -> None:
    """May raise `OutOfTime`; what was found and proven is in `best` either way."""
    check_each_item(best)
    if best.plant.items > _FEW_ITEMS and (blend := _price_and_round(best)):
        if best.estimate - best.bound > 0.5 * (best.cost - best.bound):
            certify(best)
        _dive_on_mixed_items(best, blend)
        _size_all_lots(best)
        certify(best)
    turns, is_handed_over = Turns(best), False
    while not turns.is_done:
        turns.take()
        if not (is_handed_over or turns.is_done) and is_time_to_hand_over(best):
            is_handed_over = True
            hand_over(best)
        if turns.taken == 2 and not turns.is_done:
            find_any_plan(best, search)
        if turns.taken == 3 and not turns.is_done:
            start_from_convex(best, search)


def _price_and_round(best: Incumbent) -> Blend | None:
    """On a coarse grid, and again on a finer one if the grid is what keeps the gap open."""
    blend = None
    for fineness in (1, 2.5):
        if best.will_do or (blend := _price_limits(best, fineness)) is None:
            break
        with best.on(best.run.share(0.3).grace(0.5)):  # a bound is worth more than the last of the polish
            try_rounding(blend, best)
        certify(best, rough=True)
        if best.cost < (1 + _NEAR * best.run.options.gap) * best.estimate:
            _size_all_lots(best)
        if best.estimate - best.bound < 0.5 * (best.cost - best.bound):
            break
    return blend


def _price_limits(best: Incumbent, fineness: float) -> Blend | None:
    best.report("pricing capacity and service")
    tolerance = min(0.2 * best.run.options.gap, 1e-3) + 1e-5
    node = estimate(best.plant, best.run, tolerance, fineness, best.prices)
    best.prices, best.estimate, best.certified = node.prices, node.value, []
    if node.bound == np.inf:
        certify_infeasible(best)
        best.prices = None
    return node.blend


def _dive_on_mixed_items(best: Incumbent, blend: Blend) -> None:
    """Rounding loses only where plans are mixed. Some other items come along, to give way."""
    if best.will_do:
        return
    plant, rng = best.plant, np.random.default_rng(best.run.options.seed)
    is_mixed = np.bincount(blend.plans.item) > 1
    count = max(2 * int(is_mixed.sum()), _LEAST_ITEMS_IN_A_DIVE)
    best.report("diving for a plan")
    plan_again(
        best, plant.assess(*blend.rounded()), np.sort(np.argsort(rng.random(plant.items) - is_mixed)[:count])
    )


def _size_all_lots(best: Incumbent) -> None:
    """A large plant's first plan has most of its lots on the pricing grid."""
    if best.schedule is not best.sized and not best.will_do and best.plant.cells > MOST_CELLS_AT_ONCE:
        best.report("polishing")
        best.keep(
            polish(best.plant, best.best.setup, best.best.lots, best.run, _ROUGH * best.run.options.gap)
        )
        best.sized = best.schedule
