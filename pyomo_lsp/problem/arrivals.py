"""The rule that turns lots into arrivals.

The abstract Pyomo models are built from their own parameters, so `models/lots.py` states it once more.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .arrays import Array, Floats, Indices, Mask


@dataclass(frozen=True)
class Arrivals:
    """A lot's yield arrives at once, its item's `lead_time` after the period in which it starts.

    Tables have items along the first axis and periods, from 0, along the last.
    """

    lead_time: Indices
    yields: Floats

    def due(self, items: Any, starts: Any) -> Indices:
        """The periods in which those lots arrive, which may be past the horizon. The two broadcast."""
        return starts + self.lead_time[items]

    def is_in_time(self, periods: int) -> Mask:
        """Items × periods: whether a lot that starts then arrives within the horizon."""
        return np.arange(periods) + self.lead_time[:, None] < periods

    def of(self, lots: Floats) -> Floats:
        """What arrives in each period of the lots that start in each."""
        return self.by_arrival(lots * _along_items(self.yields, lots))

    def lots_for(self, arriving: Floats) -> Floats:
        """The lots to start so that this much arrives."""
        return self.by_start(arriving / _along_items(self.yields, arriving))

    def per_unit_arriving(self, per_unit_started: Floats) -> Floats:
        """A cost or a time of a unit started, as that of a unit that arrives, in the period when it does."""
        return self.by_arrival(per_unit_started / _along_items(self.yields, per_unit_started))

    def by_arrival(self, by_start: Array, fill: Any = 0) -> Array:
        """Any table of lots, with each entry moved to its lot's arrival. `fill` is where none can arrive."""
        return _shifted(by_start, self.lead_time, fill)

    def by_start(self, by_arrival: Array, fill: Any = 0) -> Array:
        """The reverse. `fill` is for the lots that would arrive too late."""
        return _shifted(by_arrival, -self.lead_time, fill)


def _along_items(by_item: Array, table: Array) -> Array:
    return np.expand_dims(by_item, tuple(range(1, table.ndim)))


def _shifted(table: Array, later_by: Indices, fill: Any) -> Array:
    if not later_by.any():
        return table
    periods = table.shape[-1]
    source = np.arange(periods) - _along_items(later_by, table)
    is_inside = (source >= 0) & (source < periods)
    moved = np.take_along_axis(table, source.clip(0, periods - 1), axis=-1)
    return np.where(is_inside, moved, fill)
