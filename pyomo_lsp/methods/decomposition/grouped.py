"""Column generation with items in groups, which keeps the master small however many items there are."""

from dataclasses import replace

import numpy as np

from ...problem.loss import Array
from ...solvers.clock import Clock
from .branch import Branch
from .columns import Columns
from .master import Master, Mix
from .pricing import Pricer, bound_on_grid
from .relaxation import Node, proves_infeasible

_GROUPS = 200
_SMOOTHING = 0.8


class GroupedRelaxation:
    """A group's column is the sum of its items' plans from one round. The optimum is the same."""

    def __init__(self, pricer: Pricer) -> None:
        self.pricer, self.plant = pricer, pricer.plant
        plant = self.plant
        has_floor = np.isfinite(plant.limit[plant.periods + 1 :])
        label = np.where(has_floor, _GROUPS + np.arange(plant.items), np.arange(plant.items) % _GROUPS)
        _, self._leader, self.group = np.unique(label, return_index=True, return_inverse=True)
        self.branch, self.master = Branch.root(plant), Master(plant, len(self._leader))
        self.master.reset(self.branch)
        self.prices, self.is_infeasible = np.zeros(len(plant.limit)), False
        self.mix: Mix | None = None
        self._estimate = -np.inf
        self._rounds: list[tuple[Array, Array]] = []
        self._sums: list[Columns] = []
        self._round_of = np.empty(0, int)

    def solve(self, start: Array, tolerance: float) -> None:
        """Leaves the best `prices` and the last `mix`, also when it raises `OutOfTime`."""
        self._price(start)
        if self.is_infeasible:
            return
        for factor in (0.9, 1.1) if start.any() else ():
            self._price(np.minimum(factor * start, self.plant.excess_price))
        while mix := self.master.solve(self.pricer.run.clock):
            self.mix = self._thinned(mix)
            is_close = mix.value - self._estimate <= tolerance * abs(mix.value)
            if (
                mix.exceeds_limits
                and (is_close or len(self._rounds) % 10 == 0)
                and self._prove_infeasible(mix)
            ):
                return
            blends = (weight * self.prices + (1 - weight) * mix.prices for weight in (_SMOOTHING, 0))
            if not is_close and any(self._price(prices, mix) for prices in blends):
                continue
            if not (mix.exceeds_limits and self.master.raise_penalty()):
                return

    def _price(self, prices: Array, mix: Mix | None = None) -> bool:
        plans, estimate = self.pricer.price(prices, self.branch)
        if estimate == np.inf:
            self.is_infeasible = (
                bound_on_grid(self.plant, prices, self.pricer.levels.shape[1], self.pricer.run) == np.inf
            )
            return False
        if estimate > self._estimate:
            self._estimate, self.prices = estimate, prices
        totals = {
            key: np.zeros((len(self._leader), *getattr(plans, key).shape[1:]))
            for key in ("cost", "load", "shortage")
        }
        for key, total in totals.items():
            np.add.at(total, self.group, getattr(plans, key))
        sums = replace(plans[self._leader], **totals)
        if mix:
            sums = sums[
                mix.is_improved_by(sums.priced(mix.prices), self.group[sums.item], self.plant.money_unit)
            ]
        self.master.add(sums, self.group[sums.item])
        self._sums.append(sums)
        self._round_of = np.append(self._round_of, np.full(len(sums), len(self._rounds)))
        self._rounds.append((plans.setup, plans.level.astype(np.int16)))
        return len(sums) > 0

    def _thinned(self, mix: Mix) -> Mix:
        sums = Columns.join(self._sums)
        kept = self.master.thin(sums.priced(mix.prices) - mix.worth[self.group[sums.item]], mix)
        self._sums, self._round_of = [sums[kept]], self._round_of[kept]
        return replace(mix, weights=mix.weights[kept])

    def _prove_infeasible(self, mix: Mix) -> bool:
        plant, pricer = self.plant, self.pricer
        prices = np.where(np.isinf(plant.excess_price), mix.prices, 0)
        if proves_infeasible(
            pricer.price(prices, self.branch, with_costs=False)[1], prices, plant.limit_unit
        ):
            bound = bound_on_grid(plant, prices, 3 * pricer.levels.shape[1], pricer.run, with_costs=False)
            self.is_infeasible = proves_infeasible(bound, prices, plant.limit_unit)
        return self.is_infeasible

    def by_item(self, clock: Clock) -> Node | None:
        """The last mix as plans of single items, of which as few as possible are mixed."""
        if self.mix is None:
            return None
        plant, parts, shares = self.plant, [], []
        used = np.flatnonzero(self.mix.weights > 1e-9)
        groups = self.group[self._sums[0].item[used]]
        for number in np.unique(self._round_of[used]):
            of_round = self._round_of[used] == number
            share = np.bincount(groups[of_round], self.mix.weights[used[of_round]], len(self._leader))[
                self.group
            ]
            items, (setup, level) = np.flatnonzero(share), self._rounds[number]
            parts.append(self.pricer.costed(items, setup[items], level[items]))
            shares.append(share[items])
        plans, weights = Columns.join(parts), np.concatenate(shares)
        is_mixed = (np.bincount(self.group[plans.item]) > np.bincount(self.group))[self.group[plans.item]]
        if is_mixed.any() and len(self._leader) < plant.items:
            weights[is_mixed] = self._vertex(plans[is_mixed], plans[~is_mixed], weights[is_mixed], clock)
        return Node(
            self.branch, 0.0, self.prices, self.mix.value, plans[weights > 1e-9], weights[weights > 1e-9]
        )

    def _vertex(self, plans: Columns, settled: Columns, weights: Array, clock: Clock) -> Array:
        """Within a mixed group all items are mixed alike; at a vertex, no more are than there are limits."""
        items, position = np.unique(plans.item, return_inverse=True)
        used = np.append(settled.load.sum(axis=0), settled.shortage.sum())
        part = self.plant.part(items, self.plant.limit[: len(used)] - used)
        master = Master(part, len(items))
        master.reset(Branch.root(part))
        master.add(replace(plans, item=position), position)
        mix = master.solve(clock)
        return weights if mix is None else mix.weights
