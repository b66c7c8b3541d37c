"""Two rules that the shares alone do not give, each with prices of its own on the setups."""

import numpy as np

from .....problem.arrays import Floats, Mask, divided
from ....plant.plant import Plant
from .network import Network, padded

MOST_OVERUSE = 3
"""Times what there is: more is no reason for a longer step."""

_STEP_FOR_A_FIRST_SETUP = 0.3  # of a typical setup's cost


class SetupRules:
    """A lot is at most its largest times its setup; and a component that is sure to run out needs a setup.

    Customers could otherwise each draw a part of its known stock, and pay for only a part of that setup.
    """

    def __init__(self, plant: Plant, network: Network) -> None:
        items = network.bill.items
        largest = padded(plant.largest_lot, items)
        self._largest_lot = np.where(network.is_open & np.isfinite(largest), largest, 0).clip(0)
        self.unit_price = np.zeros(network.is_open.shape)

        is_due = padded((plant.implied_least_cumulative > 0) & plant.bill.is_component[:, None], items)
        was_due_before = is_due.cumsum(axis=1) > is_due
        in_time = ~was_due_before & is_due[:, -1:]
        self._may_be_first: Mask = network.is_open & in_time[:, None]
        self._has_rule = self._may_be_first.any(axis=(1, 2))
        self._typical_setup = padded(np.abs(plant.setup_cost).max(axis=2).min(axis=1), items)
        self._first_setup_price = np.zeros(items)

    @property
    def setup_reward(self) -> Floats:
        """By lot: what the prices of the two rules take off the price of its setup."""
        return (
            self.unit_price * self._largest_lot + self._first_setup_price[:, None, None] * self._may_be_first
        )

    @property
    def worth(self) -> float:
        """What the bound gains by those rewards."""
        return float(self._first_setup_price.sum())

    def move(self, setups: Floats, lots: Floats, unit_step: Floats, length: float) -> None:
        """One subgradient step on the prices of both rules."""
        overfilled = (divided(lots, self._largest_lot, 0.0) - setups).clip(-1, MOST_OVERUSE)
        self.unit_price = np.maximum(self.unit_price + unit_step * overfilled, 0)
        missing = np.where(self._has_rule, 1 - (setups * self._may_be_first).sum(axis=(1, 2)), 0).clip(-1)
        step = length * _STEP_FOR_A_FIRST_SETUP * self._typical_setup
        self._first_setup_price = np.maximum(self._first_setup_price + step * missing, 0)
