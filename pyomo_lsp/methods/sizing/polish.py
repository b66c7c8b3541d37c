"""Exact lots for given setups, by a sequence of LPs in a shrinking box around the current lots."""

from dataclasses import replace

import numpy as np

from ...problem.arrays import Array
from ...problem.tolerance import to_packs
from ...solvers.clock import Clock
from ..plant.plant import Plant, Schedule, made_by
from .step import Sizing

_STEPS = np.array([-1, -1 / 4, -1 / 16, 0, 1 / 16, 1 / 4, 1])
_EVEN_STEPS, _ROUGH = np.array([-1, -0.55, -0.22, 0, 0.22, 0.55, 1]), 1e-4
_PACKS = np.array([-8, -3, -1, 0, 1, 3, 8])
_RESERVES = (0.7, 2)
_MOST_ROUNDS, _MOST_ROUNDS_IN_PACKS = 40, 3


def polish_at_once(plant: Plant, start: Schedule, clock: Clock, precision: float) -> Schedule:
    """The best lots found from `start`, without idle setups.

    Rounds stop once they gain less than `precision`.
    """
    setup, lots = start.setup & plant.is_open | plant.must_set_up, start.lots
    while setup.any():
        sized = _sized(plant, setup, lots * setup, clock, precision)
        if not (idle := _idle(plant, sized)).any():
            break
        setup, lots = setup & ~idle, sized.lots
    else:
        sized = plant.assess(setup, np.zeros(setup.shape))
    is_tidier = (
        not sized.violation
        and sized.cost <= start.cost + 1e-7 * abs(start.cost)
        and _idle(plant, start).any()
    )
    return sized if is_tidier else min(sized, start, key=lambda schedule: schedule.rank)


def prices_at(plant: Plant, schedule: Schedule, clock: Clock) -> Array | None:
    """What the limits are worth while the setups stay, and lots need not be whole packs."""
    if not schedule.setup.any():
        return None
    sizing = Sizing(_without_packs(plant), schedule.setup, schedule.lots)
    _in_any_size(sizing, schedule.lots, clock, 1e-7)
    return sizing.prices


def _idle(plant: Plant, schedule: Schedule) -> Array:
    lots = schedule.lots
    is_dust = (
        schedule.setup & ~plant.gains_by_setup & (np.abs(lots) <= 1e-7 * plant.quantity_unit[:, None, None])
    )
    is_needed = np.any(made_by(lots * ~is_dust) < plant.least_made * (1 - 1e-11), axis=1)
    return is_dust & ~(is_needed[:, None, None] & (lots > 0))


def _without_packs(plant: Plant) -> Plant:
    return replace(plant, pack=np.zeros(plant.items)) if plant.pack.any() else plant


def _sized(plant: Plant, setup: Array, lots: Array, clock: Clock, precision: float) -> Schedule:
    if not plant.pack.any():
        return _in_any_size(Sizing(plant, setup, lots), lots, clock, precision)
    sizing = Sizing(_without_packs(plant), setup, lots)
    free = _in_any_size(sizing, lots, clock, max(precision, 1e-4))
    if free.violation:
        return plant.assess(setup, free.lots)
    rounded = _rounded(plant, free.lots)
    best = _in_packs(Sizing(plant, setup, free.lots), rounded, clock)
    for packs in _RESERVES:
        if best.violation and sizing.prices is not None:
            wary = _with_reserve(plant, free, sizing.prices, packs)
            lots = _in_packs(Sizing(wary, setup, free.lots), rounded, clock).lots
            best = min(best, plant.assess(setup, lots), key=lambda schedule: schedule.rank)
    return best


