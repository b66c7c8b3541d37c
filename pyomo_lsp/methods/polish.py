"""Exact lots for given setups, by a sequence of LPs on chords around the current lots.

Chords of a convex function never understate it, so each LP's answer truly meets the limits that the LP
says it meets. For β the concave part is replaced by its tangent, which errs on the same side.
"""

import numpy as np

from ..problem.loss import Array
from ..solvers.clock import Clock
from ..solvers.lp import GrowingLp
from .cycles import Cycles
from .limit_rows import LimitRows
from .plant import Plant, Schedule
from .run import Run

_STEPS = np.array([-1, -1 / 4, -1 / 16, 0, 1 / 16, 1 / 4, 1])
_PENALTY = 1e7
_MOST_ROUNDS = 40
_MOST_CELLS_AT_ONCE, _BLOCK_CELLS = 8_000, 3_000
_BLOCKS_A_WAVE = 20  # each wave makes up all the excess that it can, so a plan is feasible early


def polish(plant: Plant, setup: Array, supply: Array, run: Run, precision: float = 1e-10) -> Schedule:
    """The best lots found from `supply`, without idle setups. Check `violation`: there may be none that fit.

    Rounds stop once they gain less than `precision` of the cost.
    """
    schedule = plant.assess(setup, supply)
    blocks = -(-setup.size // _BLOCK_CELLS)
    if setup.size <= _MOST_CELLS_AT_ONCE or plant.items == 1:
        return _polish_block(plant, schedule, run.clock, precision)
    rng = np.random.default_rng(run.options.seed)
    for _ in range(4):
        parts = np.array_split(rng.permutation(plant.items), min(blocks, plant.items))
        for first in range(0, len(parts), _BLOCKS_A_WAVE):
            if not run.clock.expired():
                wave = parts[first : first + _BLOCKS_A_WAVE]
                schedule = _polish_in_blocks(plant, schedule, wave, run, max(precision, 2e-5))
        if not schedule.violation or run.clock.expired():
            break
    return schedule


def _polish_in_blocks(
    plant: Plant, whole: Schedule, parts: list[Array], run: Run, precision: float
) -> Schedule:
    """Each block keeps its part of the shared limits, so the time grows only linearly with the items."""
    shared = slice(plant.periods + 1)
    setup, supply = whole.setup.copy(), whole.supply.copy()
    spare, count = plant.limit[shared] - whole.use[shared], sum(map(len, parts))

    def use_of(items: Array) -> Array:
        return plant.part(items).assess(setup[items], supply[items]).use[shared]

    total = use_of(np.concatenate(parts))

    def work(items: Array) -> None:
        if run.clock.expired():
            return
        use = use_of(items)
        share = np.where(spare < 0, use / np.maximum(total, 1e-300), len(items) / count)
        block = plant.part(items, use + share * spare)
        done = _polish_block(block, block.assess(setup[items], supply[items]), run.clock, precision)
        setup[items], supply[items] = done.setup, done.supply

    run.map(work, parts)
    return min(plant.assess(setup, supply), whole, key=_rank)


def _rank(schedule: Schedule) -> tuple[float, float]:
    return schedule.violation, schedule.cost


def _polish_block(plant: Plant, start: Schedule, clock: Clock, precision: float) -> Schedule:
    setup, supply = start.setup & (plant.largest_lot > 0), start.supply
    while True:
        sized = _Sizing(plant, setup).improve(supply, clock, precision) if setup.any() else _idle(plant)
        supply = sized.supply
        before = supply - plant.lots(supply)
        is_dust = supply - before <= 1e-7 * plant.quantity_unit[:, None]
        idle = setup & is_dust & ((plant.least_supply <= before) | (supply == before))
        if not idle.any():
            return (
                sized if start.violation or _rank(sized) <= _rank(start) or _has_dust(plant, start) else start
            )
        setup = setup & ~idle


def _has_dust(plant: Plant, schedule: Schedule) -> bool:
    return bool((plant.lots(schedule.supply) <= 1e-7 * plant.quantity_unit[:, None])[schedule.setup].any())


def _idle(plant: Plant) -> Schedule:
    setup = np.zeros((plant.items, plant.periods), bool)
    return plant.assess(setup, setup + plant.opening[:, None])


class _Sizing:
    """The search for one supply level per cycle."""

    def __init__(self, plant: Plant, setup: Array) -> None:
        self.plant, self.setup = plant, setup
        self.cycles, self.rows, self.lp = Cycles.of(plant, setup), LimitRows(plant), GrowingLp(1e-9)
        self.unit = plant.quantity_unit[self.cycles.item]

    def improve(self, supply: Array, clock: Clock, precision: float) -> Schedule:
        best = self._schedule(supply[self.cycles.item, self.cycles.start])
        if (self.plant.least_supply > best.supply).any():
            return best  # demand falls due before the first setup
        radius, stalls = self.unit / 2, 0
        for _ in range(_MOST_ROUNDS):
            level = best.supply[self.cycles.item, self.cycles.start]
            moved = self._step(best, level, radius, clock)
            if moved is None:
                break
            trial, move = self._schedule(moved), np.abs(moved - level)
            if best.violation:
                gained = trial.violation < 0.98 * best.violation
            else:
                gained = not trial.violation and trial.cost < best.cost * (1 - precision)
            best, stalls = min(trial, best, key=_rank), 0 if gained else stalls + 1
            if stalls >= (3 if best.violation else 2 if precision < 1e-5 else 1):
                break
            radius = np.where(move > 0.9 * radius, 3 * move, np.maximum(2 * move, radius / 5))
            radius = np.maximum(radius, 1e-5 * self.unit)
        return best

    def _schedule(self, level: Array) -> Schedule:
        supply = np.repeat(self.plant.opening[:, None], self.plant.periods, axis=1)
        supply[self.cycles.cells] = self.cycles.spread(np.maximum(level, self.cycles.least))
        return self.plant.assess(self.setup, np.maximum.accumulate(supply, axis=1))

    def _trial_levels(self, level: Array, radius: Array, whole_range: bool) -> Array:
        cycles = self.cycles
        top = np.maximum(self.plant.top[cycles.item], level)
        extra = [cycles.nearest_kink(level).clip(level - radius, level + radius)]
        if whole_range:
            extra += [cycles.least, top, cycles.through.mean[:, 0], cycles.through.ample()[:, 0]]
        points = np.column_stack([level[:, None] + radius[:, None] * _STEPS, *extra])
        return np.sort(points.clip(cycles.least[:, None], top[:, None]), axis=1)

    def _step(self, current: Schedule, level: Array, radius: Array, clock: Clock) -> Array | None:
        """Solve one LP, whose variables are moves along the chords on either side of `level`."""
        cycles, rows, unit = self.cycles, self.rows, self.unit
        points = self._trial_levels(level, radius, whole_range=current.violation > 0)
        width = np.diff(points)
        c, piece = np.nonzero(width > 1e-13 * np.maximum(unit, np.abs(level))[:, None])
        if not c.size:
            return None
        size = width[c, piece] / unit[c]
        cost = np.diff(cycles.holding_cost(points))[c, piece] / size
        shortage = np.diff(cycles.shortage(points, level[:, None]))[c, piece] / size
        own_time, next_time = (time[c] * unit[c] for time in cycles.unit_times())
        index, entries = rows.entries(
            cycles.limits_used()[c], np.column_stack([own_time, next_time, shortage, shortage])
        )
        # A lot needs a row to keep it from going negative only where two cycles' ranges overlap.
        may_cross = cycles.continues & (points[:, -1] > np.roll(points[:, 0], -1))
        order_row = rows.count + may_cross.cumsum() - 1
        index = np.column_stack([index, order_row[c], np.roll(order_row, 1)[c]])
        entries = np.column_stack([entries, may_cross[c], -1.0 * np.roll(may_cross, 1)[c]])
        room = rows.room(current.use)
        if not current.violation:
            room[rows.is_hard] = np.maximum(room[rows.is_hard], 0)
        room = np.concatenate([room, ((np.roll(level, -1) - level) / unit)[may_cross]])
        self.lp.reset(np.full(len(room), -np.inf), room)
        first = rows.add_excess(self.lp, _PENALTY)
        is_up = points[c, piece] >= level[c]
        self.lp.add_columns(cost / self.plant.money_unit, index, entries, -size * ~is_up, size * is_up)
        solution = self.lp.solve(clock)
        return (
            None if solution is None else level + unit * np.bincount(c, solution.values[first:], len(level))
        )
