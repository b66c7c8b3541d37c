"""Lots in whole packs: size them freely, round them, and mend the rounding with a small MILP."""

from dataclasses import replace

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.tolerance import to_packs
from ..plant.plant import Plant
from ..plant.schedule import Schedule, better_of
from ..run import Run
from .step import Sizing
from .trust_region import ROUGH, STEPS, in_any_size, trial_points

_MOVES = np.array([-8, -3, -1, 0, 1, 3, 8])  # packs
_RADIUS_WITHOUT_PACK = 1 / 4  # periods of demand
_HALF_A_PACK = 0.50003  # a little over, so that totals of exactly half a pack all round the same way
_NEARLY_FULL = 3  # reserves
_RESERVE_PRICE = 2  # times the row's price, which keeps the LP out of the reserve


def without_packs(plant: Plant) -> Plant:
    return replace(plant, pack=np.zeros(plant.items)) if plant.pack.any() else plant


def in_packs(plant: Plant, setup: Mask, lots: Floats, run: Run, precision: float) -> Schedule:
    """The best lots found from these, for a plant in which some items have packs."""
    sizing = Sizing(without_packs(plant), setup, lots)
    free = in_any_size(sizing, lots, run, max(precision, ROUGH))
    if free.violation:
        return plant.assess(setup, free.lots)
    start = rounded_to_packs(plant, free.lots)
    best = _mended(Sizing(plant, setup, free.lots), start, run)
    for packs in run.parameters.pack_reserves:
        if best.violation and sizing.prices is not None:
            wary = _with_reserve(plant, free, sizing.prices, packs)
            found = _mended(Sizing(wary, setup, free.lots), start, run)
            best = better_of(best, plant.assess(setup, found.lots))
    return best


def rounded_to_packs(plant: Plant, lots: Floats) -> Floats:
    """Rounding the running total keeps errors from adding up, and each lot in its range."""
    pack = plant.pack[:, None]
    in_turn = lots.transpose(0, 2, 1).reshape(plant.items, -1)
    packs_so_far = np.floor(in_turn.cumsum(axis=1) / np.where(pack > 0, pack, 1) + _HALF_A_PACK)
    rounded = np.where(pack > 0, np.diff(packs_so_far, prepend=0) * pack, in_turn)
    return rounded.reshape(plant.items, plant.periods, plant.routes).transpose(0, 2, 1)


def _mended(sizing: Sizing, lots: Floats, run: Run) -> Schedule:
    plant = sizing.plant
    item = sizing.cycles.item
    pack = plant.pack[item, None]
    moves = np.where(pack > 0, pack * _MOVES, plant.quantity_unit[item, None] * _RADIUS_WITHOUT_PACK * STEPS)
    best = sizing.schedule(sizing.cumulative(lots), lots)
    for _ in range(run.parameters.most_rounds_in_packs):
        trial = sizing.step(best, to_packs(trial_points(sizing, best, moves), pack, np.rint), run)
        if trial is None or trial.rank >= best.rank:
            break
        before, best = best, trial
        if not best.violation and plant.pack.all() and _was_exact(sizing, before, best):
            break
    return best


def _was_exact(sizing: Sizing, before: Schedule, after: Schedule) -> bool:
    """Whether a step saw the true shortage of where it went. If so, another would see nothing new."""
    reached = sizing.cumulative(after.lots)[:, None]
    seen = sizing.cycles.shortage(reached, exact_at=sizing.cumulative(before.lots))
    return bool((seen <= sizing.cycles.shortage(reached)).all())


def _with_reserve(plant: Plant, free: Schedule, prices: Floats, packs: float) -> Plant:
    """The last few packs of each full row become dear overtime, which leaves room to round."""
    rows = plant.rows
    made = np.flatnonzero(free.setup)
    one_pack = rows.of_lots(made).times(plant.pack[made // (plant.routes * plant.periods)])
    reserve = np.zeros(len(rows))
    np.maximum.at(reserve, one_pack.row, packs * np.abs(one_pack.value))
    full = np.flatnonzero((reserve > 0) & (free.use + _NEARLY_FULL * reserve > rows.room))
    price = _RESERVE_PRICE * prices[full] + rows.overtime_price[full] + plant.money_unit / rows.unit[full]
    return plant.within(
        rows.changing(full, limit=(rows.room - reserve)[full], overtime=reserve[full], overtime_price=price)
    )
