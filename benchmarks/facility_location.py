"""The textbook facility-location model of Krarup and Bilde (1977) on plain HiGHS: a peer
for certain demand.
"""

from dataclasses import dataclass

import highspy
import numpy as np
from scipy.sparse import coo_array

import pyomo_lsp as lsp


@dataclass(frozen=True)
class PeerResult:
    cost: float
    lower_bound: float
    is_proven: bool


def solve_peer(instance: lsp.Instance, gap: float, time_limit: float) -> PeerResult:
    """A column for each setup, and for each share of a period's demand that is made in that
    period or before.
    """
    demand, (items, periods) = instance.demand_mean, instance.demand_mean.shape
    k, s, t = np.nonzero(np.triu(np.ones((periods, periods))) * demand[:, None])
    held = np.pad(instance.holding_cost.cumsum(axis=1), ((0, 0), (1, 0)))
    cells, count = items * periods, len(k)
    setups, shares, links = np.arange(cells), cells + np.arange(count), periods + cells + np.arange(count)
    blocks = [  # rows: capacity, demand, and a share's setup
        (setups % periods, setups, instance.setup_time.ravel()),
        (s, shares, instance.unit_time[k, s] * demand[k, t]),
        (periods + k * periods + t, shares, np.ones(count)),
        (links, shares, np.ones(count)),
        (links, k * periods + s, -np.ones(count)),
    ]
    rows, columns, values = map(np.concatenate, zip(*blocks, strict=True))
    matrix, is_due = coo_array((values, (rows, columns))).tocsc(), 1.0 * (demand.ravel() > 0)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", gap)
    highs.setOptionValue("time_limit", float(time_limit))
    highs.passModel(
        *(*matrix.shape[::-1], matrix.nnz, 1, 1, 0.0),
        np.append(instance.setup_cost, (held[k, t] - held[k, s]) * demand[k, t]),
        *(np.zeros(cells + count), np.ones(cells + count)),
        np.concatenate([np.full(periods, -np.inf), is_due, np.full(count, -np.inf)]),
        np.concatenate([instance.capacity, is_due, np.zeros(count)]),
        *(matrix.indptr, matrix.indices, matrix.data, (np.arange(cells + count) < cells).astype(np.int32)),
    )
    highs.run()
    info = highs.getInfo()
    is_proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return PeerResult(info.objective_function_value, info.mip_dual_bound, is_proven)
