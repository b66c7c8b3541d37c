"""The MILP's setups and lots. The modes of a route have a setup each, and one lot between them."""

import numpy as np

from .....problem.arrays import Floats, Indices, Mask
from .....solvers.builder import Builder
from .....solvers.sparse import Entries
from ....plant.linking_rows import UNDISTURBED_RUN
from ....plant.lp_rows import LpRows
from ....plant.modes import UNDISTURBED, Mode
from ....plant.plant import Plant
from ....plant.terms import Quantity

LEAST_TERM = 1e-4
"""Of a period's demand: a smaller coefficient only upsets the solver."""


class Lots:
    """Lots count in periods of demand, but those of the items `in_packs` in packs."""

    def __init__(
        self, plant: Plant, model: Builder, rows: LpRows, in_packs: Mask, setup: Mask, lots: Floats
    ) -> None:
        """`setup` and `lots` are the solver's start."""
        self._plant = plant
        self._model = model

        # By setup.
        self.setup_at = np.flatnonzero(plant.is_open | plant.must_set_up)
        """Flat positions in the plant's shape."""
        item, route, period = np.unravel_index(self.setup_at, plant.shape)
        self.setup_cell = item * plant.periods + period
        self.mode = plant.mode_of_route[route]
        on_plain_route = np.ravel_multi_index((item, plant.plain_route[route], period), plant.shape)
        lot_at, self._lot = np.unique(on_plain_route, return_inverse=True)
        unit = np.where(in_packs, plant.pack, plant.quantity_unit)
        most = _largest(plant, item, route, period) / unit[item]
        self._most = np.where(in_packs[item], most.round(), most)
        self.setups = model.columns(
            plant.setup_cost.flat[self.setup_at] / plant.money_unit,
            lower=plant.must_set_up.flat[self.setup_at],
            upper=1,
            integer=True,
            start=setup.flat[self.setup_at],
        )

        # By lot.
        self.lot_at = lot_at
        item, _, period = np.unravel_index(lot_at, plant.shape)
        self.lot_cell = item * plant.periods + period
        self.unit = unit[item]
        upper = np.zeros(len(lot_at))
        np.maximum.at(upper, self._lot, self._most)
        self.sizes = model.columns(
            plant.unit_cost.flat[lot_at] * self.unit / plant.money_unit,
            upper=upper,
            integer=in_packs[item] & (np.bincount(self.lot_cell)[self.lot_cell] > 1),
            start=np.bincount(self._lot, lots.flat[self.setup_at], len(lot_at)) / self.unit,
        )

        rows.put_setups(model, self.setup_at, self.setups)
        rows.put_lots(model, lot_at, self.sizes, self.unit)
        self._add_ranges()
        if plant.modes.has_carry_over:
            self._add_undisturbed_runs(setup.flat[self.setup_at])

    def read(self, values: Floats) -> tuple[Mask, Floats]:
        """The setups and lots of a solution. Where a route is in two modes, the roomier one has the lot."""
        chosen = np.flatnonzero(values[self.setups].round() == 1)
        setup = np.zeros(self._plant.shape, bool)
        setup.flat[self.setup_at[chosen]] = True
        roomiest_first = chosen[np.argsort(-self._most[chosen], kind="stable")]
        lot, first = np.unique(self._lot[roomiest_first], return_index=True)
        lots = np.zeros(self._plant.shape)
        lots.flat[self.setup_at[roomiest_first[first]]] = (values[self.sizes] * self.unit)[lot]
        return setup, lots

    @property
    def openers(self) -> Entries:
        """The setups that allow a lot, as columns. The row of each is its lot's flat position."""
        holds_a_lot = self._most > 0
        return Entries.filled(self.lot_at[self._lot[holds_a_lot]], self.setups[holds_a_lot], 1.0)

    def _add_ranges(self) -> None:
        plant = self._plant
        is_chosen = ~plant.must_set_up.flat[self.setup_at]
        most = np.where(self._most > 0, np.maximum(self._most, LEAST_TERM), 0)
        self._tie(self._model.rows(len(np.unique(self._lot[is_chosen])), upper=0), is_chosen, most)
        least = plant.least_lot.flat[self.setup_at] / self.unit[self._lot]
        self._tie(self._model.rows(len(np.unique(self._lot[least > 0])), lower=0), least > 0, least)

    def _tie(self, rows: Indices, has_row: Mask, size: Floats) -> None:
        """Fill a row for each lot of some setups: the lot, less the `size` that each of its setups gives."""
        lots = np.unique(self._lot[has_row])
        self._model.put(rows, self.sizes[lots])
        counts = np.isin(self._lot, lots)
        self._model.put(rows[lots.searchsorted(self._lot[counts])], self.setups[counts], -size[counts])

    def _add_undisturbed_runs(self, start: Mask) -> None:
        """A run through a period rules out each other lot on its machine (Suerie and Stadtler 2003).

        The plant says so in one row for them all, which is far weaker.
        """
        plant = self._plant
        model = self._model
        terms = plant.rows.of_variables(Quantity.SETUP, self.setup_at)
        on_keeper = terms.only(np.isin(terms.row, plant.rows[UNDISTURBED_RUN]))
        runs = on_keeper.only(np.isin(self.mode[on_keeper.column], UNDISTURBED))
        slots, slot_of_run = np.unique(runs.row, return_inverse=True)
        started = np.bincount(slot_of_run, start[runs.column], len(slots))
        is_undisturbed = model.columns(np.zeros(len(slots)), upper=1, start=started)
        sums = model.equations(len(slots), 0)
        model.put(sums, is_undisturbed, -1)
        model.put(sums[slot_of_run], self.setups[runs.column])

        others = on_keeper.only(~np.isin(self.mode[on_keeper.column], UNDISTURBED))
        others = others.only(np.isin(others.row, slots))
        exclusions = model.rows(len(others), upper=1)
        model.put(exclusions, self.setups[others.column])
        model.put(exclusions, is_undisturbed[slots.searchsorted(others.row)])
        carried = self._carried_in_vain(start)[others.column]
        model.put(exclusions[carried >= 0], self.setups[carried[carried >= 0]])

    def _carried_in_vain(self, start: Mask) -> Indices:
        """For each paid setup, the carry of its route that would add nothing to it; or else −1."""
        is_paid = self.mode == Mode.PAID
        is_carried = (self.mode == Mode.CARRIED) & ~self._plant.gains_by_setup.flat[self.setup_at]
        is_carried &= ~(start & np.isin(self._lot, self._lot[start & is_paid]))
        by_lot = np.full(len(self.lot_at), -1)
        by_lot[self._lot[is_carried]] = np.flatnonzero(is_carried)
        return np.where(is_paid, by_lot[self._lot], -1)


def _largest(plant: Plant, item: Indices, route: Indices, period: Indices) -> Floats:
    made_before = np.pad(plant.least_cumulative, ((0, 0), (1, 0)))[item, period]
    most_made = np.minimum(plant.most_useful[item], plant.most_cumulative[item, period])
    return np.minimum(plant.largest_lot[item, route, period], most_made - made_before).clip(0)
