"""A neighbourhood's MILP, with a column for each given cycle and value of cumulative production.

It is a shortest-path formulation (Eppen and Martin 1987), with tabulated stock and shortage on the arcs.
"""

import numpy as np

from .....problem.arrays import Floats, Indices, Mask
from .....solvers.builder import Builder
from ....plant.cycles import OPENING
from ....plant.lp_rows import LpRows
from ....plant.plant import Plant
from ....plant.schedule import Schedule
from .cycle_options import CycleOptions

_ROUNDING = 1e-9


class CycleModel:
    """Each item's cycles form a path through the periods. A *stop* is a cell where two cycles may meet.

    There, cumulative production rises by the stop's lots. Outside the cells that are free, routes stay as
    they are in `current`.
    """

    def __init__(self, plant: Plant, current: Schedule, is_free: Mask, options: CycleOptions) -> None:
        self._plant = plant
        self._current = current
        self._model = Builder()
        self._rows = LpRows(plant.rows, plant.money_unit)
        self._model.rows(self._rows.count, upper=self._rows.left() + self._rows.forgiven(current.use))

        self._leaves = options.start != OPENING
        self._enters = options.end < plant.periods
        is_stop = np.zeros((plant.items, plant.periods), bool)
        is_stop[options.item[self._leaves], options.start[self._leaves]] = True
        is_stop[options.item[self._enters], options.end[self._enters]] = True
        self._stop_count = int(np.count_nonzero(is_stop))
        self._stop = np.zeros(is_stop.shape, int)
        self._stop[is_stop] = np.arange(self._stop_count)
        self._stop_left = self._stop[options.item[self._leaves], options.start[self._leaves]]
        self._stop_entered = self._stop[options.item[self._enters], options.end[self._enters]]
        self._open = np.nonzero(is_stop[:, None] & (current.setup | (plant.is_open & is_free[:, None])))

        stops, rises = self._add_paths(options)
        is_held = plant.must_set_up | (current.setup & ~is_free[:, None])
        self._add_lots(rises, self._most_rise(options), is_held[self._open])
        self._tie_setups_to(stops)
        self._rows.put_excess(self._model)
        self.problem, self.start = self._model.finish()

    def read(self, values: Floats) -> tuple[Mask, Floats]:
        """The setups and lots of a solution."""
        setup = np.zeros(self._plant.shape, bool)
        lots = np.zeros(self._plant.shape)
        setup[self._open] = values[self._setups].round() == 1
        lots[self._open] = values[self._lots] * self._lot_unit
        return setup, np.where(setup, lots, 0.0)

    def _add_paths(self, options: CycleOptions) -> tuple[Indices, Indices]:
        """Returns each stop's column, and the row with its rise in cumulative production."""
        plant = self._plant
        model = self._model
        count = self._stop_count
        leaves = self._leaves
        enters = self._enters
        cost, use = options.cost_and_use(plant)
        cycles = model.columns(cost / plant.money_unit, upper=1, start=options.is_current)
        model.put_entries(self._rows.scaled(use).in_columns(cycles))
        is_used = np.zeros(count, bool)
        is_used[self._stop_left[options.is_current[leaves]]] = True
        # With one route, a stop is its setup, which is whole already.
        stops = model.columns(np.zeros(count), upper=1, integer=plant.routes > 1, start=is_used)

        entered = model.equations(count, 0)
        model.put(entered[self._stop_entered], cycles[enters])
        model.put(entered, stops, -1)
        left = model.equations(count, 0)
        model.put(left[self._stop_left], cycles[leaves])
        model.put(left, stops, -1)

        rises = model.equations(count, 0)
        cumulative = options.cumulative / plant.quantity_unit[options.item]
        model.put(rises[self._stop_left], cycles[leaves], cumulative[leaves])
        model.put(rises[self._stop_entered], cycles[enters], -cumulative[enters])

        one_opening = model.equations(plant.items, 1)
        model.put(one_opening[options.item[~leaves]], cycles[~leaves])
        return stops, rises

    def _most_rise(self, options: CycleOptions) -> Floats:
        """By stop."""
        highest_after = np.zeros(self._stop_count)
        lowest_before = np.full(self._stop_count, np.inf)
        np.maximum.at(highest_after, self._stop_left, options.cumulative[self._leaves])
        np.minimum.at(lowest_before, self._stop_entered, options.cumulative[self._enters])
        return np.maximum(highest_after - lowest_before, 0)

    def _add_lots(self, rises: Indices, most_rise: Floats, is_held: Mask) -> None:
        plant = self._plant
        model = self._model
        current = self._current
        at = self._open
        item, _, period = at
        stop = self._stop[item, period]
        is_in_packs = plant.has_coarse_pack[item]
        self._lot_unit = unit = np.where(is_in_packs, plant.pack[item], plant.quantity_unit[item])
        least = plant.least_lot[at] / unit
        most = np.maximum(np.minimum(plant.largest_lot[at], most_rise[stop]), current.lots[at]) / unit
        self._setups = model.columns(
            plant.setup_cost[at] / plant.money_unit,
            lower=is_held,
            upper=1,
            integer=True,
            start=current.setup[at],
        )
        self._lots = model.columns(
            plant.unit_cost[at] * unit / plant.money_unit,
            upper=most + _ROUNDING,
            integer=is_in_packs,
            start=current.lots[at] / unit,
        )
        model.put(rises[stop], self._lots, -unit / plant.quantity_unit[item])
        variables = np.ravel_multi_index(at, plant.shape)
        self._rows.put_setups(model, variables, self._setups)
        self._rows.put_lots(model, variables, self._lots, unit)

        at_most = model.rows(len(item), upper=0)
        model.put(at_most, self._lots)
        model.put(at_most, self._setups, -most)
        has_least = np.flatnonzero(least)
        at_least = model.rows(len(has_least), lower=0)
        model.put(at_least, self._lots[has_least])
        model.put(at_least, self._setups[has_least], -least[has_least])

    def _tie_setups_to(self, stops: Indices) -> None:
        """A stop has at least one setup, and a setup needs its stop."""
        model = self._model
        item, _, period = self._open
        stop = self._stop[item, period]
        has_one_route = self._plant.routes == 1
        has_a_setup = model.rows(len(stops), lower=0, upper=0 if has_one_route else np.inf)
        model.put(has_a_setup, stops, -1)
        model.put(has_a_setup[stop], self._setups)
        if not has_one_route:
            needs_its_stop = model.rows(len(stop), lower=0)
            model.put(needs_its_stop, stops[stop])
            model.put(needs_its_stop, self._setups, -1)
