"""What the exact plugin adds to the gate: its solution against the caller's model, as that model now stands.

The gate knows only an instance. It cannot see the caller's rows, bounds and domains, nor an own row that
still binds although the instance has lost its cause.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.visitor import identify_variables

from ..methods.piecewise import ORDERING_ROWS, SERVICE_ROWS, THRESHOLD_ROWS
from ..models.lots import is_made, is_ready
from ..models.own_parts import is_as_built
from ..models.shared import promise_of
from ..problem.errors import listed
from ..problem.evaluation import Evaluation
from ..problem.plan import Plan
from ..problem.shop import Shop
from ..problem.tolerance import TOLERANCE
from ..solvers.extraction import linear_form

_ON_CHORDS = (*SERVICE_ROWS, *ORDERING_ROWS, *THRESHOLD_ROWS, "within_store")
"""Own rows that only approximate service or space. The plan is held to the exact figures in their place."""
_SWITCHES = {"lot_needs_setup": is_ready, "lot_counts_as_made": is_made}
"""Own rows that are only a cap once their binaries are on."""
_SHARES = ("level_weight", "tie_weight")
_ROUNDING = 1e-11  # of a row's constant and its terms in setups


class Audit:
    """`solution` pairs the block's free variables with their values in `plan`. The model is not touched."""

    def __init__(self, block: Any, shop: Shop, plan: Plan, solution: list[tuple[Any, float]]) -> None:
        self._block = block
        self._shop = shop
        self._solution = solution
        self._value = {id(variable): value for variable, value in solution}
        sizes = np.max([shop.instance.demand_mean, plan.production, shop.taken(plan)], axis=(0, 2))
        self._lot_size = dict(zip(shop.instance.item_names, sizes.tolist(), strict=True))

    def faults(self, model: Any, figures: Evaluation) -> Iterator[str]:
        """Name the parts of the model that the solution breaks. `figures` are the gate's, of the plan."""
        for variable, value in self._solution:
            if not self._is_allowed(variable, value):
                yield f"the bounds or the domain of {variable.name}"
        for row in model.component_data_objects(pyo.Constraint, active=True):
            if not self._is_left_to_the_exact_problem(row) and not self._holds(row):
                yield row.name
        yield from self._missed_service(figures)

    def warnings(self) -> list[str]:
        """Warn of lots above the model's caps, which belong to the approximation and so do not bind."""
        items = [
            variable.index()[0]
            for variable, value in self._solution
            if value > self._cap(variable) + TOLERANCE * self._size(variable)
        ]
        if not items:
            return []
        return [
            f"The plan makes more of {listed(list(dict.fromkeys(items)))} than the model's caps on lots and "
            "supply allow, so another solver would not find it. Raise them with production_cap= in "
            "build_model."
        ]

    def _cap(self, variable: Any) -> float:
        block = self._block
        family = variable.parent_component()
        if family is block.fill:
            return block.width[variable.index()]
        if self._is_a_level_weight(variable):
            return 1
        if family is (block.route_production if block.ROUTES else block.production):
            return block.largest_lot[variable.index()]
        return np.inf

    def _is_a_level_weight(self, variable: Any) -> bool:
        return variable.parent_component() is self._block._own_parts.get("level_weight")

    def _missed_service(self, figures: Evaluation) -> Iterator[str]:
        """Check the service rows, with the exact shortage in place of its chords."""
        names = self._shop.instance.item_names
        demand = dict(zip(names, self._shop.weight.tolist(), strict=True))
        reached: dict[str, dict[Any, float]] = {
            "aggregate_service": {None: figures.service_level},
            "group_service": figures.group_service_level,
            "item_service": dict(zip(names, figures.item_service_level.tolist(), strict=True)),
        }
        for family in SERVICE_ROWS:
            for index, row in self._block._own_parts.get(family, {}).items():
                if not (row.active and is_as_built(self._block, row)):
                    continue
                counts_for, _ = promise_of(self._block, family, index)
                weight = sum(counts_for[name] * demand[name] for name in counts_for)
                if (1 - reached[family][index]) * weight > row.ub + TOLERANCE * weight:
                    yield row.name

    def _is_left_to_the_exact_problem(self, row: Any) -> bool:
        if not is_as_built(self._block, row):
            return False
        family = row.parent_component().local_name
        if family in _SWITCHES:
            binaries = identify_variables(_SWITCHES[family](self._block, row.index()))
            return any(self._value_of(binary) > 0.5 for binary in binaries)
        return family in _ON_CHORDS

    def _is_allowed(self, variable: Any, value: float) -> bool:
        low, high = variable.bounds
        if variable.parent_component() is self._block.fill:
            high = None  # a cap
        if self._is_a_level_weight(variable):
            low = None  # past the cap, the highest level weighs more than 1 and the next less than 0
        slack = TOLERANCE * max(abs(value), self._size(variable))
        is_whole = abs(value - round(value)) <= TOLERANCE * max(abs(value), 1)
        return _is_within(value, low, high, slack) and (is_whole or variable.is_continuous())

    def _holds(self, row: Any) -> bool:
        low, body, high = row.to_bounded_expression(evaluate_bounds=True)
        linear = linear_form(row, body)
        total = linear.constant
        continuous_size = 0.0
        exact_size = abs(linear.constant)
        for variable, factor in zip(linear.linear_vars, linear.linear_coefs, strict=True):
            term = factor * self._value_of(variable)
            total += term
            if variable.is_continuous():
                continuous_size += abs(term)
            else:
                exact_size += abs(term)
        # Setups are exact, so a caller's big-M earns her row no more tolerance than rounding takes.
        exact_share = TOLERANCE if is_as_built(self._block, row) else _ROUNDING
        slack = TOLERANCE * continuous_size + exact_share * exact_size
        if _is_within(total, low, high, slack):
            return True
        # Amounts near 0, and fixed values, may carry a solver's rounding.
        slack += TOLERANCE * sum(self._size(variable) for variable in identify_variables(body))
        return _is_within(total, low, high, slack)

    def _value_of(self, variable: Any) -> float:
        return self._value.get(id(variable), variable.value or 0)

    def _size(self, variable: Any) -> float:
        """Give what rounding in a variable is measured against."""
        index = variable.index()
        if variable.parent_component().local_name in _SHARES:
            return 1.0
        if variable.is_continuous() and isinstance(index, tuple):
            return self._lot_size.get(index[0], 0.0)
        return 1.0 if variable.is_integer() else 0.0


def _is_within(value: float, low: float | None, high: float | None, slack: float) -> bool:
    return (low is None or value >= low - slack) and (high is None or value <= high + slack)
