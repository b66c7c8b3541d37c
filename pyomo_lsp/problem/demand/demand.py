"""Arrays of demand, each entry with its own distribution."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..arrays import Array, Floats, Mask, divided
from . import DISTRIBUTIONS
from .distribution import Distribution

FAR = 6.0
"""The score past which backlog, or stock, is less than rounding matters."""

_BY_NUMBER = list(DISTRIBUTIONS.values())
_NORMAL = list(DISTRIBUTIONS).index("normal")
_CLEARLY_LESS = 0.98  # a smaller fall in variance ÷ mean reverses under a thousandth of the demand
_DEVIATIONS_OUT = np.array([0.5, 1, 2, 3, 5, 8])  # where two tails are compared

# The outermost breakpoints lie a step beyond the inner ones. The step aims at `_EDGE_SCORE`, but is at least
# `_LEAST_EDGE_STEP`. With few points it is shorter, or the last chord would miss much of the bend.
_EDGE_SCORE = 3.5
_LEAST_EDGE_STEP = 1.5
_MOST_EDGE_STEP = 2.0
_MORE_STEP_FOR_EACH_POINT = 0.25
_WIDTH_BY_CURVATURE = np.sqrt(2)  # `curved_scores` says why
_TWO_SCORES = (0.0, 2.5)  # the middle, and where backlog is all but gone


@dataclass(frozen=True)
class Demand:
    """Certain where `std` is 0. `kind` is a position in `DISTRIBUTIONS`: one for all, or one for each."""

    mean: Floats
    std: Floats
    kind: Array | int = _NORMAL

    def __getitem__(self, index: Any) -> "Demand":
        kind = self.kind if isinstance(self.kind, int) else np.asarray(self.kind[index])
        return Demand(self.mean[index], self.std[index], kind)

    def families(self, shape: tuple[int, ...]) -> Iterator[tuple[Distribution, Mask]]:
        """Give each distribution that occurs, and where its demand is uncertain."""
        for number, distribution in enumerate(_BY_NUMBER):
            if (where := (self.kind == number) & (self.std > 0)).any():
                yield distribution, np.broadcast_to(where, shape)

    def tail(self, supply: Floats) -> tuple[Floats, Floats]:
        """Give what uncertainty adds to both backlog and stock, and P(demand > supply)."""
        if isinstance(self.kind, int) and self.kind == _NORMAL and self.std.all():  # the usual case, quickly
            return _BY_NUMBER[_NORMAL].tail(supply, self.mean, self.std)
        supply, mean, std = np.broadcast_arrays(supply, self.mean, self.std)
        added = np.zeros(supply.shape)
        chance = np.where(supply < mean, 1.0, 0.0)
        for distribution, where in self.families(supply.shape):
            added[where], chance[where] = distribution.tail(supply[where], mean[where], std[where])
        return added, chance

    def backlog(self, supply: Floats) -> Floats:
        """This is the first-order loss function, L(Q) = E[max(demand − Q, 0)]."""
        return np.maximum(self.mean - supply, 0) + self.tail(supply)[0]

    def stock(self, supply: Floats) -> Floats:
        """This is E[max(Q − demand, 0)], which equals Q − mean + L(Q)."""
        return np.maximum(supply - self.mean, 0) + self.tail(supply)[0]

    def at_score(self, score: Floats | float) -> Floats:
        """Find the least supply that meets demand with the chance Φ(score)."""
        scores, mean, std = np.broadcast_arrays(score, self.mean, self.std)
        supply = np.array(mean, float)
        for distribution, where in self.families(supply.shape):
            supply[where] = distribution.quantile(scores[where], mean[where], std[where])
        return supply

    def quantile(self, chance: Floats | float) -> Floats:
        return self.at_score(ndtri(chance))

    def ample(self) -> Floats:
        """Find a supply beyond which more buys no service worth counting."""
        return np.maximum(self.at_score(FAR), self.mean)

    def is_whole(self) -> Mask:
        """Say where the loss is straight between whole numbers."""
        by_kind = np.array([distribution.is_whole for distribution in _BY_NUMBER])
        return np.broadcast_to(by_kind[self.kind], self.mean.shape)

    def keeps_order(self) -> Mask:
        """Say for each item of cumulative demand whether later demand has more backlog at any supply."""
        keeps = np.ones(len(self.mean), bool)
        for distribution, where in self.families(self.mean.shape):
            items = where.any(axis=1)
            keeps[items] = distribution.keeps_order(self.mean[items], self.std[items])
        return keeps

    def backlog_reversal(self) -> Floats:
        """Estimate for each item of cumulative demand the most that backlog falls from period to period.

        At one supply it should only rise. It falls where the earlier demand is fitted with the heavier tail.
        """
        dispersion = divided(self.std**2, self.mean, 0.0)
        is_thinner = dispersion[:, 1:] < _CLEARLY_LESS * dispersion[:, :-1]
        items, periods = np.nonzero(is_thinner & ~self.keeps_order()[:, None])
        earlier = self[items, periods, None]
        later = self[items, periods + 1, None]
        supply = earlier.mean + _DEVIATIONS_OUT * earlier.std
        most = np.zeros(len(self.mean))
        np.maximum.at(most, items, (earlier.backlog(supply) - later.backlog(supply)).max(axis=1))
        return most


def spread_scores(count: int, width: float = _WIDTH_BY_CURVATURE) -> Floats:
    """Give the medians of `count` equally likely ranges of a normal with this deviation."""
    return width * ndtri((np.arange(count) + 0.5) / count)


def curved_scores(count: int) -> Floats:
    """Choose the scores at which to break L into chords.

    Spacing by the square root of curvature evens out the chords' errors; for the normal that gives
    quantiles of a normal √2 times as wide. The outer two points pin down the tails.
    """
    if count < 3:
        return np.array(_TWO_SCORES[2 - count :])
    inner = spread_scores(count - 2)
    step = max(_LEAST_EDGE_STEP, _EDGE_SCORE - inner[-1])
    edge = inner[-1] + min(step, _MOST_EDGE_STEP + _MORE_STEP_FOR_EACH_POINT * count)
    return np.concatenate([[-edge], inner, [edge]])


def interval_deviations(level: float) -> float:
    """Give the width, in scores, of a central prediction interval."""
    return float(2 * ndtri((1 + level) / 2))