def _with_reserve(plant: Plant, free: Schedule, prices: Array, packs: float) -> Plant:
    """The last few packs of each full limit get a price that keeps the LP out, which leaves room to round."""
    limits, reserve = plant.limits, np.zeros(len(prices))
    load = limits.per_lot * (free.setup * plant.pack[:, None, None])[..., None]
    np.maximum.at(reserve, limits.row, packs * np.abs(load))
    at = np.flatnonzero((reserve > 0) & (free.use + 3 * reserve > limits.room))
    price = 2 * prices[at] + limits.overtime_price[at] + plant.money_unit / limits.unit[at]
    return plant.within(
        limits.changing(at, size=limits.room[at] - reserve[at], overtime=reserve[at], overtime_price=price)
    )


def _in_any_size(sizing: Sizing, lots: Array, clock: Clock, precision: float) -> Schedule:
    plant, cycles = sizing.plant, sizing.cycles
    best, unit = sizing.schedule(sizing.level(lots), lots), plant.quantity_unit[cycles.item]
    if ((plant.least_made > 0) & (sizing.setup.any(axis=1).cumsum(axis=1) == 0)).any():
        return best  # demand falls due before the first setup
    # Rough polishing starts from a pricing grid, whose levels are near the best.
    is_near = precision > _ROUGH and not best.violation
    radius, steps, stalls = unit / (7 if is_near else 2), _EVEN_STEPS if is_near else _STEPS, 0
    for _ in range(_MOST_ROUNDS):
        level = sizing.level(best.lots)
        points = _trial_levels(sizing, best, level, radius[:, None] * steps)
        if (trial := sizing.step(best, level, points, np.zeros(plant.items), clock)) is None:
            break
        move = np.abs(sizing.level(trial.lots) - level)
        if best.violation:
            gained = trial.violation < 0.98 * best.violation
        else:
            gained = not trial.violation and trial.cost < best.cost - precision * abs(best.cost)
        best, stalls = min(trial, best, key=lambda schedule: schedule.rank), 0 if gained else stalls + 1
        if stalls >= (3 if best.violation else 2 if precision < 1e-5 else 1):
            break
        radius = np.where(move > 0.9 * radius, 3 * move, np.maximum(2 * move, radius / 5))
        radius = np.maximum(radius, 1e-5 * unit)
    return best


def _in_packs(sizing: Sizing, lots: Array, clock: Clock) -> Schedule:
    plant, item = sizing.plant, sizing.cycles.item
    best, pack = sizing.schedule(sizing.level(lots), lots), plant.pack[item, None]
    moves = np.where(pack > 0, pack * _PACKS, plant.quantity_unit[item, None] * _STEPS / 4)
    for _ in range(_MOST_ROUNDS_IN_PACKS):
        level = sizing.level(best.lots)
        points = to_packs(_trial_levels(sizing, best, level, moves), pack, np.rint)
        trial = sizing.step(best, level, points, plant.pack, clock)
        if trial is None or trial.rank >= best.rank:
            break
        best = trial
        if not best.violation and plant.pack.all() and plant.measure.is_convex:
            break
    return best


def _trial_levels(sizing: Sizing, current: Schedule, level: Array, moves: Array) -> Array:
    cycles, near = sizing.cycles, level[:, None] + moves
    most = np.maximum(cycles.most, level)
    extra = [cycles.nearest_kink(level).clip(near[:, 0], near[:, -1])]
    if current.violation:
        extra += [cycles.least, most, cycles.level_at(np.array([0, 6]))]
    return np.sort(
        np.column_stack([near, *extra]).clip(np.minimum(cycles.least, level)[:, None], most[:, None])
    )


def _rounded(plant: Plant, lots: Array) -> Array:
    """Whole packs. Rounding the running total keeps errors from adding up, and each lot in its range."""
    pack, in_turn = plant.pack[:, None], lots.transpose(0, 2, 1).reshape(plant.items, -1)
    packs = np.diff(np.floor(in_turn.cumsum(axis=1) / np.where(pack > 0, pack, 1) + 0.50003), prepend=0)
    return np.where(pack > 0, packs * pack, in_turn).reshape(plant.items, -1, plant.routes).transpose(0, 2, 1)
