"""Score a backtest's lots without the package, against MRP with a safety factor chosen in hindsight."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.signal import lfilter

PERIODS, HORIZON = 24, 8
_WEIGHTS, _WARM_UP = (0.03, 0.06, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7), 6
_FACTORS = (*np.arange(-20, 40) / 10, 5, 7, 10)


@dataclass(frozen=True)
class Shelf:
    """`history` is items × periods, and the rest by item."""

    history: np.ndarray
    holding_cost: np.ndarray
    setup_cost: np.ndarray
    opening: np.ndarray

    def score(self, lots: np.ndarray, lead_time: int = 0) -> tuple[float, float, float]:
        """The fill rate, the cost, and the share of items with less than half of their demand met on time."""
        demand, arrivals = self.history[:, -PERIODS:], np.pad(lots, ((0, 0), (lead_time, 0)))[:, :PERIODS]
        net = self.opening[:, None] + (arrivals - demand).cumsum(axis=1)
        late = (-net).clip(0, demand).sum(axis=1)
        cost = self.setup_cost @ (lots > 0).sum(axis=1) + self.holding_cost @ net.clip(0).sum(axis=1)
        return 1 - late.sum() / demand.sum(), cost, float(np.mean(2 * late > demand.sum(axis=1)))

    def mrp_cost(self, fill_rate: float) -> float:
        levels, costs, _ = np.array([self.score(self._mrp_lots(factor)) for factor in _FACTORS]).T
        return float(np.interp(fill_rate, np.maximum.accumulate(levels), costs))

    def _mrp_lots(self, factor: float) -> np.ndarray:
        lots, net = np.zeros((len(self.opening), PERIODS)), self.opening.copy()
        for t, (rate, std) in enumerate(self._forecasts):
            cycle = np.rint(np.sqrt(2 * self.setup_cost / (self.holding_cost * rate))).clip(1, HORIZON)
            free = net - factor * std * np.sqrt(cycle)
            lots[:, t] = (free < rate) * (rate * cycle - free)
            net += lots[:, t] - self.history[:, t - PERIODS]
        return lots

    @cached_property
    def _forecasts(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Exponential smoothing, with the one weight that has done best so far."""
        start = self.history[:, :_WARM_UP].mean(axis=1, keepdims=True)
        levels = np.array(
            [np.hstack([start, start + lfilter([w], [1, w - 1], self.history - start)]) for w in _WEIGHTS]
        )
        squares, forecasts = (self.history - levels[..., :-1]) ** 2, []
        for known in range(self.history.shape[1] - PERIODS, self.history.shape[1]):
            variance = squares[..., _WARM_UP:known].mean(axis=2)
            best = (variance @ (self.history[:, :known].mean(axis=1) + 0.1) ** -1.5).argmin()
            forecasts.append((levels[best, :, known].clip(0.01), np.sqrt(variance[best])))
        return forecasts
