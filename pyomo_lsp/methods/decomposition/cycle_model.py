"""A small MILP around a plan, with a column for each promising cycle and supply level."""

import numpy as np
from scipy.sparse import coo_array

from ...problem.loss import Array
from ...solvers.linear import LinearProblem
from ..limit_rows import LimitRows
from ..plant import Plant, Schedule
from .cycle_options import CycleOptions


class CycleModel:
    """Each item's cycles form a path through the periods. The setups between them are the binaries."""

    def __init__(self, plant: Plant, current: Schedule, options: CycleOptions) -> None:
        self.plant, self.current, self.options = plant, current, options
        made = self.options.start >= 0
        self.setups = np.unique(self.options.item[made] * plant.periods + self.options.start[made])
        self.problem, self.start = self._build()

    def read(self, values: Array) -> tuple[Array, Array]:
        """The setups and supply of a solution."""
        plant, options = self.plant, self.options
        weight = values[: len(options.item)]
        setup = np.zeros((plant.items, plant.periods), bool)
        setup.flat[self.setups] = values[len(weight) :][: len(self.setups)] > 0.5
        level = np.zeros((plant.items, plant.periods + 1))
        np.add.at(level, (options.item, options.start + 1), weight * options.level)
        supply = np.where(setup, level[:, 1:], -np.inf).clip(plant.opening[:, None])
        return setup, np.maximum.accumulate(supply, axis=1)

    def _build(self) -> tuple[LinearProblem, Array]:
        plant, o, rows = self.plant, self.options, LimitRows(self.plant)
        periods, count, setups = plant.periods, len(o.item), len(self.setups)
        k, t = np.divmod(self.setups, periods)
        column, y = np.arange(count), count + np.arange(setups)
        # After the limits: each item starts once; then by setup: entered, left, lot ≥ 0, lot ≤ largest.
        entered, left, lot, largest = (rows.count + plant.items + n * setups for n in range(4))
        place = np.full((plant.items, periods + 1), -1)
        place[k, t] = np.arange(setups)
        opens, closes = place[o.item, o.start], place[o.item, o.end]
        starts, ends = o.start >= 0, closes >= 0
        made = o.level - plant.opening[o.item]
        unit = plant.quantity_unit[o.item]
        most = (
            np.minimum(plant.largest_lot, (plant.top - plant.opening)[:, None])[k, t] / plant.quantity_unit[k]
        )
        start, end = o.start.clip(0), o.end.clip(0, periods - 1)
        everywhere, each = np.ones(count, bool), np.arange(setups)
        terms = [
            (*rows.entries(start, made * plant.unit_time[o.item, start]), starts),
            (*rows.entries(end, -made * plant.unit_time[o.item, end]), ends),
            (*rows.entries(np.full(count, periods), o.shortage), everywhere),
            (*rows.entries(periods + 1 + o.item, o.shortage), everywhere),
            (np.where(starts, left + opens, rows.count + o.item), np.ones(count), everywhere),
            (entered + closes, np.ones(count), ends),
            *((first + opens, made / unit, starts) for first in (lot, largest)),
            *((first + closes, -made / unit, ends) for first in (lot, largest)),
        ]
        entries = [(row[used], column[used], value[used]) for row, value, used in terms]
        row, value = rows.entries(t, plant.setup_time[k, t])
        entries += [(row, y, value), (largest + each, y, -most)]
        entries += [(first + each, y, -np.ones(setups)) for first in (entered, left)]
        soft, excess_column, excess_entry, excess_cost = rows.priced_excess()
        entries.append((soft, count + setups + excess_column, excess_entry))
        row, col, value = map(np.concatenate, zip(*entries, strict=True))
        total = count + setups + len(excess_cost)
        matrix = coo_array((value, (row, col)), (largest + setups, total)).tocsc()
        matrix.eliminate_zeros()
        sizes = (rows.count, plant.items, 2 * setups, setups, setups)
        problem = LinearProblem(
            cost=np.concatenate(
                [o.cost / plant.money_unit, plant.setup_cost[k, t] / plant.money_unit, excess_cost]
            ),
            lower=np.zeros(total),
            upper=np.concatenate(
                [ends | (o.end == periods), np.ones(setups), np.full(len(excess_cost), np.inf)]
            ),
            integer=np.isin(np.arange(total), y),
            matrix=matrix,
            row_lower=np.repeat([-np.inf, 1, 0, 0, -np.inf], sizes),
            row_upper=np.concatenate(
                [
                    rows.room() - np.minimum(rows.room(self.current.use), 0) * rows.is_hard,
                    np.repeat([1, 0, np.inf, 0], sizes[1:]),
                ]
            ),
        )
        return problem, np.concatenate([o.is_current, self.current.setup[k, t], np.zeros(len(excess_cost))])
