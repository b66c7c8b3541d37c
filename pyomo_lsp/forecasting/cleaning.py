"""Make a history fit to learn from: new items, dead items, gaps and returns."""

from dataclasses import dataclass

import numpy as np

from ..problem.arrays import Array

_LEAST_RUN_TO_DIE = 12
_LEAST_SALES_TO_DIE = 6  # fewer say too little about how long an item can be quiet
_UNLIKELY = 1e-4


@dataclass(frozen=True)
class Sales:
    """`demand` is items × periods, and counts from each item's `first` period. The rest are by item."""

    demand: Array
    first: Array
    is_dead: Array
    has_gaps: Array
    has_returns: Array

    def __getitem__(self, items: Array) -> "Sales":
        return Sales(*(values[items] for values in vars(self).values()))


def cleaned(history: Array) -> Sales:
    """A blank is a gap in a table that writes its zeros, and else a period without demand."""
    is_blank = np.isnan(history)
    is_gap = is_blank & bool((history == 0).any())
    demand = _net_of_returns(np.nan_to_num(history))
    first, is_dead, has_gaps = (
        np.zeros(len(demand), int),
        np.ones(len(demand), bool),
        np.zeros(len(demand), bool),
    )
    for k in np.flatnonzero(demand.any(axis=1)):
        sold, known = np.flatnonzero(demand[k]), np.flatnonzero(~is_gap[k])
        longest = int(np.diff(np.searchsorted(known, sold)).max(initial=1)) - 1
        quiet = 1 - len(sold) / (np.count_nonzero(known[known <= sold[-1]] >= sold[0]) + 2)
        before, after = np.count_nonzero(known < sold[0]), np.count_nonzero(known > sold[-1])
        is_new = before > 2 * longest and quiet**before < 0.05
        first[k] = sold[0] if is_new else known[0]
        has_left = len(demand[k]) - 1 - known[-1] >= _LEAST_RUN_TO_DIE
        has_stopped = after >= max(_LEAST_RUN_TO_DIE, 2 * longest) and quiet**after < _UNLIKELY
        is_dead[k] = has_left or (has_stopped and len(sold) >= _LEAST_SALES_TO_DIE)
        if (gaps := first[k] + np.flatnonzero(is_gap[k, first[k] :])).size:
            has_gaps[k], own = True, known[known >= first[k]]
            demand[k, gaps] = [
                demand[k, own[np.argsort(np.abs(own - t), kind="stable")[:4]]].mean() for t in gaps
            ]
    return Sales(demand, first, is_dead, has_gaps, np.any(history < 0, axis=1))


def _net_of_returns(demand: Array) -> Array:
    """A return takes back the latest sales before it."""
    owed = np.zeros(len(demand))
    for t in reversed(range(demand.shape[1])):
        net = demand[:, t] - owed
        demand[:, t], owed = np.maximum(net, 0), np.maximum(-net, 0)
    return demand
