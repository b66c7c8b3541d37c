"""Column generation: the Dantzig–Wolfe relaxation of one node of the search."""

from dataclasses import replace
from itertools import count

import numpy as np

from ....problem.arrays import Array
from ..pricing.branch import Branch
from ..pricing.columns import Columns
from ..pricing.pricer import Pricer
from .master import Master, Mix
from .node import Node
from .pool import Pool

_PLANS_PER_ITEM = 8


def proves_infeasible(pricer: Pricer, branch: Branch, prices: Array) -> bool:
    """Farkas: at these prices even the thriftiest plans use more than the hard limits hold."""
    limits = pricer.plant.limits
    prices = np.where(branch.fitted(np.isinf(limits.room)), 0, prices)
    margin = (
        prices[: len(limits)] @ (1e-7 * limits.unit + limits.tolerance) + 1e-7 * prices[len(limits) :].sum()
    )
    return bool(pricer.price(prices, branch, with_costs=False)[1] > margin)


class Relaxation:
    def __init__(self, pricer: Pricer, groups: int | None = None) -> None:
        self.pricer, self.plant = pricer, pricer.plant
        self.root, self.master = Branch.root(self.plant), Master(self.plant, groups)
        self._pool = Pool(self.root, 1500 + 30 * self.plant.items)
        self._centre: Node | None = None
        self._mix: Mix | None = None

    @property
    def work(self) -> float:
        return self.pricer.work + self.master.lp.effort / 2e5

    def refine_grid(self) -> bool:
        self._pool.clear()
        return self.pricer.refine()

    def solve_root(self, prices: Array, cutoff: float, tolerance: float) -> Node:
        return self.solve(self.root, np.minimum(prices, self.plant.limits.highest_price), cutoff, tolerance)

    def solve(
        self, branch: Branch, prices: Array, cutoff: float, tolerance: float, slack: float = 0.0
    ) -> Node:
        """From `prices`, until the bound reaches `cutoff` or is close to the LP's value.

        Close means within `tolerance` of the value, or within `slack` of the way from it to the cutoff.
        """
        self._centre = self._mix = None
        plans = self._price(branch, branch.fitted(prices))
        if self.so_far().bound >= cutoff:
            return self.so_far()
        known = self._begin(branch, plans)
        smoothing = 0.5 if self.plant.items <= 12 else 0.8 if self.master.is_grouped else 0.7
        for rounds in count(1):
            if (mix := self._solve_master(known)) is None:
                break
            near = max(tolerance * abs(mix.value), slack * (cutoff - mix.value) if cutoff < np.inf else 0)
            is_close = mix.value - self._best.bound <= near and mix.value < cutoff
            added = not is_close and any(
                self._extend(branch, mix, weight, cutoff) for weight in (smoothing, 0.0)
            )
            if self._best.bound >= cutoff:
                break
            is_stuck = mix.exceeds_limits and (not added or rounds % 10 == 0)
            if is_stuck and proves_infeasible(self.pricer, branch, mix.prices):
                return Node(branch, np.inf, mix.prices)
            if not (added or (mix.exceeds_limits and self.master.raise_penalty())):
                break
        node = self.so_far()
        if node.blend and not self.master.is_grouped:
            self._pool.remember(node.blend.plans)
        return self._best if node.bound >= cutoff else node

    @property
    def has_begun(self) -> bool:
        return self._centre is not None

    @property
    def _best(self) -> Node:
        assert self._centre is not None
        return self._centre

    def so_far(self) -> Node:
        """The node being solved, also for when time runs out."""
        if (mix := self._mix) is None:
            return self._best
        return replace(
            self._best, value=mix.value, blend=self.master.blend(), exceeds_limits=mix.exceeds_limits
        )

    def _price(self, branch: Branch, prices: Array) -> Columns:
        plans, bound = self.pricer.price(prices, branch)
        if self._centre is None or bound > self._centre.bound:
            self._centre = Node(branch, bound, prices)
        return plans

    def _extend(self, branch: Branch, mix: Mix, weight: float, cutoff: float) -> bool:
        """Price between the best prices and the LP's, which on their own swing about."""
        plans = self._price(branch, weight * self._best.prices + (1 - weight) * mix.prices)
        return self._best.bound >= cutoff or self.master.add(plans, mix)

    def _begin(self, branch: Branch, plans: Columns) -> Columns:
        """Start the LP from `plans` and the pool's best. Returns the pool's other plans for the branch."""
        master, prices = self.master, self._best.prices
        master.reset(branch)
        master.add(plans)
        if (known := self._pool.allowed_by(branch)) is None:
            for factor in (0.9, 1.1) if prices.any() else ():
                highest = np.append(self.plant.limits.highest_price, branch.most + np.inf)
                master.add(self.pricer.price(np.minimum(factor * prices, highest), branch)[0])
            return plans[:0]
        charges = branch.charges(prices)
        order = np.argsort(known.priced(charges) - plans.priced(charges)[known.item], kind="stable")
        first = _PLANS_PER_ITEM * self.plant.items + 2 * master.rows.count
        master.add(known[order[:first]])
        return known[order[first : 10 * first]]

    def _solve_master(self, known: Columns) -> Mix | None:
        """Over its own plans and the `known` ones, which are far cheaper than pricing."""
        for left in reversed(range(10)):
            if (mix := self.master.solve(self.pricer.run.clock)) is None:
                return None
            self._mix = mix
            if not (left and len(known) and self.master.add(known, mix)):
                break
        return mix
