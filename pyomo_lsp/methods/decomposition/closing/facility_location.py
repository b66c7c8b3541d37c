"""Certain demand that must be met on time, as the facility-location model of Krarup and Bilde (1977)."""

import numpy as np

from ....problem.arrays import Array
from ....problem.tolerance import shortfall
from ....solvers.builder import Builder
from ...plant.limit_rows import Excess, LimitRows
from ...plant.plant import Plant, Schedule

_MOST_SHARES = 25_000


def is_facility_location(plant: Plant) -> bool:
    """Whether that model is exact: no plan is ever short, and none gains by making more than it must."""
    demand, limits = plant.demand[:, 1:], plant.limits
    return not (
        plant.setup_cost.size * plant.periods > 2 * _MOST_SHARES
        or demand.std.any()
        or shortfall(demand.mean, plant.known + plant.least_made).any()
        or any(
            np.any(rule)
            for rule in (plant.pack, plant.least_lot, plant.wanted_price, np.isfinite(plant.most_made))
        )
        or min(plant.unit_cost.min(), limits.per_lot.min()) < 0
    )


class FacilityLocation:
    """A column for each share of a period's requirement that a route makes in that period or before."""

    def __init__(self, plant: Plant, start: Schedule | None) -> None:
        self.plant, model, limits = plant, Builder(), LimitRows(plant.limits, plant.money_unit)
        model.rows(limits.count, upper=limits.left())
        need, is_open = np.diff(plant.least_made, prepend=0), plant.is_open | plant.must_set_up
        self._open = at = np.nonzero(is_open)
        k, r, s, t = np.nonzero(
            is_open[..., None] & np.triu(np.ones((plant.periods,) * 2, bool)) & (need > 0)[:, None, None]
        )
        self._lot, self._size, held = (
            (k, r, s),
            need[k, t],
            plant.holding_cost[:, ::-1].cumsum(axis=1)[:, ::-1],
        )
        cost = (plant.unit_cost[k, r, s] + held[k, s] - held[k, t]) * self._size / plant.money_unit
        setup, shares = (0, 0) if start is None else (start.setup[at], _shares(plant, start.lots, k, r, s, t))
        self._setups = model.columns(
            plant.setup_cost[at] / plant.money_unit, plant.must_set_up[at], 1, True, setup
        )
        self._shares = model.columns(cost, 0, 1, False, shares)
        # The lots are sums of shares. As columns of their own, they let a solver find flow covers.
        own, unit = is_open.cumsum().reshape(is_open.shape)[self._lot] - 1, plant.quantity_unit[at[0]]
        most = np.minimum(plant.largest_lot[at].clip(0), np.bincount(own, self._size, len(unit))) / unit
        lots = model.columns(
            0 * unit, 0, most, False, np.bincount(own, shares * self._size, len(unit)) / unit
        )
        limits.put_use(model, at, self._setups, lots, unit)
        model.put(
            model.rows(np.count_nonzero(need), 1, 1)[(need > 0).cumsum()[k * plant.periods + t] - 1],
            self._shares,
        )
        model.put(
            model.rows(len(k), upper=0), np.stack([self._shares, self._setups[own]]), np.array([[1], [-1]])
        )
        model.put(
            model.rows(len(unit), upper=0),
            np.stack([lots, self._setups]),
            np.stack([np.ones(len(unit)), -most]),
        )
        sums = model.rows(len(unit), 0, 0)
        model.put(sums, lots, -1)
        model.put(sums[own], self._shares, self._size / unit[own])
        excess = limits.priced_excess()
        over = 0 if start is None else _excess(limits, start, excess)
        model.put(
            excess.row, model.columns(excess.cost, 0, excess.most, False, over)[excess.column], excess.value
        )
        items = np.arange(plant.items)[:, None]
        just_in_time = plant.stock_cost(items, np.arange(plant.periods), plant.least_made).sum()
        self.problem, self.start = model.finish((plant.fixed_cost + just_in_time) / plant.money_unit)

    def read(self, values: Array) -> tuple[Array, Array]:
        setup, lots = np.zeros(self.plant.setup_cost.shape, bool), np.zeros(self.plant.setup_cost.shape)
        setup[self._open] = values[self._setups] > 0.5
        np.add.at(lots, self._lot, values[self._shares] * self._size)
        return setup, lots * setup


def _shares(plant: Plant, lots: Array, k: Array, r: Array, s: Array, t: Array) -> Array:
    """First made, first used."""
    made = lots.transpose(0, 2, 1).reshape(plant.items, -1).cumsum(axis=1)[k, s * plant.routes + r]
    due = np.pad(plant.least_made, ((0, 0), (1, 0)))
    overlap = np.minimum(made, due[k, t + 1]) - np.maximum(made - lots[k, r, s], due[k, t])
    return (overlap / (due[k, t + 1] - due[k, t])).clip(0, 1)


def _excess(limits: LimitRows, start: Schedule, excess: Excess) -> Array:
    over = np.zeros(len(excess.cost))
    np.maximum.at(over, excess.column, limits.left(start.use)[excess.row] / excess.value)
    return np.minimum(over, excess.most)
