"""Choose which lots are carried, for heuristics that leave carry-over out or get it wrong."""

import numpy as np

from ...problem.arrays import Indices, Mask
from ..plant.linking_rows import CARRY
from ..plant.modes import CARRIED_IN, PAYING, WITH_A_LOT, Mode
from ..plant.plant import Plant
from ..plant.schedule import Schedule, better_of
from ..plant.terms import Quantity


def with_carries_chosen(plant: Plant, schedule: Schedule, *, opens_lots: bool = False) -> Schedule:
    """The same lots, with the carries that can stay, those that can be added, and no setup in vain.

    If it `opens_lots`, a machine that would carry nothing carries a route without a lot, for sizing to fill.
    """
    modes = plant.modes
    if not modes.has_carry_over:
        return schedule
    choice = _Choice(plant, schedule, opens_lots)
    for period in range(plant.periods):
        choice.carry_into(period)
    choice.drop_what_is_in_vain()

    setup = schedule.setup.copy()
    lots = schedule.lots.copy()
    with_modes = slice(modes.shape[1])
    paid, carried = modes.by_arrival(choice.paid), modes.by_arrival(choice.carried)
    setup[:, with_modes], lots[:, with_modes] = modes.assigned(paid, carried, modes.total(schedule.lots))
    setup |= plant.must_set_up
    if np.array_equal(setup, schedule.setup):
        return schedule
    return better_of(plant.assess(setup, lots), schedule)


class _Choice:
    """Greedy, period by period. Tables are narrow, and by the period in which a lot starts."""

    def __init__(self, plant: Plant, schedule: Schedule, opens_lots: bool) -> None:
        modes = plant.modes
        lots = modes.by_start(modes.total(schedule.lots))
        self._needs_a_mode = (lots > 0) | modes.by_start(
            modes.must_run | modes.any_of(plant.must_set_up, Mode)
        )
        self._was_carried = modes.by_start(modes.any_of(schedule.setup, CARRIED_IN))
        self._was_paid = modes.by_start(modes.any_of(schedule.setup, PAYING))
        self._may_be_carried = modes.by_start(modes.any_of(plant.is_open, CARRIED_IN))
        self._may_run_through = modes.by_start(modes.any_of(plant.is_open, (Mode.THROUGH, Mode.IDLE)))
        self._saving = modes.by_start(modes.of(plant.setup_cost, Mode.PAID))
        self._machines = keepers_of_routes(plant)

        may_be_empty = ~modes.has_lot_rules & modes.any_of(plant.is_open, WITH_A_LOT[1:])
        self._may_stay_empty = modes.by_start(may_be_empty) & opens_lots
        self.paid = self._was_paid | self._needs_a_mode
        self.carried = np.zeros(self.paid.shape, bool)

    def carry_into(self, period: int) -> None:
        is_wanted = self._needs_a_mode[..., period] | self._was_carried[..., period]
        is_candidate = self._left_set_up(period - 1) & self._may_be_carried[..., period]
        is_candidate &= (is_wanted | self._may_stay_empty[..., period]) & ~self._sets_up_for_next(period)
        item, route = at = np.nonzero(is_candidate)
        order = np.lexsort(
            (-self._saving[..., period][at], ~is_wanted[at], ~self._was_carried[..., period][at])
        )
        taken: set[int] = set()
        for k, r in zip(item[order].tolist(), route[order].tolist(), strict=True):
            machines = self._machines[k, r]
            machines = machines[machines >= 0].tolist()
            if taken.isdisjoint(machines):
                taken.update(machines)
                self.carried[k, r, period] = True
                self.paid[k, r, period] = False

    def _sets_up_for_next(self, period: int) -> Mask:
        """Such a setup stays, so nothing is gained by carrying the route in as well."""
        if period + 1 == self.paid.shape[2]:
            return np.zeros(self.paid.shape[:2], bool)
        return self._was_paid[..., period] & self._was_carried[..., period + 1]

    def _left_set_up(self, period: int) -> Mask:
        """Before the first period, the modes that are open say what is."""
        if period < 0:
            return np.ones(self.paid.shape[:2], bool)
        paid = self.paid[..., period]
        runs_through = self.carried[..., period] & self._may_run_through[..., period]
        if runs_through.any():
            disturbed = self._machines[paid]
            runs_through &= ~np.any(np.isin(self._machines, disturbed[disturbed >= 0]), axis=2)
        return paid | runs_through

    def drop_what_is_in_vain(self) -> None:
        is_carried_on = np.zeros(self.paid.shape[:2], bool)
        for period in reversed(range(self.paid.shape[2])):
            is_of_use = self._needs_a_mode[..., period] | is_carried_on
            self.paid[..., period] &= is_of_use
            self.carried[..., period] &= is_of_use | self._may_stay_empty[..., period]
            is_carried_on = self.carried[..., period]


def keepers_of_routes(plant: Plant) -> Indices:
    """Items × routes × uses: the machines with carry-over that each route uses, filled up with −1."""
    rows = plant.rows
    modes = plant.modes
    carried = np.ravel_multi_index(
        np.unravel_index(modes.variables(Mode.CARRIED)[:, :, 0].ravel(), modes.shape), plant.shape
    )
    terms = rows.of_variables(Quantity.SETUP, carried)
    first_row = rows[CARRY].flat[0]
    terms = terms.only((terms.row >= first_row) & (terms.row <= rows[CARRY].flat[-1]))
    place = np.arange(len(terms)) - terms.column.searchsorted(terms.column)
    machines = np.full((len(carried), int(place.max(initial=0)) + 1), -1)
    machines[terms.column, place] = (terms.row - first_row) // plant.periods
    return machines.reshape(*modes.is_kept.shape, -1)
