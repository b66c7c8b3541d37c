"""The last check of the exact plugin: its solution against the caller's model, as that model now stands."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.visitor import identify_variables

from ..models.own_parts import is_as_built
from ..problem.errors import listed
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.tolerance import TOLERANCE
from ..solvers.extraction import linear_form

_SERVICE = ("aggregate_service", "item_service")
_ON_CHORDS = (*_SERVICE, "earlier_segment_full", "fill_needs_use")
"""Own rows that only approximate the service. The plan is held to the exact service in their place."""
_ROUNDING = 1e-11  # of a row's constant and its terms in setups


class Audit:
    """`values` are those of the block's free variables in `plan`. The model itself is left untouched."""

    def __init__(self, block: Any, instance: Instance, plan: Plan, values: list[tuple[Any, float]]) -> None:
        self._block, self._instance, self._plan, self._pairs = block, instance, plan, values
        self._value = {id(variable): value for variable, value in values}
        sizes = np.maximum(instance.demand_mean.max(axis=1), plan.production.max(axis=1))
        self._lot_size = dict(zip(instance.item_names, sizes.tolist(), strict=True))

    def faults(self, model: Any) -> Iterator[str]:
        """What the solution breaks, by name."""
        for variable, value in self._pairs:
            if not self._is_allowed(variable, value):
                yield f"the bounds or the domain of {variable.name}"
        for row in model.component_data_objects(pyo.Constraint, active=True):
            if not self._is_left_to_the_exact_problem(row) and not self._holds(row):
                yield row.name
        yield from self._missed_service()

    def _missed_service(self) -> Iterator[str]:
        """The service rows, with the exact shortage in place of its chords."""
        block, shop = self._block, shop_of(self._instance)
        shortage = shop.shortage(shop.supply(self._plan)).sum(axis=1)
        numbers = {name: k for k, name in enumerate(self._instance.item_names)}
        for name in _SERVICE:
            for index, row in block._own_parts[name].items():
                if row.active and is_as_built(block, row):
                    items = slice(None) if index is None else numbers[index]
                    if shortage[items].sum() > row.ub + TOLERANCE * shop.weight[items].sum():
                        yield row.name

    def warnings(self) -> list[str]:
        """The caps belong to the approximation, so the exact problem is not held to them."""
        block = self._block
        names: dict[str, None] = {}
        for variable, value in self._pairs:
            family, index = variable.parent_component(), variable.index()
            if family is block.fill:
                cap = block.width[index]
            elif family is (block.route_production if block.ROUTES else block.production):
                cap = block.largest_lot[index]
            else:
                continue
            if value > cap + TOLERANCE * self._size(variable):
                names[index[0]] = None
        if not names:
            return []
        return [
            f"The plan makes more of {listed(list(names))} than the model's caps on lots and supply allow, "
            "so another solver would not find it. Raise them with production_cap= in build_model."
        ]

    def _is_left_to_the_exact_problem(self, row: Any) -> bool:
        if not is_as_built(self._block, row):
            return False
        family, block = row.parent_component().local_name, self._block
        if family == "lot_needs_setup":  # with a setup, all that is left of this row is its cap
            setup = (block.route_setup if block.ROUTES else block.setup)[row.index()]
            return bool(self._value.get(id(setup), setup.value) > 0.5)
        return family in _ON_CHORDS

    def _is_allowed(self, variable: Any, value: float) -> bool:
        low, high = variable.bounds
        if variable.parent_component() is self._block.fill:
            high = None  # a cap
        slack = TOLERANCE * max(abs(value), self._size(variable))
        is_whole = abs(value - round(value)) <= TOLERANCE * max(abs(value), 1)
        return _is_within(value, low, high, slack) and (is_whole or variable.is_continuous())

    def _holds(self, row: Any) -> bool:
        low, body, high = row.to_bounded_expression(evaluate_bounds=True)
        linear = linear_form(row, body)
        total, size, whole_terms = linear.constant, 0.0, abs(linear.constant)
        for variable, factor in zip(linear.linear_vars, linear.linear_coefs, strict=True):
            term = factor * self._value.get(id(variable), variable.value or 0)
            total += term
            if variable.is_continuous():
                size += abs(term)
            else:
                whole_terms += abs(term)
        # Setups are exact, so a caller's big-M earns her row no more tolerance than rounding takes.
        size += whole_terms if is_as_built(self._block, row) else _ROUNDING / TOLERANCE * whole_terms
        if _is_within(total, low, high, TOLERANCE * size):
            return True
        # Amounts near 0, and fixed values, may carry a solver's rounding.
        size += sum(self._size(variable) for variable in identify_variables(body))
        return _is_within(total, low, high, TOLERANCE * size)

    def _size(self, variable: Any) -> float:
        """What rounding in a variable is measured against."""
        index = variable.index()
        if variable.is_continuous() and isinstance(index, tuple):
            return float(self._lot_size.get(index[0], 0.0))
        return 1.0 if variable.is_integer() else 0.0


def _is_within(value: float, low: float | None, high: float | None, slack: float) -> bool:
    return (low is None or value >= low - slack) and (high is None or value <= high + slack)
