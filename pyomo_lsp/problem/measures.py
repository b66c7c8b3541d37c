"""The service measures, each defined once."""

from dataclasses import dataclass

import numpy as np

from .loss import Array, Demand


@dataclass(frozen=True)
class Measure:
    """A service level of the form 1 − Σ shortage / Σ weight."""

    symbol: str
    counts_once: bool
    """A late unit counts in the period when it becomes late, not again in each period that it waits."""
    cumulative_weight: bool

    def shortage(self, supply: Array, demand: Demand, earlier: Demand) -> Array:
        """Expected shortage in a period, given cumulative demand up to its end and up to its start."""
        backlog = demand.backlog(supply)
        return backlog - earlier.backlog(supply) if self.counts_once else backlog

    def weight(self, demand_mean: Array) -> Array:
        return demand_mean.cumsum(axis=1) if self.cumulative_weight else demand_mean


MEASURES = {
    "beta": Measure("β", counts_once=True, cumulative_weight=False),
    "gamma": Measure("γ", counts_once=False, cumulative_weight=False),
    "delta": Measure("δ", counts_once=False, cumulative_weight=True),
}


def service_level(shortage: Array, weight: Array) -> Array:
    """1 where there is no demand to miss."""
    return np.where(weight > 0, 1 - shortage / np.where(weight > 0, weight, 1), 1.0)
