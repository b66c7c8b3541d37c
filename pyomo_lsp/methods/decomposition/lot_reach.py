"""Keep each lot within what the machine can make in one period. With few items this lifts the bound."""

import numpy as np

from ...problem.loss import Array


class LotReach:
    """From which levels each level can be reached with one lot, and minima over those ranges."""

    def __init__(self, levels: Array, largest_lot: Array) -> None:
        items, count = levels.shape
        lots, self._kind = np.unique(largest_lot, axis=1, return_inverse=True)
        self._lowest = np.array([list(map(_lowest_source, levels, lot)) for lot in lots.T])
        own = np.arange(count)
        # A range is covered by two blocks of a power of two, which end at `own` and at `lower_end`.
        power = np.log2(own - self._lowest + 1).astype(int)
        lower_end = self._lowest + 2**power - 1
        offset = power * levels.size + np.arange(items)[:, None] * count
        self._upper, self._lower = offset + own, offset + lower_end
        self._blocks = np.full((power.max() + 1, levels.size), np.inf)
        self._steps = [
            (self._blocks[p, 2**p :], self._blocks[p, : -(2**p)], self._blocks[p + 1, 2**p :])
            for p in range(power.max())
        ]

    def lowest(self, period: int) -> Array:
        return self._lowest[self._kind[period]]

    def allows(self, item: Array, level: Array) -> Array:
        before = np.pad(level[:, :-1], ((0, 0), (1, 0)))
        return np.all(before >= self._lowest[self._kind, item[:, None], level], axis=1)

    def minimum(self, period: int, values: Array, out: Array) -> None:
        self._blocks[0] = values.ravel()
        for upper, lower, wider in self._steps:
            np.minimum(upper, lower, out=wider)
        kind = self._kind[period]
        np.minimum(self._blocks.take(self._upper[kind]), self._blocks.take(self._lower[kind]), out=out)


def _lowest_source(levels: Array, lot: float) -> Array:
    """Rounding supply to levels can stretch a lot by one cell at either end, but not at both."""
    below = np.append(levels[0], levels[:-1])
    return np.minimum(np.searchsorted(levels, below - lot), np.searchsorted(levels, levels - lot) - 1).clip(0)
