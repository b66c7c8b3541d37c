"""Solve the nodes of a small plant wholly in compiled code, which is several times as quick as on HiGHS."""

from dataclasses import replace

import numpy as np

from ....problem.arrays import Floats, Indices
from ....solvers.clock import OutOfTime
from ... import effort
from ...compiling.dispatch import Dispatcher
from ...compiling.loops import Loops
from ...compiling.records import table_of
from ...plant.lp_rows import LpRows
from ...plant.terms import Quantity
from ..pricing.branch import Branch
from ..pricing.columns import Columns
from ..pricing.kernels.arguments import COST, SHORTAGE, STOCK, Subproblems
from ..pricing.kernels.dynamic_programme import cheapest_path
from ..pricing.pricer import Pricer
from ..pricing.tables import function_count
from .kernel_layout import empty_lp, pricing_of, rows_of
from .kernels.arguments import (
    CUT_OFF,
    GIVEN_UP,
    Figures,
    Goal,
    Outcome,
    PlanTable,
    Pricing,
    Recalled,
    Rows,
    Scratch,
    Slot,
)
from .kernels.node import solve_node
from .kernels.simplex import OPERATIONS
from .node import Combination, Node

KERNELS = Dispatcher(Loops("branching", (solve_node,), borrows=(cheapest_path,)))

# The master has room for so many.
_MOST_COUNTS = 100
_NEW_PLANS_AN_ITEM = 25
_NEW_PLANS_A_ROW = 6

_ROUNDS_OF_A_NODE = 5
_BY_PERIOD = ((Quantity.SHORTAGE, SHORTAGE), (Quantity.STOCK, STOCK))


def suits_compiled_nodes(pricer: Pricer) -> bool:
    plant = pricer.plant
    parameters = pricer.run.parameters
    master_rows = plant.items + np.count_nonzero(np.isfinite(plant.rows.limit))
    return (
        pricer.whole_tables is not None
        and not plant.rows.worst_excess_only
        and bool(master_rows <= parameters.most_rows_in_compiled_master)
    )


