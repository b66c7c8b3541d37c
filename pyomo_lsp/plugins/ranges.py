"""A caller's constraints on one setup, one lot or one supply, which only narrow a plant's ranges."""

from dataclasses import replace

import numpy as np

from ..methods.plant.plant import Plant
from ..problem.arrays import Floats
from ..problem.tolerance import shortfall, to_packs

Place = tuple[int, ...]

_SOLVERS_DUST = 1e-7  # of a lot: what a value from another solve may be off by


class Ranges:
    """`is_possible` turns False once the constraints contradict each other on their face."""

    def __init__(self, plant: Plant) -> None:
        self.is_possible = True
        self.may_set_up = np.array(plant.may_set_up)
        self.must_set_up = np.array(plant.must_set_up)
        self.least_lot = np.array(plant.least_lot)
        self.most_lot = np.array(plant.most_lot)
        self._least_cumulative = np.array(plant.least_cumulative)
        self._most_cumulative = np.array(plant.most_cumulative)
        self._plant = plant

    def narrow_setup(self, at: Place, low: float, high: float) -> None:
        low = np.ceil(low - _SOLVERS_DUST)
        high = np.floor(high + _SOLVERS_DUST)
        self.is_possible &= bool(max(low, 0) <= min(high, 1))
        self.must_set_up[at] |= low > 0
        self.may_set_up[at] &= high >= 1

    def narrow_lot(self, at: Place, low: float, high: float) -> None:
        self.must_set_up[at] |= self._narrow(self.least_lot, self.most_lot, at, low, high) > 0

    def narrow_lot_in_its_modes(self, modes: list[Place], low: float, high: float) -> bool:
        """Tell whether the lot must then be made. In which of these places is left to a row."""
        return max(self._narrow(self.least_lot, self.most_lot, at, low, high) for at in modes) > 0

    def narrow_cumulative(self, at: Place, low: float, high: float) -> None:
        self._narrow(self._least_cumulative, self._most_cumulative, at, low, high)

    def _narrow(self, least: Floats, most: Floats, at: Place, low: float, high: float) -> float:
        """Returns `low` without its dust."""
        low = self._without_dust(low, at[0], least[at], most[at])
        high = self._without_dust(high, at[0], least[at], most[at])
        self.is_possible &= high >= 0
        least[at] = max(least[at], low)
        most[at] = min(most[at], max(high, 0))
        return low

    def _without_dust(self, amount: float, item: int, least: float, most: float) -> float:
        """An amount that is all but 0, whole packs, or an end of its range, is meant to be that."""
        if np.isinf(amount):
            return amount
        if abs(amount) <= _SOLVERS_DUST * self._plant.quantity_unit[item]:
            return 0.0
        pack = self._plant.pack[item]
        whole_packs = [float(to_packs(np.array(amount), pack, np.rint))] if pack else []
        for exact in (*whole_packs, least, most):
            if abs(amount - exact) <= _SOLVERS_DUST * abs(amount):
                return exact
        return amount

    def closed(self) -> Plant:
        """The plant with these ranges, in whole packs, and such that cumulative production never falls."""
        pack = self._plant.pack[:, None]
        least_cumulative = to_packs(np.maximum.accumulate(self._least_cumulative, axis=1), pack, np.ceil)
        most_from_then_on = np.flip(np.minimum.accumulate(np.flip(self._most_cumulative, 1), axis=1), 1)
        most_cumulative = to_packs(most_from_then_on, pack, np.floor)
        least_lot = to_packs(self.least_lot, pack[..., None], np.ceil)
        most_lot = to_packs(self.most_lot, pack[..., None], np.floor)
        may_set_up = self.may_set_up & (shortfall(least_lot, most_lot) == 0)
        if (self.must_set_up & ~may_set_up).any() or shortfall(least_cumulative, most_cumulative).any():
            self.is_possible = False
        return replace(
            self._plant,
            may_set_up=may_set_up,
            must_set_up=self.must_set_up,
            least_lot=least_lot,
            most_lot=most_lot,
            least_cumulative=least_cumulative,
            most_cumulative=most_cumulative,
        )
