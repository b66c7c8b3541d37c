"""Column generation: the Dantzig–Wolfe relaxation of one node of the search."""

from dataclasses import dataclass, replace

import numpy as np

from ...problem.loss import Array
from .branch import Branch
from .columns import Columns
from .master import Master, Mix
from .pool import Pool
from .pricing import Pricer

_PLANS_PER_ITEM = 8


@dataclass(frozen=True)
class Node:
    """`bound` is proven at `prices`, and infinite if the branch has no plan.

    `value` is the cost of the mix of `plans` with `weights`; a node that was cut off has none.
    """

    branch: Branch
    bound: float
    prices: Array
    value: float = np.inf
    plans: Columns | None = None
    weights: Array | None = None
    exceeds_limits: bool = False

    def mixed(self, per_plan: Array) -> Array:
        """Each item's weighted mean of a table with a line per plan."""
        assert self.plans is not None and self.weights is not None
        total = np.zeros((len(self.branch.setup), *per_plan.shape[1:]))
        np.add.at(total, self.plans.item, (per_plan.T * self.weights).T)
        return total


def proves_infeasible(bound_without_costs: float, prices: Array, limit_unit: Array) -> bool:
    """Farkas: at these prices even the thriftiest plans use more than the limits hold."""
    return bound_without_costs > 1e-7 * (
        prices[: len(limit_unit)] @ limit_unit + prices[len(limit_unit) :].sum()
    )


class Relaxation:
    def __init__(self, pricer: Pricer) -> None:
        self.pricer, self.plant = pricer, pricer.plant
        self.master, self.pool = Master(self.plant, self.plant.items), Pool(1500 + 30 * self.plant.items)
        self.best_so_far: Node | None = None
        """The node being solved, for when time runs out."""

    def refine_grid(self) -> None:
        self.pricer.refine()
        self.pool.rewrite(lambda plans: self.pricer.costed(plans.item, plans.setup, 2 * plans.level))

    def limit_lots(self) -> None:
        self.pricer.limit_lots()
        self.pool.rewrite(lambda plans: self.pricer.costed(plans.item, plans.setup, plans.level))

    def solve(
        self, branch: Branch, parent: Node, cutoff: float, tolerance: float, slack: float = 0.0
    ) -> Node:
        """Stop once the bound reaches `cutoff`, or is close to the LP's value.

        Close means within `tolerance` of the value, or within `slack` of the way from it to the cutoff.
        """
        self._branch = branch
        prices = np.append(parent.prices, np.zeros(len(branch.most) - len(parent.branch.most)))
        plans, bound = self.pricer.price(prices, branch)
        centre = self.best_so_far = Node(branch, bound, prices)
        if bound >= cutoff:
            return centre
        known = self._begin(branch, plans, prices)
        smoothing = 0.5 if self.plant.items <= 12 else 0.7
        while (mix := self._mix(known)) is not None:
            self.best_so_far = replace(centre, value=mix.value, **self._used(mix))
            near = max(tolerance * abs(mix.value), slack * (cutoff - mix.value) if cutoff < np.inf else 0)
            is_close = mix.value - centre.bound <= near and mix.value < cutoff
            added = False
            for weight in () if is_close else (smoothing, 0.0):
                prices = weight * centre.prices + (1 - weight) * mix.prices
                plans, bound = self.pricer.price(prices, branch)
                if bound > centre.bound:
                    centre = Node(branch, bound, prices)
                if bound >= cutoff:
                    return self._end(centre, mix)
                if added := self._add(plans[self._improves(plans, mix)]):
                    break
            if added:
                continue
            if mix.exceeds_limits and self._is_infeasible(branch, mix.prices):
                return Node(branch, np.inf, mix.prices)
            if not (mix.exceeds_limits and self.master.raise_penalty()):
                return self._end(replace(centre, value=mix.value, **self._used(mix)), mix)
        return centre

    def _begin(self, branch: Branch, plans: Columns, prices: Array) -> Columns:
        """Start the LP from `plans` and the pool's best. Returns the pool's other plans for the branch."""
        self.master.reset(branch)
        self._columns: list[Columns] = []
        self._add(plans)
        known = self.pool.allowed_by(branch) or plans[:0]
        excess = branch.priced(known, prices) - branch.priced(plans, prices)[known.item]
        order = np.argsort(excess, kind="stable")
        count = _PLANS_PER_ITEM * self.plant.items + 2 * self.master.rows.count
        self._add(known[order[:count]])
        return known[order[count : 10 * count]]

    def _add(self, plans: Columns) -> bool:
        if len(plans):
            self.master.add(plans, plans.item)
            self._columns.append(plans)
        return len(plans) > 0

    def _improves(self, plans: Columns, mix: Mix) -> Array:
        return mix.is_improved_by(self._branch.priced(plans, mix.prices), plans.item, self.plant.money_unit)

    def _mix(self, known: Columns) -> Mix | None:
        """Solve the LP over its own plans and the `known` ones, which are far cheaper than pricing."""
        for _ in range(10):
            mix = self.master.solve(self.pricer.run.clock)
            if mix is None or not self._add(known[self._improves(known, mix)]):
                break
        else:
            mix = self.master.solve(self.pricer.run.clock)
        plans = Columns.join(self._columns)
        self._columns = [plans]
        if mix is None or len(plans) < 200:
            return mix
        kept = self.master.thin(self._branch.priced(plans, mix.prices) - mix.worth[plans.item], mix)
        self._columns = [plans[kept]]
        return replace(mix, weights=mix.weights[kept])

    def _used(self, mix: Mix) -> dict:
        used = np.flatnonzero(mix.weights > 1e-9)
        return {
            "plans": self._columns[0][used],
            "weights": mix.weights[used],
            "exceeds_limits": mix.exceeds_limits,
        }

    def _end(self, node: Node, mix: Mix) -> Node:
        self.pool.remember(self._used(mix)["plans"])
        return node

    def _is_infeasible(self, branch: Branch, prices: Array) -> bool:
        prices = prices.copy()
        prices[np.flatnonzero(np.isfinite(self.plant.excess_price))] = 0
        _, bound = self.pricer.price(prices, branch, with_costs=False)
        return proves_infeasible(bound, prices, self.plant.limit_unit)
