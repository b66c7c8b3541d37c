"""The (l, S) inequalities of Barany, Van Roy and Wolsey (1984), where S is an interval of periods.

Within an interval only a paid setup can open an item's first lot, since a carried one follows an earlier
setup. That is their form for start-ups (Pochet and Wolsey 1994).
"""

import numpy as np

from .....problem.arrays import Floats, Indices, Mask, ragged
from .....solvers.builder import Builder
from ....plant.modes import CARRIED_IN
from ....plant.plant import Plant
from .lots import LEAST_TERM, Lots

_LONGEST = 8  # periods: longer inequalities hardly ever bind


class Intervals:
    """An interval runs from a `first` cell to a `last` one of the same item."""

    def __init__(self, plant: Plant, model: Builder, lots: Lots, cumulative: Indices) -> None:
        self._plant = plant
        self._model = model
        self._lots = lots
        self._cumulative = cumulative
        first = np.flatnonzero(plant.is_open.any(axis=1) & ~self._is_forced)
        stop = np.minimum(first + _LONGEST, (first // plant.periods + 1) * plant.periods)
        interval, last = ragged(first, stop)
        forced_so_far = self._is_forced.cumsum()
        has_no_forced_setup = forced_so_far[last] == forced_so_far[first[interval]]
        self._first = first[interval][has_no_forced_setup]
        self._last = last[has_no_forced_setup]

    @property
    def _is_forced(self) -> Mask:
        return np.any(self._plant.must_set_up, axis=1)

    def add_needs(self) -> None:
        """What is due by the last period is made before the first, or by a setup in between."""
        plant = self._plant
        least = plant.least_cumulative / plant.quantity_unit[:, None]
        before = np.pad(least, ((0, 0), (1, 0)))[:, :-1]
        ends_with_a_need = least.flat[self._last] > before.flat[self._last] + LEAST_TERM
        first = self._first[ends_with_a_need]
        last = self._last[ends_with_a_need]
        self._add(first, last, least, before)

    def add_backlog(self, backlog: Indices) -> None:
        """Certain demand that is neither made before nor by a setup in between is late.

        `backlog` has a column for each cell that may have some, and else −1.
        """
        plant = self._plant
        demand = plant.demand[:, 1:]
        due = np.maximum.accumulate((demand.mean - plant.known_supply).clip(0), axis=1)
        is_plain = (demand.std[:, -1] == 0) & np.all(
            due == (demand.mean - plant.known_supply).clip(0), axis=1
        )
        due /= plant.quantity_unit[:, None]
        before = np.pad(due, ((0, 0), (1, 0)))[:, :-1]
        has_row = is_plain[self._last // plant.periods] & (backlog[self._last] >= 0)
        has_row &= due.flat[self._last] > before.flat[self._last] + LEAST_TERM
        first = self._first[has_row]
        last = self._last[has_row]
        rows = self._add(first, last, due, before)
        interval, cell = ragged((first - 1).clip(first // plant.periods * plant.periods), last + 1)
        has_backlog = backlog[cell] >= 0
        self._model.put(rows[interval[has_backlog]], backlog[cell[has_backlog]])

    def _add(self, first: Indices, last: Indices, due: Floats, due_before: Floats) -> Indices:
        plant = self._plant
        lots = self._lots
        rows = self._model.rows(len(first), lower=due.flat[last])
        is_later = first % plant.periods > 0
        self._model.put(rows[is_later], self._cumulative[first[is_later] - 1])

        interval, cell = ragged(first, last + 1)
        by_cell = np.argsort(lots.setup_cell, kind="stable")
        sorted_cells = lots.setup_cell[by_cell]
        term, position = ragged(sorted_cells.searchsorted(cell), sorted_cells.searchsorted(cell, "right"))
        setup = by_cell[position]
        item, period = np.divmod(cell[term], plant.periods)
        follows_a_setup = np.isin(lots.mode[setup], CARRIED_IN) & (period != plant.lead_time[item])
        counts = (cell == first[interval])[term] | ~follows_a_setup
        still_due = due.flat[last[interval]] - due_before.flat[cell]
        self._model.put(rows[interval[term[counts]]], lots.setups[setup[counts]], still_due[term[counts]])
        return rows
