"""The limits that tie items together: rows that are linear in setups, lots and shortage."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...problem.arrays import Array
from ...problem.shop import largest_lot

CAPACITY, SERVICE, FLOORS = "capacity", "service", "floors"


@dataclass(frozen=True)
class Charges:
    """What the limits' prices add to each setup, each unit made, and each unit of an item's shortage."""

    setup: Array
    lot: Array
    shortage: Array


@dataclass(frozen=True)
class Limits:
    """Each vector has an entry for each limit, and `limits[name]` says where a family stands in it.

    Use may pass `size` by `overtime`, at `overtime_price`. Beyond that the limit is hard, unless it has a
    finite `excess_price`. With `worst_excess_only` the dearest excess is paid for, not their sum. `unit` is
    about one item's part of a limit: LPs count in these, so users' units do not matter.

    `row`, `per_setup` and `per_lot` are items × routes × periods × the limits that a lot uses. An item's
    shortage counts towards its `shortage_rows`, the last of which is its own floor.
    """

    families: Mapping[str, Array]
    size: Array
    overtime: Array
    overtime_price: Array
    excess_price: Array
    unit: Array
    tolerance: Array
    row: Array
    per_setup: Array
    per_lot: Array
    shortage_rows: Array
    worst_excess_only: bool = False

    def __getitem__(self, family: str) -> Array:
        return self.families[family]

    def __len__(self) -> int:
        return len(self.size)

    @property
    def floor_row(self) -> Array:
        return self.shortage_rows[:, -1]

    @cached_property
    def room(self) -> Array:
        """The most that may be used."""
        return np.where(np.isinf(self.excess_price), self.size + self.overtime, np.inf)

    @cached_property
    def highest_price(self) -> Array:
        """At a higher price it pays to exceed the limit without end."""
        highest = np.where(np.isinf(self.overtime), self.overtime_price, self.excess_price)
        return np.where(np.isinf(self.size), 0, highest)

    @cached_property
    def largest_lot(self) -> Array:
        """What fits if nothing else is made; negative where not even the setup does."""
        room = self.room + 1e-4 * self.tolerance  # for the rounding in what other items leave over
        room[self.row[(self.per_setup < 0) | (self.per_lot < 0)]] = np.inf
        is_used = (self.per_setup > 0) | (self.per_lot > 0)
        return largest_lot(np.where(is_used, room[self.row], np.inf), self.per_setup, self.per_lot).min(
            axis=3
        )

    def changing(self, where: Any, **vectors: Array | float) -> "Limits":
        changed: dict[str, Any] = {key: getattr(self, key).copy() for key in vectors}
        for key, values in vectors.items():
            changed[key][where] = values
        return replace(self, **changed)

    def adding(self, family: str, size: Array, unit: Array, per_setup: Array, per_lot: Array) -> "Limits":
        """More hard limits, whose coefficients are items × routes × periods × limits."""
        is_used = (per_setup != 0) | (per_lot != 0)
        order = np.argsort(~is_used, axis=3, kind="stable")[..., : is_used.sum(axis=3).max()]
        tables = {"per_setup": np.take_along_axis(per_setup, order, 3), "row": len(self) + order}
        tables["per_lot"] = np.take_along_axis(per_lot, order, 3)
        vectors = {"size": size, "unit": unit, "tolerance": 2e-8 * np.maximum(unit, np.abs(size))}
        vectors |= {"overtime": 0 * size, "overtime_price": 0 * size, "excess_price": size + np.inf}
        joined: dict[str, Any] = {
            key: np.concatenate([getattr(self, key), more], axis=-1)
            for key, more in (tables | vectors).items()
        }
        return replace(self, families={**self.families, family: len(self) + np.arange(len(size))}, **joined)

    def part(self, items: Array | slice) -> "Limits":
        """For some of the items. The limits keep their places, and the other items' floors fall away."""
        tables = {key: getattr(self, key)[items] for key in ("row", "per_setup", "per_lot", "shortage_rows")}
        size = self.size.copy()
        size[self.floor_row] = np.inf
        size[self.floor_row[items]] = self.size[self.floor_row[items]]
        return replace(self, size=size, **tables)

    def entries(
        self, items: Array | slice, setup: Array, lots: Array, shortage: Array
    ) -> tuple[Array, Array]:
        """For plans of single items, a line each: the limits that they use, and how much."""
        amounts = self.per_setup[items] * setup[..., None] + self.per_lot[items] * lots[..., None]
        rows, count = self.shortage_rows[items], len(shortage)
        return (
            np.concatenate([self.row[items].reshape(count, -1), rows], axis=1),
            np.concatenate([amounts.reshape(count, -1), shortage[:, None].repeat(rows.shape[1], 1)], axis=1),
        )

    def use(self, setup: Array, lots: Array, shortage: Array) -> Array:
        rows, amounts = self.entries(slice(None), setup, lots, shortage)
        return np.bincount(rows.ravel(), amounts.ravel(), len(self))

    def charges(self, prices: Array) -> Charges:
        price = prices[self.row]
        setup, lot = (np.einsum("krtu,krtu->krt", price, time) for time in (self.per_setup, self.per_lot))
        return Charges(setup, lot, prices[self.shortage_rows].sum(axis=1))

    def worth(self, prices: Array, *, with_costs: bool = True) -> float:
        """The most that the limits are worth at prices up to their `highest_price`."""
        at = np.flatnonzero(prices[: len(self)])
        gain = prices[at] - self.overtime_price[at] * with_costs
        return float(prices[at] @ self.size[at] + gain[gain > 0] @ self.overtime[at][gain > 0])

    def cost(self, use: Array) -> float:
        """Of overtime, and of exceeding the limits that have a price."""
        over, is_soft = np.maximum(use - self.size, 0), np.isfinite(self.excess_price)
        overtime = np.minimum(over, self.overtime)
        paid = (over - overtime)[is_soft] * self.excess_price[is_soft]
        return float(
            overtime @ self.overtime_price + (paid.max(initial=0) if self.worst_excess_only else paid.sum())
        )

    def violation(self, use: Array) -> float:
        excess = use - self.room
        is_broken = excess > self.tolerance
        return float((excess[is_broken] / self.unit[is_broken]).sum())
