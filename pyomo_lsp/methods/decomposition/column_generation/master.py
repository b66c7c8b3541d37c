"""The master LP, which mixes plans so that together they keep the limits."""

from dataclasses import dataclass

import numpy as np

from ....problem.arrays import Array
from ....solvers.clock import Clock, OutOfTime
from ....solvers.lp import GrowingLp
from ...plant.limit_rows import LimitRows
from ...plant.plant import Plant
from ..pricing.branch import Branch
from ..pricing.columns import Columns
from .node import Blend

_FIRST_PENALTY, _LAST_PENALTY = 3e2, 1e8
_MOST_MONEY = 1e30


@dataclass(frozen=True)
class Mix:
    """The LP's answer. `worth` is the priced cost of each group's plans in it."""

    value: float
    prices: Array
    worth: Array
    exceeds_limits: bool


class Master:
    """Each group of items mixes its own columns, and a column has one plan for each item of its group.

    Groups keep the LP small however many items there are, and leave its optimum the same.
    """

    def __init__(self, plant: Plant, groups: int | None = None) -> None:
        self.plant, self.lp, limits = plant, GrowingLp(), plant.limits
        label = np.arange(plant.items)
        if groups:
            label = np.where(
                np.isfinite(limits.size[limits.floor_row]), groups + label, label * groups // plant.items
            )
        self.group = np.unique(label, return_inverse=True)[1]
        self.groups = int(self.group.max()) + 1
        self.is_grouped = self.groups < plant.items
        self.rows = LimitRows(limits, plant.money_unit)

    def reset(self, branch: Branch) -> None:
        """Rows: the plant's limits, one for each group, then the branch's counts of setups."""
        self._branch, self._penalty = branch, _FIRST_PENALTY
        rows, counts, ones = self.rows, len(branch.most), np.ones(self.groups)
        upper = np.concatenate([rows.left(), ones, branch.most])
        self.lp.reset(np.concatenate([np.full(rows.count, -np.inf), ones, np.full(counts, -np.inf)]), upper)
        self._count_rows = np.arange(len(upper) - counts, len(upper))
        self._hard = np.arange(len(rows.hard) + counts)
        self._first = rows.add_excess(self.lp, self._penalty, np.append(rows.hard, self._count_rows))
        self._parts: list[tuple[Columns, Array]] = []
        self._columns, self._weights = 0, np.empty(0)

    def raise_penalty(self) -> bool:
        """Make exceeding a limit dearer; False if it is dearer than any cost can be."""
        if self._penalty < _LAST_PENALTY:
            self._penalty *= 30
        elif self.rows.money < _MOST_MONEY * self.plant.money_unit:
            # The LP's precision allows no more, so count in larger money. Only prohibitive costs get here.
            self.rows, (plans, column) = LimitRows(self.plant.limits, 1e4 * self.rows.money), self._joined()
            self.reset(self._branch)
            self._add(plans, column)
            self._penalty = _LAST_PENALTY
        else:
            return False
        self.lp.set_costs(self._hard, np.full(len(self._hard), self._penalty))
        return True

    def add(self, plans: Columns, mix: Mix | None = None) -> bool:
        """Given a `mix`, only the columns that would improve it. Says whether there were any."""
        column = self.group[plans.item] if self.is_grouped else np.arange(len(plans))
        if mix and len(plans):
            worth = np.empty(column.max() + 1)
            worth[column] = mix.worth[self.group[plans.item]]
            priced = np.bincount(column, plans.priced(self._branch.charges(mix.prices)))
            improves = priced < worth - 1e-7 * self.rows.money - 1e-10 * np.abs(worth)
            plans, column = plans[improves[column]], (improves.cumsum() - 1)[column[improves[column]]]
        if len(plans):
            self._add(plans, column)
        return len(plans) > 0

    def _add(self, plans: Columns, column: Array) -> None:
        if (column[1:] < column[:-1]).any():
            order = np.argsort(column, kind="stable")
            plans, column = plans[order], column[order]
        limits, use = self.rows.entries(
            *self.plant.limits.entries(plans.item, plans.setup, plans.lots, plans.shortage)
        )
        rows = [limits, self.rows.count + self.group[plans.item, None]]
        entries = [use, np.append(True, column[1:] != column[:-1])[:, None]]
        if self._count_rows.size:
            rows.append(np.broadcast_to(self._count_rows, (len(plans), len(self._count_rows))))
            entries.append((self._branch.counted[:, plans.item] * plans.setup).sum(axis=(2, 3)).T)
        cost = np.bincount(column, plans.cost) / self.rows.money
        self.lp.add_columns(
            cost, np.concatenate(rows, axis=1), np.concatenate(entries, axis=1), column=column
        )
        self._parts.append((plans, self._columns + column))
        self._columns += len(cost)

    def _joined(self) -> tuple[Columns, Array]:
        self._parts = [
            (Columns.join([plans for plans, _ in self._parts]), np.concatenate([c for _, c in self._parts]))
        ]
        return self._parts[0]

    def solve(self, clock: Clock) -> Mix | None:
        """None if the LP fails numerically."""
        solution = self.lp.solve(clock)
        if solution is None:
            if clock.expired():
                raise OutOfTime
            return None
        money, self._weights = self.rows.money, solution.values[self._first :]
        self._thin()
        return Mix(
            solution.objective * money + self.plant.fixed_cost,
            np.append(
                self.rows.prices(solution.duals), np.maximum(-solution.duals[self._count_rows], 0) * money
            ),
            solution.duals[self.rows.count :][: self.groups] * money,
            bool(solution.values[self._hard].sum() > 1e-8),
        )

    def _thin(self) -> None:
        """Drop the least promising columns from an LP that has grown slow."""
        size = self.groups + self.rows.count
        # A group's columns are dense, and its plans are soon outdated by new prices.
        keep = (6 if size < 200 and not self.is_grouped else 3) * size
        if self._columns < (keep + size if self.is_grouped else 2 * keep + 200):
            return
        promise = np.where(self._weights > 0, -np.inf, self.lp.reduced_costs()[self._first :])
        is_kept = np.zeros(self._columns, bool)
        is_kept[np.argsort(promise, kind="stable")[:keep]] = True
        self.lp.drop_columns(self._first + np.flatnonzero(~is_kept))
        number = is_kept.cumsum() - 1
        self._parts = [
            (plans[is_kept[c]], number[c[is_kept[c]]]) for plans, c in self._parts if is_kept[c].any()
        ]
        self._columns, self._weights = keep, self._weights[is_kept]

    def blend(self) -> Blend | None:
        """The plans of the last mix, if there is one."""
        if not self._weights.size:
            return None
        plans, column = self._joined()
        weights = np.append(self._weights, np.zeros(self._columns - len(self._weights)))[column]
        return Blend(plans[weights > 1e-9], weights[weights > 1e-9])


def at_a_vertex(plant: Plant, blend: Blend, clock: Clock) -> Blend:
    """Within a mixed group all items are mixed alike; at a vertex, no more are than there are limits."""
    plans, limits = blend.plans, plant.limits
    is_mixed = np.bincount(plans.item)[plans.item] > 1
    if not is_mixed.any():
        return blend
    settled, mixed = plans[~is_mixed], plans[is_mixed]
    rows, amounts = limits.entries(settled.item, settled.setup, settled.lots, settled.shortage)
    left = limits.size - np.bincount(rows.ravel(), amounts.ravel(), len(limits))
    items, position = np.unique(mixed.item, return_inverse=True)
    part = plant.within(limits.changing(slice(None), size=left)).part(items)
    master = Master(part)
    master.reset(Branch.root(part))
    master.add(Columns(position, mixed.setup, mixed.lots, mixed.cost, mixed.shortage))
    if master.solve(clock) is None or (found := master.blend()) is None:
        return blend
    own = found.plans
    chosen = Columns(items[own.item], own.setup, own.lots, own.cost, own.shortage)
    return Blend(Columns.join([settled, chosen]), np.append(np.ones(len(settled)), found.weights))