class CompiledNodes:
    """For one grid of a pricer that `suits_compiled_nodes`. It has a pool of plans of its own."""

    def __init__(self, pricer: Pricer) -> None:
        assert pricer.whole_tables is not None
        self.work = 0.0
        self._plant = plant = pricer.plant
        self._run = pricer.run
        self._parameters = parameters = pricer.run.parameters
        self._steps = _ROUNDS_OF_A_NODE * pricer.states
        self._root = Branch.root(plant)
        self._lp_rows = LpRows(plant.rows, money=1.0)
        self._rows = rows_of(plant, self._lp_rows)
        self._pricing = pricing_of(self._root, pricer.whole_tables, is_stretched=pricer.proves)
        self._solves = 0

        rows = self._lp_rows.count
        self._pooled_plans = (
            parameters.pooled_plans_an_item * plant.items + parameters.pooled_plans_a_row * rows
        )
        most_plans = self._pooled_plans + _NEW_PLANS_AN_ITEM * plant.items + _NEW_PLANS_A_ROW * rows
        variables = self._rows.cost.shape[1]
        most_rows = rows + _MOST_COUNTS + plant.items
        self._lp = empty_lp(most_rows, columns=most_plans + 2 * most_rows + len(self._rows.excess))
        slots = len(self._lp.cost) + 1
        self._pool = PlanTable(
            slots=table_of(Slot, slots, owner=-1),
            plans=np.zeros((slots, variables)),
            slot_of_column=np.empty(len(self._lp.cost), int),
        )
        self._scratch = Scratch(
            prices=np.zeros(most_rows),
            charges=np.zeros((plant.items, variables)),
            least_priced=np.zeros(plant.items),
            plan=np.zeros(variables),
        )
        self._nothing = self._recalled = Recalled(np.empty(0, int), np.empty((0, variables)))
        self._figures = table_of(Figures, 1).view(np.ndarray)

    def remember(self, plans: Columns) -> None:
        """They go into the pool at the next solve."""
        count = len(plans)
        functions = np.zeros((count, function_count(self._plant), self._plant.periods))
        functions[:, COST, 0] = plans.cost - self._plant.making_cost(plans.item, plans.setup, plans.lots)
        functions[:, SHORTAGE, 0] = plans.total_shortage
        for quantity, function in _BY_PERIOD:
            if quantity in plans.quantities:
                functions[:, function] = plans.quantities[quantity]
        parts = (plans.setup, plans.lots, functions)
        self._recalled = Recalled(plans.item, np.hstack([part.reshape(count, -1) for part in parts]))

    def solve(
        self, branch: Branch, prices: Floats, cutoff: float, tolerance: float, slack: float
    ) -> Node | None:
        """As `ColumnGeneration.solve`. None if the kernel gives up, as it does where there may be no plan."""
        if self._run.clock.expired():
            raise OutOfTime
        if len(branch.counts) > _MOST_COUNTS:
            return None
        pricing = self._pricing_in(branch)
        linking = self._lp_rows.count
        outcome = Outcome(
            figures=self._figures,
            prices=np.concatenate([self._lp_rows.duals(prices), prices[len(self._plant.rows) :]]),
            used_slots=np.empty(len(self._lp.basis), int),
            weights=np.empty(len(self._lp.basis)),
        )
        goal = self._goal(branch, cutoff, tolerance, slack)
        rows = self._with_counts(branch)
        arguments = [pricing, rows, goal, self._pool, self._recalled, self._lp, self._scratch, outcome]
        KERNELS.call(solve_node, arguments, self._steps, self._run)
        self._recalled = self._nothing

        figures = self._figures[0]
        self.work += effort.of_compiled_node(int(figures["states"]), int(self._lp.counters[OPERATIONS]))
        if figures["ending"] == GIVEN_UP:
            return None
        prices = np.concatenate([self._lp_rows.prices(-outcome.prices), outcome.prices[linking:]])
        if figures["ending"] == CUT_OFF:
            return Node(branch, float(figures["bound"]), prices)
        used = slice(figures["used"])
        combination = Combination(self._plans_in(outcome.used_slots[used]), outcome.weights[used].copy())
        node = Node(branch, float(figures["bound"]), prices, float(figures["value"]), combination)
        if cutoff == np.inf:
            return node
        return replace(node, branch=_narrowed(branch, pricing.subproblems), bound_of_excluded=cutoff)

    def _goal(self, branch: Branch, cutoff: float, tolerance: float, slack: float) -> Goal:
        plant = self._plant
        parameters = self._parameters
        root = self._root
        self._solves += 1
        return Goal(
            cutoff=float(cutoff),
            tolerance=float(tolerance),
            slack=float(slack),
            node=self._solves,
            fixed_cost=float(plant.fixed_cost),
            money=plant.money_unit,
            smoothing=float(parameters.smoothing_of_few_items),
            box=float(parameters.node_box),
            headroom=parameters.node_headroom * plant.money_unit,
            headroom_growth=float(parameters.headroom_growth),
            pooled_plans=self._pooled_plans,
            has_own_lot_ranges=not (branch.least_lot is root.least_lot and branch.most_lot is root.most_lot),
        )

    def _pricing_in(self, branch: Branch) -> Pricing:
        """With copies of what the kernel narrows."""
        subproblems = self._pricing.subproblems._replace(
            must_set_up=branch.must_set_up.copy(),
            least_lot=branch.least_lot,
            most_lot=branch.most_lot,
            least_cumulative=branch.least_cumulative.copy(),
            most_cumulative=branch.most_cumulative.copy(),
        )
        return self._pricing._replace(may_set_up=branch.may_set_up, subproblems=subproblems)

    def _with_counts(self, branch: Branch) -> Rows:
        rows = self._rows
        if not branch.counts:
            return rows
        setups, sign, limit = zip(*branch.counts, strict=True)
        return rows._replace(
            limit=np.concatenate([rows.limit, limit]),
            highest_price=np.concatenate([rows.highest_price, np.full(len(limit), np.inf)]),
            is_counted=np.array(setups),
            count_sign=np.array(sign),
        )

    def _plans_in(self, slots: Indices) -> Columns:
        plant = self._plant
        _, routes, periods = plant.shape
        plans = self._pool.plans[slots].reshape(len(slots), -1, periods)
        functions = plans[:, 2 * routes :]
        quantities = {
            Quantity.SETUP: plans[:, :routes] > 0,
            Quantity.LOT: plans[:, routes : 2 * routes].copy(),
            Quantity.TOTAL_SHORTAGE: functions[:, SHORTAGE].sum(axis=1),
        }
        for quantity, function in _BY_PERIOD:
            if quantity in plant.rows.terms:
                quantities[quantity] = functions[:, function].copy()
        own = np.asarray(self._pool.slots)
        return Columns(own["owner"][slots], own["cost"][slots], quantities)


def _narrowed(branch: Branch, fixed: Subproblems) -> Branch:
    return replace(
        branch,
        may_set_up=fixed.setup_price < np.inf,
        must_set_up=fixed.must_set_up,
        least_cumulative=fixed.least_cumulative,
        most_cumulative=fixed.most_cumulative,
    )
