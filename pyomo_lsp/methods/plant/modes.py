"""Setup carry-over in a plant: each route becomes several, one for each way in which it can run.

A search sees only more routes, and rows on their setups. So a "setup" of the plant is a choice of mode, and
only the modes in `PAYING` cost money or time. `docs/mathematics.md` has the rows.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from ...problem.arrays import Array, Floats, Indices, Mask


class Mode(IntEnum):
    PAID = 0
    """A setup and its lot. A plant without carry-over has no other mode."""
    CARRIED = 1
    """A lot on a machine that was left set up for it."""
    THROUGH = 2
    """The same, where nothing is set up in the period, so that the route can be carried on."""
    BARE = 3
    """A setup without a lot."""
    IDLE = 4
    """`THROUGH` without a lot."""


WITH_A_LOT = (Mode.PAID, Mode.CARRIED, Mode.THROUGH)
PAYING = (Mode.PAID, Mode.BARE)
CARRIED_IN = (Mode.CARRIED, Mode.THROUGH, Mode.IDLE)
UNDISTURBED = (Mode.THROUGH, Mode.IDLE)
LEFT_SET_UP = (*PAYING, *UNDISTURBED)


@dataclass(frozen=True)
class Modes:
    """The plant's route `mode × routes + r` is the shop's route r in that mode. It may have more after those.

    A *narrow* table is items × the shop's routes × periods, and a *wide* one has the plant's routes. Both
    have a lot in the period when it arrives. One that would arrive too late wraps round to the first periods,
    which no lot reaches: its setup still counts if it is firm.
    """

    count: int
    """The first so many modes are there. `BARE` and `IDLE` are only if some cell `has_lot_rules`."""
    lead_time: Indices
    is_kept: Mask
    """Items × routes: whether it uses a machine with carry-over."""
    has_lot_rules: Mask
    """Narrow. Such a lot is made in one mode, and is not empty. Elsewhere any lot may be 0."""
    must_run: Mask
    """Narrow: a firm lot needs some mode. The plant has its quantity as known supply."""

    @property
    def routes(self) -> int:
        return self.is_kept.shape[1]

    @property
    def has_carry_over(self) -> bool:
        return self.count > 1

    @property
    def shape(self) -> tuple[int, int, int]:
        """That of a wide table."""
        items, routes, periods = self.must_run.shape
        return items, self.count * routes, periods

    def __getitem__(self, items: Indices | slice) -> "Modes":
        return replace(
            self,
            lead_time=self.lead_time[items],
            is_kept=self.is_kept[items],
            has_lot_rules=self.has_lot_rules[items],
            must_run=self.must_run[items],
        )

    def present(self, modes: Iterable[Mode]) -> list[Mode]:
        return [mode for mode in modes if mode < self.count]

    # Between start periods and the plant's.

    def by_start(self, table: Array) -> Array:
        return self._turned(table, self.lead_time)

    def by_arrival(self, table: Array) -> Array:
        return self._turned(table, -self.lead_time)

    def _turned(self, table: Array, earlier_by: Indices) -> Array:
        if not earlier_by.any():
            return table
        periods = table.shape[-1]
        source = np.arange(periods) + np.expand_dims(earlier_by, tuple(range(1, table.ndim)))
        return np.take_along_axis(table, source % periods, axis=-1)

    # Between narrow tables and wide ones.

    def widened(self, narrow: Array, modes: Iterable[Mode] = Mode) -> Array:
        """With the same values in those modes, and 0 in the others."""
        return self.stacked(dict.fromkeys(modes, narrow))

    def stacked(self, by_mode: Mapping[Mode, Array]) -> Array:
        """A mode that is left out gets 0."""
        if not self.has_carry_over:
            return by_mode[Mode.PAID]
        zeros = np.zeros_like(next(iter(by_mode.values())))
        return np.concatenate([by_mode.get(mode, zeros) for mode in self.present(Mode)], axis=1)

    def of(self, wide: Array, mode: Mode) -> Array:
        """The narrow table of a mode that is present."""
        return wide[:, mode * self.routes : (mode + 1) * self.routes]

    def any_of(self, setup: Mask, modes: Iterable[Mode]) -> Mask:
        found = np.zeros(self.must_run.shape, bool)
        for mode in self.present(modes):
            found |= self.of(setup, mode)
        return found

    def total(self, lots: Floats) -> Floats:
        """Each route's lots, in whatever mode."""
        return np.sum([self.of(lots, mode) for mode in self.present(WITH_A_LOT)], axis=0)

    def variables(self, mode: Mode) -> Indices:
        """Narrow: the flat position of each in a wide table."""
        return self.of(np.arange(np.prod(self.shape)).reshape(self.shape), mode)

    def assigned(self, paid: Mask, carried: Mask, lots: Floats) -> tuple[Mask, Floats]:
        """The plant's setups and lots, for a plan that is given in narrow tables."""
        if not self.has_carry_over:
            return paid, lots
        carried_by_start = self.by_start(carried)
        is_carried_on = self.by_arrival(np.pad(carried_by_start[..., 1:], ((0, 0), (0, 0), (0, 1))))
        is_through = carried & is_carried_on & ~paid
        is_empty = self.has_lot_rules & (lots <= 0)
        is_bare = paid & (is_empty | (self.has_lot_rules & carried))
        setup = {
            Mode.PAID: paid & ~is_bare,
            Mode.CARRIED: carried & ~is_through & ~is_empty,
            Mode.THROUGH: is_through & ~is_empty,
            Mode.BARE: is_bare,
            Mode.IDLE: is_through & is_empty,
        }
        has_the_lot = {Mode.PAID: ~carried, Mode.CARRIED: carried & ~is_through, Mode.THROUGH: is_through}
        return self.stacked(setup), self.stacked({mode: lots * has for mode, has in has_the_lot.items()})
