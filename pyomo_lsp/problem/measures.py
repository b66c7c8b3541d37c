"""The service measures, each defined once."""

from dataclasses import dataclass

import numpy as np

from .arrays import Array, divided
from .demand.demand import Demand


@dataclass(frozen=True)
class Measure:
    """A service level of the form 1 − Σ shortage / Σ weight.

    Shortage in period t is a sum of convex parts: `signs[lag]` × L_{t − lag}(Q_t).
    """

    symbol: str
    title: str
    meaning: str
    signs: tuple[int, ...]
    cumulative_weight: bool = False

    @property
    def is_convex(self) -> bool:
        return min(self.signs) > 0

    def shortage(self, supply: Array, demand: Demand, items: Array, periods: Array) -> Array:
        """`demand` is cumulative, with a first column for "before". The other three broadcast."""
        parts = (
            sign * demand[items, periods + 1 - lag].backlog(supply) for lag, sign in enumerate(self.signs)
        )
        return sum(parts, np.zeros(()))

    def weight(self, demand_mean: Array) -> Array:
        return demand_mean.cumsum(axis=1) if self.cumulative_weight else demand_mean


MEASURES = {
    "beta": Measure("β", "fill rate (β)", "the share of demand that is met on time", (1, -1)),
    "gamma": Measure(
        "γ",
        "gamma service level (γ)",
        "like the fill rate, but a late unit counts in every period that it waits",
        (1,),
    ),
    "delta": Measure(
        "δ",
        "delta service level (δ)",
        "1 less the backlog, as a share of that with no supply at all",
        (1,),
        True,
    ),
}


def service_level(shortage: Array, weight: Array) -> Array:
    """1 where there is no demand to miss."""
    return 1 - divided(shortage, weight, 0.0)
