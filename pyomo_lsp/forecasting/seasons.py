"""Seasonal indices, shrunk as far as the history leaves them in doubt."""

import numpy as np

from ..problem.arrays import Array, divided

_FADE = 0.75  # the weight of each earlier year
_LOWEST = 0.1
_LEAST_TO_POOL = 10


def _ratios(demand: Array, first: Array, season: int) -> Array:
    """Items × years × seasons, ending with the last period: demand against its year's mean, less 1."""
    items, periods = demand.shape
    totals, t = np.pad(demand.cumsum(axis=1), ((0, 0), (1, 0))), np.arange(periods)
    level = np.zeros(demand.shape)
    for shift in (season // 2, (season - 1) // 2):
        start = np.minimum(np.maximum(t - shift, first[:, None]), max(periods - season, 0))
        level += np.take_along_axis(totals, np.minimum(start + season, periods), 1) - np.take_along_axis(
            totals, start, 1
        )
    is_known = (t >= first[:, None]) & (first[:, None] + season <= periods)
    ratios = np.where(is_known, divided(2 * season * demand, level, np.nan) - 1, np.nan)
    return np.pad(ratios, ((0, 0), (-periods % season, 0)), constant_values=np.nan).reshape(items, -1, season)


def _mean(values: Array, weights: Array | float, axis: int | tuple[int, ...]) -> Array:
    return divided(np.nansum(values * weights, axis), (~np.isnan(values) * weights).sum(axis), 0.0)


class Seasons:
    """An item's pattern is the plant's, plus as much of its own as repeats from year to year."""

    def __init__(self, demand: Array, first: Array, season: int) -> None:
        self.demand, self.first, self.season = demand, first, season
        ratios = _ratios(demand, first, season)
        self._weights = 1 / (_mean(ratios**2, 1.0, (1, 2)) + 0.02)
        common = self._common(ratios)
        self._common_trust = _trust(common[None])
        self._trust = _trust(ratios - np.nan_to_num(common) * self._common_trust)

    def _common(self, ratios: Array) -> Array:
        common = _mean(ratios, self._weights[:, None, None], 0)
        return np.where((~np.isnan(ratios)).sum(axis=0) >= _LEAST_TO_POOL, common, np.nan)

    def indices(self, origin: int, periods: int) -> Array:
        """Items × that many periods from the history's start, from what was known before `origin`."""
        ratios = _ratios(self.demand[:, :origin], self.first, self.season)
        fade = _FADE ** np.arange(ratios.shape[1])[::-1, None]
        common = self._common_trust * _mean(self._common(ratios), fade, 0)
        own = _mean(ratios, fade, 1)
        pattern = np.maximum(1 + common + self._trust[:, None] * (own - common), _LOWEST)
        return (pattern / pattern.mean(axis=1, keepdims=True))[:, (np.arange(periods) - origin) % self.season]


def _trust(ratios: Array) -> Array:
    """The share of a pattern's variance that is no noise, from how each year agrees with the next."""
    pairs = ratios[:, 1:] * ratios[:, :-1]
    count, total = (~np.isnan(pairs)).sum(axis=(1, 2)), _mean(ratios**2, 1.0, (1, 2))
    agreement = divided(_mean(pairs, 1.0, (1, 2)), total, 0.0).clip(0, 1)
    agreement = np.maximum(agreement - (1 - agreement**2) / np.sqrt(np.maximum(count, 1)), 0) * (
        count >= ratios.shape[2] / 2
    )
    years = np.minimum((~np.isnan(ratios)).sum(axis=(1, 2)) / ratios.shape[2], 5)
    return divided(years * agreement, 1 + (years - 1) * agreement, 0.0)
