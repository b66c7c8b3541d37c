"""Column generation: solve the Dantzig–Wolfe relaxation of one node of the search."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from itertools import count

import numpy as np

from ....problem.arrays import Floats
from ..pricing.branch import Branch
from ..pricing.columns import Columns
from ..pricing.pricer import Pricer
from .compiled import KERNELS, CompiledNodes, suits_compiled_nodes
from .lagrangian_bound import proves_infeasible
from .master import Master, MasterSolution
from .node import Node
from .pool import Pool


class ColumnGeneration:
    """The master gives prices, and pricing gives plans and a Lagrangian bound, until the two meet.

    A master's prices swing about, so pricing is at a point between them and the *centre*: the prices with
    the best bound so far (Wentges 1997).

    Once it has done `compiled_after` work, it hands the nodes of a small plant to `CompiledNodes`.
    """

    def __init__(
        self,
        pricer: Pricer,
        groups: int | None = None,
        *,
        is_boxed: bool = False,
        compiled_after: float = np.inf,
    ) -> None:
        self.pricer = pricer
        self.plant = pricer.plant
        self.root = Branch.root(self.plant)
        self.on_pricing: Callable[[Columns], None] | None = None
        """Is given the plans of each pricing that is not compiled."""
        self.master = Master(self.plant, pricer.run, groups)
        self._parameters = parameters = pricer.run.parameters
        self._pool = Pool(self.root, parameters.pool_size + parameters.pool_size_an_item * self.plant.items)
        self._is_boxed = is_boxed
        self._centre: Node | None = None
        self._solution: MasterSolution | None = None
        self._compiled_after = compiled_after if suits_compiled_nodes(pricer) else np.inf
        self._compiled: CompiledNodes | None = None
        self._compiled_work = 0.0

    @property
    def work(self) -> float:
        return self.pricer.work + self.master.work + self._compiled_work

    def twin(self) -> "ColumnGeneration":
        """For another thread, on the same grid until either refines it."""
        return ColumnGeneration(copy(self.pricer), compiled_after=self._compiled_after)

    def refine_grid(self) -> bool:
        self._pool.clear()
        self._compiled = None
        return self.pricer.refine()

    def solve_root(self, prices: Floats, cutoff: float, tolerance: float) -> Node:
        return self._solve(self.root, np.minimum(prices, self.plant.rows.highest_price), cutoff, tolerance)

    def solve(
        self, branch: Branch, prices: Floats, cutoff: float, tolerance: float, slack: float = 0.0
    ) -> Node:
        """From `prices`, until the bound reaches `cutoff` or is close to the master's value.

        Close means within `tolerance` of the value, or within `slack` of the way from it to the cutoff.
        """
        if compiled := self._compiled_nodes():
            before = compiled.work
            node = compiled.solve(branch, branch.fitted(prices), cutoff, tolerance, slack)
            self._compiled_work += compiled.work - before
            if node is not None:
                return node
        return self._solve(branch, prices, cutoff, tolerance, slack)

    def recall(self, node: Node) -> None:
        """Have its plans at hand for its children."""
        if self._compiled:
            self._compiled.remember(node.solution.plans)

    def _compiled_nodes(self) -> CompiledNodes | None:
        if self._compiled is None and self.work >= self._compiled_after and KERNELS.is_ready(self.pricer.run):
            self._compiled = CompiledNodes(self.pricer)
            if plans := self._pool.allowed_by(self.root):
                self._compiled.remember(plans)
        return self._compiled

    def _solve(
        self, branch: Branch, prices: Floats, cutoff: float, tolerance: float, slack: float = 0.0
    ) -> Node:
        self._centre = self._solution = None
        first_plans = self._price(branch, branch.fitted(prices))
        if self._best.bound >= cutoff:
            return self._best
        pooled = self._start_master(branch, first_plans)
        for rounds in count(1):
            solution = self._solve_master(pooled)
            if solution is None:
                break
            is_close = self._is_close(solution, cutoff, tolerance, slack)
            has_grown = not is_close and self._generate(branch, solution, cutoff)
            if self._best.bound >= cutoff:
                break
            if solution.passes_limits:
                is_due = not has_grown or rounds % self._parameters.rounds_between_farkas_tests == 0
                if is_due and proves_infeasible(self.pricer, branch, solution.prices):
                    return Node(branch, np.inf, solution.prices)
                has_grown = has_grown or self.master.raise_penalty()
            if not has_grown:
                break
        node = self._with_solution()
        if node.combination and not self.master.is_grouped:
            self._pool.remember(node.combination.plans)
        return self._best if node.bound >= cutoff else node

    def so_far(self) -> Node | None:
        """The node being solved, for when time runs out. None before its first pricing is done."""
        return self._with_solution() if self._centre else None

    @property
    def _best(self) -> Node:
        assert self._centre is not None
        return self._centre

    def _with_solution(self) -> Node:
        if self._solution is None:
            return self._best
        return replace(
            self._best,
            value=self._solution.value,
            combination=self.master.combination(),
            passes_limits=self._solution.passes_limits,
        )

    def _is_close(self, solution: MasterSolution, cutoff: float, tolerance: float, slack: float) -> bool:
        near = tolerance * abs(solution.value)
        if cutoff < np.inf:
            near = max(near, slack * (cutoff - solution.value))
        return solution.value < cutoff and solution.value - self._best.bound <= near

    def _price(self, branch: Branch, prices: Floats) -> Columns:
        plans, bound = self.pricer.price(prices, branch)
        if self.on_pricing:
            self.on_pricing(plans)
        if self._centre is None or bound > self._centre.bound:
            self._centre = Node(branch, bound, prices)
        return plans

    def _generate(self, branch: Branch, solution: MasterSolution, cutoff: float) -> bool:
        """Price at smoothed prices, and at the master's own if that gives no column. Says if either did."""
        for weight in (self._smoothing, 0.0):
            plans = self._price(branch, weight * self._best.prices + (1 - weight) * solution.prices)
            if self._best.bound >= cutoff:
                return False
            if self.master.add_improving(plans, solution):
                return True
        return False

    @property
    def _smoothing(self) -> float:
        if self.plant.items <= self._parameters.few_items:
            return self._parameters.smoothing_of_few_items
        return self._parameters.smoothing_of_groups if self.master.is_grouped else self._parameters.smoothing

    def _start_master(self, branch: Branch, plans: Columns) -> Columns:
        """From `plans` and the pool's best. Returns the pool's next best for this branch."""
        prices = self._best.prices
        self.master.reset(branch.rows)
        self.master.add(plans)
        pooled = self._pool.allowed_by(branch)
        if pooled is None:
            if prices.any():
                for factor in self._parameters.first_price_factors:
                    nearby = np.minimum(factor * prices, branch.rows.highest_price)
                    self.master.add(self.pricer.price(nearby, branch).plans)
            return plans[:0]
        charges = branch.rows.charges(prices)
        reduced_cost = pooled.priced(charges) - plans.priced(charges)[pooled.item]
        best_first = np.argsort(reduced_cost, kind="stable")
        at_once = self._parameters.pooled_plans_an_item * self.plant.items
        at_once += self._parameters.pooled_plans_a_row * self.master.rows.count
        self.master.add(pooled[best_first[:at_once]])
        return pooled[best_first[at_once:][: self._parameters.pool_rounds * at_once]]

    def _solve_master(self, pooled: Columns) -> MasterSolution | None:
        """Over its own plans and the `pooled` ones, which are far cheaper than pricing."""
        if self._is_boxed:
            self.master.box_in(self._best.prices)
        for rounds_left in reversed(range(1 + self._parameters.pool_rounds)):
            solution = self.master.solve()
            if solution is None:
                return None
            self._solution = solution
            if not (rounds_left and self.master.add_improving(pooled, solution)):
                break
        return solution
