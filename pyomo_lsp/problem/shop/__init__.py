"""An instance in normal form: every item has routes, and one machine is a resource like any other."""

import numpy as np

from ..arrays import Floats, divided
from ..tolerance import shortfall
from .data import MACHINE as MACHINE
from .flows import ShopFlows
from .promises import RULES_ON_NET_SUPPLY as RULES_ON_NET_SUPPLY
from .promises import ShopPromises


class Shop(ShopPromises, ShopFlows):
    """All that follows from an instance's keys, worked out once. A lot stands in the period when it starts.

    Exact evaluation, the models and the reports read this. The searches see only the `Plant` made from it,
    so that a fault in their view of the problem cannot also pass the exact check.
    """


def largest_lot(room: Floats, setup_time: Floats, unit_time: Floats) -> Floats:
    """The most that a lot can be with `room` to itself; negative if not even the setup fits."""
    room = np.where(shortfall(setup_time, room) > 0, -1.0, np.maximum(room - setup_time, 0))
    return np.where(room < 0, -1.0, divided(room, unit_time, np.inf))
