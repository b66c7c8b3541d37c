"""A plant's machines with carry-over as the kernel takes them, and the modes that its choices stand for."""

import numpy as np

from .....problem.arrays import Floats, Indices, Mask
from ....compiling.records import table_of
from ....plant.modes import CARRIED_IN
from ....plant.plant import Plant
from ....sizing.carries import keepers_of_routes
from .kernels.arguments import NONE, Carries, Keeper, Seat, Slot


class Keepers:
    """A *seat* is a route on such a machine. A route with several seats is left for the polish to carry."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        modes = plant.modes
        machines = keepers_of_routes(plant) if modes.has_carry_over else np.full((0, 0, 1), NONE)
        item, route, _ = at = np.nonzero(machines != NONE)
        order = np.argsort(machines[at], kind="stable")
        self._item = item[order]
        self._route = route[order]
        self._keeper = np.unique(machines[at][order], return_inverse=True)[1]
        self._count = int(self._keeper.max(initial=NONE)) + 1

        self.may_be_carried: Mask = np.zeros(plant.shape, bool)
        """On the plain routes."""
        if modes.has_carry_over:
            has_one_seat = np.count_nonzero(machines != NONE, axis=2) == 1
            is_open = modes.any_of(plant.is_open, CARRIED_IN)
            self.may_be_carried[:, : modes.routes] = is_open & has_one_seat[:, :, None]

        self.first_seat: Indices = np.full(plant.items, NONE)
        """By item."""
        self._next_of_item = np.full(len(item), NONE)
        for seat, own in enumerate(self._item.tolist()):
            self._next_of_item[seat] = self.first_seat[own]
            self.first_seat[own] = seat

    def carries(self) -> Carries:
        """Nothing is carried yet, but for what the machines are set up for at the start."""
        periods = self._plant.periods
        lead_time = self._plant.lead_time[self._item] % periods
        first_seat = self._keeper.searchsorted(np.arange(self._count + 1))
        slots = table_of(Slot, (self._count, periods + 1), ready=NONE, carried=NONE, bare=NONE)
        initial = np.flatnonzero(self.may_be_carried[self._item, self._route, lead_time])
        slots.ready[self._keeper[initial], 0] = initial
        return Carries(
            keepers=table_of(
                Keeper, self._count, first_seat=first_seat[:-1], stop_seat=first_seat[1:], first_changed=NONE
            ),
            seats=table_of(
                Seat,
                len(self._item),
                number=self._item,
                route=self._route,
                lead_time=lead_time,
                keeper=self._keeper,
                next_of_item=self._next_of_item,
            ),
            slots=slots,
            slots_before=slots.copy(),
            stays=np.zeros((len(self._item), periods), int),
        )

    def in_modes(self, carries: Carries, setup: Mask, lots: Floats) -> tuple[Mask, Floats]:
        """From a plan that has all its lots on plain routes."""
        modes = self._plant.modes
        if not modes.has_carry_over:
            return setup, lots
        slots = carries.slots
        has_lot = setup[:, : modes.routes]
        carried_lot, bare, ready = map(self._by_lot, (slots.carried, slots.bare, slots.ready))
        stays_ready = self._by_lot(
            np.where(slots.ready[:, :-1] == slots.ready[:, 1:], slots.ready[:, 1:], NONE)
        )
        is_idle = ready & stays_ready & ~has_lot & ~bare
        setup = setup.copy()
        lots = lots.copy()
        with_modes = slice(modes.shape[1])
        setup[:, with_modes], lots[:, with_modes] = modes.assigned(
            paid=(has_lot & ~carried_lot) | bare, carried=carried_lot | is_idle, lots=lots[:, : modes.routes]
        )
        return setup, lots

    def _by_lot(self, seats: Indices) -> Mask:
        """A narrow table, from a seat or none for each machine and period."""
        modes = self._plant.modes
        keeper, period = np.nonzero(seats[:, : self._plant.periods] != NONE)
        seat = seats[keeper, period]
        found = np.zeros(modes.must_run.shape, bool)
        found[self._item[seat], self._route[seat], period] = True
        return modes.by_arrival(found)
