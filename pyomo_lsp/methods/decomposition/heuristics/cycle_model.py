"""A MILP with a column for each given cycle and level."""

import numpy as np

from ....problem.arrays import Array
from ....solvers.builder import Builder
from ...plant.limit_rows import LimitRows
from ...plant.plant import Plant, Schedule
from .cycle_options import CycleOptions

_COARSE_PACK = 0.3  # of a period's demand; finer packs are left to the polish


class CycleModel:
    """Each item's cycles form a path through the periods.

    Where two meet, the level rises by that stop's lots.

    Outside the `free` cells, routes stay as they are in `current`.
    """

    def __init__(self, plant: Plant, current: Schedule, free: Array, options: CycleOptions) -> None:
        self.plant, self.current, self.options, self._model = plant, current, options, Builder()
        self._limits = LimitRows(plant.limits, plant.money_unit)
        self._model.rows(
            self._limits.count, upper=self._limits.left(current.use, forgiving=True) + self._used()
        )
        is_stop = np.zeros((plant.items, plant.periods + 1), bool)
        is_stop[options.item, options.start] = is_stop[options.item, options.end] = True
        self._stop = is_stop[:, :-1].cumsum().reshape(plant.items, -1) - 1
        self._at = np.nonzero(is_stop[:, None, :-1] & (current.setup | plant.is_open & free[:, None]))
        stops, rise = self._add_cycles(int(is_stop[:, :-1].sum()))
        self._add_lots(stops, rise, (plant.must_set_up | current.setup & ~free[:, None])[self._at])
        excess = self._limits.priced_excess()
        self._model.put(
            excess.row, self._model.columns(excess.cost, 0, excess.most)[excess.column], excess.value
        )
        self.problem, self.start = self._model.finish()

    def read(self, values: Array) -> tuple[Array, Array]:
        """The setups and lots of a solution."""
        setup, lots = np.zeros(self.current.setup.shape, bool), np.zeros(self.current.setup.shape)
        setup[self._at], lots[self._at] = values[self._setups] > 0.5, values[self._lots] * self._lot_unit
        return setup, lots * setup

    def _used(self) -> Array:
        return (self.current.use * self._limits.scale)[self._limits.kept]

    def _add_cycles(self, count: int) -> tuple[Array, Array]:
        """Returns each stop's column, and the row with its rise in level."""
        plant, model, o = self.plant, self._model, self.options
        cycles = model.columns(o.cost / plant.money_unit, 0, 1, start=o.is_current)
        short_of, shortage = self._limits.entries(plant.limits.shortage_rows[o.item], o.shortage[:, None])
        model.put(short_of, cycles[:, None], shortage)
        starts, ends = o.start >= 0, o.end < plant.periods
        opens, closes = self._stop[o.item, o.start][starts], self._stop[o.item[ends], o.end[ends]]
        is_used = np.bincount(opens, o.is_current[starts], count)
        stops = model.columns(np.zeros(count), 0, 1, plant.routes > 1, is_used)
        entered, left, rise = (model.rows(count, 0, 0) for _ in range(3))
        model.put(model.rows(plant.items, 1, 1)[o.item[~starts]], cycles[~starts])
        model.put(np.stack([entered, left]), stops, -1)
        level = o.level / plant.quantity_unit[o.item]
        for rows, at, where, values in ((left, opens, starts, level), (entered, closes, ends, -level)):
            model.put(rows[at], cycles[where])
            model.put(rise[at], cycles[where], values[where])
        highest, lowest = np.zeros(count), np.full(count, np.inf)
        np.maximum.at(highest, opens, o.level[starts])
        np.minimum.at(lowest, closes, o.level[ends])
        self._most_rise = np.maximum(highest - lowest, 0)
        return stops, rise

    def _add_lots(self, stops: Array, rise: Array, is_kept: Array) -> None:
        plant, model, current, at = self.plant, self._model, self.current, self._at
        k, stop, count = at[0], self._stop[at[0], at[2]], len(is_kept)
        is_coarse = plant.pack[k] >= _COARSE_PACK * plant.quantity_unit[k]
        self._lot_unit = unit = np.where(is_coarse, plant.pack[k], plant.quantity_unit[k])
        most = np.maximum(np.minimum(plant.largest_lot[at], self._most_rise[stop]), current.lots[at]) / unit
        self._setups = setups = model.columns(
            plant.setup_cost[at] / plant.money_unit, is_kept, 1, True, current.setup[at]
        )
        self._lots = lots = model.columns(
            plant.unit_cost[at] * unit / plant.money_unit, 0, most + 1e-9, is_coarse, current.lots[at] / unit
        )
        model.put(rise[stop], lots, -unit / plant.quantity_unit[k])
        self._limits.put_use(model, at, setups, lots, unit)
        model.put(model.rows(count, upper=0), np.stack([lots, setups]), np.stack([np.ones(count), -most]))
        least = plant.least_lot[at] / unit
        pair, entries = np.stack([lots, setups]), np.stack([np.ones(count), -least])
        model.put(model.rows(np.count_nonzero(least), 0), pair[:, least > 0], entries[:, least > 0])
        # A stop has at least one setup, and a setup needs its stop.
        some = model.rows(len(stops), 0, 0 if plant.routes == 1 else np.inf)
        model.put(some, stops, -1)
        model.put(some[stop], setups)
        if plant.routes > 1:
            model.put(model.rows(count, 0), np.stack([stops[stop], setups]), np.array([[1], [-1]]))
