"""The restricted master heuristic (Joncour and others 2010): a MILP chooses among whole plans of each item.

The plans are those of the best schedules so far, and all that column generation meets.
"""

from dataclasses import replace

import numpy as np

from ....problem.arrays import Floats, Mask
from ....solvers.builder import Builder
from ....solvers.linear import Request
from ... import effort
from ...plant.lp_rows import LpRows
from ...plant.plant import Plant
from ...plant.schedule import Schedule
from ...run import Run
from ..column_generation.node import WHOLE, Combination
from ..incumbent import Incumbent
from ..pricing.columns import Columns
from .whole_plans import WholePlans

_NOISE = 0.3  # on the ranks, so that the same plans do not always give the same MILP


class Recombination:
    """It does best where the relaxation is nearly a plan already, as with many items or with overtime."""

    def __init__(self, plant: Plant, prices: Floats, run: Run) -> None:
        self._plant = plant
        self._source = WholePlans(plant, prices, run)
        self._run = run
        self._parameters = run.parameters
        self._rng = np.random.default_rng(run.options.seed)
        self._budget = effort.Budget()
        self._library: list[Columns] = []

    def search(self, best: Incumbent, work: float) -> None:
        self._budget.grant(work)
        while self._budget.is_left and best.schedule and best.is_worth_improving:
            self._step(best)

    def _step(self, best: Incumbent) -> None:
        run = best.run
        plant = self._plant
        schedule = best.best
        current = self._source.of(schedule)
        others = self._promising(current)
        if not len(others):
            self._budget.spend(effort.of_neighbourhood_milp(columns=0, iterations=0))
            return
        model = _Choice(plant, schedule, current, others, self._source.is_rigid)
        gap = self._parameters.recombination_gap * run.options.gap
        request = Request(gap, start=model.start, node_limit=self._parameters.recombination_nodes)
        outcome = run.solver.attempt(model.problem, np.ones(len(model.start)), run.clock, request)
        self._budget.spend(effort.of_neighbourhood_milp(len(model.start), outcome.iterations))
        if outcome.values is not None:
            setup, lots = model.read(outcome.values)
            best.keep(plant.assess(setup, lots))
            if not best.has_tried(setup):
                self._budget.spend(effort.of_polish(plant))
                best.try_setups(setup, lots)

    def _promising(self, current: Columns) -> Columns:
        """Those of the library with the lowest reduced costs, but for the `current` plans."""
        plant = self._plant
        parameters = self._parameters
        new_plans, work = self._source.draw()
        self._budget.spend(work)
        library = Columns.joined([current, *self._library, new_plans])
        library = library[library.first_of_each]
        rank = self._source.reduced_costs(library) * self._rng.uniform(1 - _NOISE, 1 + _NOISE, len(library))
        best_first = plant.items + np.argsort(rank[plant.items :], kind="stable")
        self._library = [current, library[best_first[: parameters.plans_in_library]]]
        is_on_highs = self._run.solver.family == "highs"
        count = parameters.plans_to_recombine if is_on_highs else parameters.plans_to_recombine_off_highs
        return library[best_first[:count]]


class _Choice:
    """A weight for each plan, and a binary for each group that may be mixed: an item's with the same setups.

    An item that has none of the `others` keeps its `current` plan, which is that of the `schedule`.
    """

    def __init__(
        self, plant: Plant, schedule: Schedule, current: Columns, others: Columns, is_rigid: Mask
    ) -> None:
        self._schedule = schedule
        self._items = items = np.unique(others.item)
        self._plans = plans = Columns.joined([current[items], others])
        is_current = np.arange(len(plans)) < len(items)
        use = plans.use(plant.rows)
        of_others = schedule.use - use.only(is_current[use.column]).row_totals(len(plant.rows))
        rows = LpRows(plant.rows, plant.money_unit)

        model = Builder()
        model.rows(rows.count, upper=rows.left(of_others) + rows.forgiven(schedule.use))
        self._weights = model.columns(plans.cost / plant.money_unit, upper=1, start=is_current)
        model.put_entries(rows.without_dust(rows.scaled(use)).in_columns(self._weights))
        model.put(model.equations(len(items), 1)[items.searchsorted(plans.item)], self._weights)
        rows.put_excess(model, rows.least_excess(schedule.use))

        own_number = np.where(is_rigid[plans.item], np.arange(len(plans)), -1)
        keys = np.column_stack([plans.item, own_number, plans.setup.reshape(len(plans), -1)])
        group = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
        is_chosen = np.bincount(group, is_current)
        chosen = model.columns(np.zeros(len(is_chosen)), upper=1, integer=True, start=is_chosen)
        add_up = model.equations(len(chosen), 0)
        model.put(add_up, chosen, -1)
        model.put(add_up[group], self._weights)
        problem, self.start = model.finish()
        # With the whole plan's cost, the solver's gap is the search's.
        self.problem = replace(
            problem, offset=schedule.cost / plant.money_unit - problem.objective(self.start)
        )

    def read(self, values: Floats) -> tuple[Mask, Floats]:
        """The setups and lots of all items."""
        weights = values[self._weights]
        is_used = weights > WHOLE
        setup = self._schedule.setup.copy()
        lots = self._schedule.lots.copy()
        used = self._plans[is_used]
        combination = Combination(replace(used, item=self._items.searchsorted(used.item)), weights[is_used])
        setup[self._items], lots[self._items] = combination.rounded()
        return setup, lots
